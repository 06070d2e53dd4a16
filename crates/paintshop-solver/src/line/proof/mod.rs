//! The lower bound: a Lagrangian relaxation at the root, then branch and bound that proves one
//! higher bound after another, until it meets the best plan.

mod ascent;
mod branch;
mod runs;

use paintshop_model::Plan;
use qubo_core::Budget;
use rayon::prelude::*;

use self::ascent::{Ascent, Multipliers, SWEEP_WEIGHT, Steps};
use self::branch::{Branch, Descent};
use super::lattice::Lattice;
use super::problem::Problem;

/// The steps of ascent after which the root has little left to gain.
const ROOT_STEPS: u64 = 2000;
/// The nodes that each parallel descent sweeps before they all meet again; a few milliseconds.
const BATCH_WORK: u64 = 2_000_000;

pub(super) struct Proof<'a> {
    problem: &'a Problem<'a>,
    whole: &'a Lattice,
    /// No plan costs less. `i64::MAX` if there is no plan at all.
    pub(super) bound: i64,
    multipliers: Multipliers,
    /// The node of each car on a cheap path at the root. It keeps every rule, but not the demand.
    pub(super) path: Vec<u32>,
    /// Whether the root has had a long enough ascent.
    pub(super) is_root_done: bool,
    /// The open branches of the search for a plan that costs `cutoff` or less.
    open: Vec<Branch>,
    cutoff: i64,
}

impl<'a> Proof<'a> {
    /// The bound at zero prices; or else the first car by which some run must be too long.
    pub(super) fn new(problem: &'a Problem<'a>, whole: &'a Lattice) -> Result<Self, usize> {
        let mut multipliers = vec![0.0; problem.demand.len()];
        // At these bonuses the bound is at least the switches that the colors' runs need.
        multipliers
            .extend((0..problem.colors).map(|_| if problem.costs.is_none() { 1.0 } else { 0.0 }));
        let mut ascent = Ascent::new(problem, whole, multipliers);
        ascent.climb(Steps::Toward(0.0), 0, &Budget::start());
        if let Some(car) = ascent.runs.first_unreachable() {
            return Err(car);
        }
        let (bound, mut multipliers) = (ascent.bound(), ascent.best);
        multipliers.fill(0.0);
        Ok(Self {
            problem,
            whole,
            bound,
            multipliers,
            path: ascent.path,
            is_root_done: false,
            open: Vec::new(),
            cutoff: 0,
        })
    }

    /// What each quota's cars pay at the root, in units of cost.
    pub(super) fn prices(&self) -> &[f64] {
        &self.multipliers[..self.problem.demand.len()]
    }

    /// Improves the root's prices until the budget ends or the bound reaches `best`. Returns a plan,
    /// if a path happened to be one, and the sweeps done.
    pub(super) fn ascend(&mut self, best: Option<&Plan>, budget: &Budget) -> (Option<Plan>, u64) {
        let enough = best.map_or(i64::MAX, |plan| self.problem.units(plan.cost()));
        let typical = self.problem.typical_changeover(best);
        let mut ascent =
            Ascent::new(self.problem, self.whole, std::mem::take(&mut self.multipliers));
        let sweeps = ROOT_STEPS * SWEEP_WEIGHT;
        ascent.climb(
            Steps::Shrinking(0.3 * typical, 0.001 * typical),
            enough,
            &budget.share(0, 1, sweeps),
        );
        self.bound = self.bound.max(ascent.bound());
        self.is_root_done = 2 * ascent.sweeps >= sweeps;
        (self.multipliers, self.path) = (ascent.best, ascent.path);
        (ascent.plan, ascent.sweeps)
    }

    /// Branches on `lanes` parallel tasks until the budget ends or the bound meets `best`, which it
    /// may improve. Returns the sweeps done.
    pub(super) fn branch(&mut self, best: &mut Option<Plan>, lanes: usize, budget: &Budget) -> u64 {
        let (problem, whole) = (self.problem, self.whole);
        let (typical, sweep) =
            (problem.typical_changeover(best.as_ref()), problem.sweep_work(whole));
        let mut work = 0;
        loop {
            let to_beat = best.as_ref().map_or(i64::MAX, |plan| problem.units(plan.cost()));
            if self.bound >= to_beat
                || budget
                    .exhausted(work / sweep, best.as_ref().map(|plan| plan.cost().value()))
                    .is_some()
            {
                return work.div_ceil(sweep);
            }
            if self.open.is_empty() || (self.cutoff == i64::MAX && best.is_some()) {
                // Each higher cutoff takes several times the work, so little is lost by starting low.
                self.cutoff =
                    if best.is_some() { self.bound + (typical / 2.0) as i64 } else { i64::MAX };
                self.open = vec![Branch::root(whole, self.multipliers.clone())];
            }
            self.cutoff = if best.is_some() { self.cutoff.min(to_beat - 1) } else { self.cutoff };

            let (cutoff, next) =
                (self.cutoff, self.open.split_off(self.open.len().saturating_sub(lanes)));
            let descend = |branch| {
                let mut descent = Descent {
                    problem,
                    whole,
                    typical,
                    cutoff,
                    open: vec![branch],
                    plan: None,
                    work: 0,
                };
                descent.run(BATCH_WORK, budget);
                descent
            };
            for descent in next.into_par_iter().with_max_len(1).map(descend).collect::<Vec<_>>() {
                work += descent.work;
                self.cutoff = self.cutoff.min(descent.cutoff);
                self.open.extend(descent.open);
                *best = best.take().into_iter().chain(descent.plan).min_by_key(Plan::cost);
            }
            if self.open.is_empty() {
                self.bound = self.bound.max(self.cutoff.saturating_add(1));
                tracing::debug!(bound = self.bound, "proved by branching");
            }
        }
    }
}
