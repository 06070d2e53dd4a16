//! Takes a solve from its settings to its result.
//!
//! `solver` sets the budget and splits it among the reads. `reads` presolves, and either proves the
//! answer or runs a `portfolio` of the heuristics that `methods` lists. `reformulated` and `recovered`
//! search the reformulations that presolve builds.

mod methods;
mod portfolio;
mod reads;
mod recovered;
mod reformulated;
pub(crate) mod solver;
