//! Presolve: what is settled or simplified before the search.

pub(crate) mod infeasible;
pub(super) mod locked_runs;
pub(super) mod loose_limits;
