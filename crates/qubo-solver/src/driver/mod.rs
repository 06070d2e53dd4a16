//! Takes a solve from its settings to its result.
//!
//! `solver` is the entry point, and explains a result without a valid solution. `fixing` leaves out the
//! variables that the rows force, or that a start gives. `reads` splits the budget among the reads, each of
//! which follows the `approach` that presolve has chosen: a proof, or a `portfolio` of the heuristics that
//! `methods` lists. `reformulated` and `recovered` search the reformulations that presolve builds, and
//! `alternatives` collects further solutions.

mod alternatives;
mod approach;
mod fixing;
mod methods;
pub(crate) mod portfolio;
mod reads;
mod recovered;
mod reformulated;
pub(crate) mod solver;
