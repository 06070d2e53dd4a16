//! Shows where along the line each of a plant's own rules is broken, before and after.

use std::ops::Range;

use paintshop_model::internal::violated_places;
use paintshop_model::{Instance, Moves};

use crate::Day;

/// A mark is at least this wide, in percent of the line, and marks closer than this are joined.
const MIN_WIDTH: f64 = 0.2;
/// The places of so many marks are listed.
const MAX_LISTED: usize = 12;

/// The left edge and the width of a mark, in percent of the line.
type Mark = (f64, f64);

pub(super) struct RuleRow {
    pub(super) name: String,
    /// What it asks, if that is known.
    pub(super) words: String,
    /// Before and after: the caption, the violations, and where they are.
    pub(super) strips: [(&'static str, u64, Vec<Mark>); 2],
    /// The positions at which the plan breaks it.
    pub(super) places: String,
}

pub(super) fn rows(day: &Day, instance: &Instance, moves: Option<&Moves>) -> Vec<RuleRow> {
    if instance.car_rules().is_empty() {
        return Vec::new();
    }
    let [before, after] =
        [None, moves].map(|moves| (instance.violations(moves), violated_places(instance, moves)));
    let row = |(index, rule): (usize, &paintshop_model::CarRule)| RuleRow {
        name: rule.name().into(),
        words: day.rule_words.get(index).cloned().unwrap_or_default(),
        strips: [("Before", &before), ("After", &after)].map(|(caption, (violations, places))| {
            (caption, violations[index], marks(&places[index], instance.car_count()))
        }),
        places: listed(&after.1[index]),
    };
    instance.car_rules().iter().enumerate().map(row).collect()
}

fn marks(ranges: &[Range<usize>], cars: usize) -> Vec<Mark> {
    let percent = |places: usize| 100.0 * places as f64 / cars as f64;
    let mut marks: Vec<Mark> = Vec::new();
    for range in ranges {
        match marks.last_mut() {
            Some((left, width)) if percent(range.start) <= *left + *width => {
                *width = width.max(percent(range.end) - *left)
            }
            _ => marks.push((percent(range.start), percent(range.len()).max(MIN_WIDTH))),
        }
    }
    marks
}

/// "3–5, 17 and 2 more".
fn listed(ranges: &[Range<usize>]) -> String {
    let positions = |range: &Range<usize>| match range.len() {
        1 => range.end.to_string(),
        _ => format!("{}–{}", range.start + 1, range.end),
    };
    let list = Vec::from_iter(ranges.iter().take(MAX_LISTED).map(positions)).join(", ");
    if ranges.len() > MAX_LISTED {
        format!("{list} and {} more", ranges.len() - MAX_LISTED)
    } else {
        list
    }
}
