//! Branch and bound on the bound by color, lowest bound first.
//!
//! A branch is the whole lattice with some nodes taken out. It gets a short ascent from its parent's multipliers,
//! and then a beam search. If that leaves a gap, it is split on the node about which the ascent was least
//! decided: one branch takes that node, and the other does not.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use paintshop_model::Plan;
use rayon::prelude::*;
use search_core::Budget;

use super::beam::Beam;
use super::counts::Tracked;
use super::decomposition::{Decomposition, FixedPoint, Multipliers};
use crate::auto::lattice::Lattice;
use crate::auto::problem::Problem;

/// The most multipliers that the open branches may hold, at 8 bytes each, for the lowest bound to come first.
const MAX_MULTIPLIERS: usize = 10_000_000;

struct Branch {
    /// The nodes of the whole lattice that it allows.
    allowed: FixedBitSet,
    /// Its parent's multipliers and bound.
    start: Arc<Multipliers>,
    bound: i64,
}

/// What all branches share.
#[derive(Clone, Copy)]
pub(super) struct Root<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) whole: &'a Lattice,
    pub(super) tracked: &'a Tracked,
    pub(super) fixed: FixedPoint,
}

/// What is left of a branch once it was searched.
#[derive(Default)]
struct Expanded {
    children: Vec<Branch>,
    plan: Option<Plan>,
    work: u64,
}

/// The branches that may hold a better plan than the best.
pub(super) struct Tree {
    open: Vec<Branch>,
}

impl Tree {
    /// The two halves of a root that was searched in vain.
    pub(super) fn new(root: &Decomposition, multipliers: Multipliers, bound: i64) -> Self {
        Self { open: split(root, root.lattice.nodes.len(), multipliers, bound) }
    }

    /// No plan costs less, if the best one costs `to_beat`.
    pub(super) fn bound(&self, to_beat: i64) -> i64 {
        self.open.iter().map(|branch| branch.bound).fold(to_beat, i64::min)
    }

    /// Searches `workers` branches at a time, until none is left or the budget ends. Returns the nodes swept.
    pub(super) fn run(
        &mut self,
        root: Root,
        best: &mut Option<Plan>,
        workers: usize,
        budget: &Budget,
    ) -> u64 {
        let Root { problem, whole, tracked, fixed } = root;
        let mut work = 0;
        loop {
            let (to_beat, typical) =
                (problem.units_of(best), problem.typical_changeover(best.as_ref()));
            self.open.retain(|branch| branch.bound < to_beat);
            let cost = best.as_ref().map(|plan| plan.cost().value());
            if self.open.is_empty() || budget.exhausted(work, cost).is_some() {
                return work;
            }
            let expand = |branch: Branch| {
                let nodes = branch.allowed.ones().map(|node| whole.nodes[node]).collect();
                let Some(lattice) = Lattice::narrowed(problem, nodes) else {
                    return Expanded { work: whole.sweep_work(problem), ..Expanded::default() };
                };
                expand(
                    branch,
                    Decomposition::new(problem, &lattice, tracked, fixed),
                    to_beat,
                    typical,
                    budget,
                )
            };
            // The last branches are the newest, so without the sort the search is depth first and stops growing.
            if self.open.len() * (whole.nodes.len() + problem.cars) < MAX_MULTIPLIERS {
                self.open.sort_by_key(|branch| std::cmp::Reverse(branch.bound));
            }
            let next = self.open.split_off(self.open.len().saturating_sub(workers));
            let expanded: Vec<Expanded> =
                next.into_par_iter().with_max_len(1).map(expand).collect();
            for Expanded { children, plan, work: own } in expanded {
                self.open.extend(children);
                *best = best.take().into_iter().chain(plan).min_by_key(Plan::cost);
                work += own;
            }
        }
    }
}

/// Bounds and searches a branch, and splits it if it may still hold a plan that costs less than `to_beat`.
fn expand(
    branch: Branch,
    mut relaxation: Decomposition,
    to_beat: i64,
    typical: f64,
    budget: &Budget,
) -> Expanded {
    let (problem, tuning) = (relaxation.problem, &relaxation.problem.tuning.by_color);
    let mut multipliers = Arc::unwrap_or_clone(branch.start);
    let step_size = tuning.branch_step_size * typical;
    relaxation.ascend(&mut multipliers, tuning.branch_steps, step_size, to_beat, budget);
    let unpaced = &budget.clone().unpaced().with_iterations(u64::MAX);
    let searched = Beam::new(&relaxation, to_beat).run(tuning.branch_width, unpaced);
    let bound = branch.bound.max(searched.bound);
    let to_beat = to_beat.min(problem.units_of(&searched.plan));
    let children = if bound >= to_beat {
        Vec::new()
    } else if budget.halted().is_some() {
        // The search may have been cut short, so the branch waits for the next round.
        vec![Branch { allowed: branch.allowed, start: Arc::new(multipliers), bound }]
    } else {
        split(&relaxation, branch.allowed.len(), multipliers, bound)
    };
    Expanded { children, plan: searched.plan, work: relaxation.work + searched.work }
}

/// The branches without and with the most fractional node. None if the lattice has a single path.
fn split(
    relaxation: &Decomposition,
    whole_nodes: usize,
    multipliers: Multipliers,
    bound: i64,
) -> Vec<Branch> {
    let Decomposition { lattice, usage, .. } = relaxation;
    let fractionality = |&node: &usize| {
        usage[node] * (1.0 - usage[node])
            / f64::from(lattice.remaining[lattice.nodes[node].quota as usize])
    };
    let undecided = (0..lattice.nodes.len()).filter(|&node| lattice.has_choice(node));
    let Some(chosen) = undecided.max_by(|a, b| fractionality(a).total_cmp(&fractionality(b)))
    else {
        return Vec::new();
    };
    let start = Arc::new(multipliers);
    let rivals = lattice.of(lattice.nodes[chosen].car as usize);
    let branch = |takes: bool| {
        let is_allowed = |node: &usize| !rivals.contains(node) || (*node == chosen) == takes;
        let mut allowed = FixedBitSet::with_capacity(whole_nodes);
        allowed.extend(
            (0..lattice.nodes.len())
                .filter(is_allowed)
                .map(|node| lattice.nodes[node].origin as usize),
        );
        Branch { allowed, start: start.clone(), bound }
    };
    vec![branch(false), branch(true)]
}
