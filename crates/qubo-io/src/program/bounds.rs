//! Makes the bounds of integers whole and tight. Tools leave an integer without an upper bound unless
//! told, and its bits must end somewhere.
//!
//! In a row Σ a·x ≤ b, a variable can add at most b less the least that the others add (Savelsbergh 1994,
//! doi:10.1287/ijoc.6.4.445). And one that gains nothing by growing need not grow past the value at which
//! every row that it helps holds whatever the others are.

use super::parts::{Constraint, Kind, Program};

/// The most passes over the rows.
const PASSES: usize = 20;
/// A bound beyond this is worth replacing by one that only keeps some optimum.
const WIDE: f64 = 1e6;

/// The range of `factor` times a number in `range`.
pub(super) fn scaled([least, most]: [f64; 2], factor: f64) -> [f64; 2] {
    if factor > 0.0 { [least * factor, most * factor] } else { [most * factor, least * factor] }
}

/// An integer from 0 to 1 becomes a binary variable. A bound that binds such a variable or a spin, or
/// leaves an integer no value, becomes a row.
pub(super) fn round(Program { columns, rows, .. }: &mut Program) {
    let discrete = columns.iter_mut().enumerate().filter(|(_, c)| c.kind != Kind::Continuous);
    for (number, column) in discrete {
        let [least, most] =
            [(column.bounds[0] - 1e-9).ceil() + 0.0, (column.bounds[1] + 1e-9).floor()];
        let has_value = least <= most && least < f64::INFINITY && most > f64::NEG_INFINITY;
        if column.kind == Kind::Integer && (!has_value || (least >= 0.0 && most <= 1.0)) {
            column.kind = Kind::Binary;
        }
        column.bounds = match column.kind {
            Kind::Binary => [0.0, 1.0],
            Kind::Spin => [-1.0, 1.0],
            _ => [least, most],
        };
        if least > column.bounds[0] || most < column.bounds[1] {
            let mut row = Constraint::free(format!("bound_{}_{}", rows.len(), column.name));
            row.sum.terms = vec![(number, 1.0)];
            row.limits = [least.max(column.bounds[0]), most.min(column.bounds[1])];
            rows.push(row);
        }
    }
}

pub(super) fn tighten(program: &mut Program) {
    if program.columns.iter().any(|column| column.kind == Kind::Integer) {
        for _ in 0..PASSES {
            if !(by_rows(program) | by_objective(program)) {
                break;
            }
        }
    }
}

/// For each term of a linear row, the range of its variable that the row allows for some values of the
/// others, and the range in which the row holds for all of them.
fn implied<'a>(
    row: &'a Constraint,
    bounds: &'a [[f64; 2]],
) -> impl Iterator<Item = (usize, [[f64; 2]; 2])> {
    let parts = || row.sum.terms.iter().map(|&(column, value)| scaled(bounds[column], value));
    // A huge part would swallow the small ones in a sum, so it counts as infinite.
    let is_huge = |part: f64| part.abs() > 1e15;
    let totals = [0, 1].map(|side| {
        let plain = parts().map(|part| part[side]).filter(|&part| !is_huge(part));
        (plain.sum::<f64>(), parts().filter(|part| is_huge(part[side])).count())
    });
    let size: f64 =
        parts().flatten().chain(row.limits).filter(|&part| !is_huge(part)).map(f64::abs).sum();
    row.sum.terms.iter().zip(parts()).map(move |(&(column, value), own)| {
        let [least, most] = [0, 1].map(|side| match (totals[side], is_huge(own[side])) {
            ((sum, 0), _) => sum - own[side],
            ((sum, 1), true) => sum,
            _ => [f64::NEG_INFINITY, f64::INFINITY][side],
        });
        let less = |limit: f64, others: f64| if limit.is_finite() { limit - others } else { limit };
        // The margin is above a row's tolerance and the rounding of these sums.
        let [lower, upper] = row.limits;
        let margin = 2e-6 * value.abs().min(1.0) + 1e-14 * size;
        let allowed = [less(lower, most) - margin, less(upper, least) + margin];
        let sufficient = [less(lower, least), less(upper, most)];
        (column, [allowed, sufficient].map(|range| scaled(range, 1.0 / value)))
    })
}

/// Returns whether a bound has changed. Where the rows leave no value, one stays, and the rows then fail.
fn by_rows(Program { columns, rows, .. }: &mut Program) -> bool {
    let before: Vec<[f64; 2]> = columns.iter().map(|column| column.bounds).collect();
    let linear = rows.iter().filter(|row| row.sum.products.is_empty());
    for (column, [[least, most], _]) in linear.flat_map(|row| implied(row, &before)) {
        let bounds = columns[column].bounds;
        let is_integer = columns[column].kind == Kind::Integer;
        if is_integer && least < f64::INFINITY && most > f64::NEG_INFINITY {
            let least = least.ceil().max(bounds[0]).min(bounds[1]) + 0.0;
            columns[column].bounds = [least, most.floor().min(bounds[1]).max(least)];
        }
    }
    columns.iter().zip(before).any(|(column, before)| column.bounds != before)
}

/// Returns whether a bound has changed.
fn by_objective(Program { columns, rows, objective, .. }: &mut Program) -> bool {
    let bounds: Vec<[f64; 2]> = columns.iter().map(|column| column.bounds).collect();
    // Up to `enough[0]` a variable may be needed by a row, and down to `enough[1]`.
    let mut enough = bounds.clone();
    let mut costs = vec![0.0; columns.len()];
    let anywhere = [f64::INFINITY, f64::NEG_INFINITY];
    objective.terms.iter().for_each(|&(column, value)| costs[column] += value);
    for row in rows.iter() {
        for (column, [_, [from, to]]) in implied(row, &bounds) {
            let own = [enough[column][0].max(from.ceil()), enough[column][1].min(to.floor())];
            enough[column] = if row.sum.products.is_empty() { own } else { anywhere };
        }
    }
    for &(a, b, _) in rows.iter().flat_map(|row| &row.sum.products).chain(&objective.products) {
        enough[a] = anywhere;
        enough[b] = anywhere;
    }
    let mut has_changed = false;
    for (number, column) in columns.iter_mut().enumerate().filter(|(_, c)| c.kind == Kind::Integer)
    {
        let [least, most] = column.bounds;
        let [up, down] = enough[number];
        if most > WIDE && costs[number] >= 0.0 && up.is_finite() && up < most {
            column.bounds[1] = up;
            has_changed = true;
        } else if least < -WIDE && costs[number] <= 0.0 && down.is_finite() && down > least {
            column.bounds[0] = down;
            has_changed = true;
        }
    }
    has_changed
}
