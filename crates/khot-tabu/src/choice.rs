//! Picks an iteration's move from those that the neighborhood offers.

use qubo_core::internal::row_penalty;
use qubo_core::{Budget, State, Stop, Stream};
use rand::Rng;

use crate::moves::Move;

/// Counts move evaluations, and looks at the clock after every so many. Counting evaluations and
/// not iterations keeps the time limit when a single iteration has billions of moves.
pub(crate) struct WorkCounter<'a> {
    budget: &'a Budget,
    next_poll: u64,
    pub(crate) evaluations: u64,
    pub(crate) halted: Option<Stop>,
}

impl<'a> WorkCounter<'a> {
    /// About 0.1 ms of work.
    pub(crate) const POLL_INTERVAL: u64 = 1 << 15;

    pub(crate) fn new(budget: &'a Budget) -> Self {
        Self { budget, next_poll: Self::POLL_INTERVAL, evaluations: 0, halted: budget.halted() }
    }

    /// Counts `moves` more evaluations; false once the search must stop.
    #[inline]
    pub(crate) fn count(&mut self, moves: u64) -> bool {
        self.evaluations += moves;
        if self.evaluations >= self.next_poll {
            self.next_poll = self.evaluations + Self::POLL_INTERVAL;
            self.halted = self.budget.halted();
        }
        self.halted.is_none()
    }
}

/// The cheapest admissible move offered so far. Among equals, each is as likely to win.
pub(crate) struct Choice<'a> {
    pub(crate) state: &'a State<'a>,
    is_tabu: &'a dyn Fn(&Move) -> bool,
    /// A tabu move is admissible if it costs less than this, and so reaches a new lowest energy.
    aspiration: f64,
    tie_breaker: Stream,
    pub(crate) cost: f64,
    /// A move whose lower bound is above this cannot win, whatever it gains by repairing rows.
    pub(crate) cutoff: f64,
    tie_key: u64,
    pub(crate) best: Option<Move>,
}

impl<'a> Choice<'a> {
    pub(crate) fn new(
        state: &'a State<'a>,
        is_tabu: &'a dyn Fn(&Move) -> bool,
        lowest: f64,
        random: &mut Stream,
    ) -> Self {
        let tie_breaker =
            Stream::new(u128::from(random.next_u64()) << 64 | u128::from(random.next_u64()));
        let aspiration = lowest - state.energy();
        let cost = f64::INFINITY;
        Self { state, is_tabu, aspiration, tie_breaker, cost, cutoff: cost, tie_key: 0, best: None }
    }

    /// Offers a move that costs at least `bound`, rows aside. Nearly all moves lose on that alone,
    /// and are never built or looked up.
    #[inline(always)]
    pub(crate) fn offer(&mut self, bound: f64, candidate: impl FnOnce() -> Move) {
        debug_assert!(!bound.is_nan());
        if bound <= self.cutoff {
            let tie_key = self.tie_breaker.next_u64();
            if bound < self.cutoff || tie_key < self.tie_key {
                self.evaluate(bound, tie_key, candidate());
            }
        }
    }

    #[inline(never)]
    fn evaluate(&mut self, bound: f64, tie_key: u64, candidate: Move) {
        let tabu = (self.is_tabu)(&candidate);
        let bound = bound - row_penalty(self.state);
        if tabu && bound >= self.aspiration {
            return;
        }
        let cost = self.state.move_cost(candidate.variables());
        debug_assert!(
            bound <= cost + 1e-6 * (1.0 + cost.abs() + row_penalty(self.state)),
            "a lower bound is never above the cost"
        );
        if (!tabu || cost < self.aspiration) && (cost, tie_key) < (self.cost, self.tie_key) {
            self.cost = cost;
            self.tie_key = tie_key;
            self.best = Some(candidate);
            self.cutoff = cost + row_penalty(self.state);
        }
    }
}
