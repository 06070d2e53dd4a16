//! A buffer before the booth: from the options to the instance, and from a plan to its figures and its list of steps.

mod fields;
mod setup;
mod steps;

pub use self::fields::BufferFields;
pub(crate) use self::setup::{apply, of_options, with_buffer};
