//! Finds the header row and the columns in it.

use std::borrow::Cow;

use user_files::{Fault, excerpt};

use super::spelling::{clean, fold};
use crate::ReadOptions;
use crate::table::{Row, Table};

pub(super) const POSITION: &[&str] = &["position"];
pub(super) const FILLER: &[&str] = &["filler"];
pub(super) const LOCKED: &[&str] = &["locked"];
pub(crate) const DATE: &[&str] = &["date"];
pub(crate) const RANK: &[&str] = &["seqrank"];
pub(crate) const IDENT: &[&str] = &["ident"];

/// What a spreadsheet shows where a formula failed.
const FAILED_FORMULAS: [&str; 9] =
    ["#N/A", "#NV", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#WERT!"];

/// The names of the columns that make a table an order list.
pub(crate) struct Wanted {
    /// The columns of the model, if the user named them.
    pub(super) named_models: Vec<String>,
    /// Any one of these.
    pub(crate) color: Vec<String>,
}

impl Wanted {
    pub(crate) fn new(options: &ReadOptions) -> Self {
        let usual =
            || ["color", "colour", "paint color", "paint colour"].map(String::from).to_vec();
        Self {
            named_models: options.model_columns.clone(),
            color: options.color_column.clone().map_or_else(usual, |name| vec![name]),
        }
    }

    pub(super) fn models(&self) -> impl Iterator<Item = &str> {
        self.named_models
            .iter()
            .map(String::as_str)
            .chain(self.named_models.is_empty().then_some("model"))
    }

    pub(crate) fn is_renault(&self, header: &Header) -> bool {
        !header.has(&["model"])
            && header.has(&self.color)
            && [DATE, RANK, IDENT].into_iter().all(|names| header.has(names))
    }

    /// The first of `rows` that is the header of an order list or of a Renault day.
    pub(crate) fn find(&self, rows: &[Row]) -> Option<Header> {
        Header::all(rows).find(|header| self.is_renault(header) || self.missing(header).is_empty())
    }

    /// Says which column is missing from the likeliest header among several readings of a file.
    pub(crate) fn not_found(&self, readings: &[Vec<Row>]) -> Fault {
        let score = |header: &Header| {
            (self.missing(header).len(), std::cmp::Reverse(header.named().count()), header.row)
        };
        let Some(header) = readings.iter().flat_map(|rows| Header::all(rows)).min_by_key(score)
        else {
            return Fault::new("it is empty");
        };
        let found: Vec<_> =
            header.named().take(30).map(|name| format!("{:?}", excerpt(name))).collect();
        let (name, flag) = self.missing(&header)[0];
        Fault::in_row(
            header.row,
            format_args!(
                "there is no column {name:?}; the columns are {} ({flag} names another)",
                found.join(", ")
            ),
        )
    }

    /// Each column that the header lacks, and the flag that names it.
    fn missing(&self, header: &Header) -> Vec<(&str, &str)> {
        let models =
            self.models().filter(|name| !header.has(&[name])).map(|name| (name, "--model-columns"));
        models
            .chain((!header.has(&self.color)).then(|| (self.color[0].as_str(), "--color-column")))
            .collect()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub(crate) row: usize,
    /// Each column's name as written, and its `key`.
    pub(crate) columns: Vec<(String, String)>,
}

/// A column's name without case, spaces or punctuation between words.
fn key(name: &str) -> String {
    fold(name).replace([' ', '_', '-', '"', '#', ':'], "")
}

impl Header {
    /// Each row, taken as a header.
    pub(crate) fn all(rows: &[Row]) -> impl Iterator<Item = Self> {
        let column = |cell: &str| (clean(cell).into_owned(), key(cell));
        rows.iter().enumerate().map(move |(index, row)| Self {
            row: index,
            columns: row.cells.iter().map(column).collect(),
        })
    }

    fn named(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|(name, _)| name.as_str()).filter(|name| !name.is_empty())
    }

    fn matching(&self, names: &[impl AsRef<str>]) -> impl Iterator<Item = usize> {
        let keys: Vec<String> = names.iter().map(|name| key(name.as_ref())).collect();
        (0..self.columns.len()).filter(move |&column| {
            !self.columns[column].0.is_empty() && keys.contains(&self.columns[column].1)
        })
    }

    pub(crate) fn has(&self, names: &[impl AsRef<str>]) -> bool {
        self.matching(names).next().is_some()
    }

    /// The column with one of these names; an error if there are two.
    pub(crate) fn optional(&self, names: &[impl AsRef<str>]) -> Result<Option<usize>, Fault> {
        let mut matching = self.matching(names);
        match (matching.next(), matching.next()) {
            (Some(first), Some(second)) => {
                let [a, b] = [first, second]
                    .map(|column| format!("{} ({:?})", column + 1, self.columns[column].0));
                Err(Fault::in_row(
                    self.row,
                    format_args!(
                        "columns {a} and {b} could both be the {}; rename one",
                        names[0].as_ref()
                    ),
                ))
            }
            (only, _) => Ok(only),
        }
    }

    pub(crate) fn required(&self, names: &[impl AsRef<str>]) -> Result<usize, Fault> {
        self.optional(names)?.ok_or_else(|| {
            Fault::in_row(self.row, format_args!("there is no column {:?}", names[0].as_ref()))
        })
    }

    /// The rows below the header that are not empty. A row that has the header's own text in
    /// `column` is an error.
    pub(crate) fn body(&self, table: &Table, column: usize) -> Result<Vec<usize>, Fault> {
        let mut body = Vec::new();
        for (row, Row { cells, .. }) in table.rows.iter().enumerate().skip(self.row + 1) {
            let is_filled = |cell: &str| !clean(cell).is_empty();
            // In a workbook, cells cannot have slipped: those past the header are unnamed columns.
            if table.sheet.is_none() && cells.iter().skip(self.columns.len()).any(is_filled) {
                let cause = "it has more cells than the header; put quotes around a cell that holds the separator";
                return Err(Fault::in_row(row, cause));
            }
            let cell = clean(table.cell(row, column));
            if !cell.is_empty() && cell.eq_ignore_ascii_case(&self.columns[column].0) {
                return Err(Fault::in_row(
                    row,
                    "it repeats the header; delete it, or give each list its own file",
                ));
            }
            body.extend(cells.iter().any(is_filled).then_some(row));
        }
        if body.is_empty() {
            Err(Fault::in_row(self.row, "there are no rows below the header"))
        } else {
            Ok(body)
        }
    }

    /// A cell without the spaces around it; an error that names the order if it holds no value.
    pub(crate) fn filled<'t>(
        &self,
        table: &'t Table,
        row: usize,
        column: usize,
    ) -> Result<Cow<'t, str>, Fault> {
        let text = clean(table.cell(row, column));
        if !text.is_empty() && !FAILED_FORMULAS.contains(&&*text) {
            return Ok(text);
        }
        let name = |column: usize| self.columns[column].0.to_lowercase();
        let cell = |column: usize| excerpt(&clean(table.cell(row, column)));
        let others =
            (0..self.columns.len()).filter(|&other| other != column && !cell(other).is_empty());
        let label = others.min_by_key(|&other| {
            [POSITION, DATE, RANK].concat().contains(&self.columns[other].1.as_str())
        });
        let label = label.map_or(String::new(), |other| {
            format!(" ({} {})", name(other), cell(other).escape_debug())
        });
        let state =
            if text.is_empty() { "empty".into() } else { format!("the failed formula {text}") };
        Err(Fault::in_row(row, format_args!("the {} is {state}{label}", name(column))))
    }
}
