//! What every reader and writer of users' files shares: size limits, text encodings, atomic writes,
//! tables, and errors that name the file, the place and the cause.
//!
//! ```
//! use std::path::Path;
//!
//! use user_files::OutputFile;
//!
//! let error = OutputFile::new(Path::new("absent/plan.csv"), &[]).unwrap_err();
//! assert_eq!(error.to_string(), "absent/plan.csv: cannot write it: its folder does not exist");
//! ```

#[cfg(feature = "documents")]
#[doc(hidden)]
pub mod document;
mod error;
mod input;
mod output;
mod packed;
#[cfg(feature = "tables")]
#[doc(hidden)]
pub mod table;
mod text;
mod words;

pub use error::FileError;
pub use output::OutputFile;

// What the project's other crates share. It is no part of the API, and may change in any release.
#[doc(hidden)]
pub use {
    error::{Fault, excerpt, named, printable, unknown_name},
    input::{extension, read, read_at_most},
    output::{check_extension, wrong_extension},
    packed::unpack,
    text::{Encoding, decode, line_ends, lines},
    words::{Word, check_length, count, pick, words},
};
