//! The formats that list a matrix or a graph, one entry on each line.

mod read;
mod write;

pub(crate) use self::read::{is_remark, read, vartype};
pub(crate) use self::write::write;
