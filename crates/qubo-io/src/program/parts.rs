//! Variables, constraints and an objective, as a reader collects them.

use qubo_core::internal::Polynomial;
use user_files::internal::{Fault, excerpt};

/// What values a variable takes between its bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// 0 and 1.
    Binary,
    /// −1 and 1.
    Spin,
    /// Whole numbers.
    Integer,
    /// Any number. It must be a constant or the slack of one row.
    Continuous,
}

/// A variable.
#[derive(Clone, Debug)]
pub struct Column {
    /// Its name in results and messages.
    pub name: String,
    /// Where it first stands; 0 if it is from no file.
    pub line: usize,
    /// Its kind.
    pub kind: Kind,
    /// Its least and its greatest value, which may be infinite.
    pub bounds: [f64; 2],
}

impl Column {
    /// As every format has it until told otherwise: continuous, and not negative.
    pub(crate) fn new(name: &str, line: usize) -> Self {
        Self { name: name.into(), line, kind: Kind::Continuous, bounds: [0.0, f64::INFINITY] }
    }

    pub(crate) fn fault(&self, what: &str) -> Fault {
        let cause = format!("the variable {:?} {what}", excerpt(&self.name));
        if self.line == 0 { Fault::new(cause) } else { Fault::on_line(self.line, cause) }
    }
}

/// A sum of columns that must lie in a range.
#[derive(Clone, Debug)]
pub struct Constraint {
    /// Its name in messages.
    pub name: String,
    /// A column may stand in several of its terms, in any order.
    pub sum: Polynomial,
    /// The least and the greatest sum.
    pub limits: [f64; 2],
}

impl Constraint {
    pub(crate) fn free(name: String) -> Self {
        Self { name, sum: Polynomial::default(), limits: [f64::NEG_INFINITY, f64::INFINITY] }
    }
}

/// Variables, an objective and constraints.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The variables, by their numbers in the sums.
    pub columns: Vec<Column>,
    /// In its own sense.
    pub objective: Polynomial,
    /// Whether the objective is maximized.
    pub maximizes: bool,
    /// The constraints.
    pub rows: Vec<Constraint>,
}
