//! What every reader and writer of users' files shares: size limits, text encodings, atomic writes,
//! and errors that name the file, the place and the cause.
//!
//! ```
//! use user_files::{Fault, decode};
//!
//! let (text, _) = decode(b"\xef\xbb\xbfred\r\n").map_err(|fault| fault.in_file("day.csv".as_ref()))?;
//! assert_eq!(text, "red\r\n");
//! let error = Fault::in_row(13, "the color is empty").in_file("day.csv".as_ref());
//! assert_eq!(error.to_string(), "day.csv, row 14: the color is empty");
//! # Ok::<(), user_files::FileError>(())
//! ```

mod error;
mod input;
mod output;
mod text;
mod words;

pub use error::{Fault, FileError, excerpt, named, printable, unknown_name};
pub use input::{extension, read, read_at_most};
pub use output::OutputFile;
pub use text::{Encoding, decode, line_ends, lines};
pub use words::{Word, check_length, count, words};
