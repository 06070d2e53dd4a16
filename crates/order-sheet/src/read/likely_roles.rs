//! Warns of columns whose headers are not known, but whose cells look as if they had a role.

use std::collections::HashSet;

use user_files::internal::Diagnostic;
use user_files::internal::table::Moment;

use super::heading_text;
use super::layout::Layout;
use super::sequence::Sequence;
use crate::role::Role;
use crate::words::is_word;

/// A column is judged by this many rows, spread evenly along the first line.
const SAMPLE_ROWS: usize = 200;
/// Dates look like days of production if each has this many rows on average.
const MIN_ROWS_PER_DAY: usize = 3;

/// The warning for a column without a role, if it looks as if it had one that no other column has.
pub(super) fn warning(layout: &Layout, column: usize, sequence: &Sequence) -> Option<Diagnostic> {
    let line = sequence.order.first()?;
    let sample = line.iter().step_by(line.len().div_ceil(SAMPLE_ROWS).max(1));
    let rows = Vec::from_iter(sample.map(|&index| sequence.rows[index]));
    let cells = layout.texts(column, &rows);
    let lacks = |role| layout.columns.of(role).is_none() && !layout.named_roles.contains(&role);
    let times = layout.columns.of(Role::Time).map(|time| layout.texts(time, &rows));
    let (role, meaning) = if cells.iter().all(|cell| cell.is_empty()) {
        return None;
    } else if lacks(Role::Locked) && names_a_lock(&layout.header.names[column]) {
        (Role::Locked, "locks")
    } else if lacks(Role::Line) && sequence.lines.names.len() == 1 && are_lines(&cells) {
        (Role::Line, "paint lines")
    } else if lacks(Role::Day) && sequence.days.names.len() == 1 && are_days(&cells) {
        (Role::Day, "days of production")
    } else if lacks(Role::Due) && times.is_some_and(|times| are_due_times(&cells, &times)) {
        (Role::Due, "due times")
    } else {
        return None;
    };
    let name = layout.header.quoted(column);
    let hint = format!("if it does, add --column {role}={name}, and if not, --column {role}=");
    Some(Diagnostic::warning(format!("{name} is not read, but may hold {meaning}")).with_hint(hint))
}

/// Whether a header ends or begins with a word for a lock, as "MES lock" and "Frozen by" do. A part of a
/// car, such as a door lock, can have that name too, so this is worth no more than a warning.
fn names_a_lock(header: &str) -> bool {
    let mut words = header.split(|c: char| !c.is_alphanumeric());
    [words.next(), words.next_back()].into_iter().flatten().any(|word| is_word("locked", word))
}

/// Whether the cells name several lines, as "Booth 1" and "Booth 2" do.
fn are_lines(cells: &[&str]) -> bool {
    let names = HashSet::<_>::from_iter(cells);
    names.len() > 1 && names.iter().all(|name| heading_text::key(Role::Line, name).is_some())
}

/// Whether the cells are several dates without times that follow each other.
fn are_days(cells: &[&str]) -> bool {
    let mut dates = cells.to_vec();
    dates.dedup();
    // A number of five digits could be a spreadsheet's date, but is more often a code.
    let is_date = |cell: &&str| {
        cell.parse::<u16>().is_err()
            && Moment::read_any_order(cell)
                .is_some_and(|own| own.day.is_some() && own.second.unwrap_or(0) == 0)
    };
    (2..=cells.len() / MIN_ROWS_PER_DAY).contains(&dates.len())
        && dates.iter().all(is_date)
        && Moment::seconds_of_each(&dates).iter().any(|seconds| seconds.is_sorted())
}

/// Whether no cell's time is before that of its place, while a later place would be too late for some.
fn are_due_times(cells: &[&str], times: &[&str]) -> bool {
    let has_times = cells.iter().all(|cell| cell.is_empty() || cell.contains(':'));
    let fit = |seconds: &Vec<Option<i64>>| {
        let (due, times) = seconds.split_at(cells.len());
        let mut pairs = due.iter().zip(times).filter(|(due, _)| due.is_some());
        pairs.clone().all(|(due, time)| due >= time)
            && pairs.any(|(due, _)| Some(due) < times.last())
    };
    has_times && Moment::seconds_of_each(&[cells, times].concat()).iter().any(fit)
}
