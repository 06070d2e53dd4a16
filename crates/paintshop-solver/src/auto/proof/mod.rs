//! The lower bound, and the proof that a plan is optimal.
//!
//! Without the demand, the cheapest coloring is a shortest path along the line. So the demand is
//! replaced by multipliers, and any multipliers give a bound: this is Lagrangian relaxation (Fisher 1981,
//! doi:10.1287/mnsc.27.1.1). `constraints` has the formula, `shortest_path` the subproblem, and `ascent` looks
//! for the multipliers with the highest bound. The *root* is that relaxation of the whole lattice.
//!
//! That is the *bound by path*. Where colors are rare, the bound in `by_color` is stronger, and works beside it.
//!
//! What is left of the gap is closed by branch and bound, in `branch` and `branching`. A tree looks for a
//! plan that costs at most its *cutoff*. If it has none, the bound rises past the cutoff, and the
//! tree starts again with a higher one, until the bound meets the best plan.

mod ascent;
mod block_colors;
mod branch;
mod branching;
mod by_color;
mod constraints;
mod count_limits;
mod cycles;
mod relaxation;
mod run_costs;
mod shortest_path;
#[cfg(test)]
mod tests;

use paintshop_model::Plan;
use rayon::prelude::*;
use search_core::Budget;

use self::ascent::{Ascent, DualPoint, StepRule};
use self::block_colors::BlockColors;
use self::branch::{Branch, Subtree, Tree};
use self::branching::BranchingRule;
use self::by_color::{ColorProof, Multipliers};
use self::constraints::{Families, Family};
use self::cycles::Cycles;
use self::relaxation::{Relaxation, SWEEP_WEIGHT};
use self::shortest_path::ShortestPath;
use super::blocks::{Block, Mix};
use super::lattice::Lattice;
use super::problem::Form::{self, *};
use super::problem::Problem;
use super::spins::spins_of_cars;
use super::work::in_nodes;

/// The searches start from the bound's path, so a day needs a bound that handles all its forms.
pub(super) const HANDLED: &[Form] = &[
    FixedColor,
    LimitedColors,
    InitialColor,
    ChangeCosts,
    ForbiddenChanges,
    MaxRun,
    PeriodicRunCost,
    OrderWindows,
];

/// The steps of ascent after which the root has little left to gain.
const ROOT_STEPS: u64 = 2000;
/// The steps after which its multipliers are good enough for branching to start from them.
const BRANCHING_STEPS: u64 = 100;
/// The nodes that each parallel subtree sweeps before they all meet again; a few milliseconds.
const BATCH_WORK: u64 = 2_000_000;

pub(super) struct Proof<'a> {
    problem: &'a Problem<'a>,
    whole: &'a Lattice,
    /// Each pair of a block and a color.
    pairs: BlockColors,
    /// A second bound, if the day is a binary paint shop.
    cycles: Option<Cycles>,
    /// The bound by color, if it suits the day.
    by_color: Option<ColorProof<'a>>,
    /// No plan costs less. `i64::MAX` if there is no plan at all.
    pub(super) bound: i64,
    /// Where the ascent at the root stands, and the steps that it has taken in all.
    root: DualPoint,
    root_steps: u64,
    /// Where each family of constraints has its multipliers.
    families: Families,
    /// The value of the relaxation there, in units of cost.
    root_value: f64,
    /// Whether more steps would gain little.
    pub(super) is_root_done: bool,
    /// The node of each car on a cheap path at the root. It keeps every rule, but not the demand.
    pub(super) path: Vec<u32>,
    /// Each searches the whole lattice in its own way, and the first to finish raises the bound.
    trees: Vec<Tree>,
}

impl<'a> Proof<'a> {
    /// A proof with its first bound, in which the demand has no multipliers yet. If no coloring keeps the
    /// other rules, the error is the first car by which one must be broken.
    pub(super) fn new(
        problem: &'a Problem<'a>,
        whole: &'a Lattice,
        blocks: &[Block],
    ) -> Result<Self, usize> {
        let pairs = BlockColors::new(problem, whole, blocks);
        let mut root = Relaxation::new(problem, &pairs, whole, &[]);
        let mut multipliers = vec![0.0; root.counts.len()];
        // With a multiplier of −1, each run earns back the switch that starts it. What remains is a
        // first bound: the switches between the fewest runs that the colors need.
        let families = root.constraints.families.clone();
        if problem.costs.is_none() {
            multipliers[families.of(Family::Runs)].fill(-1.0);
        }
        let value = root.evaluate(&multipliers);
        if let Some(car) = root.shortest_path.first_unreachable() {
            return Err(car);
        }
        root.trace();
        let (bound, path) = (root.round_up(value), root.path);
        let mut root = DualPoint::default();
        root.multipliers.resize(multipliers.len(), 0.0);
        let kinds: &[BranchingRule] = match Mix::of(blocks) {
            Mix::Batched => &[BranchingRule::BlockColors],
            Mix::Mixed | Mix::Singles => &[BranchingRule::BlockColors, BranchingRule::Cars],
        };
        let tree = |&rule| Tree { rule, cutoff: 0, open: Vec::new() };
        Ok(Self {
            problem,
            whole,
            pairs,
            cycles: spins_of_cars(problem).map(Cycles::new),
            by_color: None,
            root_steps: 0,
            families,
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

    /// The multipliers for an anneal to start with, in units of cost: what a car pays at the root if it is a
    /// segment of its own. There is one for each quota or, with windows, for each node.
    pub(super) fn multipliers(&self) -> Vec<f64> {
        let of = |family| &self.root.multipliers[self.families.of(family)];
        let both = of(Family::Demand).iter().zip(of(Family::Segments));
        let multipliers: Vec<f64> = both.map(|(car, segment)| car + segment).collect();
        let count_limits = &self.pairs.count_limits;
        if self.problem.windows.is_none() {
            return multipliers;
        }
        let mut sections = Vec::new();
        count_limits.costs(&multipliers, of(Family::CountLimits), &mut sections);
        self.whole.nodes.iter().map(|node| sections[count_limits.section(node)]).collect()
    }

    /// Improves the root's multipliers until the budget ends or the bound reaches `best`. Returns a plan,
    /// if a path happened to be one, and the sweeps done.
    pub(super) fn raise_root_bound(
        &mut self,
        best: Option<&Plan>,
        budget: &Budget,
    ) -> (Option<Plan>, u64) {
        let enough = best.map_or(i64::MAX, |plan| self.problem.units(plan.cost()));
        let typical = self.problem.typical_changeover(best);
        // The sweeps that packing cycles was worth come off the budget of the ascent.
        let mut packed = 0;
        if let Some(cycles) = &mut self.cycles {
            packed = cycles.pack(budget, self.whole.sweep_work(self.problem));
            self.bound = self.bound.max(cycles.bound());
        }
        let root = Relaxation::new(self.problem, &self.pairs, self.whole, &[]);
        let mut ascent = Ascent::new(root, std::mem::take(&mut self.root));
        // Each ascent is longer than the last, so it can begin with longer steps and end with shorter ones.
        let age = 1.0 + self.root_steps as f64 / 20.0;
        let steps =
            StepRule::Shrinking(0.2 * typical * age.powf(0.6).min(8.0), 0.01 * typical / age);
        let sweeps = ROOT_STEPS * SWEEP_WEIGHT;
        ascent.run(steps, enough, &budget.share(packed, 1, sweeps));
        self.bound = self.bound.max(ascent.bound());
        self.root_steps += ascent.relaxation.sweeps / SWEEP_WEIGHT;
        // The root is done once a whole ascent gains only a fraction of a changeover.
        let gain = ascent.value() - std::mem::replace(&mut self.root_value, ascent.value());
        let has_stalled = self.root_steps >= ROOT_STEPS / 5 && gain < 0.25 * typical;
        self.is_root_done = has_stalled || self.root_steps >= ROOT_STEPS / 2;
        (self.root, self.path) = (ascent.best, ascent.relaxation.path);
        (ascent.plan, packed + ascent.relaxation.sweeps)
    }

    /// Adds the bound by color, if it suits the day and a solve of so much `work`.
    pub(super) fn add_bound_by_color(&mut self, work: f64) {
        if self.cycles.is_none() {
            self.by_color = ColorProof::new(self.problem, self.whole, work);
        }
    }

    /// Once the bound by color has searched its root: how far it lies above the bound by path there, in units
    /// of cost, and whether it found a plan as good as the best.
    pub(super) fn color_result(&self) -> Option<(f64, bool)> {
        let own = self.by_color.as_ref()?.root_result?;
        Some((own.value - self.root_value, own.found_best))
    }

    /// Works on the bound by color until the budget ends or the bound meets `best`, which it may improve.
    /// Returns the sweeps done.
    pub(super) fn search_by_color(
        &mut self,
        best: &mut Option<Plan>,
        workers: usize,
        budget: &Budget,
    ) -> u64 {
        let Some(mut by_color) = self.by_color.take() else { return 0 };
        let sweep = self.whole.sweep_work(self.problem);
        let work =
            by_color.run(|| self.multipliers_by_color(), best, workers, &in_nodes(budget, sweep));
        self.bound = self.bound.max(by_color.bound);
        self.by_color = Some(by_color);
        work.div_ceil(sweep)
    }

    /// Multipliers at which the bound by color is about as high as the root's bound by path. The quotas keep their
    /// prices, and a car's π is what that car adds to the cheapest path.
    fn multipliers_by_color(&self) -> Multipliers {
        let mut root = Relaxation::new(self.problem, &self.pairs, self.whole, &[]);
        root.evaluate(&self.root.multipliers);
        let ShortestPath { totals, scale, .. } = &root.shortest_path;
        let mut before = 0;
        let added = |car| {
            let total = totals[self.whole.of(car)].iter().copied().fold(i64::MAX, i64::min);
            (total - std::mem::replace(&mut before, total)) as f64 / *scale as f64
        };
        let mut prices = self.multipliers();
        if self.problem.windows.is_none() {
            prices = self.whole.nodes.iter().map(|node| prices[node.quota as usize]).collect();
        }
        Multipliers { cars: (0..self.problem.cars).map(added).collect(), prices }
    }

    /// Branches on `workers` parallel tasks until the budget ends or the bound meets `best`, which it
    /// may improve. Returns the sweeps done.
    pub(super) fn branch(
        &mut self,
        best: &mut Option<Plan>,
        workers: usize,
        budget: &Budget,
    ) -> u64 {
        let (problem, whole) = (self.problem, self.whole);
        let typical = problem.typical_changeover(best.as_ref());
        let sweep = whole.sweep_work(problem);
        let mut work = 0;
        loop {
            let to_beat = problem.units_of(best);
            let cost = best.as_ref().map(|plan| plan.cost().value());
            if self.bound >= to_beat || budget.exhausted(work / sweep, cost).is_some() {
                return work.div_ceil(sweep);
            }
            // Each worker searches below one branch for a few milliseconds, and hands back the rest.
            let next = self.next_branches(to_beat, typical, workers);
            let search = |(index, branch): (usize, Branch)| {
                let pairs = &self.pairs;
                let tree = Tree { open: vec![branch], ..self.trees[index] };
                let mut subtree =
                    Subtree { problem, whole, pairs, typical, tree, plan: None, work: 0 };
                subtree.run(BATCH_WORK, budget);
                (index, subtree)
            };
            let subtrees: Vec<_> = next.into_par_iter().with_max_len(1).map(search).collect();
            for (index, subtree) in subtrees {
                work += subtree.work;
                let tree = &mut self.trees[index];
                tree.cutoff = tree.cutoff.min(subtree.tree.cutoff);
                tree.open.extend(subtree.tree.open);
                *best = best.take().into_iter().chain(subtree.plan).min_by_key(Plan::cost);
            }
            // A tree with no open branch has no plan within its cutoff.
            for tree in self.trees.iter().filter(|tree| tree.open.is_empty()) {
                self.bound = self.bound.max(tree.cutoff.saturating_add(1));
                tracing::debug!(bound = self.bound, ?tree.rule, "proved by branching");
            }
        }
    }

    /// Takes an equal share of `workers` branches from each tree, each with the index of its tree.
    /// `to_beat` is the cost of the best plan, or `i64::MAX`. A tree that is done starts again.
    fn next_branches(
        &mut self,
        to_beat: i64,
        typical: f64,
        workers: usize,
    ) -> Vec<(usize, Branch)> {
        let has_plan = to_beat < i64::MAX;
        let share = workers.div_ceil(self.trees.len());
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
            let deepest = open.drain(open.len().saturating_sub(share)..);
            next.extend(deepest.map(|branch| (index, branch)));
        }
        next
    }
}
