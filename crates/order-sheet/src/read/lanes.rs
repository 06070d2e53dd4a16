//! Reads the lane of each car that already stands in a buffer. The column has its role only if there is a buffer.

use std::collections::BTreeMap;

use user_files::internal::table::{fold, plain_number};

use super::layout::Layout;
use super::request::Candidate;
use crate::columns::Confidence;
use crate::role::Role;
use crate::words::is_word;

/// A larger number is no lane.
const MAX_LANE: f64 = 1e6;

/// The lane, from 0, of each row that has one.
pub(super) type LaneOfRow = BTreeMap<usize, usize>;

pub(super) fn read(layout: &mut Layout, rows: &[usize]) -> LaneOfRow {
    let found = layout.assign_all(Role::Lane, |layout, one| {
        let cells = layout.values_of(one, rows)?;
        let complain = |row| {
            layout.fault(row, one.column, "which is not the number of a lane, counted from 1")
        };
        // A wrong cell is an error however many there are, since a car that stands in a lane must not be overlooked.
        let sure = Candidate { confidence: Confidence::Sure, ..one };
        Layout::parse_all(
            if one.confidence == Confidence::Doubtful { one } else { sure },
            &cells,
            rows,
            lane,
            &complain,
        )
    });
    layout.warn_of_guess(Role::Lane, "the lanes that cars already stand in");
    if let [first, second, ..] = layout.columns.all_of(Role::Lane)[..]
        && found.iter().any(|other| *other != found[0])
    {
        layout.mistakes.push(layout.header.ambiguous(first, second, "lane"));
    }
    let lanes = rows.iter().zip(found.into_iter().next().unwrap_or_default());
    lanes.filter_map(|(&row, lane)| Some((row, lane?))).collect()
}

/// The lane in a cell such as `3`, `L3` or `Lane 3`. The inner value is none if the car is in no lane.
fn lane(cell: &str) -> Option<Option<usize>> {
    let text = fold(cell);
    if text.chars().all(|sign| "-–—".contains(sign)) || is_word("no", &text) && text != "0" {
        return Some(None);
    }
    let (word, figure) = text.split_at(text.find(|letter: char| !letter.is_alphabetic())?);
    let number = plain_number(figure.trim())
        .filter(|_| word.is_empty() || word == "l" || is_word("lane", word))?;
    ((1.0..=MAX_LANE).contains(&number) && number.fract() == 0.0).then(|| Some(number as usize - 1))
}
