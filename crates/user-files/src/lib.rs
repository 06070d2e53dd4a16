//! Reads and writes users' files: size limits, text encodings, atomic writes, tables, and errors that
//! name the file, the place and the cause.
//!
//! ```
//! use std::path::Path;
//!
//! use user_files::OutputFile;
//!
//! let error = OutputFile::new(Path::new("absent/plan.csv"), &[]).unwrap_err();
//! assert_eq!(error.to_string(), "absent/plan.csv: cannot write it: its folder does not exist");
//! ```

mod compressed;
mod diagnostic;
#[cfg(feature = "documents")]
mod document;
mod error;
mod input;
mod output;
#[cfg(feature = "tables")]
mod table;
mod text;
mod words;

pub use error::FileError;
pub use output::OutputFile;

/// What the project's other crates share. It is no part of the API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::compressed::unpack;
    pub use crate::diagnostic::{Diagnostic, Fault, Level};
    pub use crate::error::{ErrorParts, FileError, excerpt, named, printable, unknown_name};
    pub use crate::input::{extension, read, read_and, read_at_most};
    pub use crate::output::{OutputFile, check_extension, is_same_output, wrong_extension};
    pub use crate::text::{Encoding, decode, line_ends, lines};
    pub use crate::words::{Word, check_length, count, pick, words};

    /// Files of keys and values, in JSON or TOML.
    #[cfg(feature = "documents")]
    pub mod document {
        pub use crate::document::*;
    }

    /// Delimited text and workbooks.
    #[cfg(feature = "tables")]
    pub mod table {
        pub use crate::table::*;
    }
}
