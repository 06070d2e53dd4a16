//! Errors that name the file, the place and the cause.

use std::fmt::Display;
use std::path::Path;

use crate::diagnostic::{Diagnostic, Fault};

/// A known name is suggested only if its Jaro similarity to the unknown one is above this.
const MIN_SIMILARITY: f64 = 0.7;
/// A message quotes this many characters of a user's text.
const EXCERPT_LENGTH: usize = 60;

/// A file that cannot be read or written: `orders.csv, row 14: the color is empty`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}: {}", .0.location, .0.cause)]
pub struct FileError(Box<ErrorParts>);

/// What a [`FileError`] is made of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ErrorParts {
    /// The name of the file.
    pub file: String,
    /// The file and the place in it: `orders.csv, row 14`.
    pub location: String,
    /// The error as data.
    pub diagnostic: Diagnostic,
    /// The texts that [`FileError::place`] and [`FileError::cause`] return.
    place: Option<String>,
    cause: String,
}

impl From<FileError> for ErrorParts {
    fn from(error: FileError) -> Self {
        *error.0
    }
}

impl FileError {
    /// An error about a file as a whole. The path `-` is standard input.
    pub fn new(file: &Path, cause: impl Display) -> Self {
        Fault::new(cause).in_file(file)
    }

    /// Where in the file the fault is, such as `row 14`, if it has a place.
    pub fn place(&self) -> Option<&str> {
        self.0.place.as_deref()
    }

    /// What is wrong there.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }
}

impl Fault {
    /// Turns this fault into an error of the file at `path`.
    pub fn in_file(self, path: &Path) -> FileError {
        let file = if path == "-" { "standard input".into() } else { path.display().to_string() };
        let place = self.place.words();
        let location = place.as_ref().map_or(file.clone(), |place| format!("{file}, {place}"));
        let cause = self.to_string();
        FileError(Box::new(ErrorParts { file, location, diagnostic: self, place, cause }))
    }
}

/// The message for a `name` that is not among the `known`. It suggests the most similar one, if any.
pub fn unknown_name(kind: &str, name: &str, known: &[&str]) -> String {
    let name = excerpt(name);
    let likeness = |other: &str| strsim::jaro(&name.to_lowercase(), other);
    let nearest = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    match nearest.filter(|nearest| likeness(nearest) > MIN_SIMILARITY) {
        Some(nearest) => format!("unknown {kind} {name:?}; did you mean {nearest:?}?"),
        None => format!("unknown {kind} {name:?}; expected one of {}", known.join(", ")),
    }
}

/// The start of a user's text, short enough for a message.
pub fn excerpt(text: &str) -> String {
    let cut = text.char_indices().nth(EXCERPT_LENGTH);
    cut.map_or_else(|| text.to_owned(), |(end, _)| format!("{}...", &text[..end]))
}

/// A user's text with its control characters replaced, so that it is safe to print to a terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// The one of `all` that displays as `name`, or else the message of [`unknown_name`].
pub fn named<T: Display>(
    kind: &str,
    name: &str,
    all: impl IntoIterator<Item = T>,
) -> Result<T, String> {
    let all = Vec::from_iter(all);
    let names = Vec::from_iter(all.iter().map(T::to_string));
    let found = all.into_iter().find(|one| one.to_string() == name);
    found.ok_or_else(|| unknown_name(kind, name, &Vec::from_iter(names.iter().map(String::as_str))))
}
