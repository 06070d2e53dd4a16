//! An instance in the form that the inner loops read. This is where the primitives of its rules come in.

use std::collections::BTreeMap;
use std::ops::Range;

use paintshop_model::internal::{ChangeCost, CountLimits, Primitive, RunCost, primitives};
use paintshop_model::{Color, Cost, Instance, Plan};
use search_core::internal::Rank;

use super::windows::Windows;
use crate::Impossible;
use crate::tuning::Tuning;

/// Stands for the color before the first car, where there is none.
pub(super) const NO_COLOR: u32 = u32::MAX;

/// The longest interval of cars that a sweep redraws at once.
pub(super) const MAX_INTERVAL: usize = 64;

/// To a search, a forbidden changeover costs this many times the highest cost that is allowed.
const FORBIDDEN_FACTOR: i64 = 10;

/// Windows are narrow if they cover less than this share of a model's places.
const MIN_COVERAGE: f64 = 0.7;

/// A form of one of the four primitives. Each search and bound lists the forms that it handles, so a
/// new one keeps it from running until someone has taught it that form.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    /// A place allows one color.
    FixedColor,
    /// A place allows several colors, but not all.
    LimitedColors,
    InitialColor,
    ChangeCosts,
    ForbiddenChanges,
    MaxRun,
    PeriodicRunCost,
    OrderWindows,
    /// What tells orders apart. No search on colors handles it, so `orders` takes such a day.
    OfOrders,
}

/// A run of n cars costs `cost` · ⌊(n − 1) / `cars`⌋ units.
#[derive(Clone, Copy)]
pub(super) struct PeriodicCost {
    pub(super) cars: usize,
    pub(super) cost: i64,
}

/// Costs here are whole numbers of `unit`, the greatest common divisor of all costs, so that a
/// fractional bound can be rounded up as far as possible.
pub(super) struct Problem<'a> {
    pub(super) instance: &'a Instance,
    pub(super) tuning: &'a Tuning,
    pub(super) cars: usize,
    pub(super) colors: usize,
    /// The cars that each quota needs.
    pub(super) demand: Vec<i32>,
    /// The cars that each color needs in all.
    pub(super) color_demand: Vec<u32>,
    /// The forms that can rule out a plan or change its cost.
    forms: Vec<Form>,
    /// The colors of each place that does not allow all.
    allowed: BTreeMap<usize, Vec<Color>>,
    pub(super) previous: u32,
    /// Row by row, from and then to; none if every changeover costs one unit.
    pub(super) costs: Option<Vec<i64>>,
    /// What a forbidden changeover has for its cost in `costs`, and no other has; `i64::MAX` if none is.
    pub(super) forbidden: i64,
    /// The longest run, if a run could be longer.
    pub(super) max_run: Option<usize>,
    /// The cost of a long run, if a run could be that long.
    pub(super) periodic: Option<PeriodicCost>,
    /// The places that each order may take, and what follows from them if they rule out any plan.
    pub(super) order_windows: Option<&'a [Range<usize>]>,
    pub(super) windows: Option<Windows>,
    unit: u64,
}

impl<'a> Problem<'a> {
    pub(super) fn new(instance: &'a Instance, tuning: &'a Tuning) -> Self {
        let color_demand = color_demand(instance);
        let longest = color_demand.iter().max().map_or(0, |&cars| cars as usize);
        let mut allowed = BTreeMap::<usize, Vec<Color>>::new();
        let (mut previous, mut table, mut bans) = (None, None, None);
        let (mut max_run, mut periodic, mut order_windows) = (None, None, None);
        let mut forms = Vec::new();
        for primitive in primitives(instance) {
            let form = match primitive {
                Primitive::AllowedColors { car, colors } => {
                    let own = allowed.entry(car).or_insert_with(|| colors.clone());
                    own.retain(|color| colors.contains(color));
                    if colors.len() == 1 { Form::FixedColor } else { Form::LimitedColors }
                }
                Primitive::ChangeCost(ChangeCost::Initial(color)) => {
                    set_once(&mut previous, color, Form::InitialColor)
                }
                Primitive::ChangeCost(ChangeCost::Table(costs)) => {
                    set_once(&mut table, costs, Form::ChangeCosts)
                }
                Primitive::ChangeCost(ChangeCost::Forbidden(changes)) => {
                    set_once(&mut bans, changes, Form::ForbiddenChanges)
                }
                // No color has enough cars for such a run.
                Primitive::RunCost(RunCost::AtMost(cars) | RunCost::Periodic { cars, .. })
                    if cars >= longest =>
                {
                    continue;
                }
                Primitive::RunCost(RunCost::AtMost(cars)) => {
                    set_once(&mut max_run, cars, Form::MaxRun)
                }
                Primitive::RunCost(RunCost::Periodic { cars, cost }) => {
                    set_once(&mut periodic, (cars, cost.ticks()), Form::PeriodicRunCost)
                }
                Primitive::CountLimits(CountLimits::OrderWindows(windows)) => {
                    set_once(&mut order_windows, windows, Form::OrderWindows)
                }
                Primitive::OfOrders(_) => Form::OfOrders,
            };
            if !forms.contains(&form) {
                forms.push(form);
            }
        }
        let Changeovers { costs, forbidden, unit } =
            Changeovers::new(instance, table, bans, periodic.map_or(0, |(_, ticks)| ticks));
        let is_fixed = |car, color| allowed.get(&car).is_some_and(|own| *own == [color]);
        let windows = order_windows.and_then(|windows| Windows::of(instance, windows, is_fixed));
        // Equal costs only change the unit, and wide windows change nothing.
        forms.retain(|&form| form != Form::ChangeCosts || costs.is_some());
        forms.retain(|&form| form != Form::OrderWindows || windows.is_some());
        Self {
            instance,
            tuning,
            cars: instance.car_count(),
            colors: instance.color_count(),
            demand: instance.quotas().iter().map(|&(_, cars)| cars as i32).collect(),
            color_demand,
            forms,
            allowed,
            previous: previous.map_or(NO_COLOR, |color| color.index() as u32),
            costs,
            forbidden,
            max_run,
            periodic: periodic
                .map(|(cars, ticks)| PeriodicCost { cars, cost: (ticks / unit) as i64 }),
            order_windows,
            windows,
            unit,
        }
    }

    /// Whether a search or a bound that handles these forms can work on the problem.
    pub(super) fn has_only(&self, handled: &[Form]) -> bool {
        self.forms.iter().all(|form| handled.contains(form))
    }

    /// Whether the search on runs counts every cost and keeps every rule. If not, the search by
    /// exchanges joins the portfolio.
    pub(super) fn is_covered_by_run_search(&self) -> bool {
        use Form::{ChangeCosts, FixedColor, ForbiddenChanges, InitialColor, MaxRun};
        self.has_only(&[FixedColor, InitialColor, ChangeCosts, ForbiddenChanges, MaxRun])
    }

    /// Whether an order's window covers too little of its model's places for the search on runs to do well.
    pub(super) fn has_narrow_windows(&self) -> bool {
        self.windows.as_ref().is_some_and(|windows| windows.coverage(self.instance) < MIN_COVERAGE)
    }

    /// Whether a place does not allow every color.
    pub(super) fn is_restricted(&self, car: usize) -> bool {
        self.allowed.contains_key(&car)
    }

    /// Whether a place allows a color.
    pub(super) fn allows(&self, car: usize, color: Color) -> bool {
        self.allowed.get(&car).is_none_or(|own| own.contains(&color))
    }

    /// The quota and the color of each choice that a car's model and place leave it.
    pub(super) fn choices(&self, car: usize) -> impl Iterator<Item = (usize, u32)> {
        let (model, allowed) = (self.instance.sequence()[car], self.allowed.get(&car));
        let all = self.instance.quotas_of(model).zip(self.instance.demand_of(model));
        all.filter(move |(_, (color, _))| allowed.is_none_or(|own| own.contains(color)))
            .map(|(quota, (color, _))| (quota, color.index() as u32))
    }

    #[inline]
    pub(super) fn cost(&self, from: u32, to: u32) -> i64 {
        match &self.costs {
            _ if from == NO_COLOR => 0,
            Some(costs) => costs[from as usize * self.colors + to as usize],
            None => i64::from(from != to),
        }
    }

    /// Whether the length of a run matters.
    #[inline]
    pub(super) fn has_rule_on_runs(&self) -> bool {
        self.max_run.is_some() || self.periodic.is_some()
    }

    /// What a run of this many cars costs by its length.
    #[inline]
    pub(super) fn run_cost(&self, run: usize) -> i64 {
        self.periodic.map_or(0, |own| own.cost * (run.saturating_sub(1) / own.cars) as i64)
    }

    /// Whether a sweep can draw by switches alone: they all cost the same, and a longest run is beyond
    /// any interval that is redrawn at once. Whatever else there is, it checks after the draw.
    pub(super) fn has_uniform_switches(&self) -> bool {
        self.costs.is_none() && self.max_run.is_none_or(|limit| limit > MAX_INTERVAL)
    }

    /// The most that one changeover, or one more car in a run, can cost.
    pub(super) fn highest_cost(&self) -> i64 {
        let of_runs = self.periodic.map_or(1, |own| own.cost.max(1));
        self.costs.iter().flatten().copied().fold(of_runs, i64::max)
    }

    pub(super) fn units(&self, cost: Cost) -> i64 {
        (cost.ticks() / self.unit) as i64
    }

    /// The cost of a plan, or `i64::MAX` for none.
    pub(super) fn units_of(&self, plan: &Option<Plan>) -> i64 {
        plan.as_ref().map_or(i64::MAX, |plan| self.units(plan.cost()))
    }

    pub(super) fn to_cost(&self, units: i64) -> Cost {
        Cost::from_ticks(units.max(0) as u64 * self.unit)
    }

    /// The rank of a plan that costs this many units.
    #[inline]
    pub(super) fn rank(&self, units: i64) -> Rank {
        Rank::of(self.to_cost(units).value())
    }

    /// The plan with the colors that a search kept as its best, at the `cost` that it counted.
    pub(super) fn best_plan(
        &self,
        colors: impl IntoIterator<Item = u32>,
        cost: Option<f64>,
    ) -> Option<Plan> {
        let plan = self.plan(colors);
        let recounted = plan.as_ref().map(|plan| plan.cost().value());
        debug_assert_eq!(
            recounted, cost,
            "the plan keeps every rule, and the running cost is true"
        );
        plan
    }

    /// Colors that keep the windows and most of the `wanted` quotas of the cars. An error if none keep the windows.
    pub(super) fn within_windows(&self, mut wanted: Vec<u32>) -> Result<Vec<u32>, Impossible> {
        if let Some(windows) = &self.windows {
            wanted = windows.repair(self.instance, &wanted)?;
        }
        let color = |quota: u32| self.instance.quotas()[quota as usize].0.index() as u32;
        Ok(wanted.into_iter().map(color).collect())
    }

    /// The checked plan with these colors, if they make one.
    pub(super) fn plan(&self, colors: impl IntoIterator<Item = u32>) -> Option<Plan> {
        let colors = colors.into_iter().map(|color| Color::new(color as usize));
        Plan::check(self.instance, colors.collect()).ok()
    }
}

/// Stores the one primitive that a form can have, and returns that form.
fn set_once<T>(slot: &mut Option<T>, value: T, form: Form) -> Form {
    assert!(slot.replace(value).is_none(), "two rules are lowered to {form:?}, and must be merged");
    form
}

/// The costs of changeovers in whole units; see the fields of [`Problem`].
struct Changeovers {
    costs: Option<Vec<i64>>,
    forbidden: i64,
    unit: u64,
}

impl Changeovers {
    /// The unit must also divide `run_ticks`, which is the cost of a long run, or 0.
    fn new(
        instance: &Instance,
        table: Option<&[Cost]>,
        bans: Option<&[bool]>,
        run_ticks: u64,
    ) -> Self {
        let index = |(from, to): (Color, Color)| from.index() * instance.color_count() + to.index();
        let ticks = |change: (Color, Color)| match table {
            Some(table) => table[index(change)].ticks(),
            None => Cost::ONE.ticks() * u64::from(change.0 != change.1),
        };
        let plain_unit = gcd(Cost::ONE.ticks(), run_ticks);
        if table.is_none() && bans.is_none() && plain_unit == Cost::ONE.ticks() {
            return Self { costs: None, forbidden: i64::MAX, unit: plain_unit };
        }
        let possible = || instance.possible_changeovers().map(ticks);
        let unit = possible().fold(run_ticks, gcd).max(1);
        let highest = possible().fold(run_ticks.max(unit), u64::max) / unit;
        let forbidden = bans.map_or(i64::MAX, |_| FORBIDDEN_FACTOR * highest as i64);
        let cost = |change| match bans {
            Some(bans) if bans[index(change)] => forbidden,
            _ => (ticks(change) / unit) as i64,
        };
        let all = instance.colors().flat_map(|from| instance.colors().map(move |to| (from, to)));
        let differ = bans.is_some() || possible().any(|own| own != unit);
        Self { costs: differ.then(|| all.map(cost).collect()), forbidden, unit }
    }
}

/// The cars that each color needs in all.
pub(super) fn color_demand(instance: &Instance) -> Vec<u32> {
    let mut demand = vec![0; instance.color_count()];
    instance.quotas().iter().for_each(|&(color, cars)| demand[color.index()] += cars);
    demand
}

pub(crate) fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
