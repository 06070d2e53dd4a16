//! The result of a solve.

use qubo_core::{Solution, Status, Stop};

use crate::Recovered;

/// What a [`Solver`](crate::Solver) found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solved {
    /// The best valid solution; if there is none, the least bad assignment.
    pub best: Solution,
    /// Whether that is valid, and proved optimal.
    pub status: Status,
    /// Whether it is proved that no assignment is valid.
    pub is_impossible: bool,
    /// Why the search ended.
    pub stop: Stop,
    /// The work done. An iteration of any method weighs about one move for each variable.
    pub iterations: u64,
    /// How many moves were weighed.
    pub evaluations: u64,
    /// The constraints that `auto` found as penalties in a model that states none.
    pub recovered: Option<Recovered>,
    /// No valid solution has a lower objective. None if no solution can exist.
    pub bound: Option<f64>,
    /// If no solution can exist, constraints that cannot hold together. They are numbered as in
    /// [`Model::all_as_rows`](qubo_core::Model::all_as_rows) of the model that the solver was given, and the
    /// rows of variables without bits follow. A file's labels give their names.
    pub conflict: Vec<usize>,
    /// The constraints that `best` breaks, numbered in the same way.
    pub broken_rows: Vec<usize>,
    /// As many of the best distinct valid solutions that were found as the settings ask for, `best` first.
    pub solutions: Vec<Solution>,
}
