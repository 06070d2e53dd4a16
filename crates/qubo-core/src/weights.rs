//! Five rules for a penalty weight (Ayodele 2022, section 3, doi:10.1007/978-3-031-04148-8_11).
//!
//! A weight must be large enough that breaking a constraint does not pay, and no larger, since a search
//! then cannot cross invalid assignments. Let W be the most that a flip can change the objective along
//! its row of the matrix, and G the same for the constraints at weight 1. Then VLM = max W,
//! MOMC = max W / min G, and MOC = max W / G, over the flips with G above 0.

use std::fmt;
use std::str::FromStr;

use search_core::SettingError;

use crate::builder::with_constraints_of;
use crate::{Model, ModelBuilder, ModelError, Row};

/// A penalty weight: a number, or the rule that gives one. It parses from its lower-case name.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Weight {
    /// The sum of the objective's coefficients.
    Ub,
    /// The largest of them.
    Mqc,
    /// The largest change that a flip makes along its row of the matrix.
    Vlm,
    /// VLM over the least such change of the constraints.
    Momc,
    /// The largest ratio of the two changes.
    Moc,
    /// This number, above 0.
    Fixed(f64),
}

impl Weight {
    /// The rules, by name.
    pub const RULES: [(&str, Self); 5] = [
        ("ub", Self::Ub),
        ("mqc", Self::Mqc),
        ("vlm", Self::Vlm),
        ("momc", Self::Momc),
        ("moc", Self::Moc),
    ];

    /// The number to use; `weights` is only called for a rule. One that gives 0 or less, as on a
    /// flat objective, gives 1 instead.
    pub fn resolve(self, weights: impl FnOnce() -> Weights) -> f64 {
        match self {
            Self::Fixed(number) => number,
            rule => Some(weights().get(rule)).filter(|&weight| weight > 0.0).unwrap_or(1.0),
        }
    }
}

impl FromStr for Weight {
    type Err = SettingError;

    fn from_str(text: &str) -> Result<Self, SettingError> {
        let rule =
            Self::RULES.iter().find(|(name, _)| text.eq_ignore_ascii_case(name)).map(|rule| rule.1);
        let number = text.parse().ok().filter(|number: &f64| number.is_finite() && *number > 0.0);
        let error = SettingError::new("the penalty", "ub, mqc, vlm, momc, moc or a number above 0");
        rule.or(number.map(Self::Fixed)).ok_or(error)
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Self::RULES.iter().find(|(_, rule)| rule == self) {
            Some((name, _)) => name.fmt(formatter),
            None => self.resolve(Weights::default).fmt(formatter),
        }
    }
}

/// One row of an upper-triangular matrix, as far as the weights depend on it.
#[derive(Clone, Copy, Debug)]
pub struct UpperRow {
    diagonal: f64,
    negative: f64,
    positive: f64,
    largest: f64,
}

impl UpperRow {
    /// The row with these entries right of the diagonal.
    pub fn new(diagonal: f64, entries: impl IntoIterator<Item = f64>) -> Self {
        let mut row = Self { diagonal, negative: 0.0, positive: 0.0, largest: 0.0 };
        for value in entries {
            row.negative += value.min(0.0);
            row.positive += value.max(0.0);
            row.largest = row.largest.max(value);
        }
        row
    }

    /// The same row with another entry on the diagonal.
    #[must_use]
    pub fn with_diagonal(self, diagonal: f64) -> Self {
        Self { diagonal, ..self }
    }

    /// Counts this row of the objective in `weights`, with the same variable's row of the constraints
    /// at weight 1.
    pub fn add_to(self, weights: &mut Weights, constraints: Self) {
        weights.ub += self.diagonal + self.negative + self.positive;
        weights.mqc = weights.mqc.max(self.diagonal).max(self.largest);
        for (change, violation) in self.changes().into_iter().zip(constraints.changes()) {
            weights.vlm = weights.vlm.max(change);
            if violation > 0.0 {
                weights.moc = weights.moc.max((change / violation).abs());
                if weights.least_violation == 0.0 || violation < weights.least_violation {
                    weights.least_violation = violation;
                }
            }
        }
    }

    /// Ayodele's W: the most that clearing the variable, and setting it, can add.
    fn changes(self) -> [f64; 2] {
        [-self.diagonal - self.negative, self.diagonal + self.positive]
    }
}

/// The value of every rule for one model.
///
/// As published, a row ignores its variable's couplings to lower-numbered ones. So VLM, MOMC and MOC
/// depend on the numbering, and none of the five proves that the lowest energy is valid.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Weights {
    ub: f64,
    mqc: f64,
    vlm: f64,
    moc: f64,
    /// Ayodele's γ; 0 while the constraints have no positive change.
    least_violation: f64,
}

impl Weights {
    /// A rule's value as published, unrounded.
    pub fn get(&self, weight: Weight) -> f64 {
        match weight {
            Weight::Ub => self.ub,
            Weight::Mqc => self.mqc,
            Weight::Vlm => self.vlm,
            Weight::Momc => self.vlm / self.least_violation.max(1.0),
            Weight::Moc => self.moc,
            Weight::Fixed(number) => number,
        }
    }
}

impl Model {
    /// The weights for its k-hot constraints and k-hot rows.
    pub fn weights(&self) -> Weights {
        // For each variable, its diagonal entry and the sum of those to the right.
        let mut constraints = vec![[0.0; 2]; self.variable_count()];
        for row in self.all_as_rows() {
            let Some(k) = row.as_k_hot() else { continue };
            for (variable, later) in row.variables().zip((0..row.terms().len()).rev()) {
                constraints[variable.index()][0] += 1.0 - 2.0 * k as f64;
                constraints[variable.index()][1] += 2.0 * later as f64;
            }
        }
        let mut weights = Weights::default();
        for (variable, [diagonal, right]) in self.variables().zip(constraints) {
            let later = self.couplings(variable).iter().filter(|pair| pair.0 > variable);
            let objective = UpperRow::new(self.linear[variable.index()], later.map(|pair| pair.1));
            objective.add_to(&mut weights, UpperRow::new(diagonal, [right]));
        }
        weights
    }

    /// The same model with every k-hot constraint and k-hot row as a penalty of this weight. Other
    /// rows stay rows.
    pub fn penalized(self, weight: f64) -> Result<Self, ModelError> {
        let mut constraints = ModelBuilder::new(self.variable_count());
        for row in self.all_as_rows() {
            match Row::as_k_hot(&row) {
                Some(k) => _ = constraints.add_k_hot(row.variables().collect(), k, weight),
                None => constraints.add_row(row),
            }
        }
        with_constraints_of(self, constraints)
    }
}
