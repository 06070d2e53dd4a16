//! What a sweep asks of the way in which the demand is counted: `by_quota`, or `by_order` under windows.

use std::ops::Range;

use search_core::Stream;

use super::chain::Chain;
use crate::tuning::Schedule;

/// The change of energy of a proposal.
pub(super) struct Energy {
    /// As the draw saw it, which takes each car as if it alone changed.
    pub(super) drawn: f64,
    pub(super) actual: f64,
}

/// A chain, and the penalty for the demand that its path breaks.
pub(super) trait PenalizedChain<'a> {
    fn chain(&self) -> &Chain<'a>;
    /// Makes the chain's weights ready for a draw over these cars.
    fn before_draw(&mut self, _cars: Range<usize>) {}
    /// Proposes that the cars from `first` on take `nodes`. Either `accept` or `reject` follows.
    fn propose(
        &mut self,
        first: usize,
        nodes: &[u32],
        added_cost: i64,
        random: &mut Stream,
    ) -> Energy;
    fn accept(&mut self, first: usize, nodes: &[u32], added_cost: i64);
    fn reject(&mut self, _first: usize) {}
    /// Brings the weights up to date with the surpluses.
    fn after_draw(&mut self) {}
    /// Sets the inverse temperature, and the coefficients for this far into the schedule.
    fn set_stage(&mut self, schedule: &Schedule, progress: f64, beta: f64);
    /// Raises the multiplier of whatever has a surplus, and lowers it for a lack.
    fn move_multipliers(&mut self, schedule: &Schedule, random: &mut Stream);
    /// Whether nothing has a surplus.
    fn meets_demand(&self) -> bool;
}
