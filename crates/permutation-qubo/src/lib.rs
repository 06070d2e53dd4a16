//! The traveling salesman, quadratic assignment and flow shop problems as permutation QUBOs.
//! `docs/researcher/permutations.md` is the manual.
//!
//! ```
//! use permutation_qubo::{Problem, Settings, solve};
//! use qubo_core::Budget;
//!
//! let square = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 5 5\n3 0 5\n4 5 0";
//! let problem = Problem::parse("square.tsp", square.as_bytes())?;
//! let solved = solve(&problem, &Settings::default(), &Budget::start(), &|_| ())?;
//! assert_eq!(solved.objective, Some(20));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod auto;
mod direct;
mod enumerate;
mod files;
mod formulation;
mod found;
mod hybrid;
mod picture;
mod problem;
mod settings;
mod solve;
mod tuning;

pub use formulation::{Formulation, FormulationError};
pub use found::SolveError;
pub use hybrid::QuboSolver;
pub use problem::{Kind, Problem};
pub use settings::{Encoding, Method, Settings, Tuner};
pub use solve::{Solved, solve, solve_with};
pub use user_files::FileError;

/// What the project's other crates use. It is no part of the API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::hybrid::{Features, Network, Subproblem};
    pub use crate::problem::{inverse, job_distance};
    pub use crate::solve::solve_tuned;
    pub use crate::tuning::Tuning;
}
