//! Makes the bounds of integers whole and tight. Tools leave an integer without an upper bound unless
//! told, and its bits must end somewhere.
//!
//! Three arguments give limits. The rows [imply](Propagator) some. A variable that gains nothing by growing
//! need not grow past the value at which every row that it helps holds whatever the others are. And once
//! any valid point is known, no variable need cost more than that point does in all.

use qubo_core::Integer;
use qubo_core::internal::{
    Constraint, Definition, Dive, Interval, Kind, Polynomial, Program, Propagator, complete, scaled,
};

/// The most passes over the rows.
const PASSES: usize = 20;
/// A bound beyond this is worth replacing by one that only keeps some optimum.
const WIDE: f64 = 1e6;
/// A valid point is looked for within each of these distances from 0 in turn.
const DISTANCES: [f64; 4] = [16.0, 1024.0, 1e6, 1e9];
/// Each look reads this many terms, and each term of the program [`PASSES`] times on top.
const LOOK_WORK: usize = 2_000_000;

/// An integer from 0 to 1 becomes a binary variable. A bound that binds such a variable or a spin, or
/// leaves an integer no value, becomes a row.
pub(super) fn round(Program { columns, rows, .. }: &mut Program) {
    let discrete = columns.iter_mut().enumerate().filter(|(_, c)| c.is_discrete());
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
            row.tolerance = Some(0.0);
            rows.push(row);
        }
    }
}

/// Tightens the bounds of the integers, and returns those that all columns had before.
pub(super) fn tighten(program: &mut Program, definitions: &[Definition]) -> Vec<Interval> {
    let stated: Vec<Interval> = program.columns.iter().map(|column| column.bounds).collect();
    if program.columns.iter().all(|column| column.kind != Kind::Integer) {
        return stated;
    }
    let is_unbounded = |program: &Program| {
        let integers = program.columns.iter().filter(|column| column.kind == Kind::Integer);
        integers.flat_map(|column| column.bounds).any(|bound| bound.abs() > Integer::MAX as f64)
    };
    // A continuous column has tighter bounds only in the meantime, since its definition rests on them.
    settle(program, &[]);
    if is_unbounded(program)
        && let Some(cost) = cost_of_a_valid_point(program, definitions, &stated)
    {
        settle(program, &within_cost(program, cost));
    }
    // A conflict gives each integer its stated bounds back, and reads the rows from its bits. So it keeps two
    // values, or three if a row has its square, which on two values would look linear.
    let mut least_spans = vec![1.0; stated.len()];
    let squares =
        program.rows.iter().flat_map(|row| &row.sum.products).filter(|own| own.0 == own.1);
    squares.for_each(|square| least_spans[square.0] = 2.0);
    for ((column, &[least, most]), span) in program.columns.iter_mut().zip(&stated).zip(least_spans)
    {
        let [from, to] = column.bounds;
        let to = to.max(from + span).min(most);
        column.bounds = if column.kind == Kind::Integer {
            [from.min(to - span).max(least), to]
        } else {
            [least, most]
        };
    }
    stated
}

/// Applies the first two arguments in turn, starting with these `limits` on the columns.
fn settle(program: &mut Program, limits: &[(usize, Interval)]) {
    for _ in 0..PASSES {
        let mut propagator = Propagator::new(program);
        let can_hold = limits.iter().all(|&(column, range)| propagator.restrict(column, range))
            && propagator.propagate();
        let implied = propagator.bounds().to_vec();
        let columns = program.columns.iter_mut().zip(implied);
        for (column, [least, most]) in
            columns.filter(|own| matches!(own.0.kind, Kind::Integer | Kind::Continuous))
        {
            // If no point is valid, any value is as good as another.
            let [from, to] = column.bounds;
            column.bounds = if can_hold { [least, most] } else { [0f64.clamp(from, to); 2] };
        }
        if !can_hold || !by_objective(program) {
            break;
        }
    }
}

/// The objective of some valid point, found by depth-first search near 0.
fn cost_of_a_valid_point(
    program: &Program,
    definitions: &[Definition],
    stated: &[Interval],
) -> Option<f64> {
    let mut program = program.clone();
    let continuous = program.columns.iter_mut().zip(stated).filter(|own| !own.0.is_discrete());
    continuous.for_each(|(column, &bounds)| column.bounds = bounds);
    let program = &program;
    let columns = program.columns.iter().enumerate();
    let free = columns.filter(|(_, column)| column.is_discrete() && !column.needs_definition());
    let mut order: Vec<(usize, f64)> = free.map(|(number, _)| (number, 0.0)).collect();
    order.sort_by_key(|own| program.columns[own.0].kind == Kind::Integer);
    DISTANCES.into_iter().find_map(|distance| {
        let mut propagator = Propagator::new(program);
        for &(column, _) in &order {
            let [least, most] = program.columns[column].bounds;
            let nearest = 0f64.clamp(least, most);
            _ = propagator.restrict(column, [nearest - distance, nearest + distance]);
        }
        let mut values = Vec::new();
        let accepts = |bounds: &[Interval]| {
            values = bounds.iter().map(|own| own[0]).collect();
            complete(program, definitions, &mut values, |_| 0.0);
            program.columns.iter().zip(&values).all(|own| own.0.kind != Kind::Spin || *own.1 != 0.0)
                && program.rows.iter().all(|row| row.violation(&values, 0.0) == 0.0)
        };
        let limit = (LOOK_WORK + PASSES * program.size()) as u64;
        let outcome = propagator.dive(&order, accepts, |work| work > limit);
        (outcome == Dive::Found).then(|| program.objective.at(&values))
    })
}

/// The range that each column with a cost has among points whose objective is at most `cost`.
///
/// Let the column's own part of the objective be f(x) = q·x² + c·x, with q ≥ 0. It can rise above its
/// least by no more than `cost` lies above the least of all parts together.
fn within_cost(program: &Program, cost: f64) -> Vec<(usize, Interval)> {
    let mut parts = vec![(0.0, 0.0); program.columns.len()];
    let mut rest = Polynomial { constant: program.objective.constant, ..Polynomial::default() };
    program.objective.terms.iter().for_each(|&(column, value)| parts[column].1 += value);
    for &(a, b, value) in &program.objective.products {
        if a == b && value > 0.0 { parts[a].0 += value } else { rest.products.push((a, b, value)) }
    }
    let least = |column: usize| match (parts[column], program.columns[column].bounds) {
        ((0.0, c), bounds) => scaled(bounds, c)[0],
        ((q, c), [from, to]) => {
            let x = (-c / (2.0 * q)).clamp(from, to);
            (q * x + c) * x
        }
    };
    let least: Vec<f64> = (0..parts.len()).map(least).chain([program.range_of(&rest)[0]]).collect();
    let rounding = 1e-9 * least.iter().fold(cost.abs(), |size, part| size + part.abs());
    let room = cost - least.iter().sum::<f64>() + rounding;
    let range = |column: usize| {
        let most = least[column] + room;
        let [from, to] = match parts[column] {
            (0.0, c) => scaled([f64::NEG_INFINITY, most], 1.0 / c),
            (q, c) => [-1.0, 1.0]
                .map(|sign| (sign * (c * c + 4.0 * q * most).max(0.0).sqrt() - c) / (2.0 * q)),
        };
        let is_discrete = program.columns[column].is_discrete();
        (column, if is_discrete { [from.floor(), to.ceil()] } else { [from - 1e-6, to + 1e-6] })
    };
    let with_cost = (0..parts.len()).filter(|&column| parts[column] != (0.0, 0.0));
    if room.is_finite() { with_cost.map(range).collect() } else { Vec::new() }
}

/// For each term of a linear row, the range of its variable in which the row holds whatever the others are.
fn sufficient<'a>(
    row: &'a Constraint,
    bounds: &'a [Interval],
) -> impl Iterator<Item = (usize, Interval)> {
    let parts = || row.sum.terms.iter().map(|&(column, value)| scaled(bounds[column], value));
    // A huge part would swallow the small ones in a sum, so it counts as infinite.
    let is_huge = |part: f64| part.abs() > 1e15;
    let totals = [0, 1].map(|side| {
        let plain = parts().map(|part| part[side]).filter(|&part| !is_huge(part));
        (plain.sum::<f64>(), parts().filter(|part| is_huge(part[side])).count())
    });
    row.sum.terms.iter().zip(parts()).map(move |(&(column, value), own)| {
        let others = [0, 1].map(|side| match (totals[side], is_huge(own[side])) {
            ((sum, 0), _) => sum - own[side],
            ((sum, 1), true) => sum,
            _ => [f64::NEG_INFINITY, f64::INFINITY][side],
        });
        let left = |side: usize| match row.limits[side] {
            limit if limit.is_finite() => limit - others[side],
            limit => limit,
        };
        (column, scaled([left(0), left(1)], 1.0 / value))
    })
}

/// Returns whether a bound has changed.
fn by_objective(Program { columns, rows, objective }: &mut Program) -> bool {
    let bounds: Vec<Interval> = columns.iter().map(|column| column.bounds).collect();
    // Up to `enough[0]` a variable may be needed by a row, and down to `enough[1]`.
    let mut enough = bounds.clone();
    let mut costs = vec![0.0; columns.len()];
    let anywhere = [f64::INFINITY, f64::NEG_INFINITY];
    objective.terms.iter().for_each(|&(column, value)| costs[column] += value);
    for row in rows.iter() {
        for (column, [from, to]) in sufficient(row, &bounds) {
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
