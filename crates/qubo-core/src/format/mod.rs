//! Writes a model in the file formats of other solvers.
//!
//! Rust prints an `f64` with all its digits and never with an exponent, which dimod cannot read.

mod lp;
mod matrix;

use std::io::{self, Write};

use crate::Model;

/// The most entries that an expanded matrix may have when it is written; about 1.5 GB of text.
const MAX_TERMS: u64 = 100_000_000;

/// A file format for models.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// qbsolv's `p qubo` format: the expanded matrix, with the constant in a comment.
    Qbsolv,
    /// dimod's coordinate list: the expanded matrix, with the constant in a comment.
    Coo,
    /// The LP format: the objective, and each constraint as an equality row without a penalty.
    Lp,
}

/// Why a model was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The expanded matrix is past the limit.
    #[error(
        "the expanded matrix has about {0} entries and the limit is {MAX_TERMS}; \
         the LP format keeps the constraints unexpanded"
    )]
    TooLarge(u64),
    /// The destination failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Model {
    /// Writes the model to `out`, which should be buffered.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), WriteError> {
        match format {
            Format::Lp => lp::write(self, out)?,
            _ if self.expanded_size() > MAX_TERMS => {
                return Err(WriteError::TooLarge(self.expanded_size()));
            }
            Format::Qbsolv => matrix::write_qbsolv(self, out)?,
            Format::Coo => matrix::write_coo(self, out)?,
        }
        Ok(())
    }
}
