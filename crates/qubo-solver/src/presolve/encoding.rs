//! Gives each dependent variable bits of its own, so that the searches that know only bits can run. A
//! continuous one is rounded to a grid for that. The original model judges each result by its true value.

use qubo_core::internal::{IntegerForm, dependents, restricted, set_dependents};
use qubo_core::{Expression, Integer, Model};

use super::Reformulation;

/// A continuous variable has this many steps between its bounds, unless fewer are exact.
const MAX_STEPS: f64 = 4095.0;

/// `form` has the variables' bounds, and the steps of their values.
pub(crate) fn encoding(
    model: &Model,
    (form, steps): &(IntegerForm, Vec<f64>),
) -> Option<Reformulation> {
    let dependents = dependents(model)?;
    let count = model.variable_count();
    let mut builder = restricted(model, &vec![None; count]);
    set_dependents(&mut builder, None);
    // Each variable is its least value plus a number of steps.
    let mut encoded: Vec<(f64, f64, Integer)> = Vec::new();
    let mut is_rounded = Vec::new();
    for (column, &exact) in form.program.columns.iter().zip(steps).skip(form.integers.len()) {
        let [least, most] = column.bounds;
        is_rounded.push(most - least > MAX_STEPS * exact && exact != 1.0);
        let step =
            if is_rounded[encoded.len()] { (most - least) / MAX_STEPS } else { exact.max(1e-9) };
        encoded.push((
            least,
            step,
            builder.add_integer(0..=((most - least) / step).round() as i64).ok()?,
        ));
    }
    let add = |sum: &mut Expression, column: usize, value: f64| {
        let (least, step, integer) = &encoded[column];
        sum.add_constant(value * least);
        sum.add(integer, value * step);
    };

    let mut objective = Expression::default();
    let own = &dependents.program;
    own.objective.terms.iter().for_each(|&(column, value)| add(&mut objective, column, value));
    for &(a, b, value) in &own.objective.products {
        let [first, second] = [&encoded[a], &encoded[b]];
        objective.add_product(&first.2, &second.2, value * first.1 * second.1);
        objective.add(&first.2, value * first.1 * second.0);
        add(&mut objective, b, value * first.0);
    }
    builder.add_expression(objective);
    for (row, on_bits) in own.rows.iter().zip(&dependents.on_bits) {
        let mut sum = Expression::default();
        on_bits.terms().iter().for_each(|&(bit, value)| sum.add(&bit.into(), value));
        on_bits
            .products()
            .iter()
            .for_each(|&(a, b, value)| sum.add_product(&a.into(), &b.into(), value));
        row.sum.terms.iter().for_each(|&(column, value)| add(&mut sum, column, value));
        // An equation can be met only to within half a step of each rounded variable.
        let rounded = row.sum.terms.iter().filter(|term| is_rounded[term.0] && row.is_equation());
        let room: f64 = rounded.map(|&(column, value)| value.abs() * encoded[column].1 / 2.0).sum();
        builder.add_row(sum.within(row.limits[0] - room..=row.limits[1] + room));
    }
    Reformulation::new(builder, move |bits| bits[..count].to_vec())
}
