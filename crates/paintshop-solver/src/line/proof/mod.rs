//! The lower bound, and the proof that a plan is optimal.
//!
//! Without the demand, the cheapest coloring is a shortest path along the line. So the demand is
//! replaced by prices, and any prices give a bound: this is Lagrangian relaxation (Fisher 1981,
//! doi:10.1287/mnsc.27.1.1). `tallies` has the formula, `runs` the shortest path, and `ascent` looks
//! for the prices with the highest bound. The *root* is that relaxation of the whole lattice.
//!
//! What is left of the gap is closed by branch and bound, in `branch` and `split`. A tree looks for a
//! plan that costs at most its *cutoff*. If it has none, the bound rises past the cutoff, and the
//! tree starts again with a higher one, until the bound meets the best plan.

mod ascent;
mod branch;
mod cells;
mod checkpoints;
mod cycles;
mod purges;
mod relaxation;
mod runs;
mod split;
mod tallies;
#[cfg(test)]
mod tests;

use paintshop_model::Plan;
use rayon::prelude::*;
use search_core::Budget;

use self::ascent::{Ascent, Position, Steps};
use self::branch::{Branch, Descent};
use self::cells::Cells;
use self::cycles::Cycles;
use self::relaxation::{Relaxation, SWEEP_WEIGHT};
use self::split::Questions;
use super::blocks::{Block, Mix};
use super::lattice::Lattice;
use super::problem::Problem;
use super::sides::sides;

/// The steps of ascent after which the root has little left to gain.
const ROOT_STEPS: u64 = 2000;
/// The steps after which its prices are good enough for branching to start from them.
const BRANCHING_STEPS: u64 = 100;
/// The nodes that each parallel descent sweeps before they all meet again; a few milliseconds.
const BATCH_WORK: u64 = 2_000_000;

pub(super) struct Proof<'a> {
    problem: &'a Problem<'a>,
    whole: &'a Lattice,
    cells: Cells,
    /// A second bound, if the day is a binary paint shop.
    cycles: Option<Cycles>,
    /// No plan costs less. `i64::MAX` if there is no plan at all.
    pub(super) bound: i64,
    /// Where the ascent at the root stands, and the steps that it has taken in all.
    root: Position,
    root_steps: u64,
    /// The value of the relaxation there, in units of cost.
    root_value: f64,
    /// Whether more steps would gain little.
    pub(super) is_root_done: bool,
    /// The node of each car on a cheap path at the root. It keeps every rule, but not the demand.
    pub(super) path: Vec<u32>,
    /// Each searches the whole lattice in its own way, and the first to finish raises the bound.
    trees: Vec<Tree>,
}

/// A search for a plan that costs `cutoff` or less.
struct Tree {
    questions: Questions,
    cutoff: i64,
    /// The branches still to search; the last is next.
    open: Vec<Branch>,
}

impl<'a> Proof<'a> {
    /// A proof with its first bound, in which the demand has no prices yet. If no coloring keeps the
    /// booth's rules, the error is the first car by which one must be broken.
    pub(super) fn new(
        problem: &'a Problem<'a>,
        whole: &'a Lattice,
        blocks: &[Block],
    ) -> Result<Self, usize> {
        let cells = Cells::new(problem, whole, blocks);
        let mut root = Relaxation::new(problem, &cells, whole, &[]);
        let mut multipliers = vec![0.0; root.counts.len()];
        // With a multiplier of −1, each run earns back the switch that starts it. What remains is a
        // first bound: the switches between the fewest runs that the colors need.
        let runs = root.tallies.of_runs.start..root.tallies.of_runs.start + problem.colors;
        multipliers[runs].fill(if problem.costs.is_none() { -1.0 } else { 0.0 });
        let value = root.evaluate(&multipliers);
        if let Some(car) = root.runs.first_unreachable() {
            return Err(car);
        }
        root.trace();
        let (bound, path) = (root.round_up(value), root.path);
        let mut root = Position::default();
        root.multipliers.resize(multipliers.len(), 0.0);
        let kinds: &[Questions] = match Mix::of(blocks) {
            Mix::Batched => &[Questions::Cells],
            Mix::Partly | Mix::Fully => &[Questions::Cells, Questions::Cars],
        };
        let tree = |&questions| Tree { questions, cutoff: 0, open: Vec::new() };
        Ok(Self {
            problem,
            whole,
            cells,
            cycles: sides(problem).map(Cycles::new),
            root_steps: 0,
            root_value: 0.0,
            is_root_done: false,
            bound,
            root,
            path,
            trees: kinds.iter().map(tree).collect(),
        })
    }

    /// Whether the ascent at the root has come far enough for branching to pay.
    pub(super) fn can_branch(&self) -> bool {
        self.root_steps >= BRANCHING_STEPS
    }

    /// The prices for an anneal to start with, in units of cost: what a car pays at the root if it is a
    /// piece of its own. There is one for each quota or, with windows, for each node.
    pub(super) fn prices(&self) -> Vec<f64> {
        let (cars, others) = self.root.multipliers.split_at(self.problem.demand.len());
        let checkpoints = &self.cells.checkpoints;
        let (of_checkpoints, pieces) =
            others[self.problem.colors..].split_at(checkpoints.all().len());
        let prices: Vec<f64> = cars.iter().zip(pieces).map(|(car, piece)| car + piece).collect();
        if self.problem.windows.is_none() {
            return prices;
        }
        let mut sections = Vec::new();
        checkpoints.fees(&prices, of_checkpoints, &mut sections);
        self.whole.nodes.iter().map(|node| sections[checkpoints.section(node)]).collect()
    }

    /// Improves the root's prices until the budget ends or the bound reaches `best`. Returns a plan,
    /// if a path happened to be one, and the sweeps done.
    pub(super) fn ascend(&mut self, best: Option<&Plan>, budget: &Budget) -> (Option<Plan>, u64) {
        let enough = best.map_or(i64::MAX, |plan| self.problem.units(plan.cost()));
        let typical = self.problem.typical_changeover(best);
        // The sweeps that packing cycles was worth come off the budget of the ascent.
        let mut packed = 0;
        if let Some(cycles) = &mut self.cycles {
            packed = cycles.pack(budget, self.whole.sweep_work(self.problem));
            self.bound = self.bound.max(cycles.bound());
        }
        let root = Relaxation::new(self.problem, &self.cells, self.whole, &[]);
        let mut ascent = Ascent::new(root, std::mem::take(&mut self.root));
        // Each ascent is longer than the last, so it can begin bolder and end finer.
        let age = 1.0 + self.root_steps as f64 / 20.0;
        let steps = Steps::Shrinking(0.2 * typical * age.powf(0.6).min(8.0), 0.01 * typical / age);
        let sweeps = ROOT_STEPS * SWEEP_WEIGHT;
        ascent.climb(steps, enough, &budget.share(packed, 1, sweeps));
        self.bound = self.bound.max(ascent.bound());
        self.root_steps += ascent.relaxation.sweeps / SWEEP_WEIGHT;
        // The root is done once a whole ascent gains only a fraction of a changeover.
        let gain = ascent.value() - std::mem::replace(&mut self.root_value, ascent.value());
        let has_stalled = self.root_steps >= ROOT_STEPS / 5 && gain < 0.25 * typical;
        self.is_root_done = has_stalled || self.root_steps >= ROOT_STEPS / 2;
        (self.root, self.path) = (ascent.best, ascent.relaxation.path);
        (ascent.plan, packed + ascent.relaxation.sweeps)
    }

    /// Branches on `lanes` parallel tasks until the budget ends or the bound meets `best`, which it
    /// may improve. Returns the sweeps done.
    pub(super) fn branch(&mut self, best: &mut Option<Plan>, lanes: usize, budget: &Budget) -> u64 {
        let (problem, whole) = (self.problem, self.whole);
        let (typical, sweep) =
            (problem.typical_changeover(best.as_ref()), whole.sweep_work(problem));
        let mut work = 0;
        loop {
            let to_beat = best.as_ref().map_or(i64::MAX, |plan| problem.units(plan.cost()));
            let cost = best.as_ref().map(|plan| plan.cost().value());
            if self.bound >= to_beat || budget.exhausted(work / sweep, cost).is_some() {
                return work.div_ceil(sweep);
            }
            // Each lane searches below one branch for a few milliseconds, and hands back the rest.
            let next = self.next_branches(to_beat, typical, lanes);
            let descend = |(tree, branch): (usize, Branch)| {
                let (Tree { questions, cutoff, .. }, cells) = (&self.trees[tree], &self.cells);
                let (questions, cutoff, open) = (*questions, *cutoff, vec![branch]);
                let mut descent = Descent {
                    problem,
                    whole,
                    cells,
                    questions,
                    typical,
                    cutoff,
                    open,
                    plan: None,
                    work: 0,
                };
                descent.run(BATCH_WORK, budget);
                (tree, descent)
            };
            let descents: Vec<_> = next.into_par_iter().with_max_len(1).map(descend).collect();
            for (tree, descent) in descents {
                work += descent.work;
                self.trees[tree].cutoff = self.trees[tree].cutoff.min(descent.cutoff);
                self.trees[tree].open.extend(descent.open);
                *best = best.take().into_iter().chain(descent.plan).min_by_key(Plan::cost);
            }
            // A tree with no open branch has no plan within its cutoff.
            for tree in self.trees.iter().filter(|tree| tree.open.is_empty()) {
                self.bound = self.bound.max(tree.cutoff.saturating_add(1));
                tracing::debug!(bound = self.bound, ?tree.questions, "proved by branching");
            }
        }
    }

    /// Takes an equal share of `lanes` branches from each tree, each with the index of its tree.
    /// `to_beat` is the cost of the best plan, or `i64::MAX`. A tree that is done starts again.
    fn next_branches(&mut self, to_beat: i64, typical: f64, lanes: usize) -> Vec<(usize, Branch)> {
        let (has_plan, share) = (to_beat < i64::MAX, lanes.div_ceil(self.trees.len()));
        let mut next = Vec::new();
        for (index, Tree { cutoff, open, .. }) in self.trees.iter_mut().enumerate() {
            // Another tree may have proved its cutoff, or a first plan may allow it a finite one.
            let is_outdated = *cutoff < self.bound || (*cutoff == i64::MAX && has_plan);
            if open.is_empty() || is_outdated {
                // Each higher cutoff takes several times the work, so little is lost by starting low.
                *cutoff = if has_plan { self.bound + (typical / 2.0) as i64 } else { i64::MAX };
                *open = vec![Branch::root(self.whole, self.root.clone())];
            }
            if has_plan {
                *cutoff = (to_beat - 1).min(*cutoff);
            }
            next.extend(
                open.drain(open.len().saturating_sub(share)..).map(|branch| (index, branch)),
            );
        }
        next
    }
}
