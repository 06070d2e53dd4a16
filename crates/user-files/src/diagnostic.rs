//! Errors, warnings and notes as data: a level, a place, a cause and a hint. The commands print them
//! as one line, and the server sends their parts.

use std::fmt::{self, Display};

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// It says how a file was read or written.
    Note,
    /// The work goes on, but on a guess that the user should check.
    Warning,
    /// The work cannot go on.
    Error,
}

/// Where in a file something is. All parts are empty for the file as a whole.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Place {
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// The row of a table, counted from 1 as a spreadsheet shows it.
    pub row: Option<usize>,
    /// Any other place, in words: a key, or a line of a text.
    pub other: Option<String>,
}

impl Place {
    /// The place in words, such as `sheet "Monday", row 14`; none for the file as a whole.
    pub fn words(&self) -> Option<String> {
        let sheet = self.sheet.as_ref().map(|name| format!("sheet {name:?}"));
        let row = self.row.map(|row| format!("row {row}"));
        [sheet, row, self.other.clone()].into_iter().flatten().reduce(|a, b| format!("{a}, {b}"))
    }
}

/// A message for the user. It displays as its cause and then its hint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// How much it matters.
    pub level: Level,
    /// Where in the file it applies. The box keeps a parser's `Result` small.
    pub place: Box<Place>,
    /// What was found, and any advice that does not name a command-line option.
    pub cause: String,
    /// The command-line option that deals with it. The page leaves this out, since it has controls instead.
    pub hint: Option<String>,
}

/// A diagnostic that is returned as an error. [`in_file`](Self::in_file) adds the name of its file.
pub type Fault = Diagnostic;

impl Diagnostic {
    /// An error of the file as a whole.
    pub fn new(cause: impl Display) -> Self {
        Self { level: Level::Error, place: Box::default(), cause: cause.to_string(), hint: None }
    }

    /// A note on how a file was read or written.
    pub fn note(cause: impl Display) -> Self {
        Self { level: Level::Note, ..Self::new(cause) }
    }

    /// A warning of a guess that the user should check.
    pub fn warning(cause: impl Display) -> Self {
        Self { level: Level::Warning, ..Self::new(cause) }
    }

    /// An error at a place, such as a key.
    pub fn at(place: impl Display, cause: impl Display) -> Self {
        let place = Box::new(Place { other: Some(place.to_string()), ..Place::default() });
        Self { place, ..Self::new(cause) }
    }

    /// An error on a line of a text, counted from 1.
    pub fn on_line(line: usize, cause: impl Display) -> Self {
        Self::at(format_args!("line {line}"), cause)
    }

    /// An error in the row of a table with this index, counted from 0.
    pub fn in_row(row: usize, cause: impl Display) -> Self {
        Self::new(cause).with_row(row)
    }

    /// The same diagnostic about the row with this index, counted from 0.
    pub fn with_row(mut self, row: usize) -> Self {
        self.place.row = Some(row + 1);
        self
    }

    /// The same diagnostic with advice on a command-line option.
    pub fn with_hint(self, hint: impl Display) -> Self {
        Self { hint: Some(hint.to_string()), ..self }
    }

    /// The same diagnostic on a sheet, if the file is a workbook.
    pub fn in_sheet(mut self, name: Option<String>) -> Self {
        self.place.sheet = name;
        self
    }

    /// The diagnostic as part of a sentence: "in row 3 the color is empty".
    pub fn in_words(&self) -> String {
        self.place.words().map_or_else(|| self.to_string(), |place| format!("in {place} {self}"))
    }
}

impl Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.hint {
            Some(hint) => write!(out, "{}; {hint}", self.cause),
            None => out.write_str(&self.cause),
        }
    }
}

impl<E: std::error::Error> From<E> for Diagnostic {
    fn from(error: E) -> Self {
        Self::new(error)
    }
}
