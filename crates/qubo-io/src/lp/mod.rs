//! The LP format, with a quadratic objective and rows. The reader makes one
//! pass and keeps no tree, since models have millions of terms, and each fault names its line.

mod cursor;
mod names;
mod read;
mod tokens;
mod write;

pub(crate) use self::read::read;
pub(crate) use self::tokens::starts_file;
pub(crate) use self::write::write;
