//! When each place is painted, and which places an order's date or time allows it.

use std::borrow::Cow;
use std::ops::Range;

use user_files::internal::table::{DAY_SECONDS as DAY, DateOrder, Moment};

use crate::role::Role;
use crate::sheet::Place;
use crate::words::is_word;

/// A time of day that goes back by this many seconds has passed midnight.
pub(super) const OVERNIGHT_SECONDS: i64 = DAY / 4;
/// Of two readings of a date, one that lies within `NEAR` seconds of its place wins over one that lies
/// `FAR` from it.
const NEAR: i64 = 7 * DAY;
const FAR: i64 = 20 * DAY;

/// For each order, the first place that it may take (`earliest`), or the first that it may not.
pub(super) type Limits = Vec<Option<usize>>;

/// The ranges of places that are of one line and one day.
pub(super) fn parts(places: &[Place]) -> impl Iterator<Item = Range<usize>> {
    places.chunk_by(|a, b| a.part == b.part).scan(0, |end, part| {
        *end += part.len();
        Some(*end - part.len()..*end)
    })
}

/// Turns an order's earliest or latest `value` into an end of its window. `sorted` has each place's position
/// or time. The result is the first place that is not too early, or the first that is too late.
pub(super) fn count_before<T: PartialOrd>(role: Role, sorted: &[T], value: T) -> usize {
    sorted.partition_point(|own| if role == Role::Earliest { *own < value } else { *own <= value })
}

/// Whether a cell is empty, or says that there is no limit.
pub(super) fn sets_no_limit(cell: &str) -> bool {
    let says_none = || is_word("no", cell) || is_word("free", cell);
    cell.is_empty() || !cell.starts_with(|c: char| c.is_ascii_digit()) && says_none()
}

/// When each place is painted.
pub(super) struct Clock<'a> {
    places: &'a [Place],
    pub(super) seconds: Vec<i64>,
    /// The first place's time as it is written, with the date of its day if it has none of its own.
    first: Moment,
}

/// One way to read a column of dates.
pub(super) struct Reading {
    pub(super) limits: Limits,
    /// How far each order's time lies from that of its place, in seconds.
    distances: Vec<i64>,
}

impl<'a> Clock<'a> {
    /// Fails with the first place whose time is missing, or earlier than the one before.
    pub(super) fn read(
        cells: &[Cow<str>],
        places: &'a [Place],
        days: &[String],
        order: DateOrder,
        year: Option<u32>,
    ) -> Result<Self, usize> {
        let mut first = Moment { year, ..Moment::read(&cells[0], order, year).ok_or(0usize)? };
        let mut seconds: Vec<i64> = Vec::with_capacity(cells.len());
        for part in parts(places) {
            let named_day = Moment::read(&days[places[part.start].part.day], order, year);
            let mut day = named_day.and_then(|named| named.day);
            if part.start == 0 && first.day.is_none() {
                first.day = day;
                first.year = named_day.and_then(|named| named.year).or(year);
            }
            let mut before = i64::MIN;
            for place in part {
                let own = Moment::read(&cells[place], order, first.year).ok_or(place)?;
                let on = |day| Moment { day: own.day.or(day), ..own }.seconds_in_zone_of(first);
                // A time without a date that goes back by hours has passed midnight.
                if own.day.is_none() && on(day) + OVERNIGHT_SECONDS <= before {
                    day = Some(day.unwrap_or(0) + 1);
                }
                if on(day) < before {
                    return Err(place);
                }
                before = on(day);
                seconds.push(before);
                day = own.day.or(day);
            }
        }
        Ok(Self { places, seconds, first })
    }

    /// None if the orders have dates and the places do not. Fails with a place whose cell is no time.
    pub(super) fn limits(
        &self,
        role: Role,
        cells: &[Cow<str>],
        order: DateOrder,
    ) -> Result<Option<Reading>, usize> {
        let mut limits = vec![None; cells.len()];
        let mut distances = vec![0; cells.len()];
        for part in parts(self.places) {
            let times = &self.seconds[part.clone()];
            let middle = times[0].midpoint(times[times.len() - 1]);
            for place in part.clone().filter(|&place| !sets_no_limit(&cells[place])) {
                let own = Moment::read(&cells[place], order, self.first.year).ok_or(place)?;
                let seconds = own.seconds_in_zone_of(self.first);
                let limit = match (own.day, own.second) {
                    (Some(_), _) if self.first.day.is_none() => return Ok(None),
                    // A date alone lasts until its day ends.
                    (Some(_), None) if role != Role::Earliest => seconds + DAY - 1,
                    (Some(_), _) => seconds,
                    // A time alone is the nearest one to the list's own times.
                    (None, _) => middle + (seconds - middle + DAY / 2).rem_euclid(DAY) - DAY / 2,
                };
                limits[place] = Some(part.start + count_before(role, times, limit));
                distances[place] = (limit - self.seconds[place]).abs();
            }
        }
        Ok(Some(Reading { limits, distances }))
    }
}

impl Reading {
    /// The reading that lies close to the list's own times, where two give different limits. If neither
    /// clearly does, the error is a place that they differ on.
    pub(super) fn likelier(self, other: Self) -> Result<Self, usize> {
        let differing = (0..self.limits.len()).filter(|&at| self.limits[at] != other.limits[at]);
        let Some(first) = differing.clone().next() else { return Ok(self) };
        let farthest = |reading: &Self| differing.clone().map(|at| reading.distances[at]).max();
        match (farthest(&self), farthest(&other)) {
            (Some(..=NEAR), Some(FAR..)) => Ok(self),
            (Some(FAR..), Some(..=NEAR)) => Ok(other),
            _ => Err(first),
        }
    }
}
