//! Reads the columns that limit where an order may go: `earliest`, `latest` and `due`.

use std::collections::BTreeMap;
use std::ops::Range;

use user_files::internal::table::DateOrder::{DayFirst, MonthFirst};
use user_files::internal::table::{Moment, grouped_number};
use user_files::internal::{Diagnostic, Fault};

use super::clock::{Clock, Limits, count_before, parts, sets_no_limit};
use super::layout::{Layout, Rejection, reject};
use super::request::Candidate;
use super::sequence::Placed;
use crate::columns::Confidence;
use crate::role::Role;

const AMBIGUOUS_DATE: &str = "which could have the day or the month first; write it as 2027-03-04";
const BAD_TIME_OF_PLACE: &str =
    "but limits by time need a time for each place that does not go back";

/// The places that an order may take, for each order that has a limit.
pub(super) type Windows = BTreeMap<usize, Range<usize>>;

pub(super) fn read(layout: &mut Layout, placed: &Placed) -> Result<Windows, Fault> {
    let mut windows = Windows::new();
    for role in [Role::Earliest, Role::Latest, Role::Due] {
        let limits = layout.assign(role, |layout, one| placed.limits(layout, role, one))?.flatten();
        if let (None, Some(column)) = (&limits, layout.columns.of(role)) {
            let name = layout.header.quoted(column);
            let reason = "no column gives each place a date and time to compare it with";
            let cause = format!("{name} sets no limit, since {reason}");
            let hint = "--column time=HEADER names one";
            layout.notes.push(Diagnostic::warning(cause).with_hint(hint));
        }
        for (order, limit) in limits.unwrap_or_default().into_iter().enumerate() {
            let Some(limit) = limit else { continue };
            let window = windows.entry(order).or_insert(0..placed.places.len());
            match role {
                Role::Earliest => window.start = limit,
                _ => window.end = window.end.min(limit),
            }
        }
    }
    Ok(windows)
}

impl Placed {
    /// None if the limits are times, and the places have none to compare them with.
    fn limits(
        &self,
        layout: &Layout,
        role: Role,
        one: Candidate,
    ) -> Result<Option<Limits>, Rejection> {
        let first =
            layout.values(one.column, &self.rows)?.into_iter().find(|cell| !sets_no_limit(cell));
        let is_number =
            |cell: &str| grouped_number(cell).is_some() && Moment::read_any_order(cell).is_none();
        if role != Role::Due && first.as_deref().is_none_or(is_number) {
            return self.by_position(layout, role, one.column).map(Some);
        }
        let Some(limits) = self.by_time(layout, role, one.column)? else { return Ok(None) };
        let is_too_early = |part: Range<usize>| limits[part.clone()].contains(&Some(part.start));
        if one.confidence == Confidence::Doubtful && parts(&self.places).any(is_too_early) {
            return reject("some of its dates lie before the list begins");
        }
        Ok(Some(limits))
    }

    fn by_position(&self, layout: &Layout, role: Role, column: usize) -> Result<Limits, Rejection> {
        let parse = |cell: &str| {
            if sets_no_limit(cell) { Some(None) } else { grouped_number(cell).map(Some) }
        };
        let complain = |row| layout.fault(row, column, "which is not a position");
        let numbers = layout.parse_all(column, &self.rows, parse, &complain)?;
        let mut limits = Vec::with_capacity(numbers.len());
        for part in parts(&self.places) {
            // Without a column of positions, the places of each line count from 1.
            let line = self.places[part.start].part.line;
            let line_start = self.places.partition_point(|place| place.part.line < line);
            let positions = self.positions.as_ref();
            let position =
                |at: usize| positions.map_or((at + 1 - line_start) as f64, |all| all[at]);
            // Where the positions start again, a number refers to the run that the order itself is in.
            for run in Vec::from_iter(part.map(position)).chunk_by(|a, b| a <= b) {
                let start = limits.len();
                let limit = |&number: &Option<f64>| Some(start + count_before(role, run, number?));
                limits.extend(numbers[start..start + run.len()].iter().map(limit));
            }
        }
        Ok(limits)
    }

    fn by_time(
        &self,
        layout: &Layout,
        role: Role,
        column: usize,
    ) -> Result<Option<Limits>, Rejection> {
        let parse = |cell: &str| {
            (sets_no_limit(cell) || Moment::read_any_order(cell).is_some()).then_some(())
        };
        let complain = |row| layout.fault(row, column, "which is not a date or a time");
        layout.parse_all(column, &self.rows, parse, &complain)?;
        let Some(time) = layout.columns.of(Role::Time) else { return Ok(None) };
        let cells = layout.values(column, &self.rows)?;
        let times = layout.values(time, &self.rows)?;
        // A date that lacks its year has that of any other in the two columns.
        let year =
            times.iter().take(1).chain(&cells).find_map(|cell| Moment::read_any_order(cell)?.year);
        let days = &self.sequence.days.names;
        // A reading fails with the place and the column of the cell that does not fit it.
        let reading = |of_places, of_orders| {
            let clock = Clock::read(&times, &self.places, days, of_places, year);
            let clock = clock.map_err(|at| (at, time))?;
            clock.limits(role, &cells, of_orders).map_err(|at| (at, column))
        };
        // Both columns are read with the day first, and with the month first. Only if neither works may
        // they differ from each other.
        let readings = match [reading(DayFirst, DayFirst), reading(MonthFirst, MonthFirst)] {
            [Err(_), Err(_)] => [reading(DayFirst, MonthFirst), reading(MonthFirst, DayFirst)],
            alike => alike,
        };
        let ((place, column), complaint) = match readings {
            [Ok(Some(a)), Ok(Some(b))] => match a.likelier(b) {
                Ok(likelier) => return Ok(Some(likelier.limits)),
                Err(place) => ((place, column), AMBIGUOUS_DATE),
            },
            [Ok(Some(only)), _] | [_, Ok(Some(only))] => return Ok(Some(only.limits)),
            [Ok(None), _] | [_, Ok(None)] => return Ok(None),
            // The reading that got further is the likelier one.
            [Err(a), Err(b)] => match a.max(b) {
                cell @ (_, at) if at == time => (cell, BAD_TIME_OF_PLACE),
                cell => (cell, "which is not written like the other dates"),
            },
        };
        Err(layout.fault(self.rows[place], column, complaint).into())
    }
}
