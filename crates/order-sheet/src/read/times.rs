//! Reads the column of the places' times. It gives the line order if there are no positions, and must
//! agree with them if there are.

use std::borrow::Cow;
use std::collections::HashSet;

use user_files::internal::table::{DAY_SECONDS, Moment};
use user_files::internal::{Diagnostic, Fault};

use super::clock::{OVERNIGHT_SECONDS, sets_no_limit};
use super::layout::{Layout, Rejection, reject};
use super::positions::{LineOrder, outliers};
use super::request::Candidate;
use super::row_lists::warn_of_rows;
use super::sequence::Sequence;
use crate::columns::Confidence::{Doubtful, Sure};
use crate::role::Role;

/// A column of days is searched for times of day in this many rows.
const SAMPLE_ROWS: usize = 3;
/// Unless the list's days explain more, midnight passes at most once in this many rows.
const ROWS_PER_MIDNIGHT: usize = 20;
/// Numbers in this range are more likely a spreadsheet's counts of days, from 2017 to 2036, than times.
const DAY_COUNTS: std::ops::Range<u32> = 43_000..50_000;

/// What a column of times makes of the rows.
enum Times {
    /// It leaves the line order as it is. The cars with these indices get a warning.
    Agree(Vec<usize>),
    /// It gives this line order, which is not that of the rows.
    Sort(LineOrder),
}

pub(super) fn read(layout: &mut Layout, sequence: &mut Sequence) -> Result<(), Fault> {
    // A column such as "Date" that also has the times of day is a candidate too.
    let sample = &sequence.rows[..sequence.rows.len().min(SAMPLE_ROWS)];
    let has_times = |column| layout.texts(column, sample).iter().any(|cell| cell.contains(':'));
    let mut dates = layout.candidates[&Role::Day].clone();
    dates.retain(|one| one.confidence == Doubtful && has_times(one.column));
    layout.candidates.entry(Role::Time).or_default().extend(dates);

    let found = layout.assign(Role::Time, |layout, one| times(layout, one, sequence))?;
    let Some((found, column)) = found.zip(layout.columns.of(Role::Time)) else { return Ok(()) };
    let name = layout.header.quoted(column);
    match found {
        Times::Agree(odd) => {
            let cause = format!("{name} is missing, or does not fit between its neighbors");
            layout.notes.extend(warn_of_rows(
                &cause,
                &Vec::from_iter(odd.iter().map(|&at| sequence.rows[at])),
            ));
        }
        Times::Sort(order) => {
            sequence.order = order;
            let cause = format!(
                "the line order is taken from {name}, which differs from the order of the rows"
            );
            let hint = format!(
                "if that is wrong, add --column time=, and if it is right, --column time={name}"
            );
            let is_confirmed = layout.columns.confidence(Role::Time) == Sure;
            layout.notes.push(if is_confirmed {
                Diagnostic::note(cause)
            } else {
                Diagnostic::warning(cause).with_hint(hint)
            });
        }
    }
    let may_have_days =
        layout.columns.of(Role::Day).is_none() && !layout.named_roles.contains(&Role::Day);
    if may_have_days && sequence.days.names.len() == 1 && spans_days(layout, column, sequence) {
        let cause = format!("{name} covers more than a day, and orders trade across all of it");
        let hint = "if they should not, add a column of days, and if they may, --column day=";
        layout.notes.push(Diagnostic::warning(cause).with_hint(hint));
    }
    Ok(())
}

/// Whether a day or more lies between the first and the last time of a line.
fn spans_days(layout: &Layout, column: usize, sequence: &Sequence) -> bool {
    sequence.order.iter().any(|line| {
        let ends = line.first().into_iter().chain(line.last()).map(|&index| sequence.rows[index]);
        let readings = Moment::seconds_of_each(&layout.texts(column, &Vec::from_iter(ends)));
        readings
            .iter()
            .all(|own| matches!(own[..], [Some(first), Some(last)] if last - first >= DAY_SECONDS))
    })
}

fn times(layout: &Layout, one: Candidate, sequence: &Sequence) -> Result<Times, Rejection> {
    let Sequence { rows, .. } = sequence;
    let cells = layout.texts(one.column, rows).into_iter().map(Cow::from).collect();
    let readings = Moment::seconds_of_each(&spelled_out(cells, one.confidence != Doubtful));
    let seconds = &readings[0];
    let missing = Vec::from_iter((0..rows.len()).filter(|&at| seconds[at].is_none()));
    let does_not_rise = || reject("it does not hold times that rise along the line");
    let rises = readings.iter().any(|seconds| is_chronological(sequence, seconds));
    if 2 * missing.len() >= rows.len() {
        // A list may give a time only now and then, as for the first car of each hour.
        let has_times = missing.len() < rows.len() || layout.has_uncomputed(one.column, rows);
        return match one.confidence {
            Doubtful => does_not_rise(),
            _ if rises && (has_times || one.confidence == Sure) => Ok(Times::Agree(Vec::new())),
            _ if has_times => Ok(Times::Agree(falling_times(sequence, seconds))),
            _ => reject("it holds no times"),
        };
    }
    if rises {
        return Ok(Times::Agree(missing));
    }
    // Without positions, a time that differs from its neighbors says where the car belongs.
    let position = layout.columns.of(Role::Position);
    if (position.is_some() || one.confidence == Doubtful)
        && let Some(odd) = readings.iter().find_map(|seconds| odd_times(sequence, seconds))
    {
        return Ok(Times::Agree(odd));
    }
    if one.confidence == Doubtful {
        return does_not_rise();
    }
    // Dates alone, or the start of each shift, say too little to order the cars.
    if one.confidence != Sure
        && 2 * seconds.iter().collect::<HashSet<_>>().len()
            <= rows.len() / sequence.lines.names.len() / sequence.days.names.len()
    {
        return does_not_rise();
    }
    if let Some(position) = position {
        let falls = sequence.order.iter().flat_map(|line| line.array_windows());
        let mut falls = falls.filter(|&&[a, b]| seconds[b].is_some() && seconds[b] < seconds[a]);
        let row = falls.next().map_or(rows[0], |&[_, later]| rows[later]);
        let name = layout.header.quoted(position);
        let complaint = format!(
            "earlier than in the place before it by {name}, so the two columns give different line orders"
        );
        let hint =
            "add --column time= to follow the positions, or --column position= to follow the times";
        return Err(layout.fault(row, one.column, &complaint).with_hint(hint).into());
    }
    let complaint = "but the rows are not in line order, so each needs its time";
    Fault::fail_on_any(missing.iter().map(|&at| layout.fault(rows[at], one.column, complaint)))?;
    Ok(Times::Sort(order_by(sequence, &Vec::from_iter(seconds.iter().flatten().copied()))))
}

/// The cars whose time is earlier than the last one that is known before them on their line.
fn falling_times(sequence: &Sequence, seconds: &[Option<i64>]) -> Vec<usize> {
    let mut found = Vec::new();
    for line in &sequence.order {
        let known = Vec::from_iter(line.iter().copied().filter(|&at| seconds[at].is_some()));
        found.extend(
            known.array_windows().filter(|&&[a, b]| seconds[b] < seconds[a]).map(|[_, b]| b),
        );
    }
    found
}

/// The cars whose times are missing or out of sequence, if they are few and all the others rise.
fn odd_times(sequence: &Sequence, seconds: &[Option<i64>]) -> Option<Vec<usize>> {
    let mut sound = seconds.to_vec();
    for line in &sequence.order {
        let odd = outliers(&Vec::from_iter(line.iter().map(|&at| seconds[at])));
        odd.into_iter().flatten().for_each(|at| sound[line[at]] = None);
    }
    is_chronological(sequence, &sound)
        .then(|| (0..sound.len()).filter(|&at| sound[at].is_none()).collect())
}

/// The cells with times such as 060000, 630 and 6.30 written with colons, if most of the column is like
/// that. Unless the column is `expected` to hold times, they must differ and keep their leading zeros.
pub(super) fn spelled_out(mut cells: Vec<Cow<str>>, expected: bool) -> Vec<Cow<str>> {
    let digits = |cell: &str| {
        let digits = match cell.split_once('.') {
            Some((hour, minute)) if hour.len() <= 2 && minute.len() == 2 => [hour, minute].concat(),
            _ => cell.into(),
        };
        let number = digits.parse::<u32>().ok().filter(|_| digits.len() <= 6)?;
        Some((number, digits.len()))
    };
    let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
    let numbers =
        Vec::from_iter(cells.iter().filter(|cell| cell.len() <= 6).filter_map(|cell| digits(cell)));
    let width = numbers.iter().map(|&(_, width)| width).max().unwrap_or(0);
    // A spreadsheet drops leading zeros, so the longest number says whether there are seconds.
    let with_seconds = |number: u32| if width > 4 { number } else { 100 * number };
    let is_time = |time: u32| time < 480_000 && time / 100 % 100 < 60 && time % 100 < 60;
    let times = numbers.iter().filter(|&&(number, _)| is_time(with_seconds(number))).count();
    let are_day_counts = numbers
        .iter()
        .all(|&(number, width)| number == 0 || width == 5 && DAY_COUNTS.contains(&number));
    let are_alike = numbers.iter().all(|&(_, own)| own == width && own % 2 == 0)
        && numbers.iter().any(|&own| own != numbers[0]);
    let are_mostly_times = 2 * times > filled && width >= 3 && !(are_day_counts && width == 5);
    if !(are_mostly_times && (expected || are_alike)) {
        return cells;
    }
    for cell in &mut cells {
        if let Some(time) =
            digits(cell).map(|(number, _)| with_seconds(number)).filter(|&time| is_time(time))
        {
            *cell =
                format!("{:02}:{:02}:{:02}", time / 10_000, time / 100 % 100, time % 100).into();
        }
    }
    cells
}

/// Whether the cells that [`spelled_out`] takes for times could all be dates, as 16.03 and 270316 can.
pub(super) fn could_be_dates(cells: &[Cow<str>]) -> bool {
    let is_within = |text: &str, most| text.parse().is_ok_and(|own: u32| (1..=most).contains(&own));
    let could_be_date = |cell: &str| match cell.split_once('.') {
        Some((day, month)) => is_within(day, 31) && is_within(month, 12),
        // The year comes first, and is no hour of a day.
        None if cell.len() == 6 && cell.is_ascii() => {
            &cell[..2] >= "24" && is_within(&cell[2..4], 12) && is_within(&cell[4..], 31)
        }
        None => false,
    };
    cells.iter().filter(|cell| !sets_no_limit(cell)).all(|cell| could_be_date(cell))
}

/// Whether the times that are known never go back along a line. Those without a date may pass midnight.
pub(super) fn is_chronological(sequence: &Sequence, seconds: &[Option<i64>]) -> bool {
    let Sequence { order, days, .. } = sequence;
    order.iter().all(|line| {
        let known = Vec::from_iter(line.iter().filter_map(|&at| Some((days.of[at], seconds[at]?))));
        let same_day = known.array_windows().filter(|[a, b]| a.0 == b.0);
        let falls = Vec::from_iter(
            same_day.map(|[a, b]| (a.1, b.1)).filter(|(before, after)| after < before),
        );
        // A shuffled list also has falls, but it leaps forward as well.
        let leaps = known.array_windows().any(|[a, b]| b.1 - a.1 > DAY_SECONDS / 2);
        let is_midnight = |&(before, after): &(i64, i64)| {
            before < DAY_SECONDS && before - after >= OVERNIGHT_SECONDS
        };
        falls.iter().all(is_midnight)
            && (falls.is_empty() || !leaps)
            && falls.len() <= days.names.len().max(line.len() / ROWS_PER_MIDNIGHT)
    })
}

/// Each line by day and time. Equal times keep the order of their rows. Times without a date begin after
/// the day's longest pause, so that a night shift stays together.
fn order_by(Sequence { order, days, .. }: &Sequence, seconds: &[i64]) -> LineOrder {
    let mut order = order.clone();
    for line in &mut order {
        line.sort_by_key(|&index| (days.of[index], seconds[index]));
        for day in line.chunk_by_mut(|&a, &b| days.of[a] == days.of[b]) {
            if seconds[day[0]] < DAY_SECONDS {
                let time = |at: usize| seconds[day[at % day.len()]];
                let pause =
                    |&at: &usize| (time(at) - time(at + day.len() - 1)).rem_euclid(DAY_SECONDS);
                let start = (0..day.len()).rev().max_by_key(pause).unwrap_or(0);
                day.rotate_left(start);
            }
        }
    }
    order
}
