//! A day with its best plan and its proof so far, as the heuristics see it.

use std::sync::{Mutex, MutexGuard, PoisonError};

use paintshop_model::{Cost, Plan};
use search_core::internal::{Found, Heuristic, Incumbent, Rank, SharedState, Task};
use search_core::{Observer, Outcome, Stop, Stream};

use super::blocks::Mix;
use super::crossover::recombined;
use super::lattice::Lattice;
use super::problem::Problem;
use super::proof::Proof;

pub(super) struct SearchState<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) lattice: &'a Lattice,
    pub(super) mix: Mix,
    /// Whether each model has one car of each of two colors.
    pub(super) is_binary: bool,
    pub(super) best: Incumbent<'a, Option<Plan>>,
    /// The bound's cheapest path when the batch began. It keeps every rule, but not the demand.
    pub(super) path: Vec<u32>,
    /// The bound's multipliers when the batch began, in units of cost: one for each quota or, with windows,
    /// for each node.
    pub(super) multipliers: Vec<f64>,
    /// One worker improves it while the others search.
    pub(super) proof: Mutex<Proof<'a>>,
    pub(super) observer: Observer<'a>,
}

impl<'a> SearchState<'a> {
    pub(super) fn proof(&self) -> MutexGuard<'_, Proof<'a>> {
        self.proof.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The changeover that gaps and steps are measured against, in units of cost.
    pub(super) fn typical_changeover(&self) -> f64 {
        self.problem.typical_changeover(self.best.solution.as_ref())
    }

    /// The cost that temperatures are measured against, at the start and at the end of an anneal.
    pub(super) fn cost_scale(&self, random: &mut Stream) -> [f64; 2] {
        self.problem.cost_scale(self.best.solution.as_ref(), random)
    }

    /// No plan costs less; none if there is proved to be no plan.
    pub(super) fn lower_bound(&self) -> Option<Cost> {
        let bound = self.proof().bound;
        (bound < i64::MAX).then(|| self.problem.to_cost(bound))
    }

    /// Gives the heuristics the bound's latest path and multipliers to start from.
    pub(super) fn copy_from_bound(&mut self) {
        let proof = self.proof.get_mut().unwrap_or_else(PoisonError::into_inner);
        self.path.clone_from(&proof.path);
        self.multipliers = proof.multipliers();
    }

    /// How far the best plan is above the bound, in units of cost.
    pub(super) fn gap(&self) -> Option<i64> {
        Some(self.problem.units(self.best.solution.as_ref()?.cost()) - self.proof().bound)
    }
}

impl SharedState for SearchState<'_> {
    type Solution = Plan;

    fn rank(&self, plan: &Plan) -> Rank {
        Rank::of(plan.cost().value())
    }

    fn offer(&mut self, found: Vec<Plan>) {
        for plan in found {
            let plan = recombined(self.problem, self.best.solution.as_ref(), plan);
            self.best.offer(self.rank(&plan), |best| *best = Some(plan));
        }
    }

    fn objective(&self) -> Option<f64> {
        self.best.objective()
    }

    fn finished(&self) -> Option<Stop> {
        (self.gap() == Some(0) || self.proof().bound == i64::MAX).then_some(Stop::Optimal)
    }
}

/// The portfolio's job on the bound: improves the multipliers at the root, until they have converged.
pub(super) struct RootBound;

impl<'a> Heuristic<SearchState<'a>> for RootBound {
    fn suits(&self, state: &SearchState) -> bool {
        !state.proof().is_root_done
    }

    fn run(&self, state: &SearchState<'a>, task: Task<SearchState<'a>>) -> Found<SearchState<'a>> {
        let (plan, sweeps) =
            state.proof().raise_root_bound(state.best.solution.as_ref(), task.budget);
        let is_proved = state.gap().is_some_and(|gap| gap <= 0);
        Outcome::new(plan, if is_proved { Stop::Optimal } else { Stop::Finished }, sweeps, 0)
    }
}
