//! Puts the rows of a list in line order: by line, by day, and by position or time.

use std::collections::HashSet;

use user_files::internal::{Diagnostic, Fault};

use super::attributes::Orders;
use super::groups::{self, Groups};
use super::layout::Layout;
use super::positions::{self, LineOrder};
use super::{headings, times};
use crate::role::Role;
use crate::sheet::{Part, Place};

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
    let lines = headings::or_column(layout, &body, Role::Line, lines);
    let lines = lines.unwrap_or_else(|| Groups::one(rows.len()));
    if lines.names.len() > 1 {
        let meaning = "the paint line, so each of its values is a booth of its own";
        layout.warn_of_guess(Role::Line, meaning);
    }
    groups::check(layout, Role::Line, &lines, rows, &[(0..rows.len()).collect()])?;

    let days = layout.assign(Role::Day, |layout, one| groups::days(layout, one, rows, &lines))?;
    if days.as_ref().is_some_and(|days| days.names.len() > 1) {
        let meaning = "the day of production, so orders trade only within it";
        layout.warn_of_guess(Role::Day, meaning);
    }
    let days = headings::or_column(layout, &body, Role::Day, days);
    let has_days = days.is_some();
    let days = days.unwrap_or_else(|| Groups::one(rows.len()));
    groups::check(layout, Role::Day, &days, rows, &lines.members())?;
    headings::warn_of_unknown(layout, &body, has_days);
    let mut sequence = Sequence { rows: body.cars, order: lines.members(), lines, days };

    let read = |layout: &Layout, one| {
        positions::read(layout, one, &sequence.rows, &sequence.order, &sequence.days)
    };
    let mut numbers = None;
    if let Some(found) = layout.assign(Role::Position, read)? {
        sequence.order = found.order;
        numbers = found.numbers;
        layout.notes.extend(found.warnings);
        layout.warn_of_guess(Role::Position, "the position, so it stays in place");
        if !has_days && !found.restarts.is_empty() {
            layout.notes.push(sequence.start_days_at(&found.restarts));
        }
    }
    times::read(layout, &mut sequence)?;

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
}
