//! A model as a program on values, and the variables of it that others determine.

use qubo_core::Model;
use qubo_core::internal::{
    Constraint, Definition, IntegerForm, Kind, Program, complete, dependents, find_definitions,
};

use super::grid::common_step;

/// A program, with a definition for each column that need not be searched.
pub(crate) struct Defined {
    /// Its equations may have been split, in a way that keeps the optimum.
    pub(crate) program: Program,
    /// Each comes after those that it reads.
    pub(crate) definitions: Vec<Definition>,
}

impl Defined {
    /// The definitions that a program's own rows give, and these `further_rows`.
    pub(crate) fn of(program: &Program, further_rows: &[Constraint]) -> Self {
        let mut program = program.clone();
        program.rows.extend_from_slice(further_rows);
        let definitions = find_definitions(&mut program, false);
        Self { program, definitions }
    }

    /// Gives each dependent column its value.
    pub(crate) fn complete(&self, values: &mut [f64]) {
        complete(&self.program, &self.definitions, values, |_| 0.0);
    }
}

/// The model's form, in which each variable without bits has the finite bounds that its definition implies.
/// This also returns a step for each column, of which all its values are multiples; 0 if none is known.
pub(crate) fn bounded_form(model: &Model) -> (IntegerForm, Vec<f64>) {
    let mut form = IntegerForm::of(model);
    let program = &mut form.program;
    let mut steps = vec![1.0; program.columns.len()];
    let Some(dependents) = dependents(model) else { return (form, steps) };
    let first_row = program.rows.len() - dependents.program.rows.len();
    for own in &dependents.definitions {
        let rows = own.rows.iter().map(|&(row, value)| (first_row + row, value)).collect();
        let definition =
            Definition { column: form.integers.len() + own.column, rest: own.rest, rows };
        let column = definition.column;
        if program.columns[column].kind != Kind::Continuous {
            continue;
        }
        // The value is least if each row needs as little as it can, and greatest if each needs the most.
        let others = |program: &Program, row: usize| {
            program.rows[row]
                .sum
                .range(|at| if at == column { [0.0; 2] } else { program.columns[at].bounds })
        };
        let [least, most] = [0, 1].map(|end| {
            definition
                .value(program, |row, value| others(program, row)[end ^ usize::from(value > 0.0)])
        });
        steps[column] = step_of(program, &definition, &steps);
        let is_whole = steps[column] > 0.0 && steps[column].fract() == 0.0;
        let margin = if is_whole { 0.0 } else { 1e-9 * (1.0 + least.abs().max(most.abs())) };
        let bounds = &mut program.columns[column].bounds;
        *bounds = [(least - margin).max(bounds[0]), (most + margin).min(bounds[1])];
    }
    (form, steps)
}

/// A dependent value is a bound, or a limit less the other terms of a row, over the coefficient.
fn step_of(program: &Program, definition: &Definition, steps: &[f64]) -> f64 {
    let mut parts: Vec<f64> = program.columns[definition.column].bounds.into();
    for &(row, coefficient) in &definition.rows {
        let Constraint { sum, limits, .. } = &program.rows[row];
        let others = sum.terms.iter().filter(|term| term.0 != definition.column);
        if others.clone().any(|term| steps[term.0] == 0.0) {
            return 0.0;
        }
        let terms = others.map(|&(column, value)| value * steps[column]);
        let all = terms.chain(sum.products.iter().map(|product| product.2)).chain(*limits);
        parts.extend(all.map(|part| part / coefficient));
    }
    common_step(parts.into_iter().filter(|part| part.is_finite()).chain([1.0]))
}
