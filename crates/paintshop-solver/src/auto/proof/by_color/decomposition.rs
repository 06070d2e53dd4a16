//! The Lagrangian relaxation by color of one lattice, and the ascent of its multipliers.
//!
//! Each car that has a choice gets a multiplier π for the constraint that it has exactly one color. A quota that
//! its color's table does not track gets a multiplier y at each of its cars, for the range of its running count
//! there: y > 0 for the most, and y < 0 for the least. A node's *price* is the sum of its quota's y from that
//! car on. No plan costs less than
//!
//! Σ π − Σ y · limit + Σ over the colors of min (Σ entry of each run + Σ (price − π) of each car)
//!
//! The ascent takes subgradient steps of shrinking size. Its iterates circle around the best multipliers, so
//! their running mean is far nearer than any of them (Polyak and Juditsky 1992, doi:10.1137/0330046).

use rayon::prelude::*;
use search_core::Budget;
use search_core::internal::geometric;

use super::counts::{CountRange, Counts, Tracked};
use super::table::Table;
use crate::auto::lattice::Lattice;
use crate::auto::problem::Problem;

/// A multiplier or the start of a run counts as at most this many typical changeovers.
const MAX_TERM: f64 = 16.0;
/// From this work on, the colors' tables are filled in parallel.
const PARALLEL_WORK: u64 = 30_000;
/// The size of an ascent's last step, against that of its first.
const LAST_STEP_SIZE: f64 = 0.15;
/// The mean weighs step k as k to this power, so that it forgets the first steps.
const MEAN_POWER: f64 = 8.0;
/// The steps between two evaluations of the mean, which can end an ascent early.
const MEAN_INTERVAL: u64 = 25;

/// Multipliers in units of cost, in a form that every lattice of a day can start from.
#[derive(Clone)]
pub(in crate::auto::proof) struct Multipliers {
    /// π for each car.
    pub(in crate::auto::proof) cars: Vec<f64>,
    /// The price of each node of the whole lattice.
    pub(in crate::auto::proof) prices: Vec<f64>,
}

/// The fixed point of the tables, in which no sum along the line can overflow.
#[derive(Clone, Copy)]
pub(super) struct FixedPoint {
    /// What one unit of cost is multiplied by.
    pub(super) scale: i64,
    /// The most that π, a price or the start of a run may be, in fixed point.
    limit: i32,
}

impl FixedPoint {
    /// None if a `typical` changeover has too many units for 32 bits.
    pub(super) fn new(problem: &Problem, typical: f64) -> Option<Self> {
        let limit = (i32::MAX as usize / 3 / problem.cars) as i32;
        // The beam adds up true costs, in 64 bits.
        let room = i64::MAX / 4 / problem.cars as i64 / problem.highest_cost();
        let scale = room.min((f64::from(limit) / (MAX_TERM * typical)) as i64);
        (scale > 0).then_some(Self { scale, limit })
    }

    fn of(self, cost: f64) -> i32 {
        ((cost * self.scale as f64) as i32).clamp(-self.limit, self.limit)
    }

    /// The bound that a value proves, in units of cost.
    pub(super) fn round_up(self, value: i64) -> i64 {
        (value.max(0) + self.scale - 1) / self.scale
    }
}

/// The range of a dualized quota's running count after one of its cars.
struct CountLimit {
    node: usize,
    range: CountRange,
    is_last: bool,
    /// Whether the ranges at the neighboring cars say as much, so that it needs no multiplier.
    is_implied: bool,
    /// Its share of a step. It is small for a large quota, whose count a price moves far.
    step: f64,
}

pub(super) struct Decomposition<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) lattice: &'a Lattice,
    pub(super) tracked: &'a Tracked,
    pub(super) fixed: FixedPoint,
    pub(super) counts: Counts,
    /// One for each color.
    pub(super) tables: Vec<Table>,
    /// Quota by quota, along the line.
    limits: Vec<CountLimit>,
    /// At the latest evaluation, in fixed point: the bound, and for each node its price − π and its y.
    pub(super) value: i64,
    pub(super) costs: Vec<i32>,
    pub(super) count_multipliers: Vec<i32>,
    /// For each node, the share of the ascent's solutions that took it.
    pub(super) usage: Vec<f64>,
    /// In nodes swept: of one evaluation, and of all so far.
    pub(super) step_work: u64,
    pub(super) work: u64,
}

impl<'a> Decomposition<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        lattice: &'a Lattice,
        tracked: &'a Tracked,
        fixed: FixedPoint,
    ) -> Self {
        let counts = Counts::new(lattice, problem.colors);
        let entry = |node| {
            let cost = cheapest_entry(problem, lattice, node).saturating_mul(fixed.scale);
            cost.min(fixed.limit.into()) as i32
        };
        let table = |color| Table::new(lattice, &counts, tracked, color, entry);
        let tables: Vec<Table> = (0..problem.colors).map(table).collect();
        let dualized = (0..tracked.quotas.len()).filter(|&quota| !tracked.quotas[quota]);
        let limits = dualized.flat_map(|quota| count_limits(&counts, quota)).collect();
        let (nodes, step_work) = (lattice.nodes.len(), tables.iter().map(Table::work).sum());
        Self {
            problem,
            lattice,
            tracked,
            fixed,
            counts,
            tables,
            limits,
            value: 0,
            costs: vec![0; nodes],
            count_multipliers: vec![0; nodes],
            usage: vec![0.0; nodes],
            step_work,
            // Allocating the tables takes about as long as filling them four times.
            work: 4 * step_work + 40 * nodes as u64,
        }
    }

    /// No plan in the lattice costs less, by the latest evaluation.
    pub(super) fn bound(&self) -> i64 {
        self.fixed.round_up(self.value)
    }

    /// Takes `steps` steps from `multipliers`, of which the first has this `step_size`, unless the
    /// budget halts or the bound reaches `enough`. The multipliers and the tables are then those of the mean.
    pub(super) fn ascend(
        &mut self,
        multipliers: &mut Multipliers,
        steps: u64,
        step_size: f64,
        enough: i64,
        budget: &Budget,
    ) {
        let mut point = self.point_of(multipliers);
        let mut mean = point.clone();
        for step in 0..steps {
            self.evaluate(&point);
            let share = (MEAN_POWER + 1.0) / (MEAN_POWER + 1.0 + step as f64);
            let step_size =
                step_size * geometric([1.0, LAST_STEP_SIZE], step as f64 / steps as f64);
            self.step(&mut point, step_size, share);
            mean.iter_mut().zip(&point).for_each(|(mean, own)| *mean += share * (own - *mean));
            let is_over = step + 1 == steps || budget.halted().is_some();
            if is_over || (step + 1) % MEAN_INTERVAL == 0 {
                self.evaluate(&mean);
                if is_over || self.bound() >= enough {
                    break;
                }
            }
        }
        let (of_cars, of_limits) = mean.split_at(self.problem.cars);
        multipliers.cars.copy_from_slice(of_cars);
        for (limit, price) in prices(&self.limits, of_limits) {
            multipliers.prices[self.lattice.nodes[limit.node].origin as usize] = price;
        }
    }

    /// π of each car, and then y of each count limit.
    fn point_of(&self, multipliers: &Multipliers) -> Vec<f64> {
        let price = |at: usize| {
            multipliers.prices[self.lattice.nodes[self.limits[at].node].origin as usize]
        };
        let of_limit = |at| price(at) - if self.limits[at].is_last { 0.0 } else { price(at + 1) };
        multipliers.cars.iter().copied().chain((0..self.limits.len()).map(of_limit)).collect()
    }

    /// Solves each color's subproblem. Any multipliers give a valid bound, so they may be rounded.
    fn evaluate(&mut self, point: &[f64]) {
        let (of_cars, of_limits) = point.split_at(self.problem.cars);
        self.value = 0;
        for (car, &multiplier) in of_cars.iter().enumerate() {
            let nodes = self.lattice.of(car);
            let multiplier = if nodes.len() > 1 { self.fixed.of(multiplier) } else { 0 };
            self.costs[nodes].fill(-multiplier);
            self.value += i64::from(multiplier);
        }
        let mut next_price = 0;
        for (limit, price) in prices(&self.limits, of_limits) {
            let price = self.fixed.of(price);
            let multiplier = price - if limit.is_last { 0 } else { next_price };
            self.costs[limit.node] += price;
            self.count_multipliers[limit.node] = multiplier;
            self.value -= i64::from(multiplier) * i64::from(limit.range.limit_for(multiplier));
            next_price = price;
        }
        let solve = |table: &mut Table| i64::from(table.solve(&self.costs));
        self.value += if self.step_work < PARALLEL_WORK {
            self.tables.iter_mut().map(solve).sum::<i64>()
        } else {
            self.tables.par_iter_mut().with_max_len(1).map(solve).sum()
        };
        self.work += self.step_work;
    }

    /// Moves the point along the subgradient of the latest evaluation, and gives its solution a `share` of the usage.
    fn step(&mut self, point: &mut [f64], step_size: f64, share: f64) {
        let (of_cars, of_limits) = point.split_at_mut(self.problem.cars);
        let mut is_taken = vec![false; self.usage.len()];
        // π rises for a car that no color takes, and falls for one that several take.
        of_cars.iter_mut().for_each(|multiplier| *multiplier += step_size);
        for &node in self.tables.iter().flat_map(|table| &table.taken) {
            of_cars[self.lattice.nodes[node].car as usize] -= step_size;
            is_taken[node] = true;
        }
        for (usage, &is_taken) in self.usage.iter_mut().zip(&is_taken) {
            *usage += share * (f64::from(is_taken) - *usage);
        }
        let mut count = 0;
        for (limit, multiplier) in self.limits.iter().zip(of_limits) {
            count += i32::from(is_taken[limit.node]);
            if !limit.is_implied || *multiplier != 0.0 {
                // Of the steps for the least and for the most, at most one ends on its own side of 0.
                let toward =
                    |end: i32| *multiplier + step_size * limit.step * f64::from(count - end);
                *multiplier =
                    toward(limit.range.most).max(0.0) + toward(limit.range.least).min(0.0);
            }
            if limit.is_last {
                count = 0;
            }
        }
    }
}

impl CountRange {
    /// The end of the range that a multiplier of this sign belongs to.
    pub(super) fn limit_for(self, multiplier: i32) -> i32 {
        if multiplier > 0 { self.most } else { self.least }
    }
}

/// Each count limit with the price of its node, from the last to the first.
fn prices<'a>(
    limits: &'a [CountLimit],
    multipliers: &'a [f64],
) -> impl Iterator<Item = (&'a CountLimit, f64)> {
    limits.iter().zip(multipliers).rev().scan(0.0, |price, (limit, multiplier)| {
        *price = multiplier + if limit.is_last { 0.0 } else { *price };
        Some((limit, *price))
    })
}

fn count_limits(counts: &Counts, quota: usize) -> impl Iterator<Item = CountLimit> {
    let nodes = &counts.of_quota[quota];
    nodes.iter().enumerate().map(move |(at, &node)| {
        let (before, range) = (counts.before[node as usize], counts.after[node as usize]);
        let next = nodes.get(at + 1).map(|&next| counts.after[next as usize]);
        let is_implied = next.is_some_and(|next| {
            let has_deadline = before.least < range.least && range.least == next.least;
            let has_release = before.most == range.most && range.most < next.most;
            !has_deadline && !has_release
        });
        let step = 0.4 / (nodes.len() as f64).sqrt();
        CountLimit { node: node as usize, range, is_last: next.is_none(), is_implied, step }
    })
}

/// The cheapest changeover into a node from another color. The first car follows the previous day.
fn cheapest_entry(problem: &Problem, lattice: &Lattice, node: usize) -> i64 {
    let (car, color) = (lattice.nodes[node].car as usize, lattice.nodes[node].color);
    if car == 0 {
        return problem.cost(problem.previous, color);
    }
    let before = lattice.nodes[lattice.of(car - 1)].iter().filter(|other| other.color != color);
    match problem.costs {
        None => 1,
        Some(_) => before.map(|other| problem.cost(other.color, color)).min().unwrap_or(i64::MAX),
    }
}
