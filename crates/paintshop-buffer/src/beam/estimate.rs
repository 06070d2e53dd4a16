//! An estimate of what the rest of the day will cost, by which the beam compares partial plans.
//!
//! Only differences between states matter. In units of an average car's share of the day's cost, it is
//!
//! − Σ price(order that is gone) − a · Σ √slack(rank) / √places + b · Σ √count(color) + c · changes
//!
//! - An order has a high *price* if it is hard to get into a long run; see `prices.rs`.
//! - *Slack* is what lets later bodies pass others. The root makes the last of it worth the most.
//! - The *counts* are those of the waiting bodies, and the sum is least if they have few colors. Where bodies get their
//!   orders as they leave, they are those of all remaining orders.
//! - The *changes* are those of color if the remaining bodies leave in the list's order.
//!
//! The form and the weights are ours. They were fitted to generated days and to Renault's.

use paintshop_model::{Color, Cost};

use super::state::State;
use crate::line::Line;
use crate::supply::Supply;

/// The weights a, b and c.
#[derive(Clone, Copy)]
pub(crate) struct Weights {
    pub(crate) slack: f64,
    pub(crate) counts: f64,
    /// It must be 0 where bodies get their orders as they leave, since they have no colors before.
    pub(crate) changes: f64,
}

pub(super) struct Estimate<'a> {
    line: &'a Line<'a>,
    supply: Supply<'a>,
    /// By order. They and the weights are scaled to ten-thousandths.
    prices: Vec<f64>,
    slack_weight: f64,
    counts_weight: f64,
    /// For each ten-thousandth that a change costs.
    changes_weight: f64,
    /// The square roots of the numbers up to the number of places or cars.
    roots: Vec<f32>,
    /// For each rank, the sum of the slack's roots from there on, if no body of that rank has arrived.
    unused_slack: Vec<f32>,
    /// What a typical change of color costs.
    pub(super) change_cost: f64,
}

impl<'a> Estimate<'a> {
    /// `prices` are by order, in any unit. A good plan is expected to cost about `expected_cost`.
    pub(super) fn new(
        line: &'a Line,
        supply: Supply<'a>,
        weights: Weights,
        mut prices: Vec<f64>,
        expected_cost: f64,
    ) -> Self {
        let places = line.layout.places;
        let roots =
            Vec::from_iter((0..=places.max(line.cars)).map(|number| (number as f32).sqrt()));
        let mut unused_slack = vec![0.0; places + 1];
        for rank in (0..places).rev() {
            unused_slack[rank] = unused_slack[rank + 1] + roots[places - rank - 1];
        }
        let colors = Vec::from_iter((0..line.cars).map(|body| color_of(line, supply, body)));
        let changes = colors.windows(2).map(|pair| line.change_cost(pair[0], pair[1]) as f64);
        let (count, sum) = changes
            .filter(|&cost| cost > 0.0)
            .fold((0.0, 0.0), |(count, sum), cost| (count + 1.0, sum + cost));
        let change_cost = if sum > 0.0 { sum / count } else { Cost::ONE.ticks() as f64 };

        // Over the whole day, the prices and the changes together fall by the expected cost.
        let unit = expected_cost.max(change_cost) / (line.cars as f64 + weights.changes * count);
        let scale = unit * line.cars as f64 / prices.iter().sum::<f64>();
        prices.iter_mut().for_each(|price| *price *= scale);
        Self {
            line,
            supply,
            prices,
            slack_weight: unit * weights.slack / (places as f64).sqrt(),
            counts_weight: unit * weights.counts,
            changes_weight: unit * weights.changes / change_cost,
            roots,
            unused_slack,
            change_cost,
        }
    }

    /// The counts of colors before the first release.
    pub(super) fn first_counts(&self) -> Vec<u32> {
        let bodies = match self.supply {
            Supply::Assigned(_) => self.line.layout.places,
            Supply::Traded(_) => self.line.cars,
        };
        let mut counts = vec![0; self.line.instance.color_count()];
        for body in self.line.layout.bodies.clone().take(bodies) {
            counts[color_of(self.line, self.supply, body).index()] += 1;
        }
        counts
    }

    /// Updates the state's potential and counts, just before the body of `rank` leaves with this order.
    #[inline]
    pub(super) fn before_release(&self, state: &mut State, rank: usize, order: usize) {
        let line = self.line;
        let color = line.colors[order];
        state.potential -= self.prices[order];
        self.recount(state, color, -1);
        let Supply::Assigned(orders) = self.supply else { return };
        let color_on = |body: u32| line.colors[orders[body as usize] as usize];
        let waiting = &state.lanes.waiting;
        let entering = (state.lanes.next < line.cars).then(|| color_on(state.lanes.next as u32));
        let before = rank.checked_sub(1).map(|rank| color_on(waiting[rank]));
        let after = waiting.get(rank + 1).map(|&body| color_on(body)).or(entering);
        let change = |from: Option<Color>, to: Option<Color>| {
            from.zip(to).map_or(0, |(from, to)| line.change_cost(from, to) as i64)
        };
        let difference =
            change(before, after) - change(before, Some(color)) - change(Some(color), after);
        state.potential += self.changes_weight * difference as f64;
        if let Some(color) = entering {
            self.recount(state, color, 1);
        }
    }

    #[inline]
    fn recount(&self, state: &mut State, color: Color, step: i32) {
        let count = &mut state.color_counts[color.index()];
        let old = std::mem::replace(count, count.wrapping_add_signed(step));
        state.potential +=
            self.counts_weight * f64::from(self.roots[*count as usize] - self.roots[old as usize]);
    }

    /// The state's cost so far, plus the estimate.
    #[inline]
    pub(super) fn total(&self, state: &State) -> f64 {
        let arrived = state.lanes.arrived;
        let slack: f32 = state.lanes.slack()[..arrived]
            .iter()
            .map(|&slack| self.roots[usize::from(slack)])
            .sum();
        state.booth.score.cost as f64 + state.potential
            - self.slack_weight * f64::from(slack + self.unused_slack[arrived])
    }
}

/// A body's color before the pass.
fn color_of(line: &Line, supply: Supply, body: usize) -> Color {
    match supply {
        Supply::Assigned(orders) => line.colors[orders[body] as usize],
        Supply::Traded(_) => line.colors[body],
    }
}
