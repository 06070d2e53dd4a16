//! The command line tools: they parse flags, call a library and print.
//!
//! This library only lets the binaries share code and has no API. Programs use `paintshop-solver`.

mod paint;
mod permutation;
mod qubo;
mod sequencing;
mod shell;

#[doc(hidden)]
pub use paint::{khot_tabu, maintain_color, paintshop, rpmts, scatter_search};
#[doc(hidden)]
pub use permutation::permutation_qubo;
#[doc(hidden)]
pub use qubo::qubo;
#[doc(hidden)]
pub use sequencing::car_sequencing;
