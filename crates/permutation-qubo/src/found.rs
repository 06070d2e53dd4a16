//! What a method finds, and why it may refuse.

use search_core::SettingError;

use crate::{FormulationError, Method};

/// A permutation, with the clusters that it was made from.
#[derive(Clone)]
pub(crate) struct Found {
    pub(crate) order: Vec<usize>,
    pub(crate) clusters: Vec<Vec<usize>>,
}

impl From<Vec<usize>> for Found {
    fn from(order: Vec<usize>) -> Self {
        Self { order, clusters: Vec::new() }
    }
}

/// Why a solve did not start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum SolveError {
    #[error(transparent)]
    Setting(#[from] SettingError),
    #[error("the method {0} is for {1}")]
    Misfit(Method, &'static str),
    #[error(
        "the method {0} takes no penalty or encoding; digital-annealer, anneal, tabu and scatter-search do"
    )]
    NoQubo(Method),
    #[error(transparent)]
    Formulation(#[from] FormulationError),
    #[error(transparent)]
    Qubo(#[from] qubo_solver::SolveError),
}
