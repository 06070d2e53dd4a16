//! A program's linear part in the form A·x + s = 0, with finite bounds on every x and every slack s.
//!
//! For any multipliers y, the objective equals (c − y·A)·x − y·s. Taking each of those terms at its lower end
//! gives a bound that holds however inexact y is (Neumaier and Shcherbina 2004,
//! doi:10.1007/s10107-003-0433-3). So the simplex method's rounding can weaken a bound, and never falsify it.

use qubo_core::internal::{Interval, Program, scaled};
use search_core::internal::Jagged;

pub(super) struct Matrix {
    /// By variable: the program's columns, and then the slack of each row.
    pub(super) columns: Jagged<(u32, f64)>,
    /// The same entries by row.
    pub(super) rows: Jagged<(u32, f64)>,
    pub(super) row_count: usize,
    /// By variable, in the `unit`.
    pub(super) costs: Vec<f64>,
    pub(super) unit: f64,
    pub(super) constant: f64,
    /// By variable.
    pub(super) bounds: Vec<Interval>,
}

impl Matrix {
    /// Rows with products are left out. The program's objective must be linear, and its bounds finite.
    pub(super) fn new(program: &Program) -> Self {
        // Scaling by powers of two rounds nothing.
        let power_of_two = |size: f64| if size > 0.0 { size.log2().round().exp2() } else { 1.0 };
        let mut bounds: Vec<Interval> =
            program.columns.iter().map(|column| column.bounds).collect();
        let mut entries = Vec::new();
        for row in program.rows.iter().filter(|row| row.sum.products.is_empty()) {
            let id = bounds.len() - program.columns.len();
            let unit = power_of_two(row.sum.coefficients().map(f64::abs).fold(0.0, f64::max));
            entries.extend(row.sum.terms.iter().map(|&(column, value)| (id, column, value / unit)));
            entries.push((id, bounds.len(), 1.0));
            // A limit that the row lacks is set beyond its reach.
            let [least, most] = program.range_of(&row.sum);
            let beyond = unit + 1e-9 * (least.abs() + most.abs());
            let tolerance =
                if program.is_whole(row) { row.tolerance().floor() } else { row.tolerance() };
            let lower = (row.limits[0] - tolerance).max(least.min(row.limits[1]) - beyond);
            let upper = (row.limits[1] + tolerance).min(most.max(row.limits[0]) + beyond);
            bounds.push(scaled([lower, upper.max(lower)], -1.0 / unit));
        }
        let terms = &program.objective.terms;
        let sizes = terms.iter().map(|term| term.1.abs()).filter(|&size| size > 0.0);
        let unit = power_of_two(sizes.clone().sum::<f64>() / sizes.count().max(1) as f64);
        let mut costs = vec![0.0; bounds.len()];
        terms.iter().for_each(|&(column, value)| costs[column] += value / unit);
        let row_count = bounds.len() - program.columns.len();
        Self {
            columns: Jagged::from_pairs(
                bounds.len(),
                entries.iter().map(|e| (e.1, (e.0 as u32, e.2))),
            ),
            rows: Jagged::from_pairs(row_count, entries.iter().map(|e| (e.0, (e.1 as u32, e.2)))),
            row_count,
            costs,
            unit,
            constant: program.objective.constant,
            bounds,
        }
    }

    /// The least that Σ `reduced` · x can be within the `bounds`, once y·A is taken from it, less the most that
    /// rounding can have added. It starts as the costs, and is left as the reduced costs.
    pub(super) fn safe_bound(
        &self,
        reduced: &mut [f64],
        multipliers: &[f64],
        bounds: &[Interval],
    ) -> f64 {
        let reach = |variable: usize| bounds[variable][0].abs().max(bounds[variable][1].abs());
        let mut size: f64 =
            reduced.iter().enumerate().map(|(at, cost)| cost.abs() * reach(at)).sum();
        for (row, &multiplier) in multipliers.iter().enumerate().filter(|own| *own.1 != 0.0) {
            for &(variable, value) in &self.rows[row] {
                reduced[variable as usize] -= multiplier * value;
                size += (multiplier * value).abs() * reach(variable as usize);
            }
        }
        let least: f64 =
            reduced.iter().zip(bounds).map(|(cost, own)| (cost * own[0]).min(cost * own[1])).sum();
        least - (bounds.len() + self.row_count) as f64 * f64::EPSILON * size
    }
}
