//! Finds the header of an order list among the first rows of a file.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::HashSet;
use std::ops::Range;

use strum::IntoEnumIterator;
use user_files::internal::table::{Header, Row, Scope, Search, Source, Table, fold};
use user_files::internal::{Diagnostic, Fault};

use super::request::Request;
use super::two_rows;
use crate::columns::Confidence::{Sure, Usual};
use crate::role::Role;
use crate::words::{Variants, is_word};

/// A second header stands at most this many rows below the first, unless an empty row sets it off.
const MAX_HEADER_DISTANCE: usize = 3;
// A table's rank is a sum of these. The sheet of the highest rank is read.
const HAS_MODEL_AND_COLOR: u32 = 1;
const HAS_SURE_HEADERS: u32 = 1;
const IS_NO_SUMMARY: u32 = 2;

/// How much a row looks like the header of an order list. The greatest is the likeliest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// How many roles it names.
    roles: usize,
    rank: u32,
}

/// Rows between empty ones, and the row among them that is most like a header.
pub(crate) struct Block<'a> {
    /// All the first rows of its sheet.
    pub(crate) rows: &'a [Row],
    pub(crate) header: Header,
    /// The rows below the header.
    body: Range<usize>,
}

impl Block<'_> {
    fn values(&self, column: usize) -> impl Iterator<Item = String> {
        self.rows[self.body.clone()].iter().map(move |row| fold(row.cell(column)))
    }
}

/// Whether a row is more like data than like a header, since one of its cells begins with a digit.
fn has_numbers(header: &Header) -> bool {
    header.names.iter().any(|name| name.starts_with(char::is_numeric))
}

impl Request<'_> {
    /// The table of orders in a file, with its header; or else the first rows of each way to read it.
    pub fn search(
        &self,
        source: &Source,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Search<Header>, Fault> {
        let sheet = self.options.sheet.as_deref();
        let header_row = self.options.header_row.unwrap_or(0);
        let heads = RefCell::new(Vec::new());
        let find = |rows: &[Row]| {
            heads.borrow_mut().push(rows.to_vec());
            self.find_header(rows)
        };
        let found = source.find_best(
            Scope { sheet, sheet_flag: Some("--sheet"), header_row },
            find,
            notes,
        )?;
        if let Search::Found(table, header) = &found
            && self.options.header_row.is_none()
            && !self.is_plan
        {
            self.check_no_summary(table, header, &heads.borrow())
                .map_err(|fault| table.locate(fault))?;
        }
        Ok(found)
    }

    /// The first header among `rows` with the best score, and its table's rank.
    fn find_header(&self, rows: &[Row]) -> Option<(Header, u32)> {
        if let Some(number) = self.options.header_row {
            // The user may have named either row of a header over two.
            let row = number.checked_sub(1).filter(|&row| row < rows.len())?;
            let of_two =
                [row + 1, row].into_iter().find_map(|lower| self.header_of_two_rows(rows, lower));
            return of_two
                .or_else(|| self.header_of_one_row(rows, row))
                .map(|(header, score)| (header, score.rank));
        }
        let mut found: Vec<(Header, Score)> = Vec::new();
        for row in 0..rows.len() {
            let last = found.last().map(|(last, _)| last.row);
            // Below a header come its cars. Another header stands close to it, or below an empty row.
            let is_close = last.is_none_or(|last| row <= last + MAX_HEADER_DISTANCE);
            if last != Some(row)
                && (is_close || rows[row.saturating_sub(2)..row].iter().any(Row::is_blank))
            {
                found.extend(
                    self.header_of_two_rows(rows, row + 1)
                        .or_else(|| self.header_of_one_row(rows, row)),
                );
            }
        }
        let (header, score) = found.into_iter().min_by_key(|&(_, score)| Reverse(score))?;
        Some((header, score.rank))
    }

    fn header_of_one_row(&self, rows: &[Row], row: usize) -> Option<(Header, Score)> {
        let header = Header::of(&rows[row], row);
        self.score(&header, &rows[row + 1..]).map(|score| (header, score))
    }

    /// The header that ends in the row `lower`, if it says more than either of its two rows does.
    fn header_of_two_rows(&self, rows: &[Row], lower: usize) -> Option<(Header, Score)> {
        let bottom = (lower < rows.len()).then(|| self.header_of_one_row(rows, lower))?;
        let header = two_rows::header(rows, lower, bottom.is_some())?;
        let score = self.score(&header, &rows[lower + 1..])?;
        let top = self.header_of_one_row(rows, lower - 1);
        if top.as_ref().is_some_and(|(top, _)| self.could_be_a_car(top, &rows[lower])) {
            return None;
        }
        let alone = [top, bottom].into_iter().flatten().map(|(_, score)| score.roles).max();
        let is_interlocked = two_rows::are_interlocked([&rows[lower - 1], &rows[lower]]);
        let is_better =
            alone.is_none_or(|alone| score.roles > alone || score.roles == alone && is_interlocked);
        is_better.then_some((header, score))
    }

    /// Whether a row has a model and a color that are no headers themselves, or digits in a column with a role.
    fn could_be_a_car(&self, header: &Header, row: &Row) -> bool {
        let candidates = self.candidates(header);
        let cell = |role| candidates[&role].first().map_or("", |one| row.cell(one.column).trim());
        let is_value = |role: Role| {
            let text = cell(role);
            !text.is_empty()
                && !is_word("affix", text)
                && !Variants::of(text).is_in(&role.to_string())
        };
        is_value(Role::Model) && is_value(Role::Color)
            || Role::iter().any(|role| cell(role).contains(char::is_numeric))
    }

    /// None if the row cannot head a list of orders.
    fn score(&self, header: &Header, below: &[Row]) -> Option<Score> {
        if self.is_renault(header) {
            let rank = HAS_MODEL_AND_COLOR + HAS_SURE_HEADERS + IS_NO_SUMMARY;
            return Some(Score { roles: usize::MAX, rank });
        }
        let candidates = self.candidates(header);
        let has = |role, least| candidates[&role].iter().any(|one| one.confidence <= least);
        if !self.missing(header, &candidates).is_empty() {
            // The order numbers alone make a plan.
            return (self.is_plan && has(Role::Order, Usual))
                .then_some(Score { roles: 0, rank: 0 });
        }
        // A summary or a price list has no order numbers, and each model and color only once.
        let (model, color) = (
            candidates[&Role::Model].first().map(|one| one.column),
            candidates[&Role::Color][0].column,
        );
        let mut seen = HashSet::new();
        let mut cars = below.iter().filter(|row| !row.cell(color).is_empty());
        let repeats = cars.any(|row| {
            !seen.insert((model.map(|model| fold(row.cell(model))), fold(row.cell(color))))
        });
        let mut rank = HAS_MODEL_AND_COLOR;
        if repeats || has(Role::Order, Usual) || has(Role::Position, Usual) {
            rank += IS_NO_SUMMARY;
        }
        if has(Role::Model, Sure) && has(Role::Color, Sure) {
            rank += HAS_SURE_HEADERS;
        }
        let roles = Role::iter().filter(|&role| has(role, Usual)).count();
        (model != Some(color)).then_some(Score { roles, rank })
    }

    /// The tables that empty rows divide the first `rows` of a sheet into.
    fn blocks<'r>(&self, rows: &'r [Row]) -> Vec<Block<'r>> {
        let mut ranges = Vec::new();
        let mut start = 0;
        let mut wide_rows = 0;
        for (index, row) in rows.iter().enumerate() {
            wide_rows += usize::from(row.filled_cells().nth(1).is_some());
            // An empty row directly below a title or a header does not end a table.
            if row.is_blank() && wide_rows > 1 {
                ranges.push(start..index);
                (start, wide_rows) = (index, 0);
            }
        }
        ranges.push(start..rows.len());
        let block = |range: Range<usize>| {
            let chosen = self.options.header_row.map(|number| number.saturating_sub(1));
            let possible = range.clone().filter(|&row| chosen.is_none_or(|chosen| chosen == row));
            let header = possible.map(|row| Header::of(&rows[row], row)).min_by_key(|header| {
                let missing = self.missing(header, &self.candidates(header)).len();
                (missing, Reverse(header.named_columns().count()), has_numbers(header), header.row)
            })?;
            Some(Block { rows, body: header.row + 1..range.end, header })
        };
        ranges.into_iter().filter_map(block).collect()
    }

    /// The largest table among the `heads` of a failed search.
    pub(crate) fn largest_table<'r>(&self, heads: &'r [Vec<Row>]) -> Option<Block<'r>> {
        // Of equals, the first is taken.
        heads.iter().flat_map(|rows| self.blocks(rows)).rev().max_by_key(
            |Block { header, body, .. }| {
                let columns = header.named_columns().count();
                let missing = self.missing(header, &self.candidates(header)).len();
                let is_table = columns >= 2;
                let has_header = !has_numbers(header) || missing <= 1;
                let cells = columns * body.len();
                (is_table, has_header, cells, Reverse(missing))
            },
        )
    }

    /// Says which column is missing from the largest table among the `heads` of a failed search.
    pub fn not_found(&self, heads: &[Vec<Row>]) -> Fault {
        let Some(Block { header, .. }) = self.largest_table(heads) else {
            let chosen = self
                .options
                .header_row
                .map(|row| format!("there is no row {row} to be its header"));
            return Fault::new(chosen.unwrap_or("it is empty".into()));
        };
        let missing = self.missing(&header, &self.candidates(&header));
        let (name, flag) = missing.first().unwrap_or(&("color", "--color-column"));
        let without = match *name {
            "model" if self.options.buffer => "; --no-trades needs none",
            "model" => "; --reorder needs none",
            _ => "",
        };
        header
            .lacks(name)
            .with_hint(format!("{flag} names another, and --header-row another row{without}"))
    }

    /// Fails if the table that was found only sums up a larger one, whose headers are not known.
    fn check_no_summary(
        &self,
        table: &Table,
        header: &Header,
        heads: &[Vec<Row>],
    ) -> Result<(), Fault> {
        let candidates = self.candidates(header);
        let keys =
            [Role::Model, Role::Color].map(|role| candidates[&role].first().map(|one| one.column));
        let is_numbered = [Role::Order, Role::Position]
            .iter()
            .any(|role| candidates[role].iter().any(|one| one.confidence <= Usual));
        let [Some(model), Some(color)] = keys else { return Ok(()) };
        if is_numbered || self.is_renault(header) {
            return Ok(());
        }
        let end = (header.row + 1..table.rows.len()).find(|&row| table.rows[row].is_blank());
        let own = Block {
            rows: &table.rows,
            header: header.clone(),
            body: header.row + 1..end.unwrap_or(table.rows.len()),
        };
        let is_the_list = |other: &Block| {
            // The first column of the other table that mostly holds values of the summary's column.
            let with_values_of = |column| {
                let values: HashSet<String> = own.values(column).collect();
                other.header.named_columns().find(|&at| {
                    !values.contains(&fold(&other.header.names[at]))
                        && 2 * other.values(at).filter(|value| values.contains(value)).count()
                            > other.body.len()
                })
            };
            other.body.len() > own.body.len()
                && !self.missing(&other.header, &self.candidates(&other.header)).is_empty()
                && with_values_of(model).zip(with_values_of(color)).is_some_and(|(a, b)| a != b)
        };
        let Some(list) = heads.iter().flat_map(|rows| self.blocks(rows)).find(is_the_list) else {
            return Ok(());
        };
        let columns =
            Vec::from_iter(list.header.named_columns().map(|at| list.header.quoted(at))).join(", ");
        let cause = format!(
            "this table seems to sum up a longer one, whose headers are not known: {columns}"
        );
        let hint = "--model-columns and --color-column name its columns, or --header-row chooses this table";
        Err(Fault::in_row(header.row, cause).with_hint(hint))
    }

    /// The row above the header that heads a list of its own, with rows below it.
    pub(super) fn earlier_list(&self, table: &Table, header: &Header) -> Option<usize> {
        let mut above = Header::all(&table.rows[..header.first_row().saturating_sub(1)]);
        let earlier = above.find(|other| {
            self.missing(other, &self.candidates(other)).is_empty()
                && !table.rows[other.row + 1].is_blank()
        })?;
        Some(earlier.row)
    }

    /// What the user should know of the header that was found.
    pub(super) fn notes_on_header(&self, table: &Table, header: &Header) -> Vec<Diagnostic> {
        let mut notes = Vec::new();
        let read = header.row + 1;
        if header.first_row() < header.row {
            notes.push(
                Diagnostic::note(format!("rows {} and {read} together are the header", header.row))
                    .with_row(header.row),
            );
        }
        if self.options.header_row.is_none()
            && let Some(earlier) = self.earlier_list(table, header)
        {
            let cause = format!(
                "the orders below row {read} are read, and the table below row {} is not",
                earlier + 1
            );
            notes.push(
                Diagnostic::warning(cause).with_row(earlier).with_hint("--header-row chooses one"),
            );
        }
        notes
    }
}
