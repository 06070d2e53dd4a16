//! Finds the header row and the columns in it.

use csv::StringRecord;

use super::spelling::{clean, fold};
use crate::error::{Fault, excerpt};
use crate::table::Table;

/// The names of a column, in lower case and without spaces, `_` or `-`. The first is for messages.
pub(super) type Names = &'static [&'static str];

pub(super) const MODEL: Names = &["model"];
pub(super) const COLOR: Names = &["color", "colour", "paintcolor", "paintcolour"];
pub(super) const POSITION: Names = &["position"];
pub(super) const FILLER: Names = &["filler"];
pub(super) const LOCKED: Names = &["locked"];
pub(super) const DATE: Names = &["date"];
pub(super) const RANK: Names = &["seqrank"];
pub(super) const IDENT: Names = &["ident"];

#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub(super) row: usize,
    /// Each column's name as written, and in the form of [`Names`].
    pub(super) columns: Vec<(String, String)>,
}

/// The first of `rows` that is the header of an order list or of a Renault day.
pub(crate) fn find_header(rows: &[StringRecord]) -> Option<Header> {
    headers(rows).find(|header| header.is_renault() || (header.has(MODEL) && header.has(COLOR)))
}

/// Says which column is missing from the likeliest header among several readings of a file.
pub(crate) fn missing_header(readings: &[Vec<StringRecord>]) -> Fault {
    let score = |header: &Header| {
        let named = header.columns.iter().filter(|(name, _)| !name.is_empty()).count();
        (header.has(MODEL) || header.has(COLOR), named, std::cmp::Reverse(header.row))
    };
    let Some(header) = readings.iter().flat_map(|rows| headers(rows)).max_by_key(score) else {
        return Fault::new("it is empty");
    };
    let missing = if header.has(MODEL) { COLOR } else { MODEL };
    let found: Vec<_> = header
        .columns
        .iter()
        .filter(|c| !c.0.is_empty())
        .take(30)
        .map(|c| format!("{:?}", excerpt(&c.0)))
        .collect();
    Fault::in_row(
        header.row,
        format_args!("there is no column {:?}; the columns are {}", missing[0], found.join(", ")),
    )
}

fn headers(rows: &[StringRecord]) -> impl Iterator<Item = Header> {
    let column = |cell: &str| (clean(cell).into_owned(), key(cell));
    rows.iter()
        .enumerate()
        .map(move |(row, cells)| Header { row, columns: cells.iter().map(column).collect() })
}

fn key(name: &str) -> String {
    fold(name).replace([' ', '_', '-', '"', '#', ':'], "")
}

impl Header {
    fn matching(&self, names: Names) -> impl Iterator<Item = usize> {
        (0..self.columns.len())
            .filter(move |&column| names.contains(&self.columns[column].1.as_str()))
    }

    fn has(&self, names: Names) -> bool {
        self.matching(names).next().is_some()
    }

    pub(super) fn is_renault(&self) -> bool {
        !self.has(MODEL) && [DATE, RANK, IDENT, COLOR].into_iter().all(|names| self.has(names))
    }

    /// The column with one of these names; an error if there are two.
    pub(super) fn optional(&self, names: Names) -> Result<Option<usize>, Fault> {
        let mut matching = self.matching(names);
        match (matching.next(), matching.next()) {
            (Some(first), Some(second)) => {
                let [a, b] = [first, second]
                    .map(|column| format!("{} ({:?})", column + 1, self.columns[column].0));
                Err(Fault::in_row(
                    self.row,
                    format_args!("columns {a} and {b} could both be the {}; rename one", names[0]),
                ))
            }
            (only, _) => Ok(only),
        }
    }

    pub(super) fn required(&self, names: Names) -> Result<usize, Fault> {
        self.optional(names)?.ok_or_else(|| {
            Fault::in_row(self.row, format_args!("there is no column {:?}", names[0]))
        })
    }

    /// The rows below the header that are not empty.
    pub(super) fn body(&self, table: &Table) -> Result<Vec<usize>, Fault> {
        let color = self.required(COLOR)?;
        let mut body = Vec::new();
        for (row, cells) in table.rows.iter().enumerate().skip(self.row + 1) {
            let is_filled = |cell: &str| !clean(cell).is_empty();
            if cells.iter().skip(self.columns.len()).any(is_filled) {
                let cause = "it has more cells than the header; put quotes around a cell that holds the separator";
                return Err(Fault::in_row(row, cause));
            }
            if clean(table.cell(row, color)).eq_ignore_ascii_case(&self.columns[color].0) {
                return Err(Fault::in_row(
                    row,
                    "it repeats the header; delete it, or give each list its own file",
                ));
            }
            body.extend(cells.iter().any(is_filled).then_some(row));
        }
        if body.is_empty() {
            Err(Fault::in_row(self.row, "there are no cars below the header"))
        } else {
            Ok(body)
        }
    }

    /// A cell without the spaces around it; an error that names the order if nothing is left.
    pub(super) fn filled<'t>(
        &self,
        table: &'t Table,
        row: usize,
        column: usize,
    ) -> Result<std::borrow::Cow<'t, str>, Fault> {
        let text = clean(table.cell(row, column));
        if !text.is_empty() {
            return Ok(text);
        }
        let name = |column: usize| self.columns[column].0.to_lowercase();
        let others =
            (0..self.columns.len()).filter(|&other| !clean(table.cell(row, other)).is_empty());
        let label = others.min_by_key(|&other| {
            [POSITION, DATE, RANK].concat().contains(&self.columns[other].1.as_str())
        });
        let label = label.map_or(String::new(), |other| {
            format!(" ({} {})", name(other), excerpt(&clean(table.cell(row, other))).escape_debug())
        });
        Err(Fault::in_row(row, format_args!("the {} is empty{label}", name(column))))
    }
}
