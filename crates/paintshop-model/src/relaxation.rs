//! A day with fewer rules: the part that colors alone can state, and the day without some of its restrictions.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::car_rule::{CarRule, Condition, Strictness};
use crate::changes::Change;
use crate::rules::buffer::standing_cars;
use crate::{Color, Instance, InstanceBuilder, InstanceError, Model};

/// A day as the searches on colors can take it.
pub struct ColorProblem {
    /// It has no rule that tells orders of one model and color apart.
    pub instance: Instance,
    /// Whether it has the same plans at the same costs, within its windows. If not, it still allows every
    /// plan within those at no higher cost, unless the day has roofs.
    pub is_exact: bool,
}

/// Whether a day of one line has something that the searches on colors cannot take as it is.
pub fn needs_order_search(day: &Instance) -> bool {
    day.follows_orders() || !later_history(day).is_empty()
}

/// The forbidden changes among locked cars, apart from those at the start, which presolve removes.
fn later_history(day: &Instance) -> Vec<Change> {
    let start = day.locked_start();
    day.rules.forbidden.history(day).into_iter().filter(|change| change.car >= start).collect()
}

/// The day with no other rules than those that give each order its window.
pub fn windows_alone(day: &Instance) -> Result<Instance, InstanceError> {
    use Restriction::{Earliest, Latest, Locked, MaxAdvance, MaxDelay};
    let mut kept = restrictions(day);
    kept.retain(|own| matches!(own, MaxDelay | MaxAdvance | Earliest | Latest | Locked));
    restricted_to(day, &kept)
}

/// The day in which an order may take any place of its model, unless it is locked.
pub fn without_windows(day: &Instance) -> Result<Instance, InstanceError> {
    let mut builder = InstanceBuilder::from(day.clone());
    builder.rules.windows = Default::default();
    builder.build()
}

/// The color problem of a day of one line. A rule that bans cars from some places becomes a ban on colors,
/// as far as it holds for all orders of a model and color. `ends` replaces the end of each order's own window.
pub fn color_problem(
    day: &Instance,
    ends: Option<&[usize]>,
) -> Result<ColorProblem, InstanceError> {
    let mut builder = InstanceBuilder::from(day.clone());
    let mut is_exact =
        day.rules.roofs == Default::default() && day.rules.move_cost == Default::default();
    for rule in day.car_rules() {
        is_exact &= ban_colors(day, rule, &mut builder.rules.banned_colors.0);
    }
    // The searches on colors cannot allow a change in one place alone, so it is allowed everywhere.
    for change in later_history(day) {
        builder.allow_change(day, change.from, change.to);
        is_exact = false;
    }
    for (order, &end) in ends.into_iter().flatten().enumerate() {
        if let Some(window) = day.own_window(order) {
            builder.set_window(order, window.start..end);
        }
    }
    let rules = &mut builder.rules;
    (rules.cars, rules.roofs, rules.move_cost, rules.late) = Default::default();
    Ok(ColorProblem { instance: builder.build()?, is_exact })
}

/// Adds the colors that a rule bans from each place. Returns whether they say all that the rule does.
fn ban_colors(
    day: &Instance,
    CarRule(rule): &CarRule,
    banned: &mut BTreeMap<usize, BTreeSet<Color>>,
) -> bool {
    let (Condition::Count { at_least: 0, at_most: Some(0), in_any }, Strictness::Hard, Some(given)) =
        (&rule.condition, rule.strictness, day.given_colors())
    else {
        return false;
    };
    // For each model and color, whether some order of it is banned, and whether some is not.
    let mut kinds = BTreeMap::<(Model, Color), [bool; 2]>::new();
    for (order, group) in rule.groups.iter().enumerate() {
        kinds.entry((day.sequence[order], given[order])).or_default()
            [usize::from(group.is_none())] = true;
    }
    let is_counted = |range: &Range<usize>| range.len() >= in_any.unwrap_or(0);
    for car in rule.ranges_on(&(0..day.car_count())).into_iter().filter(is_counted).flatten() {
        let model = day.sequence[car];
        let colors = day.demand_of(model).iter().map(|&(color, _)| color);
        let colors =
            Vec::from_iter(colors.filter(|&color| kinds[&(model, color)] == [true, false]));
        if !colors.is_empty() && !day.keeps_order(car) {
            banned.entry(car).or_default().extend(colors);
        }
    }
    !kinds.values().any(|&kind| kind == [true, true])
}

/// A rule that can leave a day without a plan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Restriction {
    /// The rule with this index among the [`car_rules`](Instance::car_rules).
    CarRule(usize),
    /// The longest run.
    MaxRun,
    /// The forbidden changes.
    Forbidden,
    /// The color in the nozzle, from which some changes are forbidden.
    PreviousColor,
    /// The limit on how much later an order may come.
    MaxDelay,
    /// The limit on how much earlier an order may come.
    MaxAdvance,
    /// The starts of the orders' own windows.
    Earliest,
    /// The ends of the orders' own windows.
    Latest,
    /// The locked cars.
    Locked,
}

/// The restrictions that a day has. The locks come last, since without them nothing is history.
pub fn restrictions(day: &Instance) -> Vec<Restriction> {
    let is_hard =
        |&index: &usize| !matches!(day.car_rules()[index].0.strictness, Strictness::Weighted(_));
    let windows = || (0..day.car_count()).filter_map(|order| day.own_window(order));
    let has_bans = !day.rules.forbidden.table.is_empty();
    let others = [
        (Restriction::MaxRun, day.max_run().is_some()),
        (Restriction::Forbidden, has_bans),
        (Restriction::PreviousColor, has_bans && day.previous_color().is_some()),
        (Restriction::MaxDelay, day.max_delay().is_some()),
        (Restriction::MaxAdvance, day.max_advance().is_some()),
        (Restriction::Earliest, windows().any(|window| window.start > 0)),
        (Restriction::Latest, !day.allows_late() && windows().any(|own| own.end < day.car_count())),
        (Restriction::Locked, day.rules.locks != Default::default()),
    ];
    let car_rules = (0..day.car_rules().len()).filter(is_hard).map(Restriction::CarRule);
    car_rules.chain(others.into_iter().filter(|&(_, is_set)| is_set).map(|(own, _)| own)).collect()
}

/// The day under only these restrictions, to ask whether it has a plan. It has no weights or other wishes.
pub fn restricted_to(day: &Instance, kept: &[Restriction]) -> Result<Instance, InstanceError> {
    let mut builder = InstanceBuilder::from(day.clone());
    let has = |restriction| kept.contains(&restriction);
    let rules = &mut builder.rules;
    let car_rules =
        day.car_rules().iter().enumerate().filter(|&(index, _)| has(Restriction::CarRule(index)));
    rules.cars.0 = car_rules.map(|(_, rule)| rule.clone()).collect();
    (rules.costs, rules.purges, rules.move_cost, rules.late, rules.windows) = Default::default();
    if !has(Restriction::MaxRun) {
        rules.max_run = Default::default();
    }
    if !has(Restriction::Forbidden) {
        (rules.forbidden, rules.roofs) = Default::default();
    }
    if !has(Restriction::PreviousColor) {
        rules.previous_color = Default::default();
    }
    if !has(Restriction::Locked) {
        // A car that has left a buffer cannot be brought back.
        let have_left =
            Vec::from_iter(day.lines().map(|line| line.start..standing_cars(day, &line).start));
        rules.locks.0.retain(|car, _| have_left.iter().any(|cars| cars.contains(car)));
    }
    if let Some(places) = day.max_delay().filter(|_| has(Restriction::MaxDelay)) {
        builder.set_max_delay(places);
    }
    if let Some(places) = day.max_advance().filter(|_| has(Restriction::MaxAdvance)) {
        builder.set_max_advance(places);
    }
    for order in
        (0..day.car_count()).filter(|_| has(Restriction::Earliest) || has(Restriction::Latest))
    {
        let Some(window) = day.own_window(order) else { continue };
        let start = if has(Restriction::Earliest) { window.start } else { 0 };
        builder.set_window(
            order,
            start..if has(Restriction::Latest) { window.end } else { usize::MAX },
        );
    }
    builder.build()
}
