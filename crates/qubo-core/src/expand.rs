//! Multiplies the penalties out into one upper-triangular matrix, for export and for tests.
//!
//! Since x² = x, the penalty P · (k − Σx)² is P · k², plus P · (1 − 2k) for each variable, plus 2P for
//! each two of them (Debevere et al. 2023, equation 3, doi:10.1109/ACCESS.2023.3313102).

use crate::{Model, ModelBuilder, ModelError, Variable};

/// An entry of the expanded matrix: it adds `value` · x\[row\] · x\[column\] to the energy, once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    /// The lower variable.
    pub row: Variable,
    /// The higher variable, or the same one on the diagonal.
    pub column: Variable,
    /// The coefficient.
    pub value: f64,
}

impl Model {
    /// The constant that the expanded matrix leaves out of the energy.
    pub fn expanded_offset(&self) -> f64 {
        self.offset() + self.constraints.iter().map(|c| c.weight * (c.k * c.k) as f64).sum::<f64>()
    }

    /// The expanded matrix, row by row: every diagonal entry, and each entry above the diagonal
    /// that is not 0. Only one row is in memory at a time. The model's [`rows`](Self::rows) have no
    /// such form, and are left out.
    pub fn expanded_terms(&self) -> impl Iterator<Item = Term> {
        self.variables().flat_map(|row| {
            std::iter::once(self.expanded_diagonal(row)).chain(self.expanded_couplings(row))
        })
    }

    /// The expanded matrix as a model without constraints, which has the same energies.
    pub fn expanded(&self) -> Result<Self, ModelError> {
        let mut builder = ModelBuilder::new(self.variable_count());
        builder.dependents.clone_from(&self.dependents);
        builder.add_offset(self.expanded_offset());
        for Term { row, column, value } in self.expanded_terms() {
            builder.add_quadratic(row, column, value);
        }
        builder.build()
    }

    /// An upper bound on the number of [`expanded_terms`](Self::expanded_terms), without expanding.
    pub fn expanded_size(&self) -> u64 {
        let sizes = self.constraints.iter().map(|c| c.variables.len() as u64);
        let squared: u64 = sizes.map(|size| size * size.saturating_sub(1) / 2).sum();
        (self.variable_count() + self.coupling_count()) as u64 + squared
    }

    fn expanded_diagonal(&self, row: Variable) -> Term {
        let constraints = self.memberships(row).iter().map(|id| &self.constraints[id.index()]);
        let penalties: f64 = constraints.map(|c| c.weight * (1.0 - 2.0 * c.k as f64)).sum();
        Term { row, column: row, value: self.linear[row.index()] + penalties }
    }

    fn expanded_couplings(&self, row: Variable) -> Vec<Term> {
        let mut entries = self.couplings(row).to_vec();
        for constraint in self.memberships(row).iter().map(|id| &self.constraints[id.index()]) {
            entries.extend(constraint.variables.iter().map(|&v| (v, 2.0 * constraint.weight)));
        }
        entries.retain(|&(column, _)| column > row);
        entries.sort_by_key(|&(column, _)| column);
        entries
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| Term { row, column: same[0].0, value: same.iter().map(|e| e.1).sum() })
            .filter(|term| term.value != 0.0)
            .collect()
    }
}
