//! The formats that hold one matrix or graph.

pub(crate) mod dense;
pub(crate) mod entries;
pub(crate) mod market;
pub(crate) mod npy;
pub(crate) mod qs;
mod write;

pub(crate) use self::write::write;
