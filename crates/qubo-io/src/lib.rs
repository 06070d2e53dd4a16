//! QUBO models in the file formats of other solvers, each by its own convention of sense, first
//! index and symmetry. `docs/qubo-user/model-files.md` describes them.
//!
//! ```
//! use qubo_io::{Format, ReadOptions};
//!
//! let mut options = ReadOptions::default();
//! options.format = Some(Format::Maxcut);
//! let (model, labels) = qubo_io::parse("path.txt", b"3 2\n1 2 5\n2 3 1\n", &options)?;
//! let middle_alone = model.evaluate(vec![false, true, false]);
//! assert_eq!(labels.value(middle_alone.energy()), 6.0);
//! # Ok::<(), qubo_io::FileError>(())
//! ```

mod detect;
mod draft;
mod format;
mod labels;
mod lp;
mod matrix;
mod mps;
mod opb;
mod options;
mod program;
mod qplib;
mod read;
mod solution;
mod values;
mod wcnf;
mod write;

pub use format::Format;
pub use labels::Labels;
pub use options::ReadOptions;
pub use read::{parse, read};
pub use user_files::FileError;
pub use write::{WriteError, penalized, write};

/// What the commands and the Python package need. It is no part of the API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::program::{Products, build};
    pub use crate::solution::{Start, parse_start, start_bits, write_sol};
}
