//! What a file says about a model besides its coefficients.

use std::borrow::Cow;

use qubo_core::Variable;

#[derive(Clone, Debug)]
pub(crate) enum Names {
    /// Every number from this one up.
    From(u32),
    /// These numbers, in rising order, of a format that counts from 0.
    Numbers(Vec<u32>),
    Words(Vec<String>),
}

/// A model's names and sense, as in its file. A model is always minimized, so one that its file
/// maximizes is stored negated. By default, variables count from 0 and nothing is negated.
#[derive(Clone, Debug)]
pub struct Labels {
    pub(crate) names: Names,
    pub(crate) rows: Vec<String>,
    pub(crate) maximizes: bool,
    pub(crate) noted_offset: f64,
}

impl Default for Labels {
    fn default() -> Self {
        Self { names: Names::From(0), rows: Vec::new(), maximizes: false, noted_offset: 0.0 }
    }
}

impl Labels {
    /// A variable's name, or its number in the file.
    pub fn variable(&self, variable: Variable) -> Cow<'_, str> {
        match &self.names {
            Names::From(first) => (*first as usize + variable.index()).to_string().into(),
            Names::Numbers(numbers) => numbers[variable.index()].to_string().into(),
            Names::Words(words) => words[variable.index()].as_str().into(),
        }
    }

    /// The name of one of the model's rows.
    pub fn row(&self, index: usize) -> Cow<'_, str> {
        self.rows.get(index).map_or_else(|| format!("c{index}").into(), Cow::from)
    }

    /// Whether the file's objective is maximized.
    pub fn maximizes(&self) -> bool {
        self.maximizes
    }

    /// The file's value of a value of the model, and the other way round.
    pub fn value(&self, value: f64) -> f64 {
        // Adding 0 turns −0 into 0.
        (if self.maximizes { -value } else { value }) + 0.0
    }

    /// The constant in the comment `offset=`, or 0. Other programs ignore it, so it is no part of
    /// the objective.
    pub fn noted_offset(&self) -> f64 {
        self.noted_offset
    }

    /// A variable's number in a format that counts from 0.
    pub(crate) fn number(&self, variable: Variable) -> usize {
        match &self.names {
            Names::Numbers(numbers) => numbers[variable.index()] as usize,
            Names::From(_) | Names::Words(_) => variable.index(),
        }
    }
}
