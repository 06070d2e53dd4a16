//! A problem with its best permutation so far, as the heuristics see it.

use search_core::Stop;
use search_core::internal::{Incumbent, Rank, SharedState};

use crate::Problem;

/// A permutation with its cost.
#[derive(Clone)]
pub(super) struct Scored {
    pub(super) cost: i64,
    pub(super) order: Vec<usize>,
}

impl Scored {
    /// Becomes another permutation of the same size, without allocating.
    pub(super) fn set(&mut self, cost: i64, order: &[usize]) {
        self.cost = cost;
        self.order.copy_from_slice(order);
    }
}

pub(super) struct SearchState<'a> {
    pub(super) problem: &'a Problem,
    pub(super) best: Incumbent<'a, Vec<usize>>,
}

impl SharedState for SearchState<'_> {
    type Solution = Vec<usize>;

    fn rank(&self, order: &Vec<usize>) -> Rank {
        Rank::of(self.problem.cost(order) as f64)
    }

    fn offer(&mut self, found: Vec<Vec<usize>>) {
        for order in found {
            self.best.offer(self.rank(&order), |best| *best = order);
        }
    }

    fn objective(&self) -> Option<f64> {
        self.best.objective()
    }

    /// No cost is negative.
    fn finished(&self) -> Option<Stop> {
        (self.objective() == Some(0.0)).then_some(Stop::Optimal)
    }
}
