//! What is worked out about a model before it is searched.
//!
//! - **Forms.** `structure` finds the constraints that moves can keep, and `linear_rows` scales the rows.
//!   `slack_bits` takes those out of equations. `form` finds the variables that others determine, and `expansion` multiplies them out.
//! - **What must hold.** `propagation` fixes what the rows force, and builds a valid point. `bound` and `root`
//!   give lower bounds, which `grid` rounds up. `conflict` explains a model that is impossible.
//! - **Reformulations.** `recover` states the constraints and products that a matrix holds as penalties. `core`
//!   fixes variables by their reduced costs, `pairs` turns rows on two variables into couplings, `partition`
//!   gives labels to the vertices of a clique partitioning, and `encoding` gives bits to dependent variables.

pub(crate) mod bound;
mod conflict;
mod core;
mod encoding;
mod expansion;
mod form;
mod grid;
mod linear_rows;
mod pairs;
mod partition;
pub(crate) mod propagation;
mod recover;
mod reformulation;
mod root;
mod slack_bits;
pub(crate) mod structure;

pub(crate) use self::core::{Duals, core, core_size};
pub(crate) use self::form::{Defined, bounded_form};
pub(crate) use self::linear_rows::{Limits, LinearRows};
pub(crate) use self::pairs::{is_pair, pairs};
pub use self::recover::Recovered;
pub(crate) use self::recover::{Recovery, find_products};
pub(crate) use self::slack_bits::{SlackBits, without_slack_bits};
pub(crate) use self::{conflict::conflict, encoding::encoding, expansion::Expansion, grid::Grid};
pub(crate) use self::{partition::partition, reformulation::Reformulation, root::Root};
