//! Which of a sheet's places a rule counts. Its range and its blocks start again on each day of each line.

use std::collections::HashSet;
use std::ops::Range;

use user_files::internal::Diagnostic;

use super::matching::{Matcher, Misfit};
use super::table::{NumberOrText, RuleTable};
use crate::Role;

/// The ranges of a rule: those that `in_any` slides along, or else those that are each counted once.
pub(super) fn ranges(
    table: &RuleTable,
    matcher: &mut Matcher,
    notes: &mut Vec<Diagnostic>,
) -> Result<Vec<Range<usize>>, Misfit> {
    let sheet = matcher.sheet;
    let days = sheet.parts();
    let ends = [&table.from, &table.to].map(Option::as_ref);
    let by_time = sheet.places_between(ends.map(|end| end?.text()))?;
    let [from, to] = ends.map(|end| end?.number());
    let in_day = |(day, by_time): (&Range<usize>, Range<usize>)| {
        by_time.start.max(cut(day, from.unwrap_or(1), false))
            ..by_time.end.min(cut(day, to.unwrap_or(-1), true))
    };
    let mut ranges =
        Vec::from_iter(days.iter().zip(by_time).map(in_day).filter(|own| !own.is_empty()));
    match &table.in_each {
        Some(NumberOrText::Number(length)) => {
            let length = usize::try_from(*length).unwrap_or(usize::MAX);
            let blocks = |range: Range<usize>| {
                (0..range.len() / length).map(move |block| {
                    range.start + block * length..range.start + (block + 1) * length
                })
            };
            ranges = ranges.into_iter().flat_map(blocks).collect();
        }
        Some(NumberOrText::Text(column)) => ranges = by_values(matcher, column, &ranges, notes)?,
        // A range that ends with its day goes on overnight into one that starts with the next.
        None if table.in_any.is_some() => ranges.dedup_by(|next, last| {
            let goes_on = last.end == next.start;
            last.end = if goes_on { next.end } else { last.end };
            goes_on
        }),
        None => {}
    }
    let shortest = table.in_any.map_or(1, |places| places.0);
    if ranges.iter().all(|range| (range.len() as u64) < shortest) {
        // An order that must come in a range which the day lacks would otherwise be forgotten.
        let is_needed = table.at_least.is_some() && (table.from.is_some() || table.to.is_some());
        // A number beyond the day may be meant as a value of the list's own positions.
        let may_be_position = from.is_some() && sheet.columns.of(Role::Position).is_some();
        let report =
            if is_needed || may_be_position { Diagnostic::warning } else { Diagnostic::note };
        notes.push(report("the list has too few places in its range, so it counts nothing"));
    }
    Ok(ranges)
}

/// The cut before the place with this `number` of a `day`, or the cut after it. A negative number counts from the end.
fn cut(day: &Range<usize>, number: i64, is_after: bool) -> usize {
    let length = day.len() as i64;
    let index = if number > 0 { number - 1 } else { length + number };
    day.start + (index + i64::from(is_after)).clamp(0, length) as usize
}

/// Cuts the `ranges` wherever a column of the place has a new value. An empty cell continues the one above.
fn by_values(
    matcher: &mut Matcher,
    column: &str,
    ranges: &[Range<usize>],
    notes: &mut Vec<Diagnostic>,
) -> Result<Vec<Range<usize>>, Misfit> {
    let sheet = matcher.sheet;
    let mut groups = matcher.column(column, false)?.groups();
    let line = |place: usize| sheet.places[place].part.line;
    for place in (1..groups.len()).filter(|&place| line(place) == line(place - 1)) {
        groups[place] = groups[place].or(groups[place - 1]);
    }
    if let Some(place) = ranges.iter().cloned().flatten().find(|&place| groups[place].is_none()) {
        let place = sheet.place_name(place);
        notes.push(Diagnostic::warning(format!(
            "the places without a {column:?}, from {place} on, are not counted"
        )));
    }
    let mut blocks = Vec::new();
    for range in ranges {
        let (mut start, mut seen) = (range.start, HashSet::new());
        for block in groups[range.clone()].chunk_by(|a, b| a == b) {
            if !seen.insert(block[0]) {
                let place = sheet.place_name(start);
                return Err(format!("a value of {column:?} comes back in {place}; the places of each value must stand together within a day").into());
            }
            blocks.extend(block[0].map(|_| start..start + block.len()));
            start += block.len();
        }
    }
    Ok(blocks)
}
