//! The state of one solve, which the heuristics of its portfolio share.

use qubo_core::{Budget, Observer, Solution, State, Stop, Stream, stream};
use search_core::internal::{Incumbent, Rank, SharedState};

use super::{SearchContext, merge};

/// How many of a batch's next best solutions are merged into the best one.
const MERGED: usize = 4;

pub(crate) struct SolveState<'a> {
    pub(crate) context: &'a SearchContext<'a>,
    /// The caller's own start, if there is one.
    pub(crate) start: Option<Solution>,
    pub(crate) best: Incumbent<'a, Solution>,
    /// Roughly the sweeps that the whole portfolio has.
    pub(crate) sweeps: f64,
    /// Whether the solutions of a batch are merged with each other.
    pub(crate) merges: bool,
    pub(crate) observer: Observer<'a>,
}

impl<'a> SolveState<'a> {
    /// The first incumbent is `start`, or a random assignment from the first stream if that is better.
    pub(crate) fn new(
        context: &'a SearchContext<'a>,
        start: Option<Solution>,
        seed: u64,
        budget: &Budget,
        observer: Observer<'a>,
    ) -> Self {
        let random = context.model.evaluate(context.tabu.random_start(&mut stream(seed, 0)));
        let first = start.clone().filter(|start| start.rank(&random).is_le()).unwrap_or(random);
        let best = Incumbent::new(first, observer);
        let sweeps = context.features.sweeps_in(budget);
        let mut solve = Self { context, start, best, sweeps, merges: false, observer };
        solve.offer(Vec::new());
        solve
    }

    /// Where a heuristic resumes: at its own `last` solution, or else at the caller's start.
    pub(crate) fn resumed(&self, last: Option<&Solution>) -> Option<Vec<bool>> {
        last.or(self.start.as_ref()).map(|solution| solution.bits().to_vec())
    }

    /// The same, or a random assignment if there is nothing to resume.
    pub(crate) fn resumed_or_random(
        &self,
        last: Option<&Solution>,
        random: &mut Stream,
    ) -> Vec<bool> {
        self.resumed(last).unwrap_or_else(|| self.context.tabu.random_start(random))
    }
}

impl SharedState for SolveState<'_> {
    type Solution = Solution;

    /// Of two invalid solutions, the one that breaks less is nearer to a valid one, whatever it costs.
    fn rank(&self, solution: &Solution) -> Rank {
        let penalty = || solution.energy() - self.context.model.objective(solution.bits());
        solution.objective().map_or_else(|| Rank::new(false, penalty()), Rank::of)
    }

    fn offer(&mut self, mut found: Vec<Solution>) {
        found.push(self.best.solution.clone());
        found.sort_by(Solution::rank);
        let model = self.context.model;
        let mut best = found.remove(0);
        if self.merges {
            let mut state = State::new(model, best.bits().to_vec(), &[]);
            found.iter().take(MERGED).for_each(|other| merge(model, &mut state, other.bits()));
            best = model.evaluate(state.bits().to_vec());
        }
        self.best.offer_or_tie(self.rank(&best), |incumbent| *incumbent = best);
    }

    fn objective(&self) -> Option<f64> {
        self.best.objective()
    }

    /// A structure without moves has only one solution.
    fn finished(&self) -> Option<Stop> {
        (self.context.tabu.moves_per_iteration() == 0).then_some(Stop::Finished)
    }
}
