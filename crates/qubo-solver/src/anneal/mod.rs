//! Simulated annealing, in two forms. `single` moves one assignment with the moves that keep the
//! structure. `replicas` flips sixteen at once with vector instructions, and keeps no constraint
//! but prices them all. An iteration of either is a sweep.

mod cooling;
mod lanes;
mod layout;
mod population;
mod prices;
mod replicas;
mod single;

pub(crate) use self::cooling::Cooling;
pub(crate) use self::layout::Layout;
pub(crate) use self::replicas::anneal_replicas;
pub(crate) use self::single::anneal;
