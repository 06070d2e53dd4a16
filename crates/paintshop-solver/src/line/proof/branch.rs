//! Depth-first branch and bound below one branch of the tree.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use paintshop_model::Plan;
use qubo_core::Budget;

use super::ascent::{Ascent, Multipliers, SWEEP_WEIGHT, Steps};
use crate::line::lattice::{Lattice, Node};
use crate::line::problem::Problem;

/// The steps of ascent at each branch.
const STEPS: u64 = 30;
/// The steps aim this many typical changeovers past the cutoff.
const OVERSHOOT: f64 = 0.3;

/// A part of the search space: the nodes of the whole lattice that it allows.
#[derive(Clone)]
pub(super) struct Branch {
    allowed: FixedBitSet,
    multipliers: Arc<Multipliers>,
}

impl Branch {
    pub(super) fn root(whole: &Lattice, multipliers: Multipliers) -> Self {
        let mut allowed = FixedBitSet::with_capacity(whole.nodes.len());
        allowed.insert_range(..);
        Self { allowed, multipliers: Arc::new(multipliers) }
    }
}

/// Looks for plans that cost `cutoff` or less. Each one found lowers the cutoff below itself.
pub(super) struct Descent<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) whole: &'a Lattice,
    pub(super) typical: f64,
    pub(super) cutoff: i64,
    /// The branches still to search; the last is next.
    pub(super) open: Vec<Branch>,
    pub(super) plan: Option<Plan>,
    /// In nodes swept.
    pub(super) work: u64,
}

impl Descent<'_> {
    /// Searches until no branch is open, `work` is done, or the budget halts.
    pub(super) fn run(&mut self, work: u64, budget: &Budget) {
        while self.work < work && budget.halted().is_none() {
            let Some(branch) = self.open.pop() else { return };
            self.expand(branch, budget);
        }
    }

    fn expand(&mut self, mut branch: Branch, budget: &Budget) {
        let nodes = branch.allowed.ones().map(|node| self.whole.nodes[node]).collect();
        self.work += self.problem.cars as u64;
        let Some(lattice) = Lattice::narrowed(self.problem, nodes) else { return };
        let mut ascent =
            Ascent::new(self.problem, &lattice, Arc::unwrap_or_clone(branch.multipliers));
        let target = match self.cutoff {
            // With no plan to beat, only the rules can close a branch; the steps just meet the demand.
            i64::MAX.. => Steps::Shrinking(0.1 * self.typical, 0.02 * self.typical),
            cutoff => Steps::Toward(cutoff as f64 + OVERSHOOT * self.typical),
        };
        ascent.climb(
            target,
            self.cutoff.saturating_add(1),
            &budget.part(1.0, Some(STEPS * SWEEP_WEIGHT)),
        );
        if let Some(plan) =
            ascent.plan.take().filter(|plan| self.problem.units(plan.cost()) <= self.cutoff)
        {
            self.cutoff = self.problem.units(plan.cost()) - 1;
            self.plan = Some(plan);
        }
        self.work += (ascent.sweeps + 4 * SWEEP_WEIGHT) * self.problem.sweep_work(&lattice);
        let is_closed = |bound: i64| bound > self.cutoff || bound == i64::MAX;
        if is_closed(ascent.bound()) || lattice.nodes.len() == self.problem.cars {
            return;
        }

        let bounds = ascent.bounds_through_nodes();
        let kept: Vec<usize> =
            (0..lattice.nodes.len()).filter(|&node| !is_closed(bounds[node])).collect();
        branch.allowed.clear();
        branch.allowed.extend(kept.iter().map(|&node| lattice.nodes[node].origin as usize));
        let pivot = self.pivot(&lattice, &ascent, &kept);
        branch.multipliers = Arc::new(ascent.best);
        match pivot {
            // A lattice that has just lost much is worth another ascent before it is split.
            Some(pivot) if 10 * kept.len() >= 8 * lattice.nodes.len() => {
                let mut without = branch.clone();
                without.allowed.remove(pivot.origin as usize);
                branch.allowed.remove_range(self.whole.of(pivot.car as usize));
                branch.allowed.insert(pivot.origin as usize);
                self.open.extend([without, branch]);
            }
            _ => self.open.push(branch),
        }
    }

    /// The node to split on: one that the relaxation is undecided about, in a small quota, where
    /// either answer settles much.
    fn pivot(&self, lattice: &Lattice, ascent: &Ascent, kept: &[usize]) -> Option<Node> {
        let score = |node: usize| {
            let usage = ascent.usage(node);
            usage * (1.0 - usage) / self.problem.demand[lattice.nodes[node].quota as usize] as f32
        };
        let by_car = kept.chunk_by(|&a, &b| lattice.nodes[a].car == lattice.nodes[b].car);
        let undecided = by_car.filter(|choices| choices.len() > 1).flatten().copied();
        undecided.max_by(|&a, &b| score(a).total_cmp(&score(b))).map(|node| lattice.nodes[node])
    }
}
