//! Reads the columns that limit where an order may go: `earliest`, `latest` and `due`.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use user_files::internal::Diagnostic;
use user_files::internal::table::DateOrder::{DayFirst, MonthFirst};
use user_files::internal::table::{Moment, grouped_number};

use super::clock::{Clock, Limits, count_before, parts, sets_no_limit};
use super::layout::{Layout, Rejection, reject};
use super::request::Candidate;
use super::sequence::Placed;
use super::times;
use crate::columns::Confidence;
use crate::role::Role;

/// The dates that spreadsheets and databases write for a cell without one.
const NO_DATES: [&str; 9] = [
    "0001-01-01",
    "01.01.0001",
    "1899-12-3",
    "30.12.1899",
    "1900-01-0",
    "00.01.1900",
    "01.01.1900",
    "1/0/1900",
    "1970-01-01",
];
const AMBIGUOUS_DATE: &str = "which could have the day or the month first; write it as 2027-03-04";
const BAD_TIME_OF_PLACE: &str =
    "but limits by time need a time for each place that does not go back";

/// The places that an order may take, for each order that has a limit.
pub(super) type Windows = BTreeMap<usize, Range<usize>>;

pub(super) fn read(layout: &mut Layout, placed: &Placed) -> Windows {
    let mut windows = Windows::new();
    for role in [Role::Earliest, Role::Latest, Role::Due] {
        // A column of times of day that completes one of dates is read with that, and not by itself.
        let pair = date_and_time(layout, role, &placed.rows);
        if let Some([_, time]) = pair {
            layout.candidates.entry(role).or_default().retain(|one| one.column != time.column);
        }
        let time_of = |one: Candidate| pair.filter(|[date, _]| *date == one).map(|[_, time]| time);
        let read =
            |layout: &Layout, one| Ok((one, placed.limits(layout, role, one, time_of(one))?));
        for (one, limits) in layout.assign_all(role, read) {
            if let Some(time) = time_of(one) {
                layout.columns.set(role, time.column, time.confidence);
            }
            let Some(limits) = limits else {
                let name = layout.header.quoted(one.column);
                let reason = "no column gives each place a date and time to compare it with";
                let hint =
                    format!("--column time=HEADER names one, and --column {role}= ignores it");
                layout.notes.push(
                    Diagnostic::warning(format!("{name} sets no limit, since {reason}"))
                        .with_hint(hint),
                );
                continue;
            };
            for (order, limit) in limits.into_iter().enumerate() {
                let Some(limit) = limit else { continue };
                let window = windows.entry(order).or_insert(0..placed.places.len());
                match role {
                    Role::Earliest => window.start = window.start.max(limit),
                    _ => window.end = window.end.min(limit),
                }
            }
        }
        let how = match (pair, layout.columns.all_of(role).len()) {
            (Some(_), 2) => "one has the date of the limit, and the other its time",
            _ => "the tightest limit holds",
        };
        layout.note_combined(role, how);
    }
    windows
}

/// The likeliest two columns of a role of which one has only dates, and the other only times of day.
fn date_and_time(layout: &Layout, role: Role, rows: &[usize]) -> Option<[Candidate; 2]> {
    let candidates = layout.free_candidates(role);
    if candidates.len() < 2 {
        return None;
    }
    let has_only = |is_wanted: fn(Moment) -> bool| {
        candidates.iter().copied().find(|one| {
            let cells = times::spelled_out(
                layout.texts(one.column, rows).into_iter().map(Into::into).collect(),
                role == Role::Due,
            );
            let mut moments =
                cells.iter().filter_map(|cell| Moment::read_any_order(cell)).peekable();
            moments.peek().is_some() && moments.all(is_wanted)
        })
    };
    let date = has_only(|moment| moment.day.is_some() && moment.second.unwrap_or(0) == 0)?;
    Some([date, has_only(|moment| moment.day.is_none())?])
}

/// The cells of a column of limits by time, each as one text that [`Moment`] reads, or empty for no limit.
/// `times_of_day` is a second column that completes the dates.
fn moments<'a>(
    mut cells: Vec<Cow<'a, str>>,
    times_of_day: Option<Vec<Cow<str>>>,
) -> Vec<Cow<'a, str>> {
    let is_zero = |cell: &str| cell.chars().all(|c| "0.-/: ".contains(c));
    let has_dates =
        cells.iter().any(|cell| Moment::read_any_order(cell).is_some_and(|own| own.day.is_some()));
    // A database writes a date alone with the time 00:00:00.
    let is_midnight = |cell: &str| !cell.contains(':') || cell.contains("00:00:00");
    let are_dates_alone = has_dates && cells.iter().all(|cell| is_midnight(cell));
    for cell in &mut cells {
        let is_time_alone = cell.contains(':') && !has_dates && cell.len() <= "00:00:00".len();
        if is_zero(cell) && !is_time_alone
            || NO_DATES.iter().any(|date| cell.starts_with(date))
            || sets_no_limit(cell)
        {
            *cell = "".into();
        } else if are_dates_alone && let Some((date, _)) = cell.split_once("00:00:00") {
            *cell = date.trim_end_matches(['T', ' ']).to_owned().into();
        }
    }
    for (cell, time) in cells.iter_mut().zip(times_of_day.into_iter().flatten()) {
        if !is_zero(&time) && !sets_no_limit(&time) {
            *cell = format!("{cell} {time}").trim_start().to_owned().into();
        }
    }
    cells
}

impl Placed {
    /// None if the limits are times, and the places have none to compare them with.
    fn limits(
        &self,
        layout: &Layout,
        role: Role,
        one: Candidate,
        time_of_day: Option<Candidate>,
    ) -> Result<Option<Limits>, Rejection> {
        let cells = layout.values_of(one, &self.rows)?;
        let first = cells.iter().find(|cell| !sets_no_limit(cell));
        let is_number = |cell: &Cow<str>| {
            grouped_number(cell).is_some() && Moment::read_any_order(cell).is_none()
        };
        if role != Role::Due && first.is_none_or(is_number) {
            return self.by_position(layout, role, one, &cells).map(Some);
        }
        let times = time_of_day.map(|time| layout.values(time.column, &self.rows)).transpose()?;
        let cells = times::spelled_out(cells, one.confidence != Confidence::Doubtful);
        let cells = moments(cells, times.map(|cells| times::spelled_out(cells, true)));
        let Some(limits) = self.by_time(layout, role, one, &cells)? else { return Ok(None) };
        let is_too_early = |part: Range<usize>| limits[part.clone()].contains(&Some(part.start));
        if one.confidence == Confidence::Doubtful && parts(&self.places).any(is_too_early) {
            return reject("some of its dates lie before the list begins");
        }
        Ok(Some(limits))
    }

    fn by_position(
        &self,
        layout: &Layout,
        role: Role,
        one: Candidate,
        cells: &[Cow<str>],
    ) -> Result<Limits, Rejection> {
        let parse = |cell: &str| {
            if sets_no_limit(cell) { Some(None) } else { grouped_number(cell).map(Some) }
        };
        let complain = |row| layout.fault(row, one.column, "which is not a position");
        let numbers = Layout::parse_all(one, cells, &self.rows, parse, &complain)?;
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
        one @ Candidate { column, .. }: Candidate,
        cells: &[Cow<str>],
    ) -> Result<Option<Limits>, Rejection> {
        let is_moment = |cell: &str| Moment::read_any_order(cell).is_some();
        let time = layout.columns.of(Role::Time);
        if time.is_none()
            && one.confidence == Confidence::Doubtful
            && cells.iter().any(|cell| is_moment(cell))
        {
            return Ok(None);
        }
        // No column has dates by chance, so with any of them the cells that are none are mistakes.
        let has_dates = one.confidence == Confidence::Usual
            && time.is_some()
            && cells.iter().any(|cell| is_moment(cell));
        let parse = |cell: &str| (cell.is_empty() || is_moment(cell)).then_some(());
        let complain = |row| layout.fault(row, column, "which is not a date or a time");
        let judged =
            if has_dates { Candidate { confidence: Confidence::Sure, ..one } } else { one };
        Layout::parse_all(judged, cells, &self.rows, parse, &complain)?;
        let Some(time) = time else { return Ok(None) };
        let times = times::spelled_out(layout.values(time, &self.rows)?, true);
        // A date that lacks its year has that of any other in the two columns.
        let year =
            times.iter().take(1).chain(cells).find_map(|cell| Moment::read_any_order(cell)?.year);
        let days = &self.sequence.days.names;
        // A reading fails with the place and the column of the cell that does not fit it.
        let reading = |of_places, of_orders| {
            let clock = Clock::read(&times, &self.places, days, of_places, year);
            let clock = clock.map_err(|at| (at, time))?;
            clock.limits(role, cells, of_orders).map_err(|at| (at, column))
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
        let fault = layout.fault(self.rows[place], column, complaint);
        // A column such as "Delivery date" is only worth an error if the places' times are sound.
        let is_other = one.confidence == Confidence::Doubtful && column == time;
        Err(if is_other { Rejection::OtherMeaning(fault) } else { Rejection::BadCell(fault) })
    }
}
