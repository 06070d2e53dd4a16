//! From a model's bits to the values of the variables that its author wrote, and back.

use std::sync::Arc;

use qubo_core::Integer;
use qubo_core::internal::{Dependents, Polynomial};

#[derive(Clone, Debug)]
pub(crate) enum Value {
    /// A variable that its file calls binary.
    Bit(Integer),
    Integer(Integer),
    /// Twice the bit, less 1.
    Spin(Integer),
    /// A continuous variable between these bounds: a constant if they are equal, and else a slack or unused.
    Real([f64; 2]),
    /// The model's dependent variable of this number.
    Dependent(usize),
}

impl Value {
    /// As factor · integer + shift. A slack starts at the value that is nearest to 0.
    pub(crate) fn parts(&self) -> (Option<&Integer>, f64, f64) {
        match self {
            Self::Bit(integer) | Self::Integer(integer) => (Some(integer), 1.0, 0.0),
            Self::Spin(bit) => (Some(bit), 2.0, -1.0),
            Self::Real([least, most]) => (None, 0.0, least.max(0.0).min(*most)),
            Self::Dependent(_) => (None, 0.0, 0.0),
        }
    }

    pub(crate) fn dependent(&self) -> Option<usize> {
        if let Self::Dependent(number) = *self { Some(number) } else { None }
    }

    /// Sets its bits, if it has any, to the value that it can take nearest to `value`.
    pub(crate) fn set(&self, value: f64, bits: &mut [bool]) {
        if let (Some(integer), factor, shift) = self.parts() {
            integer.set(bits, ((value - shift) / factor).round() as i64);
        }
    }
}

/// A row with its slacks still in it.
#[derive(Clone, Debug)]
pub(crate) struct SlackRow {
    pub(crate) sum: Polynomial,
    pub(crate) limits: [f64; 2],
}

#[derive(Debug)]
pub(crate) struct Values {
    /// Each with its name, unless a reader has added it.
    pub(crate) columns: Vec<(Option<String>, Value)>,
    pub(crate) dependents: Option<Arc<Dependents>>,
    pub(crate) slack_rows: Vec<SlackRow>,
}

impl Values {
    /// The value of each column. Each slack moves as far as its bounds allow to make its row hold.
    pub(crate) fn of(&self, bits: &[bool]) -> Vec<f64> {
        let dependent = self.dependents.as_ref().map_or(Vec::new(), |own| own.at(bits).values);
        let value = |(_, value): &(_, Value)| {
            if let Value::Dependent(number) = *value {
                return dependent[number];
            }
            let (integer, factor, shift) = value.parts();
            shift + integer.map_or(0.0, |integer| factor * integer.value(bits) as f64)
        };
        let mut values: Vec<f64> = self.columns.iter().map(value).collect();
        for SlackRow { sum, limits: [lower, upper] } in &self.slack_rows {
            let Polynomial { terms, products, .. } = sum;
            let mut sum = terms.iter().map(|&(column, value)| value * values[column]).sum::<f64>()
                + products.iter().map(|&(a, b, value)| value * values[a] * values[b]).sum::<f64>();
            for &(column, value) in terms {
                if let Value::Real([least, most]) = self.columns[column].1 {
                    let wanted = values[column] + (sum.max(*lower).min(*upper) - sum) / value;
                    let before =
                        std::mem::replace(&mut values[column], wanted.max(least).min(most));
                    sum += value * (values[column] - before);
                }
            }
        }
        values
    }
}
