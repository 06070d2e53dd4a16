//! The linear relaxation of a program, and a small branch and bound on it.
//!
//! It guides the search on linear models, gives their bound, and refutes rows that propagation cannot. It has
//! no cuts, so it is no match for a MIP solver where the relaxation is weak.
//!
//! `matrix` scales the program and checks bounds. `simplex` solves the relaxation, with the help of `factors`.
//! `tree` branches, and `subproblem` shrinks a program to the columns that are not fixed.
//!
//! The simplex method is our own, since the crates in pure Rust give no duals, on which each proof here
//! rests, and cannot be stopped after a given amount of work.

mod factors;
mod matrix;
mod simplex;
mod subproblem;
mod tree;

pub(crate) use self::simplex::{Ending, Simplex};
pub(crate) use self::subproblem::Subproblem;
pub(crate) use self::tree::{Judge, Tree, within_gap};
