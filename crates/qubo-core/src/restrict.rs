//! A model with some of its variables fixed and left out.

use std::sync::Arc;

use crate::dependents::Dependents;
use crate::model::exact_terms;
use crate::row::{widest_tolerance, with_tolerance};
use crate::sum::Sum;
use crate::{Expression, Model, ModelBuilder, Row, Variable};

/// The model on the variables that `fixed` leaves open, in their order. An integer must have all its bits
/// fixed, or none. Every constraint becomes a row, and those that can no longer break are left out.
pub fn restricted(model: &Model, fixed: &[Option<bool>]) -> ModelBuilder {
    let mut builder = ModelBuilder::new(0);
    let factor = |value: &Option<bool>| match *value {
        Some(false) => Factor::Zero,
        Some(true) => Factor::One,
        None => Factor::Open(builder.add_variable()),
    };
    let factors: Vec<Factor> = fixed.iter().map(factor).collect();

    builder.add_offset(model.offset.value);
    builder.add_offset(model.offset.remainder);
    for (a, b, value) in exact_terms(model) {
        match product(&factors, a, b) {
            Some(Some((a, b))) => builder.add_quadratic(a, b, value),
            Some(None) => builder.add_offset(value),
            None => {}
        }
    }
    for row in model.all_as_rows().iter().map(|row| restricted_row(row, &factors)) {
        let extreme = |side: fn(f64, f64) -> f64| Sum::of(row.values().map(|v| side(v, 0.0))).value;
        if row.violation(extreme(f64::min)) + row.violation(extreme(f64::max)) > 0.0 {
            builder.add_row(row);
        }
    }
    for integer in &model.integers {
        if let Some(Factor::Open(first)) = integer.bits().next().map(|bit| factors[bit.0.index()]) {
            builder.integers.push(integer.moved_to(first));
        }
    }
    if let Some(own) = &model.dependents {
        let mut dependents = Dependents::clone(own);
        for (on_bits, row) in dependents.on_bits.iter_mut().zip(&mut dependents.program.rows) {
            *on_bits = restricted_row(on_bits, &factors);
            row.limits = [*on_bits.range().start(), *on_bits.range().end()];
        }
        builder.dependents = Some(Arc::new(dependents));
    }
    builder
}

/// Opens all bits of each integer that has an open one.
pub fn open_whole_integers(model: &Model, fixed: &mut [Option<bool>]) {
    for integer in &model.integers {
        if integer.bits().any(|bit| fixed[bit.0.index()].is_none()) {
            integer.bits().for_each(|bit| fixed[bit.0.index()] = None);
        }
    }
}

#[derive(Clone, Copy)]
enum Factor {
    Zero,
    One,
    Open(Variable),
}

/// None if a product is 0, and else its open factors, if it has any. A single one is named twice.
fn product(factors: &[Factor], a: Variable, b: Variable) -> Option<Option<(Variable, Variable)>> {
    match (factors[a.index()], factors[b.index()]) {
        (Factor::Zero, _) | (_, Factor::Zero) => None,
        (Factor::One, Factor::One) => Some(None),
        (Factor::Open(a), Factor::Open(b)) => Some(Some((a, b))),
        (Factor::Open(own), _) | (_, Factor::Open(own)) => Some(Some((own, own))),
    }
}

fn restricted_row(row: &Row, factors: &[Factor]) -> Row {
    let mut rest = Expression::default();
    let linear = row.terms().iter().map(|&(variable, value)| (variable, variable, value));
    for (a, b, value) in linear.chain(row.products().iter().copied()) {
        match product(factors, a, b) {
            Some(Some((a, b))) => rest.terms.push((a, b, value)),
            Some(None) => rest.add_constant(value),
            None => {}
        }
    }
    with_tolerance(rest.within(row.range()), widest_tolerance(row))
}
