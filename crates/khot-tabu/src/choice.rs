//! Picks an iteration's move from those that the neighborhood offers.

use qubo_core::{State, row_penalty};
use rand::Rng;
use search_core::{Budget, Stop, Stream};

use crate::moves::Move;

/// Counts move evaluations, and looks at the clock after every so many. Counting evaluations and
/// not iterations keeps the time limit when a single iteration has billions of moves.
pub(crate) struct Meter<'a> {
    budget: &'a Budget,
    next_poll: u64,
    pub(crate) evaluations: u64,
    pub(crate) halted: Option<Stop>,
}

impl<'a> Meter<'a> {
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
    /// A tabu move is admissible if it costs less than this, and so sets a new record.
    aspiration: f64,
    lottery: Stream,
    pub(crate) cost: f64,
    /// A move whose floor is above this cannot win, whatever it gains by mending rows.
    pub(crate) ceiling: f64,
    ticket: u64,
    pub(crate) best: Option<Move>,
}

impl<'a> Choice<'a> {
    pub(crate) fn new(
        state: &'a State<'a>,
        is_tabu: &'a dyn Fn(&Move) -> bool,
        record: f64,
        random: &mut Stream,
    ) -> Self {
        let lottery =
            Stream::new(u128::from(random.next_u64()) << 64 | u128::from(random.next_u64()));
        let aspiration = record - state.energy();
        let (cost, ceiling) = (f64::INFINITY, f64::INFINITY);
        Self { state, is_tabu, aspiration, lottery, cost, ceiling, ticket: 0, best: None }
    }

    /// Offers a move that costs at least `floor`, rows aside. Nearly all moves lose on that alone,
    /// and are never built or looked up.
    #[inline(always)]
    pub(crate) fn offer(&mut self, floor: f64, candidate: impl FnOnce() -> Move) {
        debug_assert!(!floor.is_nan());
        if floor <= self.ceiling {
            let ticket = self.lottery.next_u64();
            if floor < self.ceiling || ticket < self.ticket {
                self.weigh(floor, ticket, candidate());
            }
        }
    }

    #[inline(never)]
    fn weigh(&mut self, floor: f64, ticket: u64, candidate: Move) {
        let (tabu, floor) = ((self.is_tabu)(&candidate), floor - row_penalty(self.state));
        if tabu && floor >= self.aspiration {
            return;
        }
        let cost = self.state.move_cost(candidate.variables());
        debug_assert!(
            floor <= cost + 1e-6 * (1.0 + cost.abs() + row_penalty(self.state)),
            "a floor is never above the cost"
        );
        if (!tabu || cost < self.aspiration) && (cost, ticket) < (self.cost, self.ticket) {
            (self.cost, self.ticket, self.best) = (cost, ticket, Some(candidate));
            self.ceiling = cost + row_penalty(self.state);
        }
    }
}
