//! The best solution of a solve, and the cutoff that it gives the trees.

use qubo_core::Solution;
use qubo_core::internal::Interval;
use search_core::internal::{Incumbent, Rank};

use crate::presolve::Root;
use crate::relaxation::{Judge, Subproblem, within_gap};
use crate::searches::shared::{SearchContext, SolveState};

/// The best valid solution of the whole solve, as the columns of the root see it.
pub(super) struct Best<'a> {
    pub(super) context: &'a SearchContext<'a>,
    pub(super) root: &'a Root,
    pub(super) objective: Option<f64>,
    /// Empty while there is no solution.
    pub(super) values: Vec<f64>,
    /// The best that this task has found.
    pub(super) found: Incumbent<'a, Option<Solution>>,
}

impl<'a> Best<'a> {
    pub(super) fn new(solve: &'a SolveState<'a>, root: &'a Root) -> Self {
        let found = Incumbent::new(None, solve.observer);
        let mut this =
            Self { context: solve.context, root, objective: None, values: Vec::new(), found };
        this.take(&solve.best.solution);
        this
    }

    /// Returns whether the solution is valid and better.
    fn take(&mut self, solution: &Solution) -> bool {
        let is_better =
            solution.objective().is_some_and(|own| self.objective.is_none_or(|best| own < best));
        if is_better {
            let values = self.context.values_of(solution.bits());
            self.values =
                self.root.problem.originals.iter().map(|&column| values[column]).collect();
            self.objective = solution.objective();
        }
        is_better
    }

    fn cutoff(&self) -> f64 {
        match self.objective {
            Some(objective) if self.root.has_objective => self.context.bound.grid.cutoff(objective),
            Some(_) => f64::NEG_INFINITY,
            None => f64::INFINITY,
        }
    }

    /// The root's bounds, narrowed to where the reduced costs allow a better solution.
    pub(super) fn bounds(&self) -> Vec<Interval> {
        let Root { problem, reduced, bound, .. } = self.root;
        let mut bounds: Vec<Interval> =
            problem.program.columns.iter().map(|column| column.bounds).collect();
        for (column, range) in
            within_gap(&problem.program, &bounds, reduced, (self.cutoff() - bound).max(0.0))
        {
            bounds[column] = range;
        }
        bounds
    }

    /// Takes a bound on all better solutions. Returns whether nothing is left to do.
    pub(super) fn note_bound(&self, bound: f64) -> bool {
        let is_exhausted = bound == f64::INFINITY || bound > self.cutoff();
        let best = self.objective.unwrap_or(f64::INFINITY);
        if is_exhausted && (self.root.has_objective || self.objective.is_none()) {
            self.context.bound.raise_to_optimum(best);
        } else if self.root.has_objective {
            self.context.bound.raise(bound.min(best));
        }
        is_exhausted
    }
}

/// Judges the points of the root, or of a part of it.
pub(super) struct Part<'a, 'b>(pub(super) &'b mut Best<'a>, pub(super) Option<&'b Subproblem>);

impl Judge for Part<'_, '_> {
    fn cutoff(&self) -> f64 {
        self.0.cutoff()
    }

    fn offer(&mut self, values: &[f64]) {
        let Self(best, part) = self;
        let values =
            best.root.problem.expand(&part.map_or(values.to_vec(), |part| part.expand(values)));
        let solution = best.context.model.evaluate(best.context.form().bits(values));
        if best.take(&solution) {
            best.found.offer(Rank::of(solution.energy()), |found| *found = Some(solution));
        }
    }
}
