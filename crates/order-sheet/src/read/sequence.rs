//! Puts the rows of a list in line order: by line, by day, and by position or time.

use std::collections::HashSet;

use user_files::internal::table::{DAY_SECONDS, Moment};
use user_files::internal::{Diagnostic, Fault};

use super::attributes::Orders;
use super::groups::{self, Groups};
use super::layout::{Layout, Rejection, reject};
use super::positions::{self, LineOrder};
use super::request::Candidate;
use crate::columns::Confidence::{Doubtful, Usual};
use crate::role::Role;
use crate::sheet::{Part, Place};

/// A column of days is searched for times of day in this many rows.
const SAMPLE_ROWS: usize = 3;
/// A time of day that goes back by this many seconds has passed midnight.
pub(super) const OVERNIGHT_SECONDS: i64 = DAY_SECONDS / 4;
/// Unless the list's days explain more, midnight passes at most once in this many rows.
const ROWS_PER_MIDNIGHT: usize = 20;

/// The line order of the rows that are cars. A row goes by its index in `rows`.
pub(super) struct Sequence {
    /// The table's rows that are cars, from the top.
    pub(super) rows: Vec<usize>,
    pub(super) order: LineOrder,
    pub(super) lines: Groups,
    pub(super) days: Groups,
}

/// The stage at which the places are known, in line order.
pub(super) struct Placed {
    pub(super) sequence: Sequence,
    pub(super) places: Vec<Place>,
    /// The row of each place.
    pub(super) rows: Vec<usize>,
    /// The position of each place, if a column numbers them.
    pub(super) positions: Option<Vec<f64>>,
}

pub(super) fn sort(layout: &mut Layout, orders: Orders) -> Result<Placed, Fault> {
    let Orders { body, quantities, locks } = orders;
    let rows = &body.cars;

    let lines = layout.assign(Role::Line, |layout, one| groups::lines(layout, one, rows))?;
    let lines = lines.unwrap_or_else(|| Groups::one(rows.len()));
    if lines.names.len() > 1 {
        let meaning = "the paint line, so each of its values is a booth of its own";
        layout.warn_of_guess(Role::Line, meaning);
    }

    let days = layout.assign(Role::Day, |layout, one| groups::days(layout, one, rows, &lines))?;
    if days.as_ref().is_some_and(|days| days.names.len() > 1) {
        let meaning = "the day of production, so orders trade only within it";
        layout.warn_of_guess(Role::Day, meaning);
    }
    let days = days.or_else(|| groups::days_by_headings(layout, &body));
    let has_days = days.is_some();
    let days = days.unwrap_or_else(|| Groups::one(rows.len()));
    let mut sequence = Sequence { rows: body.cars, order: lines.members(), lines, days };

    let read = |layout: &Layout, one| {
        positions::read(layout, one, &sequence.rows, &sequence.order, &sequence.days)
    };
    let mut numbers = None;
    if let Some(found) = layout.assign(Role::Position, read)? {
        sequence.order = found.order;
        numbers = found.numbers;
        layout.notes.extend(found.warning);
        layout.warn_of_guess(Role::Position, "the position, so it stays in place");
        if !has_days && !found.restarts.is_empty() {
            layout.notes.push(sequence.start_days_at(&found.restarts));
        }
    }
    sort_by_time(layout, &mut sequence)?;

    // A row gives one place for each of its cars.
    let indices =
        sequence.order.iter().flatten().flat_map(|&at| std::iter::repeat_n(at, quantities[at]));
    let positions = numbers.map(|numbers| indices.clone().map(|at| numbers[at]).collect());
    let place = |at: usize| {
        let part = Part { line: sequence.lines.of[at], day: sequence.days.of[at] };
        Place { row: sequence.rows[at], part, is_locked: locks[at] }
    };
    let places = Vec::from_iter(indices.map(place));
    Ok(Placed { rows: places.iter().map(|place| place.row).collect(), places, sequence, positions })
}

impl Sequence {
    /// Begins a new day at each of these rows, and returns the warning that says so.
    fn start_days_at(&mut self, restarts: &[usize]) -> Diagnostic {
        let starts: HashSet<_> = restarts.iter().collect();
        let Groups { of, names } = &mut self.days;
        for &[before, row] in self.order.iter().flat_map(|line| line.array_windows()) {
            of[row] = of[before] + usize::from(starts.contains(&row));
        }
        *names = (1..=of.iter().max().unwrap_or(&0) + 1).map(|day| format!("day {day}")).collect();
        let row = self.rows[restarts[0]];
        let restart = format!("the positions start again in row {}", row + 1);
        let cause = restart + ", which is taken for a new day; orders trade only within a day";
        Diagnostic::warning(cause).with_row(row)
    }

    /// Whether the rows' times never go back along a line. Those without a date may pass midnight.
    pub(super) fn is_chronological(&self, seconds: &[i64]) -> bool {
        self.order.iter().all(|line| {
            let step = |&[a, b]: &[usize; 2]| seconds[b] - seconds[a];
            let same_day =
                line.array_windows().filter(|&&[a, b]| self.days.of[a] == self.days.of[b]);
            let falls = Vec::from_iter(same_day.filter(|pair| step(pair) < 0));
            // A shuffled list also has falls, but it leaps forward as well.
            let leaps = line.array_windows().any(|pair| step(pair) > DAY_SECONDS / 2);
            let is_midnight = |pair: &&[usize; 2]| {
                seconds[pair[0]] < DAY_SECONDS && -step(pair) >= OVERNIGHT_SECONDS
            };
            falls.iter().all(is_midnight)
                && (falls.is_empty() || !leaps)
                && falls.len() <= self.days.names.len().max(line.len() / ROWS_PER_MIDNIGHT)
        })
    }

    /// Each line by day and time; none if two of a day's times are equal. Times without a date begin
    /// after the day's longest pause, so that a night shift stays together.
    fn order_by(&self, seconds: &[i64]) -> Option<LineOrder> {
        let mut order = self.order.clone();
        for line in &mut order {
            line.sort_by_key(|&index| (self.days.of[index], seconds[index]));
            for day in line.chunk_by_mut(|&a, &b| self.days.of[a] == self.days.of[b]) {
                if day.array_windows().any(|&[a, b]| seconds[a] == seconds[b]) {
                    return None;
                }
                if seconds[day[0]] < DAY_SECONDS {
                    let time = |at: usize| seconds[day[at % day.len()]];
                    let pause =
                        |&at: &usize| (time(at) - time(at + day.len() - 1)).rem_euclid(DAY_SECONDS);
                    let start = (0..day.len()).rev().max_by_key(pause).unwrap_or(0);
                    day.rotate_left(start);
                }
            }
        }
        Some(order)
    }
}

/// Finds the column of the places' times. It gives the line order if there are no positions.
fn sort_by_time(layout: &mut Layout, sequence: &mut Sequence) -> Result<(), Fault> {
    // A column such as "Date" that also has the times of day is a candidate too.
    let sample = &sequence.rows[..sequence.rows.len().min(SAMPLE_ROWS)];
    let has_times = |column| layout.texts(column, sample).iter().any(|cell| cell.contains(':'));
    let mut dates = layout.candidates[&Role::Day].clone();
    dates.retain(|one| one.confidence == Doubtful && has_times(one.column));
    layout.candidates.entry(Role::Time).or_default().extend(dates);

    if let Some(Some(order)) =
        layout.assign(Role::Time, |layout, one| times(layout, one, sequence))?
        && let Some(column) = layout.columns.of(Role::Time)
    {
        sequence.order = order;
        let name = layout.header.quoted(column);
        let cause = format!(
            "the line order is taken from {name}, which differs from the order of the rows"
        );
        let hint = "if that is wrong, add --column time=";
        layout.notes.push(Diagnostic::warning(cause).with_hint(hint));
    }
    Ok(())
}

/// Reads a column as the places' times, and returns the new line order if it gives one.
fn times(
    layout: &Layout,
    one: Candidate,
    sequence: &Sequence,
) -> Result<Option<LineOrder>, Rejection> {
    let cells = layout.texts(one.column, &sequence.rows);
    let readings = Moment::seconds_of_all(&cells);
    if readings.iter().any(|seconds| sequence.is_chronological(seconds)) {
        return Ok(None);
    }
    let has_times = cells.iter().any(|cell| Moment::read_any_order(cell).is_some())
        || layout.has_uncomputed(one.column, &sequence.rows);
    match (one.confidence, readings.first()) {
        (Doubtful, _) => reject("it does not hold times that rise along the line"),
        (Usual, _) if !has_times => reject("it holds no times"),
        (_, Some(seconds)) if layout.columns.of(Role::Position).is_none() => {
            Ok(sequence.order_by(seconds))
        }
        _ => Ok(None),
    }
}
