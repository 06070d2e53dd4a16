//! Cell references in the A1 notation, alone and inside formulas (ECMA-376 part 1, 18.17.2.3).

use std::fmt::{self, Write};
use std::ops::Range;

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
pub(super) struct Reference {
    /// The sheet that it names, if it does.
    pub(super) sheet: Option<String>,
    pub(super) first: Corner,
    pub(super) last: Option<Corner>,
}

impl Corner {
    fn parse(word: &str) -> Option<Self> {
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
    let (first, last) = text.split_once(':').unwrap_or((text, text));
    let last = Some(Corner::parse(last)?);
    Some(Reference { sheet: None, first: Corner::parse(first)?, last }.area())
}

/// The formula with each of its references as `change` leaves it. Text in quotes, and the column
/// names of a table in brackets, are left alone.
pub(super) fn map(formula: &str, mut change: impl FnMut(&mut Reference)) -> String {
    let mut out = String::with_capacity(formula.len() + 8);
    let mut copied = 0;
    each(formula, |mut reference, span| {
        change(&mut reference);
        _ = write!(out, "{}{}", &formula[copied..span.start], reference.first);
        if let Some(last) = reference.last {
            _ = write!(out, ":{last}");
        }
        copied = span.end;
    });
    out + &formula[copied..]
}

/// Calls `visit` with each reference of a formula, and with where it stands.
pub(super) fn each(formula: &str, mut visit: impl FnMut(Reference, Range<usize>)) {
    let mut rest = formula;
    let mut sheet = None;
    while !rest.is_empty() {
        let (token, mut after) = rest.split_at(token_length(rest));
        if let Some(after) = after.strip_prefix('!') {
            let name = token.strip_prefix('\'').and_then(|name| name.strip_suffix('\''));
            // A sheet of another workbook follows that workbook's number in brackets.
            let book = if formula[..formula.len() - rest.len()].ends_with(']') { "[]" } else { "" };
            sheet = Some(format!("{book}{}", name.unwrap_or(token).replace("''", "'")));

            rest = after;
            continue;
        }
        let second = after.strip_prefix(':').map(|second| second.split_at(token_length(second)));
        let last = second.and_then(|(word, after)| Some((Corner::parse(word)?, after)));
        let is_whole = |first: &Corner| last.is_some() || first.row.and(first.column).is_some();
        // A function such as LOG10( and a table such as Tab1[ only look like cells.
        if let Some(first) = Corner::parse(token).filter(is_whole)
            && !after.starts_with(['(', '['])
        {
            after = last.map_or(after, |(_, after)| after);
            let span = formula.len() - rest.len()..formula.len() - after.len();
            visit(Reference { sheet, first, last: last.map(|(last, _)| last) }, span);
        }
        rest = after;
        sheet = None;
    }
}

/// A token is a word, a text or sheet name in quotes, a part in brackets, or any other character.
fn token_length(text: &str) -> usize {
    let is_in_word = |c: char| c.is_alphanumeric() || "_.$\\".contains(c);
    let mut depth = 0;
    let mut is_quoted = false;
    let end = match text.chars().next() {
        None => None,
        Some(quote @ ('"' | '\'')) => text.find(|c: char| {
            // A doubled quote closes and opens again, and so goes on.
            is_quoted ^= c == quote;
            !is_quoted && c != quote
        }),
        Some('[') => {
            let closes = |c: char| {
                depth += i64::from(c == '[') - i64::from(c == ']');
                depth == 0
            };
            text.find(closes).map(|at| at + 1)
        }
        Some(first) if is_in_word(first) => text.find(|c| !is_in_word(c)),
        Some(other) => Some(other.len_utf8()),
    };
    end.unwrap_or(text.len())
}

/// Whether a formula in `row` of `sheet` depends on where that row stands among the others, as a
/// running number, a running total and a comparison with the row above do.
pub(super) fn reads_other_rows(formula: &str, sheet: &str, row: usize) -> bool {
    let mut depends = formula.contains("ROW(") || formula.contains("OFFSET(");
    each(formula, |reference, _| {
        if reference.points_into(sheet, true)
            && let Some(rows) = reference.rows()
        {
            let is_own = rows.iter().all(|end| !end.is_absolute && end.at == row);
            depends |= !is_own && rows.iter().any(|end| !end.is_absolute);
        }
    });
    depends
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_references_are_moved() {
        let down = |formula| {
            map(formula, |reference| {
                if reference.points_into("It's", true) {
                    let rows = reference.corners().filter_map(|corner| corner.row.as_mut());
                    rows.filter(|row| !row.is_absolute).for_each(|row| row.at += 1);
                }
            })
        };
        for (before, after) in [
            ("SUM($A2:B$2,C:C,2:3)+LOG10(D2)*1E3", "SUM($A3:B$2,C:C,3:4)+LOG10(D3)*1E3"),
            (r#""A2 ""B2"""&A2&Codes!A2:B9"#, r#""A2 ""B2"""&A3&Codes!A2:B9"#),
            (
                "'It''s'!A2+'A2 B'!A2+Tab1[[#This Row],[A2]]",
                "'It''s'!A3+'A2 B'!A2+Tab1[[#This Row],[A2]]",
            ),
            ("Größe2+ZZZZ2+A2.x+#REF!+A2", "Größe2+ZZZZ2+A2.x+#REF!+A3"),
        ] {
            assert_eq!(down(before), after);
        }
    }

    #[test]
    fn a_formula_reads_other_rows_unless_they_are_absolute() {
        for formula in ["A4+1", "ROW()-1", "COUNTIF(C$2:C5,C5)"] {
            assert!(reads_other_rows(formula, "Orders", 4), "{formula}");
        }
        for formula in ["VLOOKUP(C5,$H$2:$I$9,2,0)", "SUM(A5:C5)", "Input!B9", "COUNTIF(C:C,C5)"] {
            assert!(!reads_other_rows(formula, "Orders", 4), "{formula}");
        }
    }
}
