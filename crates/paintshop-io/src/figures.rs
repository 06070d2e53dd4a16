//! Everything that a result says about a plan: as JSON fields, as a sentence, and on the report.
//!
//! The commands, the server and Python all take their figures from here. A rule that brings a figure of
//! its own adds it to [`Totals`], and each wording below then has to handle it.

use std::cmp::Ordering;
use std::fmt::Display;

use paintshop_model::internal::forbidden_as_given;
use paintshop_model::{Color, Cost, Instance, Lateness, Moves, Plan};
use serde::Serialize;
use serde_json::Value;
use user_files::internal::document::json_number;

use crate::Day;
use crate::buffer::BufferFields;
use crate::loaded::Loaded;
use crate::plural::counted;
use crate::rule_fields::RuleFields;
use crate::savings::Savings;
use crate::sheet_fields::SheetFields;

/// What is counted along a plan, or along the colors in place.
#[derive(Clone, Copy)]
struct Totals {
    switches: u64,
    /// None unless the day names its fillers.
    filler_switches: Option<u64>,
    /// None unless the day has that rule.
    purges: Option<u64>,
    cost: Cost,
}

impl Totals {
    fn of(problem: &Instance, plan: &Plan) -> Self {
        let colors = plan.colors();
        match problem.follows_orders() {
            true => Self::with(problem, colors, plan.switches(), plan.cost()),
            // A report can show a plan under other costs than it was made for.
            false => Self::with(problem, colors, problem.switches(colors), problem.cost(colors)),
        }
    }

    fn with(problem: &Instance, colors: &[Color], switches: u64, cost: Cost) -> Self {
        Self {
            switches,
            filler_switches: problem.filler(colors[0]).and(problem.filler_switches(colors)),
            purges: problem.purge_after().map(|_| problem.purges(colors)),
            cost,
        }
    }

    fn as_given(problem: &Instance) -> Option<Self> {
        problem
            .given_colors()
            .map(|given| Self::with(problem, given, problem.switches(given), problem.cost(given)))
    }
}

// Scripts rely on these names: add to them, never rename one.
/// A plan's figures beside those of the colors in place. A field that does not apply is left out;
/// one that applies but has no plan to count is null.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Counts {
    switches: Option<u64>,
    given_switches: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    filler_switches: Option<Option<u64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "openapi", schema(value_type = Option<f64>))]
    cost: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "openapi", schema(value_type = Option<f64>))]
    given_cost: Option<Value>,
    /// The forbidden changes in the colors in place, if there are any that are not history.
    #[serde(skip_serializing_if = "Option::is_none")]
    given_forbidden: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    purges: Option<Option<u64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    savings: Option<Option<Savings>>,
    #[serde(flatten)]
    #[cfg_attr(feature = "openapi", schema(value_type = Moved))]
    moves: Option<Moved>,
    #[serde(flatten)]
    #[cfg_attr(feature = "openapi", schema(value_type = BufferFields))]
    buffer: Option<BufferFields>,
    #[serde(flatten)]
    rules: RuleFields,
    #[serde(flatten)]
    sheet: SheetFields,
}

/// Where the orders went, if the day has any in place.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
struct Moved {
    moved: Option<usize>,
    max_delay: Option<usize>,
    max_advance: Option<usize>,
    source: Option<Vec<usize>>,
}

impl Counts {
    /// The figures of a plan, or only those of the colors in place.
    pub fn new(loaded: &Loaded, plan: Option<&Plan>, moves: Option<&Moves>) -> Self {
        let problem = loaded.problem();
        let totals = plan.map(|plan| Totals::of(problem, plan));
        let given = Totals::as_given(problem);
        let has_cost = loaded.has_two_coats() || loaded.names_costs || problem.is_priced();
        let cost = |totals: Option<Totals>| json_number(totals.map(|totals| totals.cost.value()));
        Self {
            switches: totals.map(|totals| totals.switches),
            given_switches: given.map(|given| given.switches),
            filler_switches: loaded
                .has_two_coats()
                .then(|| problem.filler_switches(plan?.colors())),
            cost: has_cost.then(|| cost(totals)),
            given_cost: has_cost.then(|| cost(given)),
            given_forbidden: Some(forbidden_as_given(problem).len()).filter(|&count| count > 0),
            purges: problem.purge_after().map(|_| totals?.purges),
            savings: loaded.day.switch_cost.as_ref().map(|_| savings(&loaded.day, problem, plan?)),
            moves: given.map(|_| Moved {
                moved: moves.map(Moves::moved),
                max_delay: moves.map(Moves::max_delay),
                max_advance: moves.map(Moves::max_advance),
                source: moves.map(|moves| moves.sources().iter().map(|car| car + 1).collect()),
            }),
            buffer: BufferFields::new(problem, plan),
            rules: RuleFields::new(loaded, moves),
            sheet: SheetFields::new(loaded, plan, moves),
        }
    }
}

/// The cost of the colors in place, for a person to compare a plan with. A forbidden change has no cost, so there is
/// none if the day is priced and they have such a change.
fn given_cost(problem: &Instance) -> Option<Cost> {
    let has_no_cost = problem.is_priced() && !forbidden_as_given(problem).is_empty();
    if has_no_cost { None } else { Totals::as_given(problem).map(|given| given.cost) }
}

/// What a plan of `problem` saves. None unless the day has colors in place, and knows what a switch takes.
pub fn savings(day: &Day, problem: &Instance, plan: &Plan) -> Option<Savings> {
    let cost = day.switch_cost.as_ref()?;
    let priced = |Totals { switches, filler_switches, purges, .. }| {
        cost.priced_switches(switches, filler_switches.unwrap_or(0), purges.unwrap_or(0))
    };
    Some(cost.savings(priced(Totals::as_given(problem)?) - priced(Totals::of(problem, plan))))
}

/// "317 switches, down from 463; no plan has fewer than 301", or the same about the cost.
pub fn headline(loaded: &Loaded, plan: &Plan, lower_bound: Option<Cost>) -> String {
    let problem = loaded.problem();
    let Totals { switches, filler_switches, purges, cost } = Totals::of(problem, plan);
    let mut result = counted(switches, "switch");
    if loaded.has_two_coats() {
        result += &format!(" of the base coat, {} of the filler", filler_switches.unwrap_or(0));
    }
    if let Some(purges) = purges {
        result += &format!(", {}", counted(purges, "purge"));
    }
    let has_cost = loaded.has_two_coats() || problem.is_priced();
    if has_cost {
        result = format!("Cost {cost} ({result})");
    }
    if let Some(given) = given_cost(problem) {
        result += &match cost.cmp(&given) {
            Ordering::Less => format!(", down from {given}"),
            Ordering::Equal => ", as before".into(),
            Ordering::Greater => format!(", up from {given}"),
        };
    }
    let is_better = if has_cost { "costs less" } else { "has fewer" };
    let is_better =
        if problem.allows_late() { &format!("that is as punctual {is_better}") } else { is_better };
    match lower_bound {
        Some(bound) if bound == cost => format!("{result}; proved optimal: no plan {is_better}"),
        Some(bound) => format!("{result}; no plan {is_better} than {bound}"),
        None => result,
    }
}

/// "12 orders moved, at most 40 places later and 31 earlier".
pub fn moved(moves: &Moves) -> String {
    match moves.moved() {
        0 => "No order moved".into(),
        orders => format!("{orders} {}", how_far(moves)),
    }
}

fn how_far(moves: &Moves) -> String {
    let later = counted(moves.max_delay() as u64, "place");
    format!("orders moved, at most {later} later and {} earlier", moves.max_advance())
}

/// A figure at the top of a report.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Tile {
    /// In large type.
    pub value: String,
    /// In small type below it.
    pub meaning: String,
}

impl Tile {
    fn new(value: impl Display, meaning: impl Display) -> Self {
        Self { value: value.to_string(), meaning: meaning.to_string() }
    }

    /// A figure of the plan, with that of the colors in place.
    fn compared<T: Display>(value: T, noun: &str, given: Option<T>) -> Self {
        Self::new(value, given.map_or(noun.into(), |given| format!("{noun}, from {given}")))
    }
}

/// The figures at the top of a plan's report.
pub(crate) fn tiles(
    day: &Day,
    problem: &Instance,
    plan: &Plan,
    moves: Option<&Moves>,
    lower_bound: Option<Cost>,
) -> Vec<Tile> {
    let Totals { switches, filler_switches, purges, cost } = Totals::of(problem, plan);
    let given = Totals::as_given(problem);
    let noun = |count: u64| if count == 1 { "switch" } else { "switches" };
    let mut tiles =
        vec![Tile::compared(switches, noun(switches), given.map(|given| given.switches))];
    if let Some(given) = given {
        let difference = given.switches.abs_diff(switches);
        let percent = 100.0 * difference as f64 / given.switches.max(1) as f64;
        // Only a plan without switches saves them all.
        let percent =
            if switches > 0 && switches < given.switches { percent.min(99.0) } else { percent };
        let word = if given.switches < switches { "more" } else { "saved" };
        tiles.push(Tile::new(difference, format!("{} {word} ({percent:.0}%)", noun(difference))));
    }
    if let Some(savings) = savings(day, problem, plan) {
        tiles.extend(savings.figures().map(|(value, meaning)| Tile { value, meaning }));
    }
    if let Some(switches) = filler_switches {
        let given = given.and_then(|given| given.filler_switches);
        tiles.push(Tile::compared(switches, "filler switches", given));
    }
    if let Some(purges) = purges {
        tiles.push(Tile::compared(purges, "purges", given.and_then(|given| given.purges)));
    }
    if problem.is_priced() {
        tiles.push(Tile::compared(cost, "total cost", given_cost(problem)));
    }
    if let forbidden @ 1.. = forbidden_as_given(problem).len() {
        tiles.push(Tile::compared(0, "forbidden changes", Some(forbidden)));
    }
    if problem.allows_late() {
        let Lateness { orders, places, .. } = plan.lateness();
        tiles.push(Tile::new(
            orders,
            format!("late orders, by {} in all", counted(places, "place")),
        ));
    }
    tiles.extend(lower_bound.map(|bound| bound_tile(problem, plan, bound)));
    if let Some(moves) = moves {
        let meaning = if moves.moved() == 0 { "orders moved".into() } else { how_far(moves) };
        tiles.push(Tile::new(moves.moved(), meaning));
    }
    if let Some(schedule) = plan.schedule() {
        tiles.push(Tile::new(
            schedule.store_needed(),
            "places after the booth would restore the bodies' order",
        ));
    }
    tiles
}

/// What a lower bound proves of a plan.
pub(crate) fn bound_tile(problem: &Instance, plan: &Plan, bound: Cost) -> Tile {
    let is_better = if problem.is_priced() { "costs less" } else { "has fewer switches" };
    let is_better =
        if problem.allows_late() { &format!("that is as punctual {is_better}") } else { is_better };
    if bound == Totals::of(problem, plan).cost {
        Tile::new("Optimal", format!("proved: no plan {is_better}"))
    } else {
        Tile::new(bound, format!("lower bound: no plan {is_better}"))
    }
}
