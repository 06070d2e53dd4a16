//! Reads a column of positions, and sorts each line by it. A row goes by its index among the cars.

use std::collections::{HashMap, HashSet};

use user_files::internal::table::grouped_number;
use user_files::internal::{Diagnostic, Fault};

use super::groups::Groups;
use super::layout::{Layout, Rejection, reject};
use super::request::Candidate;
use super::row_lists::warn_of_rows;
use crate::columns::Confidence::{Doubtful, Sure};
use crate::role::Role;

/// A column counts evenly if this percentage of its steps are the same.
const PERCENT_EVEN_STEPS: usize = 80;
/// The least number after which a counter may wrap around.
const LEAST_WRAP: f64 = 99.0;
/// A counter that has wrapped around goes on from at most this number.
const MAX_AFTER_WRAP: f64 = 10.0;
/// Among fewer rows than this, none is called out of sequence.
const MIN_ROWS_FOR_OUTLIERS: usize = 5;
/// The rows are taken to be in order if at most two, or one in this many, are out of sequence.
const ROWS_PER_OUTLIER: usize = 20;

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
    pub(super) warnings: Vec<Diagnostic>,
}

/// `lines` has each line's rows from the top of the sheet.
pub(super) fn read(
    layout: &Layout,
    one: Candidate,
    rows: &[usize],
    lines: &LineOrder,
    days: &Groups,
) -> Result<Positions, Rejection> {
    let cells = numbers(layout, one.column, rows);
    let faults = cells.iter().filter_map(|cell| cell.clone().err());
    let known = Vec::from_iter(cells.iter().map(|cell| cell.as_ref().ok().copied()));
    let all = Fault::fail_on_any(faults).map(|()| known.iter().flatten().copied().collect());
    let found = all.and_then(|all| sorted(layout, one.column, all, rows, lines, days));

    // A column such as "No." must count the rows as they stand. Even then it is more likely to name
    // the orders, unless another column does.
    if one.confidence == Doubtful {
        let is_even =
            |found: &Positions| found.numbers.as_ref().is_some_and(|all| steps_evenly(all, lines));
        return match found.ok().filter(|found| found.order == *lines && is_even(found)) {
            Some(found) if layout.columns.of(Role::Order).is_some() => Ok(found),
            Some(_) => reject("no other column names the orders"),
            None => reject("it does not count the rows"),
        };
    }
    let Err(fault) = found else { return Ok(found?) };

    // Some numbers are wrong. A column with a usual header and mostly different values still belongs to
    // the place.
    let values: HashSet<&str> =
        rows.iter().map(|&row| layout.table.cell(row, one.column)).collect();
    let mostly_differ = 2 * values.len() * days.names.len() * lines.len() > rows.len();
    if one.confidence == Sure || !mostly_differ && !layout.has_uncomputed(one.column, rows) {
        return Err(Rejection::OtherMeaning(fault));
    }
    // The rows may give the line order only if the numbers that can be trusted agree with them.
    let is_numbered = 2 * known.iter().flatten().count() > rows.len();
    let numbers =
        if is_numbered { Some(repaired(&known, lines, days).ok_or(fault.clone())?) } else { None };
    let name = layout.header.quoted(one.column);
    let reason = Fault { others: Vec::new(), ..fault.clone() }.in_words();
    let cause = format!("{name} stays in place, but the rows give the line order: {reason}");
    let warnings = vec![Diagnostic { place: fault.place, ..Diagnostic::warning(cause) }];
    Ok(Positions { order: lines.clone(), numbers, warnings, restarts: Vec::new() })
}

/// The number in each row. Positions such as S001 are numbers too, if they have the first one's prefix.
fn numbers(layout: &Layout, column: usize, rows: &[usize]) -> Vec<Result<f64, Fault>> {
    let cells = layout.texts(column, rows);
    let first = cells.iter().find(|cell| cell.ends_with(|c: char| c.is_ascii_digit()));
    let first = first.filter(|cell| grouped_number(cell).is_none());
    let prefix = first.map(|cell| cell.trim_end_matches(|c: char| c.is_ascii_digit()));
    let prefix = prefix.filter(|prefix| {
        2 * cells.iter().filter(|cell| cell.starts_with(prefix)).count() > cells.len()
    });
    let number = |(&row, cell): (&usize, &&str)| match prefix {
        Some(prefix) => cell.strip_prefix(prefix).and_then(grouped_number).ok_or_else(|| {
            layout.fault(row, column, "which is not written like the other positions")
        }),
        None => layout.header.number(&layout.table, row, column),
    };
    rows.iter().zip(&cells).map(number).collect()
}

/// The numbers with each missing or repeated one replaced by the one before, if the others never fall
/// from one row of a day to the next.
fn repaired(known: &[Option<f64>], lines: &LineOrder, days: &Groups) -> Option<Vec<f64>> {
    let mut numbers = vec![0.0; known.len()];
    for line in lines {
        let mut line = line.clone();
        line.sort_by_key(|&index| days.of[index]);
        for day in line.chunk_by(|&a, &b| days.of[a] == days.of[b]) {
            let mut counts = HashMap::<u64, usize>::new();
            day.iter()
                .filter_map(|&at| known[at])
                .for_each(|own| *counts.entry(own.to_bits()).or_default() += 1);
            let mut values = Vec::from_iter(day.iter().map(|&at| known[at]));
            for at in outliers(&values).unwrap_or_default() {
                values[at] = values[at].filter(|own| counts[&own.to_bits()] == 1);
            }
            if !values.iter().flatten().is_sorted() {
                return None;
            }
            let mut before = values.iter().flatten().next().copied().unwrap_or(0.0);
            for (&at, value) in day.iter().zip(values) {
                before = value.unwrap_or(before);
                numbers[at] = before;
            }
        }
    }
    Some(numbers)
}

/// The indices of the values that do not fit between their neighbors, if there are only a few. Values
/// that are missing are passed over. In 11, 12, 130, 14, 15 it is the 130, and in 11, 12, 3, 14, 15 the 3.
pub(super) fn outliers<T: PartialOrd + Copy>(values: &[Option<T>]) -> Option<Vec<usize>> {
    let known =
        Vec::from_iter(values.iter().enumerate().filter_map(|(at, own)| Some((at, (*own)?))));
    if known.len() < MIN_ROWS_FOR_OUTLIERS {
        return None;
    }
    let mut found = Vec::new();
    let mut before = None;
    for (index, &(at, own)) in known.iter().enumerate() {
        let after = |steps| known.get(index + steps).map(|&(_, value)| value);
        let is_too_low =
            before.is_some_and(|before| own < before && after(1).is_none_or(|next| before <= next));
        // A value above the next one is not to blame if only that one is too low.
        let is_too_high = after(1).is_some_and(|next| {
            next < own
                && before.is_none_or(|before| before <= next)
                && after(2).is_none_or(|later| later < own || before.is_some())
        });
        if is_too_low || is_too_high {
            found.push(at);
        } else {
            before = Some(own);
        }
    }
    (found.len() <= (known.len() / ROWS_PER_OUTLIER).max(2)).then_some(found)
}

fn sorted(
    layout: &Layout,
    column: usize,
    numbers: Vec<f64>,
    rows: &[usize],
    lines: &LineOrder,
    days: &Groups,
) -> Result<Positions, Fault> {
    let Layout { header, columns, .. } = layout;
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
    let repeats = |sorted: &[usize]| {
        Vec::from_iter(sorted.array_windows().copied().filter(|[a, b]| !rises(a, b)))
    };

    let mut found = Positions::default();
    let mut faults = Vec::new();
    let mut wraps = Vec::new();
    let mut suspects = Vec::new();
    for line in lines {
        // Numbers that run through the whole line decide, even where they mix its days. They also give the
        // order of days that have only names, if the rows do not.
        let sorted = by_number(line);
        if repeats(&sorted).is_empty()
            && !days.are_contiguous(line)
            && !(days.are_contiguous(&sorted) && days.are_dates())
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
            let repeats = repeats(&sorted);
            if repeats.is_empty() {
                let gap = wide_gap(&sorted, &numbers);
                match gap.filter(|&at| wraps_around(&sorted, at, &runs, &numbers)) {
                    Some(at) => {
                        // Rows that stand in this order confirm it, if a counter could end there.
                        let is_confirmed =
                            day[0] == sorted[at] && is_round(numbers[sorted[sorted.len() - 1]]);
                        wraps.extend((!is_confirmed).then(|| rows[sorted[0]]));
                        day.copy_from_slice(&sorted);
                        day.rotate_left(at);
                    }
                    None => {
                        suspects.extend(
                            out_of_sequence(day, &sorted, gap, &numbers).iter().map(|&at| rows[at]),
                        );
                        day.copy_from_slice(&sorted);
                    }
                }
            } else if runs.iter().all(is_restart) {
                found.restarts.extend(runs[1..].iter().map(|run| run[0]));
            } else {
                faults.extend(
                    repeats
                        .iter()
                        .map(|&[a, b]| header.repeated(column, numbers[a], rows[a], rows[b])),
                );
            }
        }
        found.order.push(line);
    }
    Fault::fail_on_any(faults)?;
    let name = header.quoted(column);
    suspects.sort_unstable();
    let cause = format!(
        "{name} is taken to roll over, so its high numbers come first, and it starts again here"
    );
    found.warnings.extend(warn_of_rows(&cause, &wraps));
    let cause = format!(
        "{name} gives the line order, but may be mistyped where it does not fit the other rows"
    );
    found.warnings.extend(warn_of_rows(&cause, &suspects));
    Ok(Positions { numbers: Some(numbers), ..found })
}

/// The index in `sorted` that follows a gap which is wider than all the other steps together, as that of 9998
/// in 1, 2, 9998, 9999. If the last number is all nines, the widest gap counts however narrow it is.
fn wide_gap(sorted: &[usize], numbers: &[f64]) -> Option<usize> {
    let step = |at: usize| numbers[sorted[at]] - numbers[sorted[at - 1]];
    let widest = (1..sorted.len()).max_by(|&a, &b| step(a).total_cmp(&step(b)))?;
    let span = numbers[sorted[sorted.len() - 1]] - numbers[sorted[0]];
    let is_all_nines = is_all_nines(numbers[sorted[sorted.len() - 1]]);
    // A counter that wraps may use most of its numbers in one day, and then has no wide gap.
    (2.0 * step(widest) > span || is_all_nines && step(widest) > 1.0).then_some(widest)
}

fn is_all_nines(number: f64) -> bool {
    number >= LEAST_WRAP && (number + 1.0).log10().fract() == 0.0
}

/// Whether a counter could end at this number, as at 999 or 5000.
fn is_round(number: f64) -> bool {
    [0.0, 99.0].contains(&(number % 100.0))
}

/// Whether a counter ran through the numbers from `sorted[gap]` on, and then began again. `runs` are the
/// rising runs of the rows as they stand.
fn wraps_around(sorted: &[usize], gap: usize, runs: &[&[usize]], numbers: &[f64]) -> bool {
    let [least, top] = [sorted[0], sorted[sorted.len() - 1]].map(|at| numbers[at]);
    // The rows stand as the counter ran: first all the high numbers, and then the low ones.
    let is_in_row_order =
        matches!(runs, [first, _] if first[0] == sorted[gap] && first.len() == sorted.len() - gap);
    let has_several_high = sorted.len() - gap > 1;
    if is_all_nines(top) && least <= 1.0 {
        // A single 999 among low numbers more likely sends its order to the end.
        let is_wide = 2.0 * (numbers[sorted[gap]] - numbers[sorted[gap - 1]]) > top;
        is_in_row_order || has_several_high && is_wide
    } else {
        // A list that is filtered to one booth need not have the counter's last number, or its first.
        let ends_high = is_round(top) || top >= LEAST_WRAP * least;
        let starts_again = least <= MAX_AFTER_WRAP && top >= LEAST_WRAP && ends_high;
        is_in_row_order && has_several_high && starts_again
    }
}

/// The few rows whose numbers do not fit: the others stand in order, or lie across a wide `gap`.
fn out_of_sequence(
    day: &[usize],
    sorted: &[usize],
    gap: Option<usize>,
    numbers: &[f64],
) -> Vec<usize> {
    let mut values = Vec::from_iter(day.iter().map(|&at| Some(numbers[at])));
    let found = outliers(&values).unwrap_or_default();
    found.iter().for_each(|&at| values[at] = None);
    if values.iter().flatten().is_sorted() {
        return found.iter().map(|&at| day[at]).collect();
    }
    match gap.filter(|_| day.len() >= MIN_ROWS_FOR_OUTLIERS) {
        Some(1) => vec![sorted[0]],
        // The rows that begin with the numbers above the gap may be in line order as they stand.
        Some(at) if at + 1 == sorted.len() || day[0] == sorted[at] => vec![sorted[at]],
        _ => Vec::new(),
    }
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
