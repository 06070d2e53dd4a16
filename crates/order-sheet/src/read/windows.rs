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
    UNIX_EPOCH,
];
const UNIX_EPOCH: &str = "1970-01-01";
const DATE_OR_TIME: &str = "which could be a date or a time; write it as 2027-03-16 or 10:10";
const AMBIGUOUS_DATE: &str = "which could have the day or the month first; write it as 2027-03-04";
const BAD_TIME_OF_PLACE: &str = "but limits by time need each place's time, in rising order";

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

fn is_zero(cell: &str) -> bool {
    cell.chars().all(|c| "0.-/: ".contains(c))
}

/// The cells of a column of limits by time, each as one text that [`Moment`] reads, or empty for no limit.
fn moments(mut cells: Vec<Cow<str>>) -> Vec<Cow<str>> {
    let has_no_date = |cell: &str| NO_DATES.iter().any(|date| cell.starts_with(date));
    let has_date = |cell: &str| Moment::read_any_order(cell).is_some_and(|own| own.day.is_some());
    let has_dates = cells.iter().any(|cell| has_date(cell) && !has_no_date(cell));
    // A database writes a date alone with the time 00:00:00.
    let is_midnight = |cell: &str| !cell.contains(':') || cell.contains("00:00:00");
    let are_dates_alone = has_dates && cells.iter().all(|cell| is_midnight(cell));
    // The start of Unix time has the zone's hour, which is no limit if all the orders have it.
    let is_all_epoch = cells.iter().all(|cell| cell.starts_with(UNIX_EPOCH) && *cell == cells[0]);
    for cell in &mut cells {
        let is_time_alone = cell.contains(':') && !has_dates && cell.len() <= "00:00:00".len();
        if has_no_date(cell) {
            // A database also writes a time alone with such a date.
            let time = cell.split_once([' ', 'T']).map_or("", |(_, time)| time);
            let without_zone = time.split(['Z', '+', '-']).next().unwrap_or(time);
            let is_limit =
                !has_dates && !is_all_epoch && !is_zero(without_zone) && time != "12:00:00 AM";
            *cell = if is_limit { time.to_owned().into() } else { "".into() };
        } else if is_zero(cell) && !is_time_alone || sets_no_limit(cell) {
            *cell = "".into();
        } else if are_dates_alone && let Some((date, _)) = cell.split_once("00:00:00") {
            *cell = date.trim_end_matches(['T', ' ']).to_owned().into();
        }
    }
    cells
}

/// Each of the `dates` with its time of day. A time of zero is none, unless it `is_midnight` of a date.
fn with_times(dates: &[Cow<str>], times: &[Cow<str>], is_midnight: bool) -> Vec<Cow<'static, str>> {
    let join = |(date, time): (&Cow<str>, &Cow<str>)| {
        let counts = !is_zero(time) || is_midnight && !date.is_empty() && time.contains(':');
        let time = if counts && !sets_no_limit(time) { time } else { "" };
        format!("{date} {time}").trim().to_owned().into()
    };
    dates.iter().zip(times).map(join).collect()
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
        if role != Role::Due && self.are_positions(layout, &cells) {
            return self.by_position(layout, role, one, &cells).map(Some);
        }
        let cells = moments(if times::could_be_dates(&cells) {
            cells
        } else {
            times::spelled_out(cells, one.confidence != Confidence::Doubtful)
        });
        let limits = match time_of_day {
            Some(time) => self.by_date_and_time(layout, role, one, &cells, time.column)?,
            None => self.by_time(layout, role, one, &cells)?,
        };
        let Some(limits) = limits else { return Ok(None) };
        let is_too_early = |part: Range<usize>| limits[part.clone()].contains(&Some(part.start));
        if one.confidence == Confidence::Doubtful && parts(&self.places).any(is_too_early) {
            return reject("some of its dates lie before the list begins");
        }
        Ok(Some(limits))
    }

    /// Whether a column of limits holds positions. Numbers such as 07.30 and 073000 are times if none of
    /// them could be a position of this list.
    fn are_positions(&self, layout: &Layout, cells: &[Cow<str>]) -> bool {
        let limits = Vec::from_iter(cells.iter().filter(|cell| !sets_no_limit(cell)).cloned());
        let Some(first) = limits.first() else { return true };
        if grouped_number(first).is_none() || Moment::read_any_order(first).is_some() {
            return false;
        }
        if layout.columns.of(Role::Time).is_none() {
            return true;
        }
        let positions = self.positions.as_deref().unwrap_or_default();
        let last = positions.iter().copied().reduce(f64::max).unwrap_or(self.places.len() as f64);
        let numbers = Vec::from_iter(limits.iter().filter_map(|cell| grouped_number(cell)));
        let are_whole = |numbers: &[f64]| numbers.iter().all(|number| number.fract() == 0.0);
        if are_whole(positions) && !are_whole(&numbers) {
            return false;
        }
        // One round number for all, such as 1000, more likely stands for no limit.
        let are_times = numbers.iter().all(|&number| number > last)
            && (first.starts_with('0') || limits.iter().any(|cell| cell != first))
            && times::spelled_out(limits, true).iter().all(|cell| cell.contains(':'));
        !are_times
    }

    /// The limits that some `dates` set together with the times of day in the column `time`.
    fn by_date_and_time(
        &self,
        layout: &Layout,
        role: Role,
        one: Candidate,
        dates: &[Cow<str>],
        time: usize,
    ) -> Result<Option<Limits>, Rejection> {
        let times = times::spelled_out(moments(layout.values(time, &self.rows)?), true);
        let read =
            |is_midnight| self.by_time(layout, role, one, &with_times(dates, &times, is_midnight));
        let Some(mut limits) = read(false)? else { return Ok(None) };
        // Beside real times, 00:00 is midnight or an export's empty time. Midnight is the tighter limit,
        // so it is taken unless it is past before the first place.
        let has_zero = times.iter().any(|time| is_zero(time) && time.contains(':'));
        if has_zero
            && !times.iter().all(|time| is_zero(time))
            && let Some(at_midnight) = read(true)?
        {
            for part in parts(&self.places) {
                for order in part.clone().filter(|&order| at_midnight[order] > Some(part.start)) {
                    limits[order] = at_midnight[order];
                }
            }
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
            // Where the positions start again, a number refers to the run that the order itself is in. After
            // a rollover, it may lie only in the run before or after that.
            let positions = Vec::from_iter(part.clone().map(position));
            let mut runs = Vec::new();
            let mut start = part.start;
            for run in positions.chunk_by(|a, b| a <= b) {
                runs.push((start, run));
                start += run.len();
            }
            for (index, &own @ (start, run)) in runs.iter().enumerate() {
                let neighbors = &runs[index.saturating_sub(1)..runs.len().min(index + 2)];
                let limit = |number: f64| {
                    let has_it = |(_, run): &(usize, &[f64])| {
                        (run[0]..=run[run.len() - 1]).contains(&number)
                    };
                    let (start, run) =
                        [own].iter().chain(neighbors).copied().find(has_it).unwrap_or(own);
                    start + count_before(role, run, number)
                };
                limits.extend(
                    numbers[start..start + run.len()].iter().map(|number| number.map(limit)),
                );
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
        // No column has dates or times by chance, so with any of them it counts as sure: the cells that are
        // neither are mistakes, however many they are.
        let has_moments = one.confidence == Confidence::Usual
            && time.is_some()
            && cells.iter().any(|cell| is_moment(cell));
        let parse = |cell: &str| (cell.is_empty() || is_moment(cell)).then_some(());
        let complain = |row| {
            let cell = layout.table.cell(row, column).trim();
            let is_either = times::could_be_dates(&[cell.into()]);
            layout.fault(
                row,
                column,
                if is_either { DATE_OR_TIME } else { "which is not a date or a time" },
            )
        };
        let judged =
            if has_moments { Candidate { confidence: Confidence::Sure, ..one } } else { one };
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
        let mut fault = layout.fault(self.rows[place], column, complaint);
        if column == time {
            fault = fault
                .with_hint(format!("correct it, or add --column {role}= to plan without them"));
        }
        // A column such as "Delivery date" is only worth an error if the places' times are sound.
        let is_other = one.confidence == Confidence::Doubtful && column == time;
        Err(if is_other { Rejection::OtherMeaning(fault) } else { Rejection::BadCell(fault) })
    }
}
