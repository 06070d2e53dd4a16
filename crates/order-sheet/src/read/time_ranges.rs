//! Which places of each day lie between the times that a plant's rule names.
//!
//! A plant file serves many lists, so its times seldom have a date, and may lie outside the list at hand.

use std::borrow::Cow;
use std::ops::Range;

use user_files::internal::excerpt;
use user_files::internal::table::DateOrder::{DayFirst, MonthFirst};
use user_files::internal::table::{DAY_SECONDS as DAY, DateOrder, Moment};

use super::clock::{Clock, count_before, parts};
use super::times::spelled_out;
use crate::role::Role;
use crate::sheet::OrderSheet;

const ENDS: [Role; 2] = [Role::Earliest, Role::Latest];

impl OrderSheet {
    /// The places of each day of each line.
    pub fn parts(&self) -> Vec<Range<usize>> {
        parts(&self.places).collect()
    }

    /// For each of the [`parts`](Self::parts), its places from one time to another. An end that is left out is that of
    /// the part. The error names the time that cannot be used, and says why.
    pub fn places_between(&self, ends: [Option<&str>; 2]) -> Result<Vec<Range<usize>>, String> {
        let mut ranges = self.parts();
        // The seconds since midnight of the ends that have no date.
        let mut times_of_day = [None; 2];
        for (side, text) in ends.into_iter().enumerate() {
            let Some(text) = text else { continue };
            let fault = |cause: String| format!("{:?} {cause}", excerpt(text));
            let time = spelled_out(vec![text.trim().into()], text.contains('.')).remove(0);
            let no_time = || {
                fault("is no time; write a time as \"14:00\", and a place without quotes".into())
            };
            let moment = Moment::read_any_order(&time).ok_or_else(no_time)?;
            if moment.day.is_none() {
                self.any_clock().map_err(fault)?;
                times_of_day[side] = Some(moment.seconds());
                continue;
            }
            for (range, limit) in
                ranges.iter_mut().zip(self.limits_of_date(time, moment, ENDS[side]).map_err(fault)?)
            {
                *[&mut range.start, &mut range.end][side] = limit;
            }
        }
        if times_of_day != [None; 2] {
            let clock = self.any_clock()?;
            for (range, part) in ranges.iter_mut().zip(self.parts()) {
                let own = between(&clock.seconds[part.clone()], times_of_day);
                *range =
                    range.start.max(part.start + own.start)..range.end.min(part.start + own.end);
            }
        }
        Ok(ranges)
    }

    /// The places' times, with any dates read in this `order`. `year` is for dates that have none.
    fn clock(&self, order: DateOrder, year: Option<u32>) -> Result<Clock<'_>, String> {
        let cells = (0..self.places.len()).map(|place| self.cell(place, Role::Time));
        let cells =
            cells.collect::<Option<_>>().ok_or("is a time, but the list has no column of times")?;
        let cells = spelled_out(cells, true);
        let year = Moment::read_any_order(&cells[0]).and_then(|first| first.year).or(year);
        Clock::read(&cells, &self.places, &self.days, order, year).map_err(|place| {
            format!("is a time, but that of {} is missing or out of order", self.place_name(place))
        })
    }

    /// The places' times, for a caller who needs only the times of day.
    fn any_clock(&self) -> Result<Clock<'_>, String> {
        let span =
            |clock: &Clock| clock.seconds[clock.seconds.len() - 1].abs_diff(clock.seconds[0]);
        match [DayFirst, MonthFirst].map(|order| self.clock(order, None)) {
            [Ok(a), Ok(b)] => Ok(std::cmp::min_by_key(a, b, span)),
            [a, b] => a.or(b),
        }
    }

    /// For each part, where a `time` with a date lies as an order's earliest or latest time would.
    fn limits_of_date(
        &self,
        time: Cow<str>,
        moment: Moment,
        role: Role,
    ) -> Result<Vec<usize>, String> {
        let times = vec![time; self.places.len()];
        let reading = |order| {
            let reading = self.clock(order, moment.year)?.limits(role, &times, order);
            let reading = reading.map_err(|_| "is not written like the list's dates")?;
            reading.ok_or_else(|| "has a date, but the list's times have none".to_owned())
        };
        let reading = match [reading(DayFirst), reading(MonthFirst)] {
            [Ok(a), Ok(b)] => a
                .likelier(b)
                .map_err(|_| "could have the day or the month first; write it as 2027-03-04")?,
            [a, b] => a.or(b)?,
        };
        Ok(self
            .parts()
            .iter()
            .map(|part| reading.limits[part.start].unwrap_or(part.start))
            .collect())
    }
}

/// Which of the `times` of one day's places lie between two times of day.
fn between(times: &[i64], ends: [Option<i64>; 2]) -> Range<usize> {
    let (first, last) = (times[0], times[times.len() - 1]);
    let midnight = first - first.rem_euclid(DAY);
    let places = |[from, to]: [i64; 2]| {
        count_before(Role::Earliest, times, from)..count_before(Role::Latest, times, to)
    };
    // One time alone lies on the date on which the day begins. If the day passes midnight, it is the nearer of the two dates.
    let alone = |time: i64| {
        let distance = |own: i64| (first - own).max(own - last).max(0);
        let [today, tomorrow] = [midnight + time, midnight + time + DAY];
        if last >= midnight + DAY && distance(tomorrow) < distance(today) {
            tomorrow
        } else {
            today
        }
    };
    match ends {
        [Some(from), Some(to)] => {
            // The range may pass midnight. It is taken on the date on which it has the most places.
            let length = if to >= from { to - from } else { to - from + DAY };
            let on_dates = [DAY, -DAY, 0]
                .map(|shift| places([0, length].map(|own| midnight + shift + from + own)));
            on_dates.into_iter().max_by_key(Range::len).unwrap_or(0..0)
        }
        [from, to] => places([from.map_or(first, alone), to.map_or(last, alone)]),
    }
}
