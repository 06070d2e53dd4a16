//! Puts the rows of a list in line order: by line, by day, and by position or time.

use user_files::internal::Fault;

use super::attributes::Orders;
use super::groups::{self, Groups};
use super::layout::Layout;
use super::sequence::{Placed, Sequence};
use super::{headings, positions, times};
use crate::role::Role;
use crate::sheet::{Part, Place};

pub(super) fn sort(layout: &mut Layout, orders: Orders) -> Result<Placed, Fault> {
    let Orders { body, quantities, locks, .. } = orders;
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
