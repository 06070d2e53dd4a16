//! Sorts the rows below the header into cars and others, such as totals and footers.
//!
//! The first pass learns the models, colors and order numbers from the rows that are clearly cars.
//! The second judges the remaining rows by those. A row is left out only on evidence, and a note names
//! it. Any other row is a car, so that a car without its color is an error.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap, HashSet};

use user_files::internal::table::{Value, clean, plain_number};
use user_files::internal::{Diagnostic, Fault};

use super::ditto::is_ditto;
use super::layout::Layout;
use super::request::Request;
use super::row_kind::{self, Keys, KnownCars, RowKind, is_placeholder, shape};
use super::row_lists::{list_rows, warn_of_rows};
use crate::role::Role;
use crate::words::is_word;

/// Formulas in the color column are taken for totals only if there are more rows than this for each.
const ROWS_PER_TOTAL: usize = 3;
/// A table of counts has at most this many rows of title and header.
const SUMMARY_HEAD_ROWS: usize = 2;

/// The rows below the header that are not empty.
#[derive(Default)]
pub(super) struct Body {
    pub(super) cars: Vec<usize>,
    pub(super) others: BTreeMap<usize, RowKind>,
}

pub(super) fn classify(layout: &mut Layout, request: &Request) -> Result<Body, Fault> {
    let Layout { table, header, columns, .. } = &*layout;
    let color = columns.of(Role::Color);
    let is_filled = |&row: &usize| {
        let mut keys = columns.model.iter().chain(&color);
        layout.cells(row).next().is_some() || keys.any(|&column| table.is_uncomputed(row, column))
    };
    let mut rows = Vec::from_iter((header.row + 1..table.rows.len()).filter(is_filled));
    let mut body = Body::default();
    if request.options.header_row.is_some() {
        // The user has chosen one table, so it ends where another begins.
        let is_other_header = |&[above, row]: &[usize; 2]| {
            above + 1 < row
                && row_kind::heads_another_list(layout, row)
                && !row_kind::repeats_header(layout, row)
        };
        let end = rows.array_windows().position(is_other_header).map_or(rows.len(), |at| at + 1);
        body.others.extend(rows.drain(end..).map(|row| (row, RowKind::OtherTable)));
    }
    if let Some(color) = color {
        let totals = rows_of_sums(layout, color, &rows).into_iter();
        let totals =
            totals.chain(summary_rows(layout, color, &rows).unwrap_or_default().iter().copied());
        body.others.extend(totals.map(|row| (row, RowKind::Total)));
    }
    let is_one_of_several =
        request.options.header_row.is_some() || request.earlier_list(table, header).is_some();
    let mut known = KnownCars::new(layout, is_one_of_several);
    let unclear = learn_cars(layout, &rows, &mut known, &mut body);

    let mut mistakes = Vec::new();
    rows.retain(|row| !body.others.contains_key(row));
    for row in rows {
        let kind = if unclear.contains(&row) {
            row_kind::of_unclear(layout, row, &known)
        } else {
            Ok(None)
        };
        match kind {
            Ok(Some(other)) => _ = body.others.insert(row, other),
            Ok(None) => match check_shape(layout, row) {
                Ok(()) => body.cars.push(row),
                Err(fault) => mistakes.push(fault),
            },
            Err(fault) => mistakes.push(fault),
        }
    }
    if !is_one_of_several {
        let above =
            (0..header.first_row()).filter(|&row| known.has_the_like_of(&Keys::of(layout, row)));
        let cause = format!(
            "it seems to be an order, but stands above the header in row {}",
            header.row + 1
        );
        let hint = format!("if it is none, add --header-row {}", header.row + 1);
        mistakes.extend(above.map(|row| Fault::in_row(row, &cause).with_hint(&hint)));
    }
    if body.cars.is_empty() {
        return Fault::fail_on_any(mistakes).and(Err(header.no_rows()));
    }
    layout.mistakes.append(&mut mistakes);
    Ok(body)
}

/// The first pass. Adds the rows that are clearly cars to the `known` ones and the empty carriers to the
/// `body`, and returns the rows that are unclear.
fn learn_cars(
    layout: &Layout,
    rows: &[usize],
    known: &mut KnownCars,
    body: &mut Body,
) -> HashSet<usize> {
    let has_colors = layout.columns.of(Role::Color).is_some();
    let mut unclear = HashSet::new();
    // Many rows begin with the same text, which is looked up only once.
    let mut labels = HashMap::new();
    let mut is_label = |(_, text)| {
        *labels.entry(text).or_insert_with_key(|text: &Cow<str>| row_kind::of_label(text).is_some())
    };
    for &row in rows {
        if body.others.contains_key(&row) {
            continue;
        }
        let keys = Keys::of(layout, row);
        let is_familiar = known.has_model_and_color(&keys);
        let has_no_color =
            !is_familiar && (is_placeholder(&keys.color) || is_word("empty", &keys.color));
        let follows_carrier = body.others.get(&(row - 1)) == Some(&RowKind::EmptyCarrier);
        let repeats_carrier =
            follows_carrier && is_ditto(&keys.model) && (has_no_color || is_ditto(&keys.color));
        let has_keys = !(keys.model.is_empty() || has_colors && has_no_color);
        if has_no_color && keys.is_empty_carrier(layout) || repeats_carrier {
            body.others.insert(row, RowKind::EmptyCarrier);
        } else if has_keys
            && !layout.cells(row).next().is_some_and(&mut is_label)
            && (is_familiar || !row_kind::is_decoration(layout, row, known))
        {
            known.add(row, keys);
        } else {
            unclear.insert(row);
        }
    }
    unclear
}

/// Fails if the cells of a car's row in delimited text have shifted, or have swallowed further rows.
fn check_shape(Layout { table, header, columns, .. }: &Layout, row: usize) -> Result<(), Fault> {
    // A ditto mark that is typed as a bare quote opens a cell, and the next one closes it.
    let separator = char::from(table.dialect.separator);
    let holds_rows = |cell: &str| {
        cell.starts_with([separator, '\r', '\n'])
            && cell.contains(['\r', '\n'])
            && cell.matches(separator).count() + 1 >= header.names.len()
    };
    if table.sheet.is_none() && table.rows[row].cells.iter().any(holds_rows) {
        let cause = "a quote in this row takes in the rows below it; write the value in place of a ditto mark";
        return Err(Fault::in_row(row, cause));
    }
    // A side table can reach beyond the header, so only without one is a long row a mistake.
    if columns.belongs.len() <= header.names.len() {
        header.check_width(table, row)
    } else {
        Ok(())
    }
}

impl Body {
    /// Moves each car for whose index `is_out` holds to the rows of another `kind`.
    pub(super) fn leave_out(&mut self, kind: RowKind, is_out: impl Fn(usize) -> bool) {
        let out = self.cars.iter().enumerate().filter(|&(index, _)| is_out(index));
        self.others.extend(out.map(|(_, &row)| (row, kind)));
        self.cars.retain(|row| !self.others.contains_key(row));
    }

    /// Names the rows that are not cars, and the cars that are hidden.
    pub(super) fn report(&self, layout: &mut Layout) {
        let mut kinds: BTreeMap<RowKind, Vec<usize>> = BTreeMap::new();
        self.others.iter().for_each(|(&row, &kind)| kinds.entry(kind).or_default().push(row));
        if let Some(&first) = self.others.keys().next() {
            let rows = kinds.iter().map(|(kind, rows)| format!("{} ({kind})", list_rows(rows)));
            let rows = Vec::from_iter(rows).join("; ");
            let cause = format!("not cars, and left where they are: {rows}");
            layout.notes.push(Diagnostic::note(cause).with_row(first));
        }
        let hidden = layout.table.sheet.iter().flat_map(|sheet| &sheet.hidden_rows).copied();
        let hidden = Vec::from_iter(hidden.filter(|row| self.cars.binary_search(row).is_ok()));
        let cause = "orders that are hidden or filtered out are planned like the others";
        layout.notes.extend(warn_of_rows(cause, &hidden));
    }
}

/// The rows whose color cell is a number that a formula computes from other rows. There are none if many
/// colors are formulas, or if the colors themselves are numbers.
fn rows_of_sums(layout: &Layout, color: usize, rows: &[usize]) -> HashSet<usize> {
    let mut formulas =
        Vec::from_iter(layout.table.formulas().iter().filter(|cell| cell.column == color));
    let is_text =
        |row: usize| matches!(layout.table.value(row, color), Value::Text | Value::Failed);
    if ROWS_PER_TOTAL * formulas.len() >= rows.len() || !rows.iter().any(|&row| is_text(row)) {
        return HashSet::new();
    }
    formulas.retain(|cell| cell.reads_other_rows && !is_text(cell.row));
    formulas.iter().map(|cell| cell.row).collect()
}

/// The rows of a table of counts that an empty row sets off below the list. It has numbers where the
/// list has the names of colors.
fn summary_rows<'r>(layout: &Layout, color: usize, rows: &'r [usize]) -> Option<&'r [usize]> {
    let is_count = |&row: &usize| plain_number(&clean(layout.table.cell(row, color))).is_some();
    let first_count = rows.iter().position(is_count)?;
    let start = (1..=first_count).rfind(|&at| rows[at - 1] + 1 < rows[at])?;
    let (list, summary) = rows.split_at(start);
    let keys = |&row: &usize| Keys::of(layout, row);
    let (colors, orders): (HashSet<_>, HashSet<_>) =
        list.iter().map(keys).map(|car| (car.color, shape(&car.order))).unzip();
    let is_car = |Keys { color, order, .. }| {
        !color.is_empty() && colors.contains(&color)
            || order.contains(char::is_numeric) && orders.contains(&shape(&order))
    };
    // Its first row is a title or a header, which a car with a paint code for its color is not.
    let has_head = (1..=SUMMARY_HEAD_ROWS).contains(&(first_count - start));
    (has_head && !summary.iter().map(keys).any(is_car)).then_some(summary)
}
