//! The neighborhood of the searches that reorder cars: `car-sequencing` on Renault's days, and the paint
//! shop's solver under a plant's own rules. Each of the two adds its objective and its acceptance rule.
//!
//! An [`Operator`] draws a [`MoveBatch`] of [`Move`]s, and an [`OperatorSelector`] learns which operators
//! are worth their time. [`Runs`] and [`Gaps`] say what a move does to the colors and to the spacing of
//! options, in a time that does not depend on its length.
//!
//! This crate may change in any release.

mod gaps;
mod move_batch;
mod moves;
mod operators;
mod runs;
mod selector;

pub use gaps::{Gaps, MAX_WINDOW, SIMD_LANES, SimpleRatio};
pub use move_batch::MoveBatch;
pub use moves::{Move, Segment};
pub use operators::{CarIndex, Classes, Operator, below};
pub use runs::Runs;
pub use selector::{OperatorSelector, OperatorStats, SelectorSettings};
