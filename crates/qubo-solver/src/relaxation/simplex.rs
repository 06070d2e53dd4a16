//! The dual simplex method, with steepest-edge pricing and the bound-flipping ratio test (Koberstein 2005,
//! "The dual simplex method, techniques for a fast and stable implementation", chapter 3).
//!
//! Every variable has two finite bounds. So any basis is dual feasible, once each nonbasic variable stands at
//! the bound that its reduced cost prefers, and the method can go on from any basis after bounds have changed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use qubo_core::internal::{Interval, Program};
use qubo_core::{Budget, stream};
use rand::RngExt;

use super::factors::{Factors, TINY};
use super::matrix::Matrix;

/// A basic variable may be this far outside its bounds, and a reduced cost this far on its wrong side.
const PRIMAL_TOLERANCE: f64 = 1e-7;
const DUAL_TOLERANCE: f64 = 1e-10;
/// No smaller entry becomes a pivot.
const LEAST_PIVOT: f64 = 1e-8;
/// Costs are changed at random by about this share, so that ties do not stall the method.
const PERTURBATION: f64 = 1e-7;
/// The objective and the clock are looked at after this many iterations.
const POLL_INTERVAL: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// It is solved, or as nearly as rounding allows.
    Solved,
    /// It is proved that no point lies within the bounds.
    Infeasible,
    /// The objective seems to have passed the cutoff.
    CutOff,
    /// The work or the budget has run out.
    Stopped,
}

#[derive(Clone)]
pub(crate) struct Simplex {
    matrix: Arc<Matrix>,
    /// These five are by variable: the program's columns, and then the slacks.
    bounds: Vec<Interval>,
    costs: Vec<f64>,
    values: Vec<f64>,
    reduced: Vec<f64>,
    /// For a basic variable, the squared length of its row of B⁻¹; 0 for any other.
    weights: Vec<f64>,
    basis: Vec<u32>,
    factors: Factors,
    /// The leaving variable's row of B⁻¹·A, which is all 0 between iterations.
    pivot_row: Vec<f64>,
    /// About how many entries have been read.
    pub(crate) work: u64,
}

impl Simplex {
    /// The basis of all slacks. The program's objective must be linear, and its bounds finite.
    pub(crate) fn new(program: &Program) -> Self {
        let matrix = Matrix::new(program);
        let count = matrix.costs.len();
        let random = &mut stream(0, 0);
        let mut costs = matrix.costs.clone();
        for (cost, [least, most]) in
            costs.iter_mut().zip(&matrix.bounds).take(program.columns.len())
        {
            let size = PERTURBATION * (cost.abs() + 1.0 / (most - least).max(1.0));
            *cost += size.copysign(*cost) * random.random_range(0.5..1.5);
        }
        Self {
            bounds: matrix.bounds.clone(),
            values: vec![0.0; count],
            reduced: costs.clone(),
            costs,
            weights: (0..count)
                .map(|variable| f64::from(variable >= program.columns.len()))
                .collect(),
            basis: (program.columns.len() as u32..count as u32).collect(),
            factors: Factors::default(),
            pivot_row: vec![0.0; count],
            work: 20 * matrix.rows.items().len() as u64,
            matrix: Arc::new(matrix),
        }
    }

    /// The value of each of the program's columns.
    pub(crate) fn values(&self) -> &[f64] {
        &self.values[..self.values.len() - self.basis.len()]
    }

    /// The objective at those values. It is near a lower bound, but proves nothing.
    pub(crate) fn objective(&self) -> f64 {
        let sum: f64 = self.costs.iter().zip(self.values()).map(|(cost, value)| cost * value).sum();
        self.matrix.constant + self.matrix.unit * sum
    }

    /// A proved lower bound within the current bounds, and each column's reduced cost. Moving a column off the
    /// bound that this prefers adds at least that much for each unit.
    pub(crate) fn bound(&mut self) -> (f64, Vec<f64>) {
        let columns = self.values().len();
        let multipliers: Vec<f64> = self.reduced[columns..].iter().map(|cost| -cost).collect();
        let mut reduced = self.matrix.costs.clone();
        let bound = self.matrix.safe_bound(&mut reduced, &multipliers, &self.bounds);
        self.work += (self.matrix.rows.items().len() + 4 * reduced.len()) as u64;
        reduced.truncate(columns);
        reduced.iter_mut().for_each(|cost| *cost *= self.matrix.unit);
        (self.matrix.constant + self.matrix.unit * bound, reduced)
    }

    /// Solves the relaxation within these bounds of the columns, until its [`work`](Self::work) is `until`.
    pub(crate) fn solve(
        &mut self,
        bounds: &[Interval],
        cutoff: f64,
        until: u64,
        budget: &Budget,
    ) -> Ending {
        self.bounds[..bounds.len()].copy_from_slice(bounds);
        self.compute_values();
        for iteration in 1.. {
            if self.factors.is_worn() {
                self.refactor();
            }
            if iteration % POLL_INTERVAL == 0 {
                if self.work >= until || budget.halted().is_some() {
                    break;
                } else if self.objective() > cutoff {
                    return Ending::CutOff;
                }
            }
            let Some(position) = self.leaving() else { return Ending::Solved };
            if let Some(ending) = self.iterate(position) {
                return ending;
            }
        }
        Ending::Stopped
    }

    fn refactor(&mut self) {
        let before: Vec<_> = self
            .basis
            .iter()
            .map(|&own| (own, std::mem::take(&mut self.weights[own as usize])))
            .collect();
        let (factors, work) = Factors::new(&self.matrix, &mut self.basis);
        self.factors = factors;
        self.basis.iter().for_each(|&own| self.weights[own as usize] = 1.0);
        for (variable, weight) in before {
            self.weights[variable as usize] *= weight;
        }
        let mut multipliers: Vec<f64> =
            self.basis.iter().map(|&own| self.costs[own as usize]).collect();
        self.work += (work + self.factors.solve_transposed(&mut multipliers)) as u64;
        self.reduced.copy_from_slice(&self.costs);
        for (row, multiplier) in multipliers.into_iter().enumerate().filter(|own| own.1 != 0.0) {
            self.matrix.rows[row]
                .iter()
                .for_each(|&(own, value)| self.reduced[own as usize] -= multiplier * value);
            self.work += self.matrix.rows[row].len() as u64;
        }
        self.basis.iter().for_each(|&own| self.reduced[own as usize] = 0.0);
        self.compute_values();
    }

    /// Puts each nonbasic variable at the bound that it prefers, and solves for the basic ones.
    fn compute_values(&mut self) {
        let mut rest = vec![0.0; self.basis.len()];
        for variable in (0..self.values.len()).filter(|&own| self.weights[own] == 0.0) {
            let [least, most] = self.bounds[variable];
            let cost = self.reduced[variable];
            let is_high = if cost.abs() > DUAL_TOLERANCE {
                cost < 0.0
            } else {
                self.values[variable] >= most
            };
            let value = if is_high { most } else { least };
            self.values[variable] = value;
            if value != 0.0 {
                self.matrix.columns[variable]
                    .iter()
                    .for_each(|&(row, entry)| rest[row as usize] -= entry * value);
            }
        }
        self.work += (3 * self.values.len() + self.factors.solve(&mut rest)) as u64;
        self.basis.iter().zip(rest).for_each(|(&own, value)| self.values[own as usize] = value);
    }

    /// How far a variable lies above its bounds, or below them if negative.
    #[inline]
    fn excess(&self, variable: usize) -> f64 {
        let ([least, most], value) = (self.bounds[variable], self.values[variable]);
        if value > most {
            value - most
        } else if value < least {
            value - least
        } else {
            0.0
        }
    }

    /// The position of the basic variable that is furthest outside its bounds, for the length of its edge.
    fn leaving(&self) -> Option<usize> {
        let mut best = (0.0, None);
        for (position, &variable) in self.basis.iter().enumerate() {
            let excess = self.excess(variable as usize);
            let weight = self.weights[variable as usize];
            if excess.abs() > PRIMAL_TOLERANCE && excess * excess > best.0 * weight {
                best = (excess * excess / weight, Some(position));
            }
        }
        best.1
    }

    /// Exchanges the variable at `position` for another, or ends the solve if none will do.
    fn iterate(&mut self, position: usize) -> Option<Ending> {
        let leaving = self.basis[position] as usize;
        let excess = self.excess(leaving);
        let mut inverse_row = vec![0.0; self.basis.len()];
        inverse_row[position] = 1.0;
        self.work +=
            (100 + 8 * self.basis.len() + self.factors.solve_transposed(&mut inverse_row)) as u64;
        let row = self.row_of(&inverse_row);
        let Some((entering, pivot)) = self.entering(&row, excess) else {
            // Nothing can bring the variable back, so this row of B⁻¹ should show that no point is feasible.
            inverse_row.iter_mut().for_each(|entry| *entry *= excess.signum());
            let bound = self.matrix.safe_bound(
                &mut vec![0.0; self.costs.len()],
                &inverse_row,
                &self.bounds,
            );
            return Some(if bound > 0.0 { Ending::Infeasible } else { Ending::Solved });
        };
        let mut column = vec![0.0; self.basis.len()];
        self.matrix.columns[entering].iter().for_each(|&(row, value)| column[row as usize] = value);
        self.work += self.factors.solve(&mut column) as u64;
        // The pivot has now been worked out by its row and by its column. If they differ, the factors are worn.
        if (column[position] - pivot).abs() > 1e-4 * pivot.abs() {
            self.refactor();
            return None;
        }

        let dual_step = self.reduced[entering] / pivot;
        self.update_reduced_costs(&row, dual_step, entering);
        self.reduced[leaving] = -dual_step;
        let bound = self.bounds[leaving][usize::from(excess > 0.0)];
        let primal_step = (self.values[leaving] - bound) / column[position];
        let length: f64 = inverse_row.iter().map(|entry| entry * entry).sum();
        self.work += self.factors.solve(&mut inverse_row) as u64;
        for ((&variable, &entry), &cross) in self.basis.iter().zip(&column).zip(&inverse_row) {
            if entry != 0.0 {
                self.values[variable as usize] -= primal_step * entry;
                let ratio = entry / column[position];
                let weight = &mut self.weights[variable as usize];
                *weight = (*weight + ratio * (ratio * length - 2.0 * cross)).max(1e-4);
            }
        }
        self.values[entering] += primal_step;
        self.values[leaving] = bound;
        self.weights[entering] = (length / (pivot * pivot)).max(1e-4);
        self.weights[leaving] = 0.0;
        self.basis[position] = entering as u32;
        self.factors.exchange(position, &column);
        None
    }

    /// The nonbasic entries of a row of B⁻¹·A, given that row of B⁻¹.
    fn row_of(&mut self, inverse_row: &[f64]) -> Vec<(usize, f64)> {
        let used = || inverse_row.iter().enumerate().filter(|own| own.1.abs() > TINY);
        let mut entries = 0;
        for (row, factor) in used() {
            let own = &self.matrix.rows[row];
            own.iter()
                .for_each(|&(variable, value)| self.pivot_row[variable as usize] += factor * value);
            entries += own.len();
        }
        let mut row = Vec::with_capacity(entries.min(self.pivot_row.len()));
        let mut take = |variable: usize| {
            let value = std::mem::take(&mut self.pivot_row[variable]);
            if value.abs() > TINY && self.weights[variable] == 0.0 {
                row.push((variable, value));
            }
        };
        if entries > self.costs.len() {
            (0..self.costs.len()).for_each(take);
        } else {
            used().flat_map(|(row, _)| &self.matrix.rows[row]).for_each(|own| take(own.0 as usize));
        }
        self.work += (2 * entries + 8 * row.len()) as u64;
        row
    }

    /// The ratio test. It passes each variable whose flip to its other bound still leaves some `excess`.
    fn entering(&self, row: &[(usize, f64)], excess: f64) -> Option<(usize, f64)> {
        let breakpoint = |(at, &(variable, entry)): (usize, &(usize, f64))| {
            let [least, most] = self.bounds[variable];
            let side = if self.values[variable] == least { 1.0 } else { -1.0 };
            let can_help = least < most && side * entry * excess.signum() > LEAST_PIVOT;
            // Numbers that are not negative are in the order of their bits.
            can_help.then(|| {
                Reverse((
                    ((side * self.reduced[variable]).max(0.0) / entry.abs()).abs().to_bits(),
                    at,
                ))
            })
        };
        let mut breakpoints: BinaryHeap<_> =
            row.iter().enumerate().filter_map(breakpoint).collect();
        let mut left = excess.abs();
        let mut passed = Vec::new();
        while left > PRIMAL_TOLERANCE / 2.0 {
            let (variable, entry) = row[breakpoints.pop()?.0.1];
            left -= entry.abs() * (self.bounds[variable][1] - self.bounds[variable][0]);
            passed.push((variable, entry));
        }
        // A shorter step is better than a tiny pivot.
        let largest = passed.iter().map(|own| own.1.abs()).fold(0.0, f64::max);
        passed.into_iter().rfind(|own| own.1.abs() >= 1e-3 * largest)
    }

    /// Takes the dual step, and flips each variable whose reduced cost changes its sign.
    fn update_reduced_costs(&mut self, row: &[(usize, f64)], step: f64, entering: usize) {
        let mut change = Vec::new();
        for &(variable, entry) in row {
            let cost = self.reduced[variable] - step * entry;
            self.reduced[variable] = cost;
            let wanted = self.bounds[variable][usize::from(cost < 0.0)];
            if wanted != self.values[variable]
                && cost.abs() > DUAL_TOLERANCE
                && variable != entering
            {
                let flip = wanted - std::mem::replace(&mut self.values[variable], wanted);
                change.resize(self.basis.len(), 0.0);
                self.matrix.columns[variable]
                    .iter()
                    .for_each(|&(row, value)| change[row as usize] += flip * value);
            }
        }
        self.reduced[entering] = 0.0;
        if !change.is_empty() {
            self.work += self.factors.solve(&mut change) as u64;
            self.basis
                .iter()
                .zip(change)
                .for_each(|(&own, change)| self.values[own as usize] -= change);
        }
    }
}
