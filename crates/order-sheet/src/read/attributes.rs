//! Reads the columns that describe each order: its number of cars, its filler, and whether it is locked.

use std::collections::{BTreeSet, HashMap, HashSet};

use user_files::internal::table::{clean, fold, grouped_number, plain_number};
use user_files::internal::{Fault, excerpt};

use super::body::Body;
use super::layout::{Layout, Rejection, reject};
use super::request::Candidate;
use super::row_kind::RowKind;
use super::row_lists::warn_of_rows;
use super::status;
use crate::columns::Confidence;
use crate::role::Role;
use crate::sheet::MAX_CARS;
use crate::words::{FIRST_CJK, Variants, is_word};

/// Fillers that differ within a color are mistakes if there are at least this many rows for each.
const ROWS_PER_ODD_FILLER: usize = 10;
/// Beside a larger quantity than this, 2,000 is two thousand.
const MAX_SMALL_QUANTITY: f64 = 99.0;
const CIRCLES: [&str; 5] = ["○", "〇", "◯", "◎", "o"];
const CROSSES: [&str; 5] = ["x", "×", "✕", "✗", "☒"];

/// The stage at which the orders are known, from the top of the sheet.
pub(super) struct Orders {
    pub(super) body: Body,
    /// For each of the body's rows of cars, how many cars it stands for.
    pub(super) quantities: Vec<usize>,
    /// For each of those rows, whether it is locked.
    pub(super) locks: Vec<bool>,
    /// The rows of the table whose status says that they are painted.
    pub(super) painted: BTreeSet<usize>,
}

pub(super) fn read(layout: &mut Layout, mut body: Body) -> Result<Orders, Fault> {
    let painted = status::read(layout, &mut body)?;
    let found = layout.assign(Role::Quantity, |layout, one| quantities(layout, one, &body.cars));
    let mut quantities = layout.record_error(found).unwrap_or_else(|| vec![1; body.cars.len()]);
    if let Some(column) = layout.columns.of(Role::Quantity) {
        let mut empty = body.cars.clone();
        empty.retain(|&row| clean(layout.table.cell(row, column)).is_empty());
        layout.notes.extend(warn_of_rows("an empty quantity is taken for one car", &empty));
        let with_decimals = rows_with_decimals(layout, column, &body.cars);
        if with_decimals.len() + empty.len() < body.cars.len() {
            let cause = "a quantity such as 2,000 is taken for 2 cars, since the others are small";
            layout.notes.extend(warn_of_rows(cause, &with_decimals));
        }
        layout.warn_of_guess(Role::Quantity, "the number of cars in each row");
        body.leave_out(RowKind::NoCars, |index| quantities[index] == 0);
        quantities.retain(|&cars| cars > 0);
    }
    body.report(layout);
    let rows = &body.cars;

    if let Some(color) = layout.columns.of(Role::Color) {
        let found =
            layout.assign(Role::Filler, |layout, one| check_fillers(layout, one, color, rows));
        layout.record_error(found);
    }
    let marks = layout.assign_all(Role::Locked, |layout, one| locks(layout, one, rows));
    layout.warn_of_guess(Role::Locked, "the locks");
    layout.note_combined(Role::Locked, "an order that any of them marks keeps its place");
    let struck = status::struck_rows(layout, rows);
    let is_locked = |(index, row): (usize, &usize)| {
        marks.iter().any(|column| column[index]) || painted.contains(row) || struck.contains(row)
    };
    let locks = rows.iter().enumerate().map(is_locked).collect();
    Ok(Orders { body, quantities, locks, painted })
}

/// A quantity without the unit after it.
fn figure(cell: &str) -> String {
    fold(cell).trim_end_matches(|c: char| !c.is_numeric()).to_owned()
}

/// The rows whose quantity has three decimals, as SAP writes one piece as 1,000 or 1.000. There are none
/// if another quantity is so large that these may be thousands.
fn rows_with_decimals(layout: &Layout, column: usize, rows: &[usize]) -> Vec<usize> {
    let mut found = Vec::new();
    for (&row, figure) in rows.iter().zip(layout.texts(column, rows).into_iter().map(figure)) {
        if figure.ends_with(",000") || figure.ends_with(".000") {
            found.push(row);
        } else if grouped_number(&figure).is_some_and(|cars| cars > MAX_SMALL_QUANTITY) {
            return Vec::new();
        }
    }
    found
}

/// The number of cars in each row. An empty cell is one car, and a unit after the number is ignored.
fn quantities(layout: &Layout, one: Candidate, rows: &[usize]) -> Result<Vec<usize>, Rejection> {
    let column = one.column;
    let has_decimals = !rows_with_decimals(layout, column, rows).is_empty();
    let number = if has_decimals { plain_number } else { grouped_number };
    let parse = |cell: &str| {
        let cars = if cell.is_empty() { 1.0 } else { number(&figure(cell))? };
        (cars >= 0.0 && cars.fract() == 0.0).then_some(cars as usize)
    };
    let complain = |row| layout.fault(row, column, "which is not a number of cars");
    let counts = Layout::parse_all(one, &layout.values_of(one, rows)?, rows, parse, &complain)?;
    match counts.iter().copied().fold(0, usize::saturating_add) {
        0 => reject("it is 0 in every row"),
        1..=MAX_CARS => Ok(counts),
        _ => {
            Err(Fault::new(format!("there are more than {MAX_CARS} cars, which is the limit"))
                .into())
        }
    }
}

/// Unless its header is sure, a column holds the fillers only if each color has one filler in it.
fn check_fillers(
    layout: &Layout,
    one: Candidate,
    color: usize,
    rows: &[usize],
) -> Result<(), Rejection> {
    layout.values(one.column, rows).map_err(Rejection::OtherMeaning)?;
    if one.confidence == Confidence::Sure || layout.determines(color, one.column, rows) {
        return Ok(());
    }
    // One car with another filler than the many others of its model and color is a mistake.
    let mut counts = HashMap::<_, usize>::new();
    let pair = |row: usize| {
        let cell = |&column: &usize| fold(layout.table.cell(row, column));
        let kind = Vec::from_iter(layout.columns.model.iter().chain([&color]).map(cell));
        (kind, cell(&one.column))
    };
    rows.iter().for_each(|&row| *counts.entry(pair(row)).or_default() += 1);
    let mut usual = HashMap::new();
    for ((kind, filler), &count) in counts.iter().filter(|((_, filler), _)| !filler.is_empty()) {
        let most = usual.entry(kind).or_insert((count, filler));
        *most = (*most).max((count, filler));
    }
    let is_odd = |&&row: &&usize| {
        let (kind, filler) = pair(row);
        !filler.is_empty() && *usual[&kind].1 != filler
    };
    let odd = Vec::from_iter(rows.iter().filter(is_odd));
    if ROWS_PER_ODD_FILLER * odd.len() <= rows.len() {
        let complaint = "unlike that of the other cars of its color";
        Fault::fail_on_any(odd.into_iter().map(|&row| layout.fault(row, one.column, complaint)))?;
    }
    reject("it differs between cars of one color")
}

/// Whether each row is locked.
fn locks(layout: &Layout, one: Candidate, rows: &[usize]) -> Result<Vec<bool>, Rejection> {
    let column = one.column;
    // A cross is a tick, but beside circles, as in Japan and Korea, it means no.
    let cells = HashSet::<&str>::from_iter(layout.texts(column, rows));
    let has = |marks: &[&str]| cells.iter().any(|cell| marks.contains(&&*fold(cell)));
    let has_circles = has(&CIRCLES);
    let is_east_asian = layout.header.names[column].contains(|c| c >= FIRST_CJK);
    // Elsewhere, crosses among empty cells are ticks, and an "o" among them could mean either.
    let has_ticks = !is_east_asian && has(&CROSSES) && has(&[""]);
    let answer = |word: &str| match word {
        "o" if has_ticks => None,
        _ if CIRCLES.contains(&word) => Some(true),
        _ if CROSSES.contains(&word) => Some(!has_circles && (word == "x" || !is_east_asian)),
        _ => match plain_number(word) {
            Some(number) => [0.0, 1.0, -1.0].contains(&number).then_some(number != 0.0),
            None if is_word("no", word) => Some(false),
            None => is_word("yes", word).then_some(true),
        },
    };
    // Under "Movable", it is no that locks an order. Under "Locked/Movable", yes and no say nothing.
    let header = Variants::of(&layout.header.names[column]);
    let is_inverse = header.is_in("movable");
    let names_both = is_inverse && header.is_in("locked");
    let is_locked = |cell: &str| {
        let word = fold(cell);
        let is_in = |lists: &[&str]| lists.iter().any(|list| is_word(list, &word));
        match answer(&word) {
            // A word that names the state means the same under any header.
            _ if is_in(&["free", "movable"]) => Some(false),
            Some(_) if names_both => None,
            Some(is_yes) => Some(is_yes != is_inverse),
            None if is_in(&["waiting"]) => Some(false),
            None => is_in(&["locked", "painted"]).then_some(true),
        }
    };
    // Where only the movable orders are marked, an empty cell locks.
    let has_state =
        |state| cells.iter().any(|own| !own.is_empty() && is_locked(own) == Some(state));
    let empty_locks = is_inverse && has_state(false) && !has_state(true);
    let parse = |cell: &str| if cell.is_empty() { Some(empty_locks) } else { is_locked(cell) };
    let advice =
        if names_both { "write locked or free" } else { "write yes or no, or leave it empty" };
    Layout::parse_all(one, &layout.values_of(one, rows)?, rows, parse, &|row| {
        let name = layout.header.names[column].to_lowercase();
        let text = excerpt(layout.table.cell(row, column));
        Fault::in_row(row, format!("{name} is {text:?}; {advice}"))
    })
}
