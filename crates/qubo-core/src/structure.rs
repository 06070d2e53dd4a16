//! Names the constraints that a search should keep by its choice of moves.

use crate::ConstraintId;

/// Variables laid out as a matrix, with 1-hot constraints along one axis and k-hot constraints
/// along the other. Each 1-hot line shares exactly one variable with each k-hot line, so it makes
/// no difference which axis is called the rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix {
    /// The lines that hold a single 1 each.
    pub one_hot: Vec<ConstraintId>,
    /// The lines across them.
    pub k_hot: Vec<ConstraintId>,
}

/// The constraints that moves keep, as groups and matrices that share no variable. All other
/// constraints are left to their penalties, and all other variables flip singly.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Structure {
    /// Constraints kept by swapping a 1 and a 0.
    pub groups: Vec<ConstraintId>,
    /// Matrices kept by four-bit moves.
    pub matrices: Vec<Matrix>,
}

impl Structure {
    /// Keeps these k-hot groups.
    pub fn of_groups(groups: Vec<ConstraintId>) -> Self {
        Self { groups, matrices: Vec::new() }
    }

    /// Keeps these 1-hot/k-hot matrices.
    pub fn of_matrices(matrices: Vec<Matrix>) -> Self {
        Self { groups: Vec::new(), matrices }
    }

    /// Every constraint that is kept.
    pub fn kept(&self) -> Vec<ConstraintId> {
        let lines = self.matrices.iter().flat_map(|m| m.one_hot.iter().chain(&m.k_hot));
        self.groups.iter().chain(lines).copied().collect()
    }
}
