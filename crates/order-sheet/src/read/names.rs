//! Checks each car's model, color and order number, and finds further columns of the model.

use std::collections::{HashMap, HashSet};

use user_files::internal::table::{Value, fold};
use user_files::internal::{Diagnostic, Fault, excerpt};

use super::ditto::is_ditto;
use super::layout::Layout;
use super::request::{Candidate, Request};
use super::row_kind::is_placeholder;
use super::row_lists::{list_rows, warn_of_rows};
use crate::columns::Confidence;
use crate::role::Role;
use crate::words::Variants;

/// Repeated order numbers are taken for typing errors if there are at least this many rows for each.
/// More of them are orders for several cars.
const ROWS_PER_REPEAT: usize = 4;
/// This many repeated numbers are named.
const MAX_NAMED: usize = 10;
/// A plant's code for a model or a color has at most this many letters, if it has no digits.
const MAX_CODE_LETTERS: usize = 3;
const NO_VALUE: &str = "which stands for no value";

pub(super) fn read(layout: &mut Layout, request: &Request, rows: &[usize]) {
    // Among several columns that the user names for the model, an empty cell is an option that a car lacks.
    let is_one_model = request.options.named(Role::Model).is_none_or(|names| names.len() == 1);
    let required = layout.columns.model.first().filter(|_| is_one_model).copied();
    for (role, column) in [(Role::Model, required), (Role::Color, layout.columns.of(Role::Color))] {
        let Some(column) = column else { continue };
        let is_named = request.options.named(role).is_some();
        let codes = rows_with_codes(layout, column, rows);
        let others = rows.iter().copied().filter(|row| codes.binary_search(row).is_err());
        let missing = missing_names(layout, column, &Vec::from_iter(others));
        layout.mistakes.extend(missing);
        let name = layout.header.quoted(column);
        if is_named {
            layout.notes.extend(codes.first().map(|&row| {
                let (code, rows) = (layout.table.cell(row, column).trim(), list_rows(&codes));
                Diagnostic::note(format!("{code:?} under {name} is read as a name: {rows}"))
                    .with_row(row)
            }));
        } else {
            let hint = format!("if it is a name, add --column {role}={name}");
            let fault = |&row: &usize| layout.fault(row, column, NO_VALUE).with_hint(&hint);
            let faults = Vec::from_iter(codes.iter().map(fault));
            layout.mistakes.extend(faults);
        }
    }
    if request.options.needs_model()
        && request.options.named(Role::Model).is_none()
        && request.model_in_day.is_empty()
    {
        add_model_columns(layout, rows);
    }
    for column in
        layout.columns.model.clone().into_iter().filter(|&column| Some(column) != required)
    {
        let unknown = layout.values(column, rows).err();
        layout.mistakes.extend(unknown);
    }
    if !layout.is_plan && layout.columns.model.is_empty() {
        warn_of_lone_colors(layout, rows);
    }
    if !layout.is_plan && layout.columns.of(Role::Quantity).is_none() {
        warn_of_repeated_orders(layout, rows);
    }
}

/// The rows whose cell is a placeholder that could also be a plant's code, as TBC and NA can.
fn rows_with_codes(layout: &Layout, column: usize, rows: &[usize]) -> Vec<usize> {
    let mut cache = HashMap::new();
    let mut is_code = |text: &'_ str| {
        text.len() <= MAX_CODE_LETTERS
            && !text.is_empty()
            && text.bytes().all(|byte| byte.is_ascii_uppercase())
            && *cache.entry(text.to_owned()).or_insert_with(|| is_placeholder(&fold(text)))
    };
    let cells = rows.iter().zip(layout.texts(column, rows));
    cells.filter(|(_, text)| !layout.is_plan && is_code(text)).map(|(&row, _)| row).collect()
}

/// The fault of each cell that holds no name.
fn missing_names(layout: &Layout, column: usize, rows: &[usize]) -> Vec<Fault> {
    let Layout { table, header, .. } = layout;
    // A lookup that finds an empty cell gives 0. That is a name only where other names are numbers too.
    let is_zero = |row| matches!(table.value(row, column), Value::Number(0.0, _));
    let has_numbers =
        rows.iter().any(|&row| !is_zero(row) && table.value(row, column).number().is_some());
    let formulas = table
        .formulas()
        .iter()
        .filter(|cell| cell.column == column && !has_numbers && is_zero(cell.row));
    let computed_zeros: HashSet<usize> = formulas.map(|cell| cell.row).collect();

    let mut is_missing = HashMap::new();
    let fault = |&row: &usize| match header.filled(table, row, column) {
        Err(fault) => Some(fault),
        Ok(_) if layout.is_plan => None,
        Ok(_) if computed_zeros.contains(&row) => {
            Some(layout.fault(row, column, "which is what a formula gives when it finds nothing"))
        }
        Ok(text) => {
            let is_missing = is_missing
                .entry(text)
                .or_insert_with_key(|text| is_placeholder(&fold(text)) || is_ditto(text));
            is_missing.then(|| layout.fault(row, column, NO_VALUE))
        }
    };
    rows.iter().filter_map(fault).collect()
}

/// An order for an estate cannot take the body of a hatchback. So a column such as "Body style" becomes a
/// part of the model if it divides one. A column that may mean something else gets a warning.
fn add_model_columns(layout: &mut Layout, rows: &[usize]) {
    let Some(&first) = layout.columns.model.first() else { return };
    let header = Variants::of(&layout.header.names[first]);
    if header.is_in("material") {
        let name = layout.header.quoted(first);
        let cause = format!("{name} is taken for the model, so orders trade if they agree in it");
        let hint = format!("--model-columns {name} confirms it, or names another column");
        layout.notes.push(Diagnostic::warning(cause).with_hint(hint));
    }
    let model_word = header.entry_in("model");
    for Candidate { column, confidence, entry } in layout.free_candidates(Role::Model) {
        if !layout.columns.is_unclaimed(column)
            || layout.columns.model.iter().any(|&own| !divides(layout, column, own, rows))
        {
            continue;
        }
        // "Model description" says the same in more words, and "Body" can also number the bodies.
        let is_other_word =
            entry.zip(model_word).is_none_or(|(own, model)| !own.is_same_word(model));
        let values: HashSet<&str> = layout.texts(column, rows).into_iter().collect();
        let is_shape = Variants::of(&layout.header.names[column]).is_in("body")
            && 2 * values.len() <= rows.len();
        let [first, name] = [first, column].map(|column| layout.header.quoted(column));
        if confidence != Confidence::Doubtful && is_other_word || is_shape {
            layout.columns.model.push(column);
            let cause = format!(
                "{name} is read as a part of the model, so orders trade only if they agree in it"
            );
            layout.notes.push(
                Diagnostic::note(cause)
                    .with_hint(format!("if they need not, add --model-columns {first}")),
            );
        } else if values.len() < rows.len() {
            let cause = format!("{name} differs within a model, but orders trade whatever it says");
            let hint = format!(
                "if they must agree in it, add --model-columns {first},{name}, and if not, --model-columns {first}"
            );
            layout.rejected.insert(column, Diagnostic::warning(cause).with_hint(hint));
        }
    }
}

/// Whether two rows of one `model` differ in a `column`. An empty cell is a value, such as the base body.
fn divides(layout: &Layout, column: usize, model: usize, rows: &[usize]) -> bool {
    let mut value_of = HashMap::new();
    let mut pairs = layout.texts(model, rows).into_iter().zip(layout.texts(column, rows));
    pairs.any(|(model, value)| {
        let first = *value_of.entry(fold(model)).or_insert(value);
        first != value && fold(first) != fold(value)
    })
}

/// Without a column of models, a heading such as "Break" looks like a car. A row may be one if it has nothing but a color
/// that no fuller row has, and either most rows are fuller, or that color is a phrase which stands nowhere else.
fn warn_of_lone_colors(layout: &mut Layout, rows: &[usize]) {
    let Some(column) = layout.columns.of(Role::Color) else { return };
    let color = |row| fold(layout.table.cell(row, column));
    let (fuller, mut lone): (Vec<usize>, Vec<usize>) =
        rows.iter().partition(|&&row| layout.cells(row).nth(1).is_some());
    let most_are_fuller = fuller.len() > lone.len();
    let known = HashSet::<String>::from_iter(fuller.into_iter().map(color));
    let mut counts = HashMap::<String, usize>::new();
    lone.iter().for_each(|&row| *counts.entry(color(row)).or_default() += 1);
    lone.retain(|&row| {
        let is_phrase = layout.table.cell(row, column).split_whitespace().count() > 2;
        !known.contains(&color(row)) && (most_are_fuller || is_phrase && counts[&color(row)] == 1)
    });
    let cause =
        "rows that have nothing but a color of their own are taken for cars, and may be headings";
    layout.notes.extend(warn_of_rows(cause, &lone));
}

fn warn_of_repeated_orders(layout: &mut Layout, rows: &[usize]) {
    let Some(column) = layout.columns.of(Role::Order) else { return };
    let mut first_row = HashMap::with_capacity(rows.len());
    let mut repeats = Vec::new();
    for (&row, number) in rows.iter().zip(layout.texts(column, rows)) {
        let first = *first_row.entry(number).or_insert(row);
        if first != row && number.contains(char::is_alphanumeric) {
            repeats.push((excerpt(number), first, row));
        }
    }
    if ROWS_PER_REPEAT * repeats.len() > rows.len() {
        return;
    }
    for (number, first, row) in repeats.into_iter().take(MAX_NAMED) {
        let cause = format!(
            "the order {number:?} stands in rows {} and {}, and is planned as two cars",
            first + 1,
            row + 1
        );
        layout.notes.push(Diagnostic::warning(cause).with_row(row));
    }
}
