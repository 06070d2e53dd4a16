//! Lower bounds on the cost of a line with a buffer.
//!
//! Each relaxes the lanes to a store from which any car can leave. If no body can come more than k − 1 places early
//! in the lanes, a store of k places allows all that they do. The plant's other rules are left out, apart from those on
//! the length of a run. A bound on the runs becomes one on the cost by the cheapest change.

mod intervals;
mod store;

use search_core::Budget;

use self::store::StoreBound;
use crate::line::Line;

pub(crate) struct Bound {
    /// No plan has fewer runs.
    runs: u64,
    /// The same as a cost, or a higher one from the rules on runs.
    pub(crate) cost: u64,
    /// None if orders may trade, since that bound needs each body's color.
    store: Option<StoreBound>,
    has_counted_intervals: bool,
}

impl Bound {
    /// The bound from the number of cars of each color.
    pub(crate) fn new(line: &Line, can_trade: bool) -> Self {
        let mut cars = vec![0usize; line.instance.color_count()];
        line.colors.iter().for_each(|color| cars[color.index()] += 1);
        let pieces =
            |length: usize| cars.iter().map(|cars| cars.div_ceil(length) as u64).sum::<u64>();
        // A run of locked cars may be longer than the limit.
        let max_run = line.max_run.filter(|_| line.locks.iter().all(Option::is_none));
        let cost = line
            .purges
            .map_or(0, |(after, cost)| (pieces(after) - 1) * cost.min(line.cheapest_change));
        let store = (!can_trade).then(|| StoreBound::new(line));
        let mut bound = Self { runs: 0, cost, store, has_counted_intervals: false };
        bound.raise(line, pieces(max_run.unwrap_or(usize::MAX)));
        bound
    }

    fn raise(&mut self, line: &Line, runs: u64) {
        if runs > self.runs {
            self.runs = runs;
            let starts_with_change =
                line.initial_color.is_some_and(|color| !line.colors.contains(&color));
            self.cost =
                self.cost.max((runs - 1 + u64::from(starts_with_change)) * line.cheapest_change);
        }
    }

    /// Whether more work would gain little.
    pub(crate) fn is_done(&self) -> bool {
        self.has_counted_intervals && self.store.as_ref().is_none_or(StoreBound::is_done)
    }

    /// Counts the intervals, which is quick and stops only for the clock. Then it works on the store's bound until the
    /// budget ends. Returns the iterations that it took.
    pub(crate) fn improve(&mut self, line: &Line, budget: &Budget) -> u64 {
        if !self.has_counted_intervals {
            let (runs, is_done) = intervals::least_runs(line, self.store.is_none(), budget);
            self.has_counted_intervals = is_done;
            self.raise(line, runs);
        }
        let (runs, iterations) =
            self.store.as_mut().map_or((0, 0), |store| store.ascend(line, budget));
        self.raise(line, runs);
        iterations
    }
}
