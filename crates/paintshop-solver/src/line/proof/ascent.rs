//! Raises the Lagrangian bound by moving the prices along a smoothed subgradient.

use paintshop_model::Plan;
use qubo_core::Budget;

use super::runs::{Direction, Runs, UNREACHABLE};
use crate::line::lattice::Lattice;
use crate::line::problem::Problem;

/// A sweep of the bound takes about as long as this many sweeps of the annealer.
pub(super) const SWEEP_WEIGHT: u64 = 2;

/// How far each step goes.
#[derive(Clone, Copy)]
pub(super) enum Steps {
    /// From the first length to the second over the budget, in units of cost for each price.
    Shrinking(f64, f64),
    /// As far as would reach this bound, were the function linear (Polyak's rule).
    Toward(f64),
}

/// The multipliers, in units of cost: a price for each quota, then a bonus for each color's runs.
pub(super) type Multipliers = Vec<f64>;

/// One relaxation, and the best that its ascent has seen.
pub(super) struct Ascent<'a> {
    problem: &'a Problem<'a>,
    lattice: &'a Lattice,
    pub(super) runs: Runs<'a>,
    pub(super) best: Multipliers,
    /// The bound at `best`, in fixed point.
    best_value: i64,
    /// `best` or the multipliers on trial, in fixed point.
    fixed: Vec<i64>,
    /// The node of each car on the latest path.
    pub(super) path: Vec<u32>,
    /// For each node, how often the paths took it, later ones counting more, and the total count.
    usage: Vec<f32>,
    total_usage: f32,
    /// The cheapest path that happened to meet the demand.
    pub(super) plan: Option<Plan>,
    pub(super) sweeps: u64,
}

impl<'a> Ascent<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, lattice: &'a Lattice, start: Multipliers) -> Self {
        Self {
            problem,
            lattice,
            runs: Runs::new(problem, lattice, Direction::Forward),
            fixed: vec![0; start.len()],
            best: start,
            best_value: i64::MIN,
            path: vec![0; problem.cars],
            usage: vec![0.0; lattice.nodes.len()],
            total_usage: 0.0,
            plan: None,
            sweeps: 0,
        }
    }

    /// No plan in the lattice costs less; above any cost if the lattice holds no path.
    pub(super) fn bound(&self) -> i64 {
        self.round_up(self.best_value)
    }

    fn round_up(&self, value: i64) -> i64 {
        if value > UNREACHABLE / 2 {
            i64::MAX
        } else {
            (value.max(0) + self.runs.scale - 1) / self.runs.scale
        }
    }

    /// The share of the paths that took a node: nearly its value in the linear relaxation.
    pub(super) fn usage(&self, node: usize) -> f32 {
        self.usage[node] / self.total_usage
    }

    /// Takes steps until the budget ends or the bound reaches `enough`. One sweep always runs.
    pub(super) fn climb(&mut self, steps: Steps, enough: i64, budget: &Budget) {
        const SMOOTHING: f64 = 0.25;
        let (problem, quotas) = (self.problem, self.problem.demand.len());
        // The count of a large model swings widely, so its prices take shorter steps.
        let instance = problem.instance;
        let stride = |model| {
            instance
                .quotas_of(model)
                .map(move |_| (instance.cars_of(model).len() as f64).sqrt().recip())
        };
        let strides: Vec<f64> =
            instance.models().flat_map(stride).chain(instance.colors().map(|_| 1.0)).collect();
        let mut trial = self.best.clone();
        let (mut slope, mut direction) = (vec![0; trial.len()], vec![0.0; trial.len()]);
        loop {
            let value = self.evaluate(&trial);
            if value > self.best_value {
                self.best_value = value;
                self.best.copy_from_slice(&trial);
            }
            if self.bound() == i64::MAX {
                return;
            }
            self.follow_path(&mut slope);
            let enough =
                self.plan.as_ref().map_or(enough, |plan| enough.min(problem.units(plan.cost())));
            if self.bound() >= enough || budget.exhausted(self.sweeps, None).is_some() {
                return;
            }
            let mut norm = 1e-9;
            for at in 0..trial.len() {
                let at_floor = at >= quotas && trial[at] <= 0.0;
                let slope = if at_floor { slope[at].max(0) } else { slope[at] } as f64;
                direction[at] += SMOOTHING * (slope - direction[at]);
                norm += strides[at] * slope * slope;
            }
            let length = match steps {
                Steps::Shrinking(first, last) => {
                    first * (last / first).powf(budget.progress(self.sweeps))
                        / (norm / trial.len() as f64).sqrt()
                }
                Steps::Toward(target) => (target - value as f64 / self.runs.scale as f64) / norm,
            };
            trial
                .iter_mut()
                .zip(&strides)
                .zip(&direction)
                .for_each(|((value, stride), way)| *value += length * stride * way);
            trial[quotas..].iter_mut().for_each(|bonus| *bonus = bonus.max(0.0));
        }
    }

    /// For each node, a bound on the plans that take it.
    pub(super) fn bounds_through_nodes(&mut self) -> Vec<i64> {
        self.evaluate(&self.best.clone());
        let (prices, bonuses) = self.fixed.split_at(self.problem.demand.len());
        let reversed = self.lattice.reversed();
        let mut backward = Runs::new(self.problem, &reversed, Direction::Backward);
        backward.sweep(prices, bonuses);
        self.sweeps += SWEEP_WEIGHT;
        let constant = self.constant();
        let halves = self.runs.totals.iter().zip(backward.totals.iter().rev());
        // Both halves hold the node's price and its run's bonus.
        let through = self.lattice.nodes.iter().zip(halves).map(|(node, (before, after))| {
            self.round_up(
                before + after - prices[node.quota as usize]
                    + bonuses[node.color as usize]
                    + constant,
            )
        });
        through.collect()
    }

    /// The relaxation's value. Any multipliers give a valid bound, so rounding them loses nothing.
    fn evaluate(&mut self, multipliers: &[f64]) -> i64 {
        let largest = UNREACHABLE / 40 / self.problem.cars as i64;
        for (fixed, multiplier) in self.fixed.iter_mut().zip(multipliers) {
            *fixed = ((multiplier * self.runs.scale as f64) as i64).clamp(-largest, largest);
        }
        let (prices, bonuses) = self.fixed.split_at(self.problem.demand.len());
        self.sweeps += SWEEP_WEIGHT;
        self.runs.sweep(prices, bonuses) + self.constant()
    }

    /// Gives back what a plan that meets the demand pays, and takes the bonuses that it must earn.
    fn constant(&self) -> i64 {
        let (prices, bonuses) = self.fixed.split_at(self.problem.demand.len());
        let paid: i64 = prices
            .iter()
            .zip(&self.problem.demand)
            .map(|(price, &cars)| price * i64::from(cars))
            .sum();
        bonuses.iter().zip(&self.runs.least_runs).map(|(bonus, runs)| bonus * runs).sum::<i64>()
            - paid
    }

    /// Traces the cheapest path, and writes by how much it misses each quota and count of runs.
    fn follow_path(&mut self, slope: &mut [i64]) {
        let (surplus, missing_runs) = slope.split_at_mut(self.problem.demand.len());
        surplus
            .iter_mut()
            .zip(&self.problem.demand)
            .for_each(|(surplus, &cars)| *surplus = -i64::from(cars));
        missing_runs.copy_from_slice(&self.runs.least_runs);
        self.runs.trace(&mut self.path, |color| missing_runs[color as usize] -= 1);
        self.total_usage += self.sweeps as f32;
        for &node in &self.path {
            surplus[self.lattice.nodes[node as usize].quota as usize] += 1;
            self.usage[node as usize] += self.sweeps as f32;
        }
        if surplus.iter().all(|&surplus| surplus == 0) {
            let found = self
                .problem
                .plan(self.path.iter().map(|&node| self.lattice.nodes[node as usize].color));
            self.plan = self.plan.take().into_iter().chain(found).min_by_key(Plan::cost);
        }
    }
}
