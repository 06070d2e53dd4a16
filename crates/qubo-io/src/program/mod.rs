//! A model as its author wrote it, with bounds and kinds of variables, and its translation into bits.

mod bounds;
mod continuous;
mod parts;

use std::sync::Arc;

use qubo_core::internal::{Polynomial, merge_terms};
use qubo_core::{Expression, Integer, Model, ModelBuilder};
use user_files::internal::Fault;

pub use self::parts::{Column, Constraint, Kind, Program};
use crate::Labels;
use crate::draft::Draft;
use crate::labels::Names;
use crate::values::{Value, Values};

impl Program {
    /// The model on bits, and the labels that turn its solutions into values.
    pub fn build(self) -> Result<(Model, Labels), Fault> {
        self.draft().and_then(|draft| Ok((draft.builder.build()?, draft.labels)))
    }

    pub(crate) fn draft(mut self) -> Result<Draft, Fault> {
        let sign = if self.maximizes { -1.0 } else { 1.0 };
        self.objective.constant *= sign;
        self.objective.terms.iter_mut().for_each(|term| term.1 *= sign);
        self.objective.products.iter_mut().for_each(|product| product.2 *= sign);
        for row in &mut self.rows {
            let constant = std::mem::take(&mut row.sum.constant);
            row.limits = row.limits.map(|limit| limit - constant);
            row.sum.terms = merge_terms(std::mem::take(&mut row.sum.terms));
        }
        let slack_rows = continuous::eliminate(&mut self)?;
        bounds::round(&mut self);
        bounds::tighten(&mut self);

        let mut builder = ModelBuilder::new(0);
        let mut names = Vec::new();
        let mut values = Vec::new();
        for column in &self.columns {
            let value = encode(column, &mut builder)?;
            // An integer's first bit has its name.
            let count = builder.variable_count() - names.len();
            names.extend((0..count).map(|at| {
                if at == 0 { column.name.clone() } else { format!("{}#{at}", column.name) }
            }));
            values.push(value);
        }
        builder.add_expression(expression(std::mem::take(&mut self.objective), &values)?);
        let mut labels =
            Labels { maximizes: self.maximizes, names: Names::Words(names), ..Labels::default() };
        for Constraint { name, sum, limits: [least, most] } in self.rows {
            builder.add_row(expression(sum, &values)?.within(least..=most));
            labels.rows.push(name);
        }
        if self.columns.iter().any(|column| column.kind != Kind::Binary) {
            let columns = self.columns.into_iter().map(|column| column.name).zip(values).collect();
            labels.values = Some(Arc::new(Values { columns, slack_rows }));
        }
        Ok(Draft { builder, labels })
    }
}

fn encode(column: &Column, builder: &mut ModelBuilder) -> Result<Value, Fault> {
    let [least, most] = column.bounds;
    Ok(match column.kind {
        Kind::Binary => Value::Integer(builder.add_variable().into()),
        Kind::Spin => Value::Spin(builder.add_variable().into()),
        Kind::Continuous => Value::Real(column.bounds),
        Kind::Integer if least.abs().max(most.abs()) > Integer::MAX as f64 => {
            let side = if most.abs() > Integer::MAX as f64 { "upper" } else { "lower" };
            return Err(column.fault(&format!(
                "is an integer with no {side} bound within ±{}, and no row implies one; give it the tightest that you know",
                Integer::MAX
            )));
        }
        Kind::Integer => Value::Integer(builder.add_integer(least as i64..=most as i64)?),
    })
}

/// The most terms on bits that one sum may grow to.
const MAX_TERMS: usize = 100_000_000;

fn expression(sum: Polynomial, values: &[Value]) -> Result<Expression, Fault> {
    let width = |column: usize| values[column].parts().0.map_or(0, |integer| integer.bit_count());
    let terms: usize = sum.products.iter().map(|&(a, b, _)| width(a) * width(b)).sum();
    if terms > MAX_TERMS.max(sum.products.len()) {
        return Err(Fault::new(format_args!(
            "the products of integers are {terms} products of bits, and the limit is {MAX_TERMS}; tighten their bounds"
        )));
    }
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
    Ok(expression)
}
