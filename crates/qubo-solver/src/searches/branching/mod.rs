//! A search that the linear relaxation guides. It takes turns between a branch and bound on the whole model,
//! which can end with a proof, and the same on small [neighborhoods](neighborhood) of the best solution.
//!
//! Where the objective is not linear, it only looks for a first valid solution.

mod best;
mod neighborhood;

use qubo_core::internal::Interval;
use qubo_core::{Budget, Outcome, Solution, Stop, Stream};
use search_core::internal::{Heuristic, Task};

use self::best::{Best, Part};
use self::neighborhood::Neighborhoods;
use super::CompoundMoves;
use super::shared::{Found, SolveState};
use crate::relaxation::{Simplex, Subproblem, Tree};

/// A turn has this much work for each term of the model, but at least [`LEAST_TURN`].
const TURN_PER_TERM: u64 = 200;
const LEAST_TURN: u64 = 5_000_000;
/// A task is short if it has less than this share of the budget.
const SHORT_SHARE: f64 = 0.05;
/// The whole tree starts again once reduced costs leave no more than this share of its columns.
const RESTART_SHARE: f64 = 0.6;

pub(crate) struct Branching;

impl Heuristic<SolveState<'_>> for Branching {
    fn suits(&self, solve: &SolveState) -> bool {
        solve.context.cache.root.get().is_some_and(|root| root.is_solved)
    }

    fn run(&self, solve: &SolveState, Task { budget, random, last }: Task<SolveState>) -> Found {
        let context = solve.context;
        let root = context.cache.root.get().expect("it suits");
        let mut run = Run {
            best: Best::new(solve, root),
            neighborhoods: Neighborhoods::new(root),
            budget,
            work: 0,
        };
        let stop = loop {
            if let Some(stop) = run.search_whole(random) {
                break stop;
            }
        };
        let iterations = context.features.sweeps_for(run.work);
        // It is slow to start, so in the short rounds it shares the rank of the best. After those, it keeps its
        // rank for as long as no other heuristic beats it.
        let is_short = (iterations as f64) < SHORT_SHARE * solve.sweeps;
        let earlier =
            if is_short && root.has_objective { Some(&solve.best.solution) } else { last };
        let found =
            Outcome::new(run.best.found.solution.or(earlier.cloned()), stop, iterations, run.work);
        match found.best.clone() {
            _ if root.has_objective => found,
            None => Outcome::new(None, Stop::Finished, iterations, run.work),
            // The tree knows nothing of this objective, so another search takes the rest of the task.
            Some(valid) if context.has_dependents() => {
                let budget = &budget.part_of_rest(1.0, iterations);
                let annealed = CompoundMoves.run(solve, Task { budget, random, last });
                annealed.map(|best| best.into_iter().chain([valid]).min_by(Solution::rank))
            }
            Some(valid) => context
                .polish(found.map(|_| valid.bits().to_vec()), budget, random, solve.observer)
                .map(Some),
        }
    }
}

struct Run<'a> {
    best: Best<'a>,
    neighborhoods: Neighborhoods<'a>,
    budget: &'a Budget,
    work: u64,
}

impl Run<'_> {
    /// Searches the columns that the reduced costs leave. None says to start again with fewer.
    fn search_whole(&mut self, random: &mut Stream) -> Option<Stop> {
        let Best { context, root, .. } = self.best;
        let program = &root.problem.program;
        let bounds = self.best.bounds();
        let open = |bounds: &[Interval]| bounds.iter().filter(|own| own[0] < own[1]).count() as f64;
        let has_shrunk = |bounds: &[Interval], before: f64| open(bounds) < RESTART_SHARE * before;
        let part =
            has_shrunk(&bounds, bounds.len() as f64).then(|| Subproblem::new(program, &bounds));
        let own = part.as_ref().map_or(program, |part| &part.program);
        let mut tree =
            Tree::new(own, if part.is_some() { Simplex::new(own) } else { root.simplex.clone() });
        let turn = (TURN_PER_TERM * program.size() as u64).max(LEAST_TURN);
        self.work += tree.work();
        loop {
            let before = tree.work();
            let work = turn.min(self.work_left());
            tree.advance(work, &mut Part(&mut self.best, part.as_ref()), self.budget, random);
            self.work += tree.work() - before;
            if self.best.note_bound(tree.bound()) {
                return Some(Stop::Optimal);
            }
            let turn_ends = self.work + turn.min(self.work_left());
            while self.work < turn_ends && self.budget.halted().is_none() {
                let limit = self.work_left();
                self.work +=
                    self.neighborhoods.search_one(&mut self.best, limit, self.budget, random);
            }
            let stop =
                self.budget.exhausted(context.features.sweeps_for(self.work), self.best.objective);
            if stop.is_some() || has_shrunk(&self.best.bounds(), own.columns.len() as f64) {
                return stop;
            }
        }
    }

    fn work_left(&self) -> u64 {
        let all = self
            .budget
            .iterations()
            .map(|sweeps| self.best.context.features.work_for(sweeps as f64 + 1.0));
        all.map_or(u64::MAX, |all| all.saturating_sub(self.work))
    }
}
