//! The Lagrangian relaxation of one lattice: its value and its cheapest path at given multipliers.

use paintshop_model::Plan;

use super::block_colors::BlockColors;
use super::constraints::{DualizedConstraints, ReducedCosts};
use super::shortest_path::{Direction, ShortestPath, UNREACHABLE};
use crate::auto::lattice::Lattice;
use crate::auto::problem::Problem;

/// A sweep of the bound takes about as long as this many sweeps of the Gibbs search.
pub(super) const SWEEP_WEIGHT: u64 = 2;

pub(super) struct Relaxation<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) pairs: &'a BlockColors,
    pub(super) lattice: &'a Lattice,
    pub(super) shortest_path: ShortestPath<'a>,
    pub(super) constraints: DualizedConstraints<'a>,
    /// The latest multipliers in fixed point, and the costs that they add.
    fixed: Vec<i64>,
    costs: ReducedCosts,
    /// The part of the latest value that is the same for all paths.
    constant: i64,
    /// The node of each car on the latest traced path, and what that path counts in each constraint.
    pub(super) path: Vec<u32>,
    pub(super) counts: Vec<i32>,
    /// The first node of each of its segments.
    pub(super) segments: Vec<u32>,
    pub(super) sweeps: u64,
}

impl<'a> Relaxation<'a> {
    /// The plans in `lattice` that have a segment in each of the pairs `used`.
    pub(super) fn new(
        problem: &'a Problem<'a>,
        pairs: &'a BlockColors,
        lattice: &'a Lattice,
        used: &[u32],
    ) -> Self {
        let shortest_path = ShortestPath::new(problem, lattice, pairs, Direction::Forward);
        let constraints =
            DualizedConstraints::new(problem, pairs, lattice, &shortest_path.least_runs, used);
        Self {
            problem,
            pairs,
            lattice,
            shortest_path,
            counts: vec![0; constraints.needed.len()],
            constraints,
            fixed: Vec::new(),
            costs: ReducedCosts::default(),
            constant: 0,
            path: vec![0; problem.cars],
            segments: Vec::new(),
            sweeps: 0,
        }
    }

    /// The value, in fixed point. Any multipliers give a valid bound, so they may be rounded.
    pub(super) fn evaluate(&mut self, multipliers: &[f64]) -> i64 {
        // A car pays at most four multipliers and those of its count limits. With each of them below
        // `largest`, no sum of costs comes near `UNREACHABLE`.
        let terms =
            (self.problem.cars + self.counts.len()) * (1 + self.pairs.count_limits.most_per_car());
        let largest = UNREACHABLE / 40 / terms as i64;
        let scale = self.shortest_path.scale as f64;
        self.fixed.clear();
        self.fixed
            .extend(multipliers.iter().map(|own| ((own * scale) as i64).clamp(-largest, largest)));
        self.constant = self.constraints.charge(&self.fixed, &mut self.costs);
        self.sweeps += SWEEP_WEIGHT;
        self.shortest_path.sweep(&self.costs, &self.constraints.segment_kinds) + self.constant
    }

    /// The bound that a value proves, in units of cost; above any cost if there is no path.
    pub(super) fn round_up(&self, value: i64) -> i64 {
        let scale = self.shortest_path.scale;
        if value > UNREACHABLE / 2 { i64::MAX } else { (value.max(0) + scale - 1) / scale }
    }

    /// Traces and counts the cheapest path of the latest evaluation. Returns it as a plan if it is one.
    pub(super) fn trace(&mut self) -> Option<Plan> {
        let nodes = &self.lattice.nodes;
        self.shortest_path.trace(&mut self.path);
        self.constraints.count(nodes, &self.path, &mut self.counts, &mut self.segments);
        let colors = self.path.iter().map(|&node| nodes[node as usize].color);
        self.constraints.may_be_plan(&self.counts).then(|| self.problem.plan(colors))?
    }

    /// For each node, a bound on the plans that take it: the cheapest path up to the node, joined with
    /// the cheapest path from it on, which a sweep of the reversed lattice gives.
    pub(super) fn bounds_through_nodes(&mut self, multipliers: &[f64]) -> Vec<i64> {
        self.evaluate(multipliers);
        let (reversed, kinds) = (self.lattice.reversed(), &self.constraints.segment_kinds);
        let mut backward =
            ShortestPath::new(self.problem, &reversed, self.pairs, Direction::Backward);
        backward.sweep(&self.costs, &kinds.iter().rev().copied().collect::<Vec<_>>());
        self.sweeps += SWEEP_WEIGHT;
        let halves = self.shortest_path.totals.iter().zip(backward.totals.iter().rev());
        let through = self.lattice.nodes.iter().zip(kinds).zip(halves);
        let bounds = through.map(|((node, &kind), (before, after))| {
            // Both halves hold the costs of the node's car, run and segment.
            let ReducedCosts { car, section, run, segment } = &self.costs;
            let car = if section.is_empty() {
                car[node.quota as usize]
            } else {
                section[self.pairs.count_limits.section(node)]
            };
            let twice = car + run[node.color as usize] + segment[kind as usize];
            self.round_up(before + after - twice + self.constant)
        });
        bounds.collect()
    }
}
