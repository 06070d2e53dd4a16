//! Errors, warnings and notes as data: a level, a place, a cause and a hint. The commands print them
//! as one line, and the server sends their parts.

use std::fmt::{self, Display};

/// An error lists this many mistakes, and counts the rest.
const MAX_LISTED: usize = 20;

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

impl Level {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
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
    /// The line of a text, if that is the place.
    pub fn line(&self) -> Option<usize> {
        self.other.as_deref()?.strip_prefix("line ")?.parse().ok()
    }

    /// The place in words, such as `sheet "Monday", row 14`; none for the file as a whole.
    pub fn words(&self) -> Option<String> {
        let sheet = self.sheet.as_ref().map(|name| format!("sheet {name:?}"));
        let row = self.row.map(|row| format!("row {row}"));
        [sheet, row, self.other.clone()].into_iter().flatten().reduce(|a, b| format!("{a}, {b}"))
    }
}

/// A message for the user. It displays as its cause and its hint, and then a line for each of the `others`.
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
    /// Further mistakes in the same file, so that the user can mend them all at once.
    pub others: Vec<Self>,
}

/// A diagnostic that is returned as an error. [`in_file`](Self::in_file) adds the name of its file.
pub type Fault = Diagnostic;

impl Diagnostic {
    /// An error of the file as a whole.
    pub fn new(cause: impl Display) -> Self {
        let cause = cause.to_string();
        Self { level: Level::Error, place: Box::default(), cause, hint: None, others: Vec::new() }
    }

    /// Fails with one error that lists all of these from the top of the file, unless there are none.
    pub fn fail_on_any(faults: impl IntoIterator<Item = Self>) -> Result<(), Self> {
        let mut all = Vec::new();
        for mut fault in faults {
            let others = std::mem::take(&mut fault.others);
            all.extend(std::iter::once(fault).chain(others));
        }
        all.sort_by_key(|fault| fault.place.row);
        // The cars of a row with a quantity all have its mistakes.
        all.dedup();
        let mut all = all.into_iter();
        all.next().map_or(Ok(()), |first| Err(Self { others: all.collect(), ..first }))
    }

    /// The first of the `others`, which are the ones that a message lists.
    pub fn listed_others(&self) -> &[Self] {
        &self.others[..self.others.len().min(MAX_LISTED - 1)]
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
        out.write_str(&self.cause)?;
        if let Some(hint) = &self.hint {
            write!(out, "; {hint}")?;
        }
        for other in self.listed_others() {
            let place = other.place.words().map(|place| place + ": ").unwrap_or_default();
            write!(out, "\n  {place}{other}")?;
        }
        match self.others.len() - self.listed_others().len() {
            0 => Ok(()),
            more => write!(out, "\n  and {more} more"),
        }
    }
}

impl<E: std::error::Error> From<E> for Diagnostic {
    fn from(error: E) -> Self {
        Self::new(error)
    }
}
