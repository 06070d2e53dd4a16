//! A program without its fixed columns, and without the rows that can no longer break.

use qubo_core::internal::{Column, Constraint, Interval, Polynomial, Program, merge_terms};

pub(crate) struct Subproblem {
    pub(crate) program: Program,
    /// The parent's column behind each of its own.
    pub(crate) originals: Vec<usize>,
    /// A value for each of the parent's columns, which counts for the fixed ones.
    fixed: Vec<f64>,
}

impl Subproblem {
    /// The part of `parent` within these bounds.
    pub(crate) fn new(parent: &Program, bounds: &[Interval]) -> Self {
        let originals: Vec<usize> =
            (0..bounds.len()).filter(|&own| bounds[own][0] < bounds[own][1]).collect();
        let mut numbers = vec![None; bounds.len()];
        originals.iter().enumerate().for_each(|(number, &own)| numbers[own] = Some(number));
        let fixed: Vec<f64> = bounds.iter().map(|own| own[0]).collect();
        let columns =
            originals.iter().map(|&own| Column::of_kind(parent.columns[own].kind, bounds[own]));
        let objective = substituted(&parent.objective, &numbers, &fixed);
        let mut program = Program { columns: columns.collect(), objective, rows: Vec::new() };
        for row in &parent.rows {
            let [least, most] = row.sum.range(|column| bounds[column]);
            if least >= row.limits[0] && most <= row.limits[1] {
                continue;
            }
            let mut sum = substituted(&row.sum, &numbers, &fixed);
            let shift = std::mem::take(&mut sum.constant);
            let is_whole = parent.is_whole(row);
            let size = || {
                row.sum.terms.iter().map(|&(own, value)| (value * fixed[own]).abs()).sum::<f64>()
            };
            let rounding = if is_whole {
                0.0
            } else {
                row.sum.size() as f64 * f64::EPSILON * (size() + shift.abs())
            };
            let limits = row.limits.map(|limit| limit - shift);
            let mut own = Constraint {
                name: String::new(),
                sum,
                limits,
                tolerance: Some(row.tolerance() + rounding),
            };
            if is_whole && row.tolerance() < 1.0 && own.sum.products.is_empty() {
                tighten_coefficients(&program, &mut own);
            }
            program.rows.push(own);
        }
        Self { program, originals, fixed }
    }

    /// The parent's values for those of its own columns.
    pub(crate) fn expand(&self, own: &[f64]) -> Vec<f64> {
        let mut values = self.fixed.clone();
        self.originals.iter().zip(own).for_each(|(&original, &value)| values[original] = value);
        values
    }
}

fn substituted(sum: &Polynomial, numbers: &[Option<usize>], fixed: &[f64]) -> Polynomial {
    let mut rest = Polynomial { constant: sum.constant, ..Polynomial::default() };
    for &(column, value) in &sum.terms {
        match numbers[column] {
            Some(own) => rest.terms.push((own, value)),
            None => rest.constant += value * fixed[column],
        }
    }
    for &(a, b, value) in &sum.products {
        match (numbers[a], numbers[b]) {
            (Some(a), Some(b)) => rest.products.push((a, b, value)),
            (Some(own), None) => rest.terms.push((own, value * fixed[b])),
            (None, Some(own)) => rest.terms.push((own, value * fixed[a])),
            (None, None) => rest.constant += value * fixed[a] * fixed[b],
        }
    }
    if !sum.products.is_empty() {
        rest.terms = merge_terms(rest.terms);
    }
    rest
}

/// If a row can pass its one limit by at most e, then no coefficient need be larger than e: a step of its
/// column makes the row hold either way. This cuts a big M down to size, and keeps every whole point
/// (Savelsbergh 1994, doi:10.1287/ijoc.6.4.445).
fn tighten_coefficients(program: &Program, row: &mut Constraint) {
    let side = match program.binding_sides(row) {
        [true, false] => 0,
        [false, true] => 1,
        _ => return,
    };
    let excess = (program.range_of(&row.sum)[side] - row.limits[side]).abs();
    for (column, value) in row.sum.terms.iter_mut().filter(|term| term.1.abs() > excess) {
        let worst = program.columns[*column].bounds[side ^ usize::from(*value < 0.0)];
        row.limits[side] -= (*value - excess.copysign(*value)) * worst;
        *value = excess.copysign(*value);
    }
    row.limits[1 - side] = [f64::INFINITY, f64::NEG_INFINITY][side];
}
