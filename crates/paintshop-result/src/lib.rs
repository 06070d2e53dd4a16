//! A solver's result for a day, as JSON fields and as text for the terminal. The wording of a plan's
//! own figures is in `paintshop-io`, because the report shows them too.
//!
//! This crate serves the commands, the server and Python, and may change in any release. The JSON fields
//! themselves never do.

mod json;
mod points;
pub mod summary;

pub use json::Fields;
pub use points::{PointFields, tradeoff_point};
