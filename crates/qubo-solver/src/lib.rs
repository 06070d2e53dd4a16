//! Solves any QUBO model with constraints, without a penalty weight from the user. K-hot
//! groups and 1-hot/k-hot matrices are found among the rows and kept by the moves; all other rows
//! get adaptive penalties. Where a model is one matrix with its penalties folded in, the constraints are
//! recovered from the couplings.
//!
//! ```
//! use qubo_core::{Budget, ModelBuilder, Row, Variable};
//! use qubo_solver::{Settings, Solver};
//!
//! // Choose 10 of 40 places on a ring, as close together as possible.
//! let mut builder = ModelBuilder::new(40);
//! for place in 0..40 {
//!     builder.add_quadratic(Variable::new(place), Variable::new((place + 1) % 40), -1.0);
//! }
//! builder.add_row(Row::new((0..40).map(|place| (Variable::new(place), 1.0)).collect(), 10.0..=10.0));
//!
//! let solver = Solver::new(builder.build()?)?;
//! let solved = solver.solve(&Settings::default(), &Budget::start(), &|_| ())?;
//! assert_eq!(solved.best.objective(), Some(-9.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod driver;
mod elimination;
mod presolve;
mod relaxation;
mod searches;
mod settings;
mod solved;
#[cfg(test)]
mod tests;
mod tuning;

pub use driver::solver::{SolveError, Solver};
pub use presolve::Recovered;
pub use searches::DigitalAnnealer;
pub use settings::{Method, Settings};
pub use solved::Solved;

/// What the commands, the Python package and `cargo xtask tune` need. It is no part of the API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::driver::solver::{sample_from_parts, solve_tuned, with_penalty};
    pub use crate::tuning::Tuning;
}
