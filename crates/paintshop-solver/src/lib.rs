//! Solves a paint shop [`Instance`](paintshop_model::Instance) by any method of the catalog.
//!
//! ```
//! use paintshop_model::Generator;
//! use paintshop_solver::{Settings, solve};
//! use qubo_core::Budget;
//!
//! let instance = Generator::new(30, 3).generate(1)?;
//! let solved = solve(&instance, &Settings::default(), &Budget::start(), &|_| ())?;
//! assert!(solved.plan.is_some_and(|plan| plan.switches() < 10));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod auto;
mod buffer;
mod coats;
mod conflict;
mod impossible;
mod job;
mod lines;
mod method;
mod orders;
mod paper;
mod settings;
mod solve;
mod solved;
mod tradeoff;
mod tuning;

pub use impossible::Impossible;
pub use job::SolveError;
pub use method::{Method, Variant};
pub use paintshop_baselines::RpmtsSettings;
pub use paper::default_penalty;
pub use scatter_search::ScatterSettings;
pub use search_core::Status;
pub use settings::{Coats, Settings};
pub use solve::{Solve, solve};
pub use solved::{Conflict, Progress, Solved};

/// What the commands and `cargo xtask tune` need. It is no part of the API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::impossible::impossible_in_words;
    pub use crate::solve::solve_tuned;
    pub use crate::solved::interim;
    pub use crate::tradeoff::{Point, buffer_tradeoff, tradeoff};
    pub use crate::tuning::Tuning;
}
