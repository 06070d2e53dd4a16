//! An instance in the form that the inner loops read.

use paintshop_model::{Color, Cost, Instance, Plan};

use super::lattice::Lattice;

/// Stands for the color before the first car, where there is none.
pub(super) const NO_COLOR: u32 = u32::MAX;

/// Costs here are whole numbers of `unit`, the greatest common divisor of the changeovers, so that
/// a fractional bound can be rounded up as far as possible.
pub(super) struct Problem<'a> {
    pub(super) instance: &'a Instance,
    pub(super) cars: usize,
    pub(super) colors: usize,
    /// The cars that each quota needs.
    pub(super) demand: Vec<i32>,
    /// The cars that each color needs in all.
    pub(super) color_demand: Vec<u32>,
    /// The longest run, if a run could be longer.
    pub(super) max_run: Option<usize>,
    pub(super) previous: u32,
    /// Row by row, from and then to; none if every changeover costs one unit.
    pub(super) costs: Option<Vec<i64>>,
    unit: u64,
}

impl<'a> Problem<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let mut color_demand = vec![0; instance.color_count()];
        instance.quotas().iter().for_each(|&(color, cars)| color_demand[color.index()] += cars);
        let (mut costs, mut unit) = (None, Cost::ONE.ticks());
        if instance.has_costs() {
            let row = |from| instance.colors().map(move |to| instance.changeover(from, to).ticks());
            let ticks = instance.colors().flat_map(row);
            unit = ticks.clone().fold(0, gcd).max(1);
            costs = Some(ticks.map(|ticks| (ticks / unit) as i64).collect());
        }
        Self {
            instance,
            cars: instance.car_count(),
            colors: instance.color_count(),
            demand: instance.quotas().iter().map(|&(_, cars)| cars as i32).collect(),
            max_run: instance
                .max_run()
                .filter(|&limit| color_demand.iter().any(|&cars| cars as usize > limit)),
            previous: instance.previous_color().map_or(NO_COLOR, |color| color.index() as u32),
            color_demand,
            costs,
            unit,
        }
    }

    #[inline]
    pub(super) fn cost(&self, from: u32, to: u32) -> i64 {
        match &self.costs {
            _ if from == NO_COLOR => 0,
            Some(costs) => costs[from as usize * self.colors + to as usize],
            None => i64::from(from != to),
        }
    }

    /// The work of one sweep along `lattice`, in nodes. A car costs about as much as three.
    pub(super) fn sweep_work(&self, lattice: &Lattice) -> u64 {
        let plain = (lattice.nodes.len() + 3 * self.cars) as u64;
        if self.costs.is_none() && self.max_run.is_none() {
            plain
        } else {
            plain * (2 + (lattice.nodes.len() / self.cars) as u64 / 3)
        }
    }

    pub(super) fn dearest_changeover(&self) -> i64 {
        self.costs.iter().flatten().copied().max().unwrap_or(1).max(1)
    }

    /// The scale of temperatures and steps: the mean changeover of a good plan, or else of all.
    pub(super) fn typical_changeover(&self, good: Option<&Plan>) -> f64 {
        let Some(costs) = &self.costs else { return 1.0 };
        let mean = match good {
            Some(plan) => self.units(plan.cost()) as f64 / plan.switches().max(1) as f64,
            None => costs.iter().sum::<i64>() as f64 / costs.len() as f64,
        };
        mean.max(self.dearest_changeover() as f64 / 1000.0)
    }

    pub(super) fn units(&self, cost: Cost) -> i64 {
        (cost.ticks() / self.unit) as i64
    }

    pub(super) fn to_cost(&self, units: i64) -> Cost {
        Cost::from_ticks(units.max(0) as u64 * self.unit)
    }

    /// The checked plan with these colors, if they make one.
    pub(super) fn plan(&self, colors: impl IntoIterator<Item = u32>) -> Option<Plan> {
        Plan::check(
            self.instance,
            colors.into_iter().map(|color| Color::new(color as usize)).collect(),
        )
        .ok()
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
