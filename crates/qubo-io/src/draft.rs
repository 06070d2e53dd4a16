//! What the reader of each format gets and gives, and the numbers that it reads.

use qubo_core::{ModelBuilder, ModelError, Variable};
use user_files::{Fault, excerpt};

use crate::labels::Names;
use crate::{Labels, ReadOptions};

/// The reader of one format.
pub(crate) type Reader = fn(&Source) -> Result<Draft, Fault>;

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
        Ok(Self {
            builder: ModelBuilder::new(count),
            labels: Labels { names, maximizes, ..Labels::default() },
        })
    }

    /// Adds an entry of the matrix, in the file's sense.
    pub(crate) fn add(&mut self, row: usize, column: usize, value: f64) {
        if value != 0.0 {
            self.builder.add_quadratic(
                Variable::new(row),
                Variable::new(column),
                self.labels.value(value),
            );
        }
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

/// One of `size` things that count from 1, as its place from 0.
pub(crate) fn place(word: &str, size: usize) -> Result<usize, String> {
    let number = word.parse::<usize>().ok().filter(|number| (1..=size).contains(number));
    number
        .map(|number| number - 1)
        .ok_or_else(|| format!("{:?} is not a number from 1 to {size}", excerpt(word)))
}

/// A bound or the end of a range. From 10³⁰ on it is infinite.
pub(crate) fn limit(word: &str) -> Result<f64, String> {
    let value = word
        .parse::<f64>()
        .ok()
        .filter(|value| value.is_infinite())
        .map_or_else(|| number(word), Ok)?;
    Ok(if value.abs() >= 1e30 { value * f64::INFINITY } else { value })
}

/// A coefficient. The minus sign may be the typographic one.
pub(crate) fn number(word: &str) -> Result<f64, String> {
    match word.parse::<f64>().or_else(|_| word.replace('−', "-").parse()) {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => Err(format!("{:?} is not a finite number", excerpt(word))),
        Err(_) if word.contains(',') => Err(format!(
            "{:?} is not a number; write a decimal point, and no other separator",
            excerpt(word)
        )),
        Err(_) => Err(format!("{:?} is not a number", excerpt(word))),
    }
}
