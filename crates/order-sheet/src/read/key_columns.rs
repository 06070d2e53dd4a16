//! Finds the columns that tell a car from any other row: its color, its model and its order number.

use std::collections::HashMap;

use strum::IntoEnumIterator;
use user_files::internal::Fault;
use user_files::internal::table::{Belongs, fold};

use super::layout::{Layout, Rejection, reject};
use super::request::{Candidate, Request, no_such_column};
use crate::columns::Confidence;
use crate::role::Role;

/// A column whose first `SAMPLE_ROWS` cells have at most `COUNTER_DIGITS` digits may only count the rows.
const SAMPLE_ROWS: usize = 100;
const COUNTER_DIGITS: usize = 3;

pub(super) fn assign(layout: &mut Layout, request: &Request) -> Result<(), Fault> {
    let options = request.options;
    let named = Role::iter().flat_map(|role| options.named(role).unwrap_or_default());
    let mut named = named.chain(options.place_columns.iter().map(String::as_str));
    if let Some(name) = named.find(|name| !request.is_plan && !layout.header.has(&[name])) {
        return Err(no_such_column(&layout.header, name));
    }
    layout.assign(Role::Color, |layout, one| check_unambiguous(layout, Role::Color, one))?;
    match options.named(Role::Model) {
        Some(names) if names.iter().all(|name| layout.header.has(&[name])) => {
            let columns = names.iter().map(|name| column_in_list(layout, name));
            layout.columns.model = columns.collect::<Result<_, _>>()?;
        }
        // A plan need not have the model's columns.
        Some(_) => {}
        None => {
            layout
                .assign(Role::Model, |layout, one| check_unambiguous(layout, Role::Model, one))?;
            let found = layout.columns.roles.remove(&Role::Model);
            layout.columns.model.extend(found.map(|(column, _)| column));
        }
    }
    layout.assign(Role::Order, check_order_numbers)?;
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
fn check_unambiguous(layout: &Layout, role: Role, one: Candidate) -> Result<(), Rejection> {
    let is_as_good =
        |other: &&Candidate| (other.confidence, other.entry) == (one.confidence, one.entry);
    let others = layout.candidates[&role].iter().filter(|other| other.column != one.column);
    for other in others.filter(is_as_good) {
        let mut forward = HashMap::new();
        let mut backward = HashMap::new();
        let rows = layout.table.rows[layout.header.row + 1..].iter();
        let pairs = rows.map(|row| (fold(row.cell(one.column)), fold(row.cell(other.column))));
        for (a, b) in pairs.filter(|(a, b)| !a.is_empty() && !b.is_empty()) {
            if *forward.entry(a.clone()).or_insert(b.clone()) != b
                || *backward.entry(b).or_insert(a.clone()) != a
            {
                let [name, other] = [one.column, other.column].map(|at| layout.header.quoted(at));
                let cause = format!("{name} and {other} could both be the {role}, and they differ");
                let hint = format!("choose one, as with --column {role}={name}");
                return Err(Fault::in_row(layout.header.row, cause).with_hint(hint).into());
            }
        }
    }
    Ok(())
}
