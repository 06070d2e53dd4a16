//! Orders a day's cars, trading assembly ratios against paint changes: the problem of the ROADEF 2005
//! challenge. All section numbers in this crate refer to Benoist, "Soft Car
//! Sequencing With Colors: Lower Bounds and Optimality Proofs", European Journal of Operational
//! Research 191, 2008, doi:10.1016/j.ejor.2007.04.035.
//!
//! ```
//! use car_sequencing::{Problem, Settings, solve};
//! use search_core::Budget;
//!
//! // In CSPLib's format: of 5 cars, 3 have an option that at most 1 in 2 may have.
//! let problem = Problem::parse_csplib("day.txt", b"5 1 2\n1\n2\n0 3 1\n1 2 0\n")?;
//! assert_eq!(problem.given()?.score().high_violations, 2);
//! let solved = solve(&problem, &Settings::default(), &Budget::start(), &|_| ())?;
//! assert_eq!(solved.sequence.objective(), 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod auto;
mod benoist;
mod bounds;
mod builder;
mod check;
mod exact;
mod files;
mod line;
mod problem;
mod score;
mod settings;
mod solve;
#[cfg(test)]
mod test_days;
mod tuning;

pub use bounds::{Bounds, bounds};
pub use check::{Invalid, Sequence};
pub use problem::Problem;
pub use score::{Criterion, Score};
pub use settings::{Method, Settings};
pub use solve::{Solved, solve};
pub use user_files::{FileError, OutputFile};

/// What the project's other crates use. It is no part of the API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::builder::{BuildError, ProblemBuilder};
    pub use crate::solve::solve_tuned;
    pub use crate::tuning::Tuning;
}
