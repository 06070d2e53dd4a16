//! Depth-first branch and bound below one branch of the tree.
//!
//! A branch is the whole lattice with some nodes taken out. It is *closed* if its Lagrangian bound is
//! above the cutoff. Otherwise it loses every node whose own bound is above the cutoff (reduced-cost
//! fixing), and is split in two (Fisher 1981, doi:10.1287/mnsc.27.1.1).

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use paintshop_model::Plan;
use search_core::Budget;

use super::ascent::{Ascent, DualPoint, StepRule};
use super::block_colors::BlockColors;
use super::branching::{BranchingRule, Split, choose};
use super::relaxation::{Relaxation, SWEEP_WEIGHT};
use crate::auto::lattice::Lattice;
use crate::auto::problem::Problem;

/// A part of the search space.
#[derive(Clone)]
pub(super) struct Branch {
    /// The nodes of the whole lattice that it allows.
    allowed: FixedBitSet,
    /// The pairs in which its plans have a segment.
    used: Vec<u32>,
    /// Where the ascent of its parent ended.
    start: Arc<DualPoint>,
}

impl Branch {
    pub(super) fn root(whole: &Lattice, start: DualPoint) -> Self {
        let mut allowed = FixedBitSet::with_capacity(whole.nodes.len());
        allowed.insert_range(..);
        Self { allowed, used: Vec::new(), start: Arc::new(start) }
    }

    /// The branches without the decision, and with it.
    fn split(self, split: Split, whole: &Lattice, pairs: &BlockColors) -> [Self; 2] {
        let (mut no, mut yes) = (self.clone(), self);
        match split {
            Split::BlockColor(index) => {
                let pair = &pairs.all[index as usize];
                let nodes = pair.cars.clone().filter_map(|car| whole.find(car, pair.color));
                nodes.for_each(|node| no.allowed.remove(node));
                yes.used.push(index);
            }
            Split::Node(node) => {
                no.allowed.remove(node.origin as usize);
                yes.allowed.remove_range(whole.of(node.car as usize));
                yes.allowed.insert(node.origin as usize);
            }
        }
        [no, yes]
    }
}

/// A search for plans that cost `cutoff` or less. Each one found lowers the cutoff below itself.
pub(super) struct Tree {
    pub(super) rule: BranchingRule,
    pub(super) cutoff: i64,
    /// The branches still to search; the last is next.
    pub(super) open: Vec<Branch>,
}

/// One worker's part of a tree, and what that worker has found and done.
pub(super) struct Subtree<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) whole: &'a Lattice,
    pub(super) pairs: &'a BlockColors,
    /// A typical changeover, in units of cost.
    pub(super) typical: f64,
    pub(super) tree: Tree,
    pub(super) plan: Option<Plan>,
    /// In nodes swept.
    pub(super) work: u64,
}

impl Subtree<'_> {
    /// Searches until no branch is open, `work` is done, or the budget halts.
    pub(super) fn run(&mut self, work: u64, budget: &Budget) {
        while self.work < work && budget.halted().is_none() {
            let Some(branch) = self.tree.open.pop() else { return };
            self.expand(branch, budget);
        }
    }

    /// Bounds a branch, and closes, narrows or splits it.
    fn expand(&mut self, mut branch: Branch, budget: &Budget) {
        let Self { problem, whole, pairs, typical, ref mut tree, .. } = *self;
        let nodes = branch.allowed.ones().map(|node| whole.nodes[node]).collect();
        self.work += problem.cars as u64;
        // Propagate the branch's decisions, and then bound it.
        let Some(lattice) = Lattice::narrowed(problem, nodes) else { return };
        let relaxation = Relaxation::new(problem, pairs, &lattice, &branch.used);
        let mut ascent = Ascent::new(relaxation, Arc::unwrap_or_clone(branch.start));
        let steps = match tree.cutoff {
            // With no plan to beat, only the rules can close a branch; the steps just meet the demand.
            i64::MAX.. => StepRule::Shrinking(0.1 * typical, 0.02 * typical),
            cutoff => StepRule::Toward(cutoff as f64 + problem.tuning.proof.overshoot * typical),
        };
        let part = budget.part(1.0, Some(problem.tuning.proof.branch_steps * SWEEP_WEIGHT));
        ascent.run(steps, tree.cutoff.saturating_add(1), &part);
        if let Some(plan) = ascent.plan.take()
            && problem.units(plan.cost()) <= tree.cutoff
        {
            tree.cutoff = problem.units(plan.cost()) - 1;
            self.plan = Some(plan);
        }
        // Setting a branch up and narrowing it take about as long as four steps of ascent. The workers wait for
        // each other for about a third as long as they work.
        let sweeps = ascent.relaxation.sweeps + 4 * SWEEP_WEIGHT;
        self.work += sweeps * lattice.sweep_work(problem) * 4 / 3;
        let is_closed = |bound: i64| bound > tree.cutoff || bound == i64::MAX;
        // With one node for each car, the branch has a single path, and the ascent has seen it.
        if is_closed(ascent.bound()) || lattice.nodes.len() == problem.cars {
            return;
        }

        // Reduced-cost fixing: drop each node through which no path is within the cutoff.
        let bounds = ascent.relaxation.bounds_through_nodes(&ascent.best.multipliers);
        let kept: Vec<usize> =
            (0..lattice.nodes.len()).filter(|&node| !is_closed(bounds[node])).collect();
        branch.allowed.clear();
        branch.allowed.extend(kept.iter().map(|&node| lattice.nodes[node].origin as usize));
        // A lattice that has just lost much is worth another ascent before it is split.
        let is_settled = 10 * kept.len() >= 8 * lattice.nodes.len();
        let split = is_settled.then(|| choose(tree.rule, &ascent, &branch.used, &kept)).flatten();
        branch.start = Arc::new(ascent.best);
        match split {
            Some(split) => tree.open.extend(branch.split(split, whole, pairs)),
            None => tree.open.push(branch),
        }
    }
}
