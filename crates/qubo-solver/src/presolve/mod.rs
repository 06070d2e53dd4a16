//! What is worked out about a model before it is searched.
//!
//! `structure` finds the constraints that moves can keep, and `linear_rows` scales the rows. The others
//! each build a reformulation: `recover` states the constraints that a matrix holds as penalties, `core`
//! fixes variables by their reduced costs, and `pairs` turns rows on two variables into couplings.

mod core;
mod linear_rows;
mod pairs;
mod recover;
mod reformulation;
pub(crate) mod structure;

pub(crate) use self::core::{Duals, core, core_size};
pub(crate) use self::linear_rows::{Limits, LinearRows};
pub(crate) use self::pairs::{is_pair, pairs};
pub use self::recover::Recovered;
pub(crate) use self::{recover::Recovery, reformulation::Reformulation};
