//! Every constraint of a model as a linear row, to be read by row and by variable.

use qubo_core::Model;
use qubo_core::internal::{mean_coefficient, widest_tolerance};
use search_core::internal::Jagged;

/// Each row is divided by its mean coefficient, so that violations of different rows compare.
pub(crate) struct LinearRows {
    /// Each row's variables, with their coefficients. The model's own rows come before its groups.
    pub(crate) terms: Jagged<(u32, f64)>,
    /// Each variable's rows, in order, with its coefficients.
    pub(crate) entries: Jagged<(u32, f64)>,
    pub(crate) limits: Vec<Limits>,
}

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub(crate) least: f64,
    pub(crate) most: f64,
    /// The size of the row's largest coefficient.
    pub(crate) reach: f64,
    /// Whether all its coefficients are 1.
    pub(crate) is_cardinality: bool,
    /// A violation up to this does not count.
    tolerance: f64,
}

impl Limits {
    /// A violation below this is rounding.
    const NOISE: f64 = 1e-10;

    /// How far `sum` is from the range.
    #[inline]
    pub(crate) fn violation(&self, sum: f64) -> f64 {
        let below = self.least - sum;
        let above = sum - self.most;
        let beyond = if below > above { below } else { above };
        if beyond > self.tolerance { beyond } else { 0.0 }
    }
}

impl LinearRows {
    pub(crate) fn new(model: &Model) -> Self {
        let rows = model.all_as_rows();
        let units: Vec<f64> = rows.iter().map(mean_coefficient).collect();
        let all = rows.iter().zip(&units).enumerate().flat_map(|(id, (row, unit))| {
            row.terms().iter().map(move |&(variable, value)| (id, variable.index(), value / unit))
        });
        let terms =
            Jagged::from_pairs(rows.len(), all.clone().map(|(id, v, a)| (id, (v as u32, a))));
        let by_variable = all.map(|(id, variable, value)| (variable, (id as u32, value)));
        let limits = |id: usize| Limits {
            least: rows[id].range().start() / units[id],
            most: rows[id].range().end() / units[id],
            reach: terms[id].iter().map(|term| term.1.abs()).fold(0.0, f64::max),
            tolerance: (widest_tolerance(&rows[id]) / units[id]).max(Limits::NOISE),
            is_cardinality: terms[id].iter().all(|term| term.1 == 1.0),
        };
        let limits = (0..rows.len()).map(limits).collect();
        Self { entries: Jagged::from_pairs(model.variable_count(), by_variable), terms, limits }
    }

    /// The sum of each row.
    pub(crate) fn sums(&self, bits: &[bool]) -> Vec<f64> {
        let sum = |id| self.terms[id].iter().filter(|t| bits[t.0 as usize]).map(|t| t.1).sum();
        (0..self.limits.len()).map(sum).collect()
    }
}
