//! Reads the columns that describe each order: its number of cars, its filler, and whether it is locked.

use std::collections::HashMap;

use user_files::internal::table::{fold, grouped_number, plain_number};
use user_files::internal::{Fault, excerpt};

use super::body::{Body, warn_of_rows};
use super::layout::{Layout, Rejection, reject};
use super::request::Candidate;
use super::row_kind::RowKind;
use crate::columns::Confidence;
use crate::role::Role;
use crate::sheet::MAX_CARS;
use crate::words::{FIRST_CJK, is_word};

const CIRCLES: [&str; 5] = ["○", "〇", "◯", "◎", "o"];
const CROSSES: [&str; 5] = ["x", "×", "✕", "✗", "☒"];

/// The stage at which the orders are known, from the top of the sheet.
pub(super) struct Orders {
    pub(super) body: Body,
    /// For each of the body's rows of cars, how many cars it stands for.
    pub(super) quantities: Vec<usize>,
    /// For each of those rows, whether it is locked.
    pub(super) locks: Vec<bool>,
}

pub(super) fn read(layout: &mut Layout, mut body: Body) -> Result<Orders, Fault> {
    let found =
        layout.assign(Role::Quantity, |layout, one| quantities(layout, one.column, &body.cars))?;
    let mut quantities = found.unwrap_or_else(|| vec![1; body.cars.len()]);
    if let Some(column) = layout.columns.of(Role::Quantity) {
        let mut empty = body.cars.clone();
        empty.retain(|&row| layout.table.cell(row, column).trim().is_empty());
        layout.notes.extend(warn_of_rows("an empty quantity is taken for one car", &empty));
        layout.warn_of_guess(Role::Quantity, "the number of cars in each row");
        for (&row, _) in body.cars.iter().zip(&quantities).filter(|&(_, &cars)| cars == 0) {
            body.others.insert(row, RowKind::NoCars);
        }
        body.cars.retain(|row| !body.others.contains_key(row));
        quantities.retain(|&cars| cars > 0);
    }
    body.report(layout);

    if let Some(color) = layout.columns.of(Role::Color) {
        layout.assign(Role::Filler, |layout, one| check_fillers(layout, one, color, &body.cars))?;
    }
    let locks = layout.assign(Role::Locked, |layout, one| locks(layout, one.column, &body.cars))?;
    layout.warn_of_guess(Role::Locked, "the locks");
    let locks = locks.unwrap_or_else(|| vec![false; body.cars.len()]);
    Ok(Orders { body, quantities, locks })
}

/// The number of cars in each row. An empty cell is one car, and a unit after the number is ignored.
fn quantities(layout: &Layout, column: usize, rows: &[usize]) -> Result<Vec<usize>, Rejection> {
    let figure = |cell: &str| fold(cell).trim_end_matches(|c: char| !c.is_numeric()).to_owned();
    // SAP writes one piece as 1,000 or 1.000.
    let mut figures = layout.texts(column, rows).into_iter().map(figure);
    let has_decimals =
        figures.all(|text| text.is_empty() || text.ends_with(",000") || text.ends_with(".000"));
    let number = if has_decimals { plain_number } else { grouped_number };
    let parse = |cell: &str| {
        let cars = if cell.is_empty() { 1.0 } else { number(&figure(cell))? };
        (cars >= 0.0 && cars.fract() == 0.0).then_some(cars as usize)
    };
    let complain = |row| layout.fault(row, column, "which is not a number of cars");
    let counts = layout.parse_all(column, rows, parse, &complain)?;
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
    let fillers = layout.values(one.column, rows).map_err(Rejection::OtherMeaning)?;
    let mut filler_of = HashMap::new();
    let agrees = |(&row, filler): (&usize, String)| {
        *filler_of.entry(fold(layout.table.cell(row, color))).or_insert(filler.clone()) == filler
    };
    let filled = rows.iter().zip(&fillers).filter(|(_, filler)| !filler.is_empty());
    if one.confidence == Confidence::Sure
        || filled.map(|(row, filler)| (row, fold(filler))).all(agrees)
    {
        return Ok(());
    }
    reject("it differs between cars of one color")
}

/// Whether each row is locked.
fn locks(layout: &Layout, column: usize, rows: &[usize]) -> Result<Vec<bool>, Rejection> {
    // A cross is a tick, but beside circles, as in Japan and Korea, it means no.
    let has_circles = layout.texts(column, rows).iter().any(|cell| CIRCLES.contains(&&*fold(cell)));
    let is_east_asian = layout.header.names[column].contains(|c| c >= FIRST_CJK);
    let parse = |cell: &str| match fold(cell).as_str() {
        "" => Some(false),
        word if CIRCLES.contains(&word) => Some(true),
        word if CROSSES.contains(&word) => Some(!has_circles && (word == "x" || !is_east_asian)),
        word => match plain_number(word) {
            Some(number) => [0.0, 1.0, -1.0].contains(&number).then_some(number != 0.0),
            None if is_word("no", word) => Some(false),
            None => (is_word("yes", word) || is_word("locked", word)).then_some(true),
        },
    };
    layout.parse_all(column, rows, parse, &|row| {
        let name = layout.header.names[column].to_lowercase();
        let text = excerpt(layout.table.cell(row, column));
        Fault::in_row(row, format!("{name} is {text:?}; write yes or no, or leave it empty"))
    })
}
