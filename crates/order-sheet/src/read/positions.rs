//! Reads a column of positions, and sorts each line by it. A row goes by its index among the cars.

use std::collections::HashSet;

use user_files::internal::table::grouped_number;
use user_files::internal::{Diagnostic, Fault};

use super::groups::Groups;
use super::layout::{Layout, Rejection, reject};
use super::request::Candidate;
use crate::columns::Confidence::{Doubtful, Sure};
use crate::role::Role;

/// A column counts evenly if this percentage of its steps are the same.
const PERCENT_EVEN_STEPS: usize = 80;
/// The least number after which a counter may wrap around.
const LEAST_WRAP: f64 = 99.0;

/// For each line, its rows in line order.
pub(super) type LineOrder = Vec<Vec<usize>>;

/// What a column of positions makes of the rows.
#[derive(Default)]
pub(super) struct Positions {
    pub(super) order: LineOrder,
    /// The position of each row; none if the column stays in place without giving the order.
    pub(super) numbers: Option<Vec<f64>>,
    /// The rows at which the numbers start again within a day.
    pub(super) restarts: Vec<usize>,
    pub(super) warning: Option<Diagnostic>,
}

/// `lines` has each line's rows from the top of the sheet.
pub(super) fn read(
    layout: &Layout,
    one: Candidate,
    rows: &[usize],
    lines: &LineOrder,
    days: &Groups,
) -> Result<Positions, Rejection> {
    match (sorted(layout, one.column, rows, lines, days), one.confidence) {
        // A column such as "No." must count the rows as they stand. Even then it is more likely to name
        // the orders, unless another column does.
        (found, Doubtful) => {
            let is_even = |found: &Positions| {
                found.numbers.as_ref().is_some_and(|all| steps_evenly(all, lines))
            };
            match found.ok().filter(|found| found.order == *lines && is_even(found)) {
                Some(found) if layout.columns.of(Role::Order).is_some() => Ok(found),
                Some(_) => reject("no other column names the orders"),
                None => reject("it does not count the rows"),
            }
        }
        (Ok(found), _) => Ok(found),
        // A column with a usual header and mostly different values still belongs to the place.
        (Err(fault), confidence) => {
            let values: HashSet<&str> =
                rows.iter().map(|&row| layout.table.cell(row, one.column)).collect();
            let mostly_differ = 2 * values.len() * days.names.len() * lines.len() > rows.len();
            if confidence == Sure || !mostly_differ && !layout.has_uncomputed(one.column, rows) {
                return Err(Rejection::OtherMeaning(fault));
            }
            let name = layout.header.quoted(one.column);
            let cause = format!(
                "{name} stays in place, but the rows give the line order: {}",
                fault.in_words()
            );
            let warning = Some(Diagnostic::warning(cause));
            Ok(Positions { order: lines.clone(), warning, ..Positions::default() })
        }
    }
}

fn sorted(
    layout: &Layout,
    column: usize,
    rows: &[usize],
    lines: &LineOrder,
    days: &Groups,
) -> Result<Positions, Fault> {
    let Layout { table, header, columns, .. } = layout;
    let numbers: Result<Vec<f64>, _> =
        rows.iter().map(|&row| header.number(table, row, column)).collect();
    let numbers =
        numbers.or_else(|fault| numbers_after_prefix(&layout.texts(column, rows)).ok_or(fault))?;
    let by_number = |rows: &[usize]| {
        let mut sorted = rows.to_vec();
        sorted.sort_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
        sorted
    };
    // The rows that one row with a quantity was split into share its number.
    let has_quantities = columns.of(Role::Quantity).is_some();
    let is_split = |a: usize, b: usize| has_quantities && a + 1 == b && days.of[a] == days.of[b];
    let rises = |&a: &usize, &b: &usize| {
        numbers[a] < numbers[b] || numbers[a] == numbers[b] && is_split(a, b)
    };
    let first_repeat =
        |sorted: &[usize]| sorted.array_windows().copied().find(|[a, b]| !rises(a, b));

    let mut found = Positions::default();
    for line in lines {
        // Numbers that run through the whole line decide, even where they mix its days.
        let sorted = by_number(line);
        if first_repeat(&sorted).is_none()
            && !days.are_contiguous(&sorted)
            && !days.are_contiguous(line)
        {
            found.order.push(sorted);
            continue;
        }
        // Otherwise each day is sorted by itself, unless its numbers wrap around or start again.
        let mut line = line.clone();
        line.sort_by_key(|&index| days.of[index]);
        for day in line.chunk_by_mut(|&a, &b| days.of[a] == days.of[b]) {
            let runs = Vec::from_iter(day.chunk_by(rises));
            let is_restart =
                |run: &&[usize]| run.len() > 1 && [numbers[day[0]], 1.0].contains(&numbers[run[0]]);
            let sorted = by_number(day);
            match first_repeat(&sorted) {
                None if wraps_around(&runs, &numbers) => {}
                None => day.copy_from_slice(&sorted),
                Some(_) if runs.iter().all(is_restart) => {
                    found.restarts.extend(runs[1..].iter().map(|run| run[0]))
                }
                Some([a, b]) => {
                    return Err(header.repeated(column, numbers[a], rows[a], rows[b]));
                }
            }
        }
        found.order.push(line);
    }
    Ok(Positions { numbers: Some(numbers), ..found })
}

/// The numbers of positions such as S001, if all have the same prefix.
fn numbers_after_prefix(cells: &[&str]) -> Option<Vec<f64>> {
    let prefix = cells[0].trim_end_matches(|c: char| c.is_ascii_digit());
    if prefix.is_empty() {
        return None;
    }
    cells.iter().map(|cell| grouped_number(cell.strip_prefix(prefix)?)).collect()
}

/// Whether a counter runs up to 999, or the like, and goes on from 0 or 1.
fn wraps_around(runs: &[&[usize]], numbers: &[f64]) -> bool {
    let [before @ [.., top], after @ [.., end]] = runs else { return false };
    let is_all_nines = numbers[*top] >= LEAST_WRAP && (numbers[*top] + 1.0).log10().fract() == 0.0;
    is_all_nines && numbers[after[0]] <= 1.0 && numbers[*end] + 1.0 < numbers[before[0]]
}

/// Whether most steps from one row to the next, on each line or down the list, are the same rise.
pub(super) fn steps_evenly(numbers: &[f64], order: &LineOrder) -> bool {
    let is_even = |mut steps: Vec<f64>| {
        steps.sort_by(f64::total_cmp);
        let median = steps.get(steps.len() / 2).filter(|&&step| step > 0.0);
        let even = steps.iter().filter(|&step| Some(step) == median).count();
        100 * even >= PERCENT_EVEN_STEPS * steps.len().max(2)
    };
    let along_lines = order.iter().flat_map(|line| line.array_windows());
    is_even(along_lines.map(|&[a, b]| numbers[b] - numbers[a]).collect())
        || is_even(numbers.array_windows().map(|[a, b]| b - a).collect())
}
