//! The solver from outside. As unit tests, these would make every build compile the searches twice.

mod methods;
mod published;
#[path = "../../src/test_days.rs"]
mod test_days;

// `test_days` finds these at the root of either crate.
use car_sequencing::{Criterion, Problem, Score, internal};
