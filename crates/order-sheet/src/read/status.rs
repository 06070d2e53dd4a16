//! What a sheet says of how far an order has come: a column of statuses, and rows that are struck out.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use user_files::internal::{Diagnostic, Fault, excerpt};

use super::body::Body;
use super::layout::{Layout, Rejection, reject};
use super::request::Candidate;
use super::row_kind::RowKind;
use super::row_lists::{list_rows, warn_of_rows};
use crate::columns::Confidence;
use crate::role::Role;
use crate::words::{Variants, begins_with_word, is_word};

/// A warning names this many statuses that are not known.
const MAX_NAMED: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Waiting,
    Painted,
    Cancelled,
    Unknown,
}

impl Status {
    fn of(cell: &str) -> Self {
        let text = words_of(cell);
        let is_waiting = cell.is_empty()
            || ["waiting", "accepted", "no", "free"].iter().any(|list| is_word(list, cell));
        let says = |list| begins_with_word(list, text);
        if is_waiting {
            Self::Waiting
        } else if says("cancelled") {
            Self::Cancelled
        } else if says("painted") || is_word("locked", text) {
            Self::Painted
        } else if says("waiting") {
            Self::Waiting
        } else {
            Self::Unknown
        }
    }
}

/// A status without a number before it, as in "40 Painted", or a time after it.
fn words_of(cell: &str) -> &str {
    cell.trim_matches(|c: char| !c.is_alphabetic())
}

/// Whether further words could reverse what a status begins with, as in "Built, awaiting paint".
fn says_more(cell: &str) -> bool {
    !is_mark(cell)
        && !["cancelled", "painted", "locked"].iter().any(|list| is_word(list, words_of(cell)))
}

fn is_mark(cell: &str) -> bool {
    ["x", "X", "1", "1.0"].contains(&cell) || is_word("yes", cell)
}

/// Leaves the cancelled orders out of the `body`, and returns the rows that are painted already.
pub(super) fn read(layout: &mut Layout, body: &mut Body) -> Result<BTreeSet<usize>, Fault> {
    let mut painted = BTreeSet::new();
    let mut cancelled = BTreeSet::new();
    for (column, mut rows_with) in
        layout.assign_all(Role::Status, |layout, one| statuses(layout, one, &body.cars))
    {
        let name = layout.header.quoted(column);
        let mut rows = |status| rows_with.remove(&status).unwrap_or_default();
        for (status, all, effect) in [
            (
                Status::Painted,
                &mut painted,
                "are painted or on their way, so they keep their places",
            ),
            (Status::Cancelled, &mut cancelled, "are cancelled, so they are not planned"),
        ] {
            let rows = rows(status);
            let Some(&first) = rows.first() else { continue };
            let cell = |row| layout.table.cell(row, column).trim();
            let doubtful = rows.iter().copied().find(|&row| says_more(cell(row)));
            let row = doubtful.unwrap_or(first);
            let example = excerpt(cell(row));
            let cause = format!(
                "orders whose {name} is {example:?} or the like {effect}: {}",
                list_rows(&rows)
            );
            let hint = "if that is wrong, add --column status=";
            let report = if doubtful.is_some() {
                Diagnostic::warning(cause)
            } else {
                Diagnostic::note(cause)
            };
            layout.notes.push(report.with_row(row).with_hint(hint));
            all.extend(rows);
        }
        let unknown = rows(Status::Unknown);
        let values = BTreeSet::from_iter(layout.texts(column, &unknown))
            .into_iter()
            .take(MAX_NAMED)
            .map(excerpt);
        let cause = format!(
            "it is not known what {name} means by {:?}, so these orders may move",
            Vec::from_iter(values)
        );
        let warning = warn_of_rows(&cause, &unknown);
        layout
            .notes
            .extend(warning.map(|own| own.with_hint("--column status= ignores the column")));
    }
    let cars = body.cars.clone();
    body.leave_out(RowKind::Cancelled, |index| cancelled.contains(&cars[index]));
    if body.cars.is_empty() { Err(Fault::new("every order is cancelled")) } else { Ok(painted) }
}

/// The column, and the rows that have each status.
fn statuses(
    layout: &Layout,
    one: Candidate,
    rows: &[usize],
) -> Result<(usize, BTreeMap<Status, Vec<usize>>), Rejection> {
    let mut rows_with = BTreeMap::<_, Vec<_>>::new();
    let mut cache = HashMap::new();
    // Under a header such as "Cancelled", a mark says so.
    let has_marks = Variants::of(&layout.header.names[one.column]).is_in("cancelled");
    let read = |cell: &str| match cell {
        "0" | "0.0" if has_marks => Status::Waiting,
        _ if has_marks && is_mark(cell) => Status::Cancelled,
        _ => Status::of(cell),
    };
    for (&row, cell) in rows.iter().zip(layout.texts(one.column, rows)) {
        let is_known = layout.header.value(&layout.table, row, one.column).is_ok();
        let status = if is_known {
            *cache.entry(cell).or_insert_with(|| read(cell))
        } else {
            Status::Unknown
        };
        rows_with.entry(status).or_default().push(row);
    }
    let has = |status| rows_with.contains_key(&status);
    if one.confidence != Confidence::Sure
        && has(Status::Painted)
        && !has(Status::Waiting)
        && !has(Status::Unknown)
    {
        return reject("by it, every car is painted already");
    }
    Ok((one.column, rows_with))
}

/// The rows whose order number, model or color is struck out. That can mean painted or cancelled, and in
/// either case the row should stay where it is.
pub(super) fn struck_rows(layout: &mut Layout, cars: &[usize]) -> BTreeSet<usize> {
    let cells = layout.table.sheet.iter().flat_map(|sheet| &sheet.struck_cells);
    let is_key = |column| {
        matches!(layout.columns.role(column), Some(Role::Order | Role::Model | Role::Color))
    };
    let struck = cells.filter(|(row, column)| is_key(*column) && cars.binary_search(row).is_ok());
    let rows = BTreeSet::from_iter(struck.map(|&(row, _)| row));
    let cause = "orders that are struck out count as cars and keep their places, so delete those that are cancelled";
    layout.notes.extend(warn_of_rows(cause, &Vec::from_iter(rows.iter().copied())));
    rows
}
