//! Searches a matrix with the help of the constraints that were recovered from it.
//!
//! The reformulation and the original matrix each get a short trial, and the better one gets the rest.
//! Tabu search on the matrix polishes each result of the reformulation, since a penalty weight that is
//! too small makes it pay to break a constraint. If that happens in the trial, the matrix gets at least
//! half of the rest.

use qubo_core::{Budget, Observer, Outcome, Solution, Stop, Stream, stream};
use rand::Rng;

use super::alternatives::Pool;
use super::methods::heuristics;
use super::{portfolio, reformulated};
use crate::Method;
use crate::presolve::Recovery;
use crate::searches::shared::SearchContext;

/// The share of the budget for the reformulation's trial, and for that of the matrix.
const TRIAL: f64 = 0.04;
/// The share of the reformulation's trial that goes to polishing its result.
const TRIAL_POLISH: f64 = 0.2;
/// The same share in the reformulation's main search.
const POLISH: f64 = 0.03;

impl Recovery {
    /// Searches until the budget ends, and returns nothing worse than `start`.
    pub(crate) fn search(
        &self,
        context: &SearchContext,
        start: Option<Solution>,
        seed: u64,
        budget: &Budget,
        observer: Observer,
    ) -> Outcome {
        let heuristics = &heuristics(Method::Auto, context);
        let reformulation = &self.reformulation;
        // This also returns whether the polish gained by breaking a constraint.
        let search_reformulated = |stage: u64, budget: &Budget, polish: f64| {
            let random = &mut stream(seed, stage);
            let part = &budget.part_of_rest(1.0 - polish, 0);
            let seed = random.next_u64();
            let mut found =
                reformulated::search(reformulation, heuristics, context, seed, part, observer);
            self.fill_slacks(&mut found.best);
            let energy = context.model.objective(&found.best);
            let polished = context.polish(found, budget, random, observer);
            let has_gained = polished.best.energy() < energy
                && self.reduce(polished.best.bits()).objective().is_none();
            (polished, has_gained)
        };
        let search_original = |stage: u64, budget: &Budget, start| {
            let seed = stream(seed, stage).next_u64();
            portfolio::run(context, heuristics, start, seed, budget, observer)
        };
        let stop = |so_far: &Outcome| budget.exhausted(so_far.iterations, so_far.best.objective());

        let (first, has_gained) =
            search_reformulated(0, &budget.part_of_rest(TRIAL, 0), TRIAL_POLISH);
        let trial = budget.part_of_rest(TRIAL, first.iterations);
        let trial = if stop(&first).is_some() { trial.with_iterations(0) } else { trial };
        let second = search_original(1, &trial, start);
        let reformulation_leads = first.best.rank(&second.best).is_le();
        let mut outcome = joined(first, second);
        // A reformulation can meet its own bound early, and the matrix then gets what is left.
        for stage in 2.. {
            if let Some(stop) = stop(&outcome) {
                outcome.stop = stop;
                break;
            }
            let rest = budget.part_of_rest(1.0, outcome.iterations);
            let next = if reformulation_leads && stage == 2 {
                let share = if has_gained { 0.5 } else { 1.0 };
                search_reformulated(stage, &rest.part_of_rest(share, 0), POLISH).0
            } else {
                search_original(stage, &rest, Some(outcome.best.clone()))
            };
            debug_assert!(next.stop != Stop::Finished, "a matrix always has a move");
            outcome = joined(outcome, next);
        }
        outcome
    }

    /// At most `count` assignments of the matrix near `best` that keep the constraints.
    pub(crate) fn alternatives(
        &self,
        context: &SearchContext,
        best: &Solution,
        count: usize,
        budget: &Budget,
        random: &mut Stream,
    ) -> Vec<Vec<bool>> {
        let own = reformulated::context_of(&self.reformulation, context.tuning);
        let mut pool = Pool::new(&own, count);
        pool.offer(self.reduce(best.bits()).bits());
        pool.explore(budget, random);
        let expand = |solution: Solution| {
            let mut bits = (self.reformulation.expand)(solution.bits());
            self.fill_slacks(&mut bits);
            bits
        };
        pool.into_solutions().into_iter().map(expand).collect()
    }
}

/// The better solution of two searches, with the work of both.
fn joined(first: Outcome, mut second: Outcome) -> Outcome {
    second.iterations += first.iterations;
    second.evaluations += first.evaluations;
    second.map(|best| std::cmp::min_by(first.best, best, Solution::rank))
}
