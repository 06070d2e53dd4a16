//! Simulated annealing, in three forms. `single` moves one assignment with the moves that keep the
//! structure. `replicas` flips sixteen at once with vector instructions, and relaxes every constraint.
//! `tempering` keeps several walks like that of `single` at fixed temperatures. An iteration of each is
//! a sweep.

mod augmented_lagrangian;
mod population;
mod replicas;
mod single;
mod tempering;

pub(crate) use self::replicas::{Replicas, independent_anneals};
pub(crate) use self::single::Single;
pub(crate) use self::tempering::Tempering;

/// The share of the flips that went uphill, among as many variables as take part. Where nearly all
/// are 0, as in a penalized one-hot model, few can ever flip at a temperature that is of use.
fn uphill_share(uphill: f64, ones: f64, trials: f64) -> f64 {
    uphill / (2.0 * ones.min(trials - ones)).max(0.002 * trials).max(1.0)
}
