//! The size of a day's costs, which temperatures, steps and gaps are measured against.
//!
//! Neither measure here follows the highest cost, so a very dear change that plans can avoid has no effect.

use std::cmp::Reverse;

use paintshop_model::{Color, Plan};
use rand::RngExt;
use search_core::Stream;

use super::problem::Problem;

/// In a mean, a cost counts as at most this many times the median.
const OUTLIER_FACTOR: i64 = 10;
/// The mean transition is that between the commonest colors, since its time is cubic in their number.
const MAX_COLORS: usize = 48;

impl Problem<'_> {
    /// The mean changeover of a good plan, or else of all, in units of cost. It is positive.
    pub(super) fn typical_changeover(&self, good: Option<&Plan>) -> f64 {
        match (&self.costs, good) {
            (None, _) => 1.0,
            (Some(costs), None) => robust_mean(costs.clone()),
            (Some(_), Some(plan)) => {
                self.units(plan.cost()).max(1) as f64 / plan.switches().max(1) as f64
            }
        }
    }

    /// The cost that temperatures are measured against, at the start and at the end of an anneal.
    ///
    /// A good plan uses the cheapest changeovers, while a move joins any two colors. Where many changes are dear or
    /// forbidden, an anneal at the scale of the plan would be frozen from its start. So it starts at the scale of the mean
    /// transition if that is higher, and ends at the geometric mean of the two.
    pub(super) fn cost_scale(&self, good: Option<&Plan>, random: &mut Stream) -> [f64; 2] {
        let mut typical = self.typical_changeover(good);
        // If a few dear changes make up most of the plan's cost, half of the anneals work on its other changes.
        if let Some(plan) = good.filter(|_| self.costs.is_some()) {
            let cost = |pair: &[Color]| self.cost(pair[0].index() as u32, pair[1].index() as u32);
            let changes = plan.colors().windows(2).filter(|pair| pair[0] != pair[1]).map(cost);
            let others = robust_mean(changes.collect());
            if typical > OUTLIER_FACTOR as f64 * others && random.random() {
                typical = others;
            }
        }
        let start = (self.tuning.transition_factor * self.mean_transition()).max(typical);
        [start, (start * typical).sqrt()]
    }

    /// The mean cost of getting from one color to another, by way of others if that is cheaper.
    fn mean_transition(&self) -> f64 {
        if self.costs.is_none() {
            return 1.0;
        }
        let demand = |color: &u32| self.color_demand[*color as usize];
        let mut colors: Vec<u32> = (0..self.colors as u32).filter(|own| demand(own) > 0).collect();
        colors.sort_by_key(|color| Reverse(demand(color)));
        colors.truncate(MAX_COLORS);
        let row = |&from: &u32| colors.iter().map(|&to| self.cost(from, to)).collect();
        let mut costs: Vec<Vec<i64>> = colors.iter().map(row).collect();
        // The algorithm of Floyd and Warshall.
        for via in 0..colors.len() {
            let onward = costs[via].clone();
            for row in &mut costs {
                let first = row[via];
                row.iter_mut()
                    .zip(&onward)
                    .for_each(|(own, second)| *own = (first + second).min(*own));
            }
        }
        for (color, row) in costs.iter_mut().enumerate() {
            row.swap_remove(color);
        }
        robust_mean(costs.concat())
    }
}

/// The mean of some costs, in which outliers count less. It is positive even if all are 0.
fn robust_mean(mut costs: Vec<i64>) -> f64 {
    let count = costs.len().max(1);
    costs.retain(|&cost| cost > 0);
    let middle = costs.len() / 2;
    let median = if costs.is_empty() { 1 } else { *costs.select_nth_unstable(middle).1 };
    let total: f64 = costs.iter().map(|&cost| cost.min(OUTLIER_FACTOR * median) as f64).sum();
    total.max(median as f64) / count as f64
}
