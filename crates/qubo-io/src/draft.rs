//! The input and output of each format's reader, and the parsers for numbers that the readers share.

use qubo_core::internal::Column;
use qubo_core::{Model, ModelBuilder, ModelError, Variable};
use user_files::internal::{Fault, excerpt};

use crate::labels::Names;
use crate::{Labels, ReadOptions};

/// A file's content, unpacked.
pub(crate) struct Source<'a> {
    pub(crate) bytes: &'a [u8],
    /// Empty for a format that is no text.
    pub(crate) text: &'a str,
    pub(crate) options: &'a ReadOptions,
}

impl Source<'_> {
    /// Whether the objective is maximized, given what the file or its format says.
    pub(crate) fn maximizes(&self, own: bool) -> bool {
        self.options.maximize || (own && !self.options.minimize)
    }
}

/// A file's model, not yet built.
pub(crate) struct Draft {
    pub(crate) builder: ModelBuilder,
    pub(crate) labels: Labels,
}

impl Draft {
    /// An empty matrix.
    pub(crate) fn matrix(count: usize, names: Names, maximizes: bool) -> Result<Self, ModelError> {
        if count > ModelBuilder::MAX_VARIABLES {
            return Err(ModelError::TooManyVariables(count));
        }
        let labels = Labels { names, maximizes, ..Labels::default() };
        Ok(Self { builder: ModelBuilder::new(count), labels })
    }

    /// Adds an entry of the matrix, in the file's sense.
    pub(crate) fn add(&mut self, row: usize, column: usize, value: f64) {
        if value != 0.0 {
            let value = self.labels.value(value);
            self.builder.add_quadratic(Variable::new(row), Variable::new(column), value);
        }
    }

    pub(crate) fn build(mut self) -> Result<(Model, Labels), ModelError> {
        let model = self.builder.build()?;
        self.labels.group_count = model.constraints().len();
        Ok((model, self.labels))
    }

    pub(crate) fn note(mut self, note: Option<impl Into<String>>) -> Self {
        self.labels.notes.extend(note.map(Into::into));
        self
    }
}

/// A number of things, which may be 0.
pub(crate) fn count(word: &str) -> Result<usize, String> {
    word.parse().map_err(|_| format!("{:?} is not a count", excerpt(word)))
}

/// One of `size` things that count from 1, as its index from 0.
pub(crate) fn parse_index(word: &str, size: usize) -> Result<usize, String> {
    match word.parse::<usize>() {
        Ok(number) if (1..=size).contains(&number) => Ok(number - 1),
        _ => Err(format!("{:?} is not a number from 1 to {size}", excerpt(word))),
    }
}

/// A bound or the end of a range is infinite from this size on, as in CPLEX, HiGHS and SCIP.
pub(crate) const INFINITE: f64 = 1e20;

/// A bound or the end of a range.
pub(crate) fn limit(word: &str) -> Result<f64, String> {
    let value = match word.parse::<f64>() {
        Ok(value) if value.is_infinite() => value,
        _ => number(word)?,
    };
    Ok(if value.abs() >= INFINITE { value * f64::INFINITY } else { value })
}

/// A coefficient. The minus sign may be the typographic one, and the exponent may be Fortran's D.
pub(crate) fn number(word: &str) -> Result<f64, String> {
    let respelled = || word.replace('−', "-").replace(['D', 'd'], "e");
    let cause = match word.parse::<f64>().or_else(|_| respelled().parse()) {
        Ok(value) if value.is_finite() => return Ok(value),
        Ok(_) => "a finite number",
        Err(_) if word.contains(',') => "a number; write a decimal point, and no other separator",
        Err(_) => "a number",
    };
    Err(format!("{:?} is not {cause}", excerpt(word)))
}

/// A fault that says `what` of a variable.
pub(crate) fn column_fault(column: &Column, what: &str) -> Fault {
    let cause = format!("the variable {:?} {what}", excerpt(&column.name));
    if column.line == 0 { Fault::new(cause) } else { Fault::on_line(column.line, cause) }
}
