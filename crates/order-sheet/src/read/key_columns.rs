//! Finds the columns that tell a car from any other row: its color, its model and its order number.

use std::collections::HashSet;

use strum::IntoEnumIterator;
use user_files::internal::Fault;
use user_files::internal::table::Belongs;

use super::layout::{Layout, Rejection, reject};
use super::request::{Candidate, Request};
use crate::columns::Confidence;
use crate::role::Role;
use crate::words::is_word;

/// A column whose first `SAMPLE_ROWS` cells have at most `COUNTER_DIGITS` digits may only count the rows.
const SAMPLE_ROWS: usize = 100;
const COUNTER_DIGITS: usize = 3;

pub(super) fn assign(layout: &mut Layout, request: &Request) -> Result<(), Fault> {
    let options = request.options;
    let named = Role::iter().flat_map(|role| options.named(role).unwrap_or_default());
    let mut named = named.chain(options.place_columns.iter().map(String::as_str));
    if let Some(name) = named.find(|name| !request.is_plan && !layout.header.has(&[name])) {
        return Err(layout.header.lacks(name));
    }
    let rows = Vec::from_iter(layout.header.row + 1..layout.table.rows.len());
    for role in [Role::Color, Role::Position, Role::Time, Role::Day, Role::Line] {
        put_likeliest_first(layout, role, &rows);
    }
    layout.assign(Role::Color, |layout, one| check_unambiguous(layout, Role::Color, one, &rows))?;
    let of_the_day = Some(request.model_in_day.clone()).filter(|names| names.len() > 1);
    match options.named(Role::Model).or(of_the_day) {
        Some(names) if names.iter().all(|name| layout.header.has(&[name])) => {
            let columns = names.iter().map(|name| column_in_list(layout, name));
            layout.columns.model = columns.collect::<Result<_, _>>()?;
        }
        // A plan need not have the model's columns.
        Some(_) => {}
        None => {
            layout.assign(Role::Model, |layout, one| {
                check_unambiguous(layout, Role::Model, one, &rows)
            })?;
            let found = layout.columns.roles.remove(&Role::Model);
            layout.columns.model.extend(found.map(|(column, _)| column));
        }
    }
    layout.assign(Role::Order, check_order_numbers)?;
    if let Some(order) = layout.columns.of(Role::Order) {
        let position = layout
            .free_candidates(Role::Position)
            .into_iter()
            .find(|one| one.confidence != Confidence::Doubtful);
        layout.header.label_columns =
            position.map(|one| one.column).into_iter().chain([order]).collect();
    }
    for column in options.staying_columns(&layout.header) {
        if let Some(role) = layout.columns.role(column).filter(|&role| role != Role::Model) {
            let name = layout.header.quoted(column);
            let cause = format!("{name} cannot both stay in place and be the {role}");
            return Err(Fault::in_row(layout.header.row, cause));
        }
        layout.columns.set_belongs(column, Belongs::Place);
    }
    Ok(())
}

/// Lets the values overrule the order of a role's candidates. A column that is about the paint shop wins
/// over a general one. For the color it must also differ, and so must one that tells more paints apart.
fn put_likeliest_first(layout: &mut Layout, role: Role, rows: &[usize]) {
    let [first, ref others @ ..] = layout.candidates[&role][..] else { return };
    if others.is_empty() || first.is_specific() {
        return;
    }
    let filled = |column| layout.texts(column, rows).into_iter().filter(|text| !text.is_empty());
    let is_likelier = |other: &Candidate| {
        if other.confidence != Confidence::Usual
            || filled(other.column).count() < filled(first.column).count()
        {
            return false;
        }
        if role == Role::Time {
            // "Paint time" can also be a duration, which has fewer values than a clock.
            let values = |column| HashSet::<&str>::from_iter(filled(column)).len();
            return other.is_specific() && values(other.column) >= values(first.column);
        }
        if role != Role::Color {
            return other.is_specific();
        }
        let differs = !layout.determines(first.column, other.column, rows);
        let is_finer = first.confidence != Confidence::Sure
            && layout.determines(other.column, first.column, rows);
        differs && (other.is_specific() || is_finer)
            || filled(first.column).all(|text| is_word("finish", text))
    };
    if let Some(index) = others.iter().position(is_likelier) {
        layout.candidates.entry(role).or_default()[..=index + 1].rotate_right(1);
    }
}

/// The column with this name, apart from any in a side table.
fn column_in_list(layout: &Layout, name: &str) -> Result<usize, Fault> {
    let mut columns = layout.header.matching(&[name]);
    columns.retain(|&column| layout.columns.travels(column));
    if let [only] = columns[..] { Ok(only) } else { layout.header.required(&[name]) }
}

/// A column such as "ID" with small numbers does not name the orders if another column could.
fn check_order_numbers(layout: &Layout, one: Candidate) -> Result<(), Rejection> {
    let rows = layout.table.rows[layout.header.row + 1..].iter().take(SAMPLE_ROWS);
    let is_small =
        |text: &str| text.len() <= COUNTER_DIGITS && text.bytes().all(|b| b.is_ascii_digit());
    let is_counter = one.confidence == Confidence::Doubtful
        && layout.could_be(&[Role::Position], one.column)
        && layout.candidates[&Role::Order].len() > 1
        && rows.map(|row| row.cell(one.column).trim()).all(is_small);
    if is_counter { reject("it only numbers the rows") } else { Ok(()) }
}

/// Two columns with equally good headers must correspond one to one, as a color's code and its name do.
fn check_unambiguous(
    layout: &Layout,
    role: Role,
    one: Candidate,
    rows: &[usize],
) -> Result<(), Rejection> {
    let is_rival = |other: &&Candidate| {
        let (a, b) = (one.column, other.column);
        a != b
            && (other.confidence, other.entry) == (one.confidence, one.entry)
            && !(layout.determines(a, b, rows) && layout.determines(b, a, rows))
    };
    let Some(other) = layout.candidates[&role].iter().find(is_rival) else { return Ok(()) };
    let [name, other] = [one.column, other.column].map(|at| layout.header.quoted(at));
    let cause = format!("{name} and {other} could both be the {role}, and they differ");
    let hint = format!("choose one, as with --column {role}={name}");
    Err(Fault::in_row(layout.header.row, cause).with_hint(hint).into())
}
