//! What every search shares, whatever it solves: a budget that says when to stop, seeded random
//! streams, and the outcome that it returns.
//!
//! ```
//! use rand::RngExt;
//! use search_core::{Budget, Outcome, Stop, stream};
//!
//! // The smallest search there is: draw numbers, and keep the lowest.
//! let budget = Budget::start().with_iterations(1000).with_target(0.05);
//! let (mut random, mut lowest, mut draws) = (stream(0, 0), 1.0f64, 0);
//! let outcome = loop {
//!     if let Some(stop) = budget.exhausted(draws, Some(lowest)) {
//!         break Outcome::new(lowest, stop, draws, draws);
//!     }
//!     lowest = lowest.min(random.random());
//!     draws += 1;
//! };
//! assert_eq!(outcome.stop, Stop::Target);
//! ```

mod budget;
mod cooling;
mod heuristic;
mod incumbent;
mod jagged;
mod outcome;
mod portfolio;
mod random;
mod setting;
#[cfg(test)]
mod tests;
mod tuning;
mod workers;

pub use budget::{Budget, Interrupt, Observer, Stop};
pub use outcome::{Outcome, Status};
pub use random::{Stream, stream};
pub use setting::SettingError;

/// What the project's other crates share. It is no part of the API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::budget::affordable;
    pub use crate::cooling::{Cooling, Thermostat, geometric, linear};
    pub use crate::heuristic::{Found, Heuristic, SharedState, Task};
    pub use crate::incumbent::{Incumbent, Rank};
    pub use crate::jagged::Jagged;
    pub use crate::outcome::conclude;
    pub use crate::portfolio::Portfolio;
    pub use crate::random::{exponential, two_below};
    pub use crate::workers::{on_plain_threads, on_threads, workers_for};
}
