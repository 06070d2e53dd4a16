//! Reads the lane of each car that already stands in a buffer. The column has its role only if there is a buffer.

use std::collections::{BTreeMap, BTreeSet};

use user_files::internal::table::{fold, plain_number};
use user_files::internal::{Diagnostic, Fault};

use super::layout::Layout;
use super::request::Candidate;
use crate::columns::Confidence;
use crate::role::Role;
use crate::sheet::Place;
use crate::words::is_word;

/// A larger number is no lane.
const MAX_LANE: f64 = 1e6;

/// The lane, from 0, of each place whose car stands in one.
pub(super) type LaneOfPlace = BTreeMap<usize, usize>;

/// `painted` has the rows of the cars that are painted. Such a car has left the buffer, whatever lane it went through.
pub(super) fn read(
    layout: &mut Layout,
    places: &[Place],
    painted: &BTreeSet<usize>,
) -> LaneOfPlace {
    if !layout.has_buffer || layout.is_plan {
        return LaneOfPlace::new();
    }
    let rows = BTreeSet::from_iter(places.iter().map(|place| place.row));
    let of_rows = lanes_of_rows(layout, &Vec::from_iter(rows.difference(painted).copied()));
    warn_of_unread_columns(layout);
    for line in places.chunk_by(|a, b| a.part.line == b.part.line) {
        let mut from_first_standing =
            line.iter().skip_while(|place| !of_rows.contains_key(&place.row));
        if let Some(place) = from_first_standing.find(|place| painted.contains(&place.row)) {
            let fault = Fault::in_row(
                place.row,
                "a painted car comes after one that still stands in a lane",
            );
            layout.mistakes.push(
                fault.with_hint(
                    "list the painted cars first, in the order in which they were painted",
                ),
            );
        }
    }
    places
        .iter()
        .enumerate()
        .filter_map(|(index, place)| Some((index, *of_rows.get(&place.row)?)))
        .collect()
}

/// A header such as "Lane at noon" is no usual one, but a plan that overlooked it could not be run.
fn warn_of_unread_columns(layout: &mut Layout) {
    if layout.columns.of(Role::Lane).is_some() || layout.named_roles.contains(&Role::Lane) {
        return;
    }
    for (column, header) in layout.header.names.iter().enumerate() {
        if header.split(|letter: char| !letter.is_alphabetic()).any(|word| is_word("lane", word)) {
            let name = layout.header.quoted(column);
            let warning = Diagnostic::warning(format!(
                "{name} is not read, but may hold the lanes that cars stand in"
            ));
            let hint = format!("if it does, add --column lane={name}, and if not, --column lane=");
            layout.rejected.entry(column).or_insert(warning.with_hint(hint));
        }
    }
}

/// The lane of each of the `rows` that has one.
fn lanes_of_rows(layout: &mut Layout, rows: &[usize]) -> BTreeMap<usize, usize> {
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
