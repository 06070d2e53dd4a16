//! Shows where along the line each of a plant's own rules is broken, before and after.

use std::ops::Range;

use paintshop_model::internal::violated_places;
use paintshop_model::{Instance, Moves};
use serde::Serialize;

use crate::Day;
use crate::parts::Parts;

/// A mark is at least this wide, in percent of the list, and marks closer than this are joined.
const MIN_WIDTH: f64 = 0.2;
/// The places of so many marks are listed.
const MAX_LISTED: usize = 12;

/// The left edge and the width of a mark, in percent of the list.
type Mark = [f64; 2];

/// How often and where a sequence breaks a rule.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(crate) struct Violations {
    pub(super) count: u64,
    /// The left edge and the width of each stretch that has any, in percent of the list.
    #[cfg_attr(feature = "openapi", schema(value_type = Vec<Vec<f64>>))]
    pub(super) marks: Vec<Mark>,
    /// The positions of the first stretches, in words.
    pub(super) positions: String,
}

/// One of a plant's own rules, in the list as given and in a plan.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(crate) struct RuleRow {
    pub(super) name: String,
    /// What it asks, if that is known.
    pub(super) words: String,
    pub(super) before: Violations,
    pub(super) after: Violations,
}

impl RuleRow {
    /// Each of the two with its caption.
    pub(super) fn strips(&self) -> [(&'static str, &Violations); 2] {
        [("Before", &self.before), ("After", &self.after)]
    }
}

/// The violations of each rule after some `moves`, or as given.
pub(crate) fn violations(
    parts: &Parts,
    instance: &Instance,
    moves: Option<&Moves>,
) -> Vec<Violations> {
    if instance.car_rules().is_empty() {
        return Vec::new();
    }
    let of_rule = |(count, ranges): (u64, Vec<Range<usize>>)| Violations {
        count,
        marks: marks(&ranges, instance.car_count()),
        positions: listed(parts, &ranges),
    };
    let counts = instance.violations(moves).into_iter();
    counts.zip(violated_places(instance, moves)).map(of_rule).collect()
}

pub(crate) fn rows(
    day: &Day,
    parts: &Parts,
    instance: &Instance,
    moves: Option<&Moves>,
) -> Vec<RuleRow> {
    let [before, after] = [None, moves].map(|moves| violations(parts, instance, moves));
    let row = |(index, (before, after)): (usize, _)| RuleRow {
        name: instance.car_rules()[index].name().into(),
        words: day.rule_words.get(index).cloned().unwrap_or_default(),
        before,
        after,
    };
    before.into_iter().zip(after).enumerate().map(row).collect()
}

fn marks(ranges: &[Range<usize>], cars: usize) -> Vec<Mark> {
    let percent = |places: usize| 100.0 * places as f64 / cars as f64;
    let mut marks: Vec<Mark> = Vec::new();
    for range in ranges {
        match marks.last_mut() {
            Some([left, width]) if percent(range.start) <= *left + *width => {
                *width = width.max(percent(range.end) - *left)
            }
            _ => marks.push([percent(range.start), percent(range.len()).max(MIN_WIDTH)]),
        }
    }
    marks
}

/// "3–5, 17 and 2 more".
fn listed(parts: &Parts, ranges: &[Range<usize>]) -> String {
    let positions = |range| parts.named_span(range);
    let list = Vec::from_iter(ranges.iter().take(MAX_LISTED).map(positions)).join(", ");
    if ranges.len() > MAX_LISTED {
        format!("{list} and {} more", ranges.len() - MAX_LISTED)
    } else {
        list
    }
}
