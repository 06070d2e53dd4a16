//! Cell references in the A1 notation, (ECMA-376 part 1, 18.17.2.3).

use std::fmt;

use crate::table::rows::{Area, column_letters};

/// The most rows and columns that a sheet has in Excel and in LibreOffice.
pub(super) const MAX_SHEET_ROWS: usize = 1_048_576;
pub(super) const MAX_SHEET_COLUMNS: usize = 16_384;

/// A row or a column, from 0. It is absolute if it is written with `$`.
#[derive(Clone, Copy)]
pub(super) struct Index {
    pub(super) at: usize,
    pub(super) is_absolute: bool,
}

/// `B7`, or one end of `B:D` or `7:9`.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub(super) column: Option<Index>,
    pub(super) row: Option<Index>,
}

/// A cell or a range.
#[derive(Clone)]
pub(super) struct Reference {
    /// The sheet that it names, if it does. `Mon:Fri` stands for all the sheets from one to the other.
    pub(super) sheet: Option<String>,
    pub(super) first: Corner,
    pub(super) last: Option<Corner>,
}

impl Corner {
    pub(super) fn parse(word: &str) -> Option<Self> {
        let digits = word.find(|c: char| c.is_ascii_digit()).unwrap_or(word.len());
        let (letters, digits) = word.split_at(digits - usize::from(word[..digits].ends_with('$')));
        let index = |text: &str, most: usize, value: fn(&str) -> Option<usize>| {
            let bare = text.strip_prefix('$').unwrap_or(text);
            let number = value(bare).filter(|number| (1..=most).contains(number));
            let index = number.map(|n| Index { at: n - 1, is_absolute: bare != text });
            (text.is_empty() || index.is_some()).then_some(index)
        };
        let column = index(letters, MAX_SHEET_COLUMNS, |letters| {
            letters.bytes().try_fold(0, |sum, letter| {
                (letter.is_ascii_alphabetic() && sum <= MAX_SHEET_COLUMNS)
                    .then(|| 26 * sum + usize::from(letter.to_ascii_uppercase() - b'A') + 1)
            })
        })?;
        let row = index(digits, MAX_SHEET_ROWS, |digits| digits.parse().ok())?;
        (!word.is_empty()).then_some(Self { column, row })
    }
}

impl fmt::Display for Corner {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = |index: Index| if index.is_absolute { "$" } else { "" };
        if let Some(column) = self.column {
            let letters = column_letters(column.at.min(MAX_SHEET_COLUMNS - 1));
            write!(out, "{}{letters}", mark(column))?;
        }
        let Some(row) = self.row else { return Ok(()) };
        write!(out, "{}{}", mark(row), MAX_SHEET_ROWS.min(row.at + 1))
    }
}

impl Reference {
    /// A reference to `area`, whose rows are absolute or not.
    pub(super) fn to(sheet: Option<String>, area: &Area, is_absolute: bool) -> Self {
        let corner = |row, column| Corner {
            column: Some(Index { at: column, is_absolute: true }),
            row: Some(Index { at: row, is_absolute }),
        };
        let last = corner(area.rows.end - 1, area.columns.end - 1);
        Self { sheet, first: corner(area.rows.start, area.columns.start), last: Some(last) }
    }

    pub(super) fn corners(&mut self) -> impl Iterator<Item = &mut Corner> {
        std::iter::once(&mut self.first).chain(&mut self.last)
    }

    pub(super) fn set_rows(&mut self, ends: [usize; 2]) {
        for (row, end) in self.corners().flat_map(|corner| &mut corner.row).zip(ends) {
            row.at = end;
        }
    }

    /// Its first and last row, each as written; none for whole columns.
    pub(super) fn rows(&self) -> Option<[Index; 2]> {
        Some([self.first.row?, self.last.unwrap_or(self.first).row?])
    }

    pub(super) fn area(&self) -> Area {
        let last = self.last.unwrap_or(self.first);
        let range = |a: Option<Index>, b: Option<Index>, most| {
            a.zip(b).map_or(0..most, |(a, b)| a.at.min(b.at)..a.at.max(b.at) + 1)
        };
        Area {
            rows: range(self.first.row, last.row, MAX_SHEET_ROWS),
            columns: range(self.first.column, last.column, MAX_SHEET_COLUMNS),
        }
    }

    /// Whether it points into `sheet`. One that names no sheet does if its formula `is_on_sheet`.
    pub(super) fn points_into(&self, sheet: &str, is_on_sheet: bool) -> bool {
        self.sheet.as_ref().map_or(is_on_sheet, |own| own.to_lowercase() == sheet.to_lowercase())
    }
}

/// The area that `B7` or `B7:D9` names.
pub(super) fn area(text: &str) -> Option<Area> {
    let (first, last) = match text.split_once(':') {
        Some((first, last)) => (first, Some(Corner::parse(last)?)),
        None => (text, None),
    };
    Some(Reference { sheet: None, first: Corner::parse(first)?, last }.area())
}
