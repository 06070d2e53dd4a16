//! Takes out the continuous variables that tools write without the model needing them: constants, and
//! the slack of a row. Any other is refused.

use qubo_core::internal::{Polynomial, merge_terms};
use user_files::internal::Fault;

use super::bounds::scaled;
use super::parts::{Column, Constraint, Kind, Program};
use crate::values::SlackRow;

/// Afterwards no sum holds a continuous variable unless it is fixed. Returns the rows
/// that had slacks, as they were.
pub(super) fn eliminate(program: &mut Program) -> Result<Vec<SlackRow>, Fault> {
    let Program { columns, objective, rows, .. } = program;
    if columns.iter().all(|column| column.kind != Kind::Continuous) {
        return Ok(Vec::new());
    }
    // A row on one continuous variable is a bound on it.
    rows.retain_mut(|row| {
        if let (&[(column, value)], []) = (&row.sum.terms[..], &row.sum.products[..])
            && let Column { kind: Kind::Continuous, bounds, .. } = &mut columns[column]
        {
            let [least, most] = scaled(row.limits, 1.0 / value);
            *bounds = [bounds[0].max(least), bounds[1].min(most)];
            return false;
        }
        true
    });
    for column in columns.iter_mut().filter(|column| column.kind == Kind::Continuous) {
        // Bounds that leave no value become the row 0 = 1, which no assignment meets.
        let [least, most] = column.bounds;
        if least > most + 1e-9 * most.abs() || least == f64::INFINITY || most == f64::NEG_INFINITY {
            let row = Constraint::free(format!("bound_{}", column.name));
            rows.push(Constraint { limits: [1.0, 1.0], ..row });
            column.bounds = [0.0; 2];
        }
        column.bounds[0] = column.bounds[0].min(column.bounds[1]);
    }

    let is_unfixed: Vec<bool> =
        columns.iter().map(|c| c.kind == Kind::Continuous && c.bounds[0] < c.bounds[1]).collect();
    let mut uses = vec![0u32; columns.len()];
    let mut costs = vec![0.0; columns.len()];
    rows.iter().flat_map(|row| &row.sum.terms).for_each(|term| uses[term.0] += 1);
    let products = rows.iter().flat_map(|row| &row.sum.products).chain(&objective.products);
    products.filter(|product| product.2 != 0.0).for_each(|&(a, b, _)| (uses[a], uses[b]) = (2, 2));
    objective.terms.iter().for_each(|&(column, value)| costs[column] += value);
    let unsupported = |column: usize| {
        columns[column].fault("is continuous, and is neither a constant nor the slack of one row; list it as binary or as a bounded integer")
    };
    let is_needed =
        |&c: &usize| is_unfixed[c] && (uses[c] > 1 || (uses[c] == 0 && costs[c] != 0.0));
    if let Some(column) = (0..columns.len()).find(is_needed) {
        return Err(unsupported(column));
    }

    let mut slack_rows = Vec::new();
    for row in rows.iter_mut().filter(|row| row.sum.terms.iter().any(|term| is_unfixed[term.0])) {
        let mut original = SlackRow { sum: row.sum.clone(), limits: row.limits };
        let slacks: Vec<_> = row.sum.terms.extract_if(.., |term| is_unfixed[term.0]).collect();
        for &(column, value) in &slacks {
            let [least, most] = scaled(columns[column].bounds, value);
            if costs[column] != 0.0 {
                // The objective presses the row against one limit, which then gives the variable's value.
                let multiplier = costs[column] / value;
                let [lower, upper] = row.limits;
                let limit = if multiplier > 0.0 { lower } else { upper };
                let room = if multiplier > 0.0 { -least } else { most };
                let is_tight = lower == upper || room == f64::INFINITY;
                if slacks.len() > 1 || !limit.is_finite() || !is_tight || lower > upper {
                    return Err(unsupported(column));
                }
                substitute(objective, &row.sum, limit, multiplier);
                row.limits = [limit; 2];
                original.limits = [limit; 2];
            }
            row.limits = [row.limits[0] - most, row.limits[1] - least];
        }
        slack_rows.push(original);
    }
    objective.terms.retain(|term| !is_unfixed[term.0]);
    if !slack_rows.is_empty() {
        objective.terms = merge_terms(std::mem::take(&mut objective.terms));
    }
    rows.retain(|row| row.limits != [f64::NEG_INFINITY, f64::INFINITY]);
    Ok(slack_rows)
}

/// Adds `multiplier` · (`limit` − `rest`) to the objective.
fn substitute(objective: &mut Polynomial, rest: &Polynomial, limit: f64, multiplier: f64) {
    objective.constant += multiplier * limit;
    objective.terms.extend(rest.terms.iter().map(|&(column, value)| (column, -multiplier * value)));
    let products = rest.products.iter().map(|&(a, b, value)| (a, b, -multiplier * value));
    objective.products.extend(products);
}
