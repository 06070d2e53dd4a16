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
}
