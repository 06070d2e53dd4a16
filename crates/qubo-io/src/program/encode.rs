//! Writes a program's columns and sums in bits.

use std::sync::Arc;

use qubo_core::internal::{
    Column, Constraint, Definition, Dependents, Interval, Kind, Polynomial, Program,
    set_dependents, set_stated_bounds, with_tolerance,
};
use qubo_core::{Expression, Integer, ModelBuilder, Row, Variable};
use user_files::internal::Fault;

use super::continuous::Continuous;
use crate::Labels;
use crate::draft::{Draft, column_fault};
use crate::labels::Names;
use crate::values::{Value, Values};

/// The most products of bits that the products of integers may grow to.
const MAX_TERMS: usize = 100_000_000;
/// About how many bytes each of those takes at the peak of a solve.
const BYTES_PER_TERM: usize = 100;

pub(super) fn encode(
    program: Program,
    Continuous { slacks, slack_rows, mut definitions, absorbed }: Continuous,
    stated_bounds: &[Interval],
) -> Result<Draft, Fault> {
    let mut builder = ModelBuilder::new(0);
    let mut dependents = Program::default();
    let mut names = Vec::new();
    let mut values = Vec::new();
    for (number, column) in program.columns.iter().enumerate() {
        values.push(match slacks.get(&number) {
            Some(&bounds) => Value::Real(bounds),
            None => value_of(column, &mut builder, &mut dependents)?,
        });
        if stated_bounds[number] != column.bounds {
            set_stated_bounds(&mut builder, Variable::new(names.len()), stated_bounds[number]);
        }
        // An integer's first bit has its name.
        let count = builder.variable_count() - names.len();
        names.extend((0..count).map(|at| match at {
            0 => column.name.clone(),
            _ => format!("{}#{at}", column.name),
        }));
    }
    check_size(&program, &values)?;

    let Program { columns, mut objective, rows } = program;
    dependents.objective = take_dependent_terms(&mut objective, &values);
    builder.add_expression(expression(objective, &values));
    let mut labels = Labels { names: Names::Words(names), absorbed, ..Labels::default() };
    let mut on_bits = Vec::new();
    // For each row, how many of those before it have dependent variables.
    let mut places = Vec::new();
    for mut row in rows {
        places.push(on_bits.len());
        let tolerance = row.tolerance();
        let own = take_dependent_terms(&mut row.sum, &values);
        let range = row.limits[0]..=row.limits[1];
        let bits: Row = with_tolerance(expression(row.sum, &values).within(range), tolerance);
        if own.terms.is_empty() {
            builder.add_row(bits);
            labels.rows.push(row.name);
        } else {
            let limits = [*bits.range().start(), *bits.range().end()];
            dependents.rows.push(Constraint {
                sum: own,
                limits,
                tolerance: Some(tolerance),
                ..row
            });
            on_bits.push(bits);
        }
    }
    labels.dependent_rows = dependents.rows.iter().map(|row| row.name.clone()).collect();
    for Definition { column, rows, .. } in &mut definitions {
        *column = values[*column].dependent().expect("a defined column is a dependent one");
        rows.iter_mut().for_each(|row| row.0 = places[row.0]);
    }
    let dependents = (!definitions.is_empty())
        .then(|| Arc::new(Dependents { program: dependents, on_bits, definitions }));
    set_dependents(&mut builder, dependents.clone());
    if columns.iter().any(|column| column.kind != Kind::Binary) {
        let shown = |column: Column| (column.kind != Kind::Product).then_some(column.name);
        let columns = columns.into_iter().map(shown).zip(values).collect();
        labels.values = Some(Arc::new(Values { columns, slack_rows, dependents }));
    }
    Ok(Draft { builder, labels })
}

/// Adds a column to the model's bits or to its `dependents`.
fn value_of(
    column: &Column,
    builder: &mut ModelBuilder,
    dependents: &mut Program,
) -> Result<Value, Fault> {
    let [least, most] = column.bounds;
    Ok(match column.kind {
        _ if column.needs_definition() => {
            dependents.columns.push(column.clone());
            Value::Dependent(dependents.columns.len() - 1)
        }
        Kind::Binary => Value::Bit(builder.add_variable().into()),
        Kind::Spin => Value::Spin(builder.add_variable().into()),
        Kind::Continuous | Kind::Product => Value::Real(column.bounds),
        Kind::Integer if least.abs().max(most.abs()) > Integer::MAX as f64 => {
            let side = if most.abs() > Integer::MAX as f64 { "upper" } else { "lower" };
            return Err(column_fault(
                column,
                &format!(
                    "is an integer with no {side} bound within ±{}, and presolve found none from the rows or from a valid solution; give it the tightest that you know",
                    Integer::MAX
                ),
            ));
        }
        Kind::Integer => Value::Integer(builder.add_integer(least as i64..=most as i64)?),
    })
}

/// A small file can hold many products of bits, so they are counted before any is made.
fn check_size(program: &Program, values: &[Value]) -> Result<(), Fault> {
    let width = |value: &Value| value.parts().0.map_or(0, Integer::bit_count);
    let widths: Vec<usize> = values.iter().map(width).collect();
    let sums = program.rows.iter().map(|row| &row.sum).chain([&program.objective]);
    let sizes = sums.flat_map(|sum| &sum.products).map(|&(a, b, _)| widths[a] * widths[b]);
    let terms: usize = sizes.filter(|&size| size > 1).sum();
    let refusal = |why: String| {
        Err(Fault::new(format_args!(
            "the products of integers are {terms} products of bits, {why}; tighten their bounds"
        )))
    };
    if terms > MAX_TERMS {
        return refusal(format!("and the limit is {MAX_TERMS}"));
    }
    // A reservation that is never written to costs no time, and fails where the real one would abort.
    let bytes = terms.saturating_mul(BYTES_PER_TERM);
    let mut room = Vec::<u8>::new();
    let is_short = room.try_reserve_exact(bytes).is_err();
    std::hint::black_box(&room);
    if is_short {
        return refusal(format!("which need about {} MB, more memory than there is", bytes >> 20));
    }
    Ok(())
}

/// Takes the terms of dependent variables out of a sum, and returns them by those variables' own numbers.
fn take_dependent_terms(sum: &mut Polynomial, values: &[Value]) -> Polynomial {
    let mut taken = Polynomial::default();
    sum.terms.retain(|&(column, value)| {
        values[column].dependent().inspect(|&own| taken.terms.push((own, value))).is_none()
    });
    sum.products.retain(|&(a, b, value)| {
        let both = values[a].dependent().zip(values[b].dependent());
        both.inspect(|&(a, b)| taken.products.push((a, b, value))).is_none()
    });
    taken
}

fn expression(sum: Polynomial, values: &[Value]) -> Expression {
    let mut expression = Expression::default();
    expression.add_constant(sum.constant);
    let add = |expression: &mut Expression, column: usize, value: f64| {
        let (integer, factor, shift) = values[column].parts();
        if let Some(integer) = integer {
            expression.add(integer, value * factor);
        }
        expression.add_constant(if shift == 0.0 { 0.0 } else { value * shift });
    };
    sum.terms.into_iter().for_each(|(column, value)| add(&mut expression, column, value));
    for (first, second, value) in sum.products {
        // (f·x + s) · (g·y + t) is f·g·x·y + f·t·x + s · (g·y + t).
        let (x, f, s) = values[first].parts();
        let (y, g, t) = values[second].parts();
        if let (Some(x), Some(y)) = (x, y) {
            expression.add_product(x, y, value * f * g);
        }
        if let Some(x) = x
            && t != 0.0
        {
            expression.add(x, value * f * t);
        }
        if s != 0.0 {
            add(&mut expression, second, value * s);
        }
    }
    expression
}
