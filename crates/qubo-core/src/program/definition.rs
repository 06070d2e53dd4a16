//! The value of a *dependent* variable, which is one that other variables determine.
//!
//! All kinds have one form: the variable rests at one of its bounds, and its defining rows push it away
//! from there just as far as they need. A makespan is pushed up by the load of each machine, a shortfall
//! by its demand, and a product or a total by its equation.

use super::{Column, Constraint, Program};

/// How a column follows from others.
#[derive(Clone, Debug)]
pub struct Definition {
    /// The dependent column.
    pub column: usize,
    /// The bound at which it rests: 0 for the lower one, and 1 for the upper.
    pub rest: usize,
    /// Its defining rows, each with its coefficient there.
    pub rows: Vec<(usize, f64)>,
}

impl Definition {
    /// +1 if its rows push it up, and −1 if they push it down.
    #[inline]
    pub fn direction(&self) -> f64 {
        if self.rest == 0 { 1.0 } else { -1.0 }
    }

    /// The limit that pushes it, of a row in which it has this coefficient.
    #[inline]
    pub fn pushing_side(&self, coefficient: f64) -> usize {
        self.rest ^ usize::from(coefficient < 0.0)
    }

    /// The value to which one row pushes it, if the row's other terms add up to `others`.
    #[inline]
    pub fn needed(&self, column: &Column, row: &Constraint, coefficient: f64, others: f64) -> f64 {
        let exact = (row.limits[self.pushing_side(coefficient)] - others) / coefficient;
        if !column.is_discrete() {
            return exact;
        }
        let direction = self.direction();
        direction * (direction * exact - row.tolerance() / coefficient.abs()).ceil() + 0.0
    }

    /// Its value, given what the other terms of a row add up to. That is told the row and the coefficient.
    /// A value stays within the bounds, even if a row then breaks.
    #[inline]
    pub fn value(&self, program: &Program, mut others: impl FnMut(usize, f64) -> f64) -> f64 {
        let column = &program.columns[self.column];
        let direction = self.direction();
        let farthest = column.bounds[1 - self.rest];
        let mut value = column.bounds[self.rest];
        for &(row, coefficient) in &self.rows {
            let others = others(row, coefficient);
            let needed = self.needed(column, &program.rows[row], coefficient, others);
            if direction * needed >= direction * farthest {
                return farthest;
            } else if direction * needed > direction * value {
                value = needed;
            }
        }
        // With no row and no bound to hold it, any value will do.
        if value.is_finite() { value } else { column.bounds[0].max(0.0).min(column.bounds[1]) }
    }
}

/// Gives each dependent column its value. `offset` has what a row holds beside its sum.
pub fn complete(
    program: &Program,
    definitions: &[Definition],
    values: &mut [f64],
    offset: impl Fn(usize) -> f64,
) {
    for definition in definitions {
        values[definition.column] = 0.0;
        values[definition.column] =
            definition.value(program, |row, _| offset(row) + program.rows[row].sum.at(values));
    }
}
