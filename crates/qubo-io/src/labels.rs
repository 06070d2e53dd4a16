//! What a file says about a model besides its coefficients.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::HashMap;
use qubo_core::{Model, Variable};

use crate::values::{Value, Values};

#[derive(Clone, Debug, Default)]
pub(crate) enum Names {
    /// Every number from 0 up.
    #[default]
    FromZero,
    /// Every number from 1 up.
    FromOne,
    /// These numbers, in rising order, of a format that counts from 0.
    Numbers(Vec<u32>),
    Words(Vec<String>),
}

/// The variable that carries a constant in a file of ours, and the start of the name of the row that fixes it.
pub(crate) const CONSTANT: &str = "Constant";
pub(crate) const CONSTANT_ROW: &str = "fix_Constant";

/// Whether a tool gives this name to a fixed variable that carries the objective's constant.
pub(crate) fn carries_constant(name: &str) -> bool {
    [CONSTANT, "ONE_VAR_CONSTANT", "__dummy"].contains(&name.trim_end_matches('_'))
}

/// A model's names and sense, as in its file. A model is always minimized, so one that its file
/// maximizes is stored negated. By default, variables count from 0 and nothing is negated.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    pub(crate) names: Names,
    pub(crate) rows: Vec<String>,
    /// How many k-hot groups the integers have. They are numbered after the rows.
    pub(crate) group_count: usize,
    /// The rows of dependent variables, which are numbered after the groups.
    pub(crate) dependent_rows: Vec<String>,
    /// By a row's name, the rows of the file that have become part of it.
    pub(crate) absorbed: HashMap<String, Vec<String>>,
    pub(crate) maximizes: bool,
    pub(crate) noted_offset: f64,
    /// None if each of the file's variables is one bit.
    pub(crate) values: Option<Arc<Values>>,
    pub(crate) notes: Vec<String>,
}

impl Labels {
    /// The file's variables, each with its value in an assignment of the model's bits. A variable that
    /// only carries the objective's constant is left out.
    ///
    /// # Panics
    /// Unless there is one bit for each variable of the model.
    pub fn values(&self, bits: &[bool]) -> impl Iterator<Item = (Cow<'_, str>, f64)> {
        let shown =
            self.all_values(bits).filter(|(name, _, is_real)| !is_real || !carries_constant(name));
        shown.map(|(name, value, _)| (name, value))
    }

    /// The same with none left out, and with whether each is a constant or a slack.
    pub(crate) fn all_values(
        &self,
        bits: &[bool],
    ) -> impl Iterator<Item = (Cow<'_, str>, f64, bool)> {
        let plain = (if self.values.is_none() { bits } else { &[] }).iter().enumerate();
        let decoded = self.values.iter().flat_map(|own| own.columns.iter().zip(own.of(bits)));
        let named = decoded.filter_map(|((name, own), value)| {
            Some((name.as_deref()?.into(), value + 0.0, matches!(own, Value::Real(_))))
        });
        plain
            .map(|(index, &bit)| (self.variable(Variable::new(index)), f64::from(bit), false))
            .chain(named)
    }

    /// How each of those variables stands in the model.
    pub(crate) fn kinds(&self, model: &Model) -> Vec<Value> {
        match &self.values {
            Some(own) => {
                own.columns.iter().filter(|own| own.0.is_some()).map(|own| own.1.clone()).collect()
            }
            None => model.variables().map(|variable| Value::Bit(variable.into())).collect(),
        }
    }

    /// Sets the model's bits to these values of the file's variables, or the nearest that they can take.
    ///
    /// # Panics
    /// Unless there is one bit for each variable of the model.
    pub fn set(&self, values: &[f64], bits: &mut [bool]) {
        match &self.values {
            Some(own) => {
                let named = own.columns.iter().filter(|own| own.0.is_some());
                named.zip(values).for_each(|(own, &value)| own.1.set(value, bits));
            }
            None => bits.iter_mut().zip(values).for_each(|(bit, &value)| *bit = value > 0.5),
        }
    }

    /// What a reader should be told, such as another way in which the file could be read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// A variable's name, or its number in the file. The bits of an integer `z` are `z`, `z#1`, `z#2` and so on.
    pub fn variable(&self, variable: Variable) -> Cow<'_, str> {
        match &self.names {
            Names::FromZero => variable.index().to_string().into(),
            Names::FromOne => (variable.index() + 1).to_string().into(),
            Names::Numbers(numbers) => numbers[variable.index()].to_string().into(),
            Names::Words(words) => words[variable.index()].as_str().into(),
        }
    }

    /// The name of one of the model's rows, or of a row that a solver's result gives by its number.
    pub fn row(&self, index: usize) -> Cow<'_, str> {
        let later =
            || self.dependent_rows.get(index.checked_sub(self.rows.len() + self.group_count)?);
        self.rows.get(index).or_else(later).map_or_else(|| format!("c{index}").into(), Cow::from)
    }

    /// The names of the file's rows behind these rows of a solver's result, each once. Reading can split a
    /// row, or make one part of another.
    pub fn row_names(&self, indices: &[usize]) -> Vec<String> {
        let with_absorbed = |&index: &usize| {
            let name = self.row(index).into_owned();
            let absorbed = self.absorbed.get(&name).into_iter().flatten().cloned();
            [name].into_iter().chain(absorbed)
        };
        let mut seen = foldhash::HashSet::default();
        // The row that defines a product of several bits has no name, and is no row of the file.
        let names = indices.iter().flat_map(with_absorbed).filter(|name| !name.is_empty());
        names.filter(|name| seen.insert(name.clone())).collect()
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

    /// Whether any of the file's variables is an integer with other values than 0 and 1.
    pub(crate) fn has_integers(&self) -> bool {
        let columns = self.values.iter().flat_map(|values| &values.columns);
        columns.filter_map(|column| column.1.parts().0).any(|integer| integer.range() != (0..=1))
    }

    /// A variable's number in a format that counts from 0.
    pub(crate) fn number(&self, variable: Variable) -> usize {
        match &self.names {
            Names::Numbers(numbers) => numbers[variable.index()] as usize,
            _ => variable.index(),
        }
    }
}
