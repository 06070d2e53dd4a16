//! Divides the rows of a list into lines and days. Orders trade only within one day of one line.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use indexmap::IndexSet;
use user_files::internal::table::DateOrder::{self, DayFirst, MonthFirst};
use user_files::internal::table::{Moment, find_date, fold, grouped_number};
use user_files::internal::{Diagnostic, excerpt};

use super::body::Body;
use super::layout::{Layout, Rejection, reject};
use super::request::Candidate;
use super::row_kind::RowKind;
use crate::columns::Confidence::{Doubtful, Sure};
use crate::role::Role;
use crate::words::{begins_with_word, is_word, word_key};

/// A column with more values than this does not look like one of lines.
const MAX_LIKELY_LINES: usize = 20;
/// Dates that are further apart than this many days lack their year, and lie on both sides of New Year.
const MAX_SPAN_DAYS: i64 = 300;
/// A heading's date stands within its first cells, of which this many are searched.
const HEADING_CELLS: usize = 3;

/// The rows that are cars, in groups such as days. The groups are numbered in their own order.
pub(super) struct Groups {
    /// The group of each row.
    pub(super) of: Vec<usize>,
    pub(super) names: Vec<String>,
}

impl Groups {
    /// All the rows in one group without a name.
    pub(super) fn one(rows: usize) -> Self {
        Self { of: vec![0; rows], names: vec![String::new()] }
    }

    /// Groups the rows' labels by a key, in the order in which they first appear.
    fn by<K: Eq + Hash>(labels: &[&str], key: impl Fn(&str) -> K) -> Self {
        let mut groups = Self { of: Vec::new(), names: Vec::new() };
        let mut keys = IndexSet::new();
        // Many rows have the same label, whose key is computed only once.
        let mut cache = HashMap::new();
        for &label in labels {
            let group = *cache.entry(label).or_insert_with(|| keys.insert_full(key(label)).0);
            if group == groups.names.len() {
                groups.names.push(excerpt(label));
            }
            groups.of.push(group);
        }
        groups
    }

    fn sorted_by<K: Ord>(self, key: impl Fn(&str) -> K) -> Self {
        let mut order = Vec::from_iter(0..self.names.len());
        order.sort_by_cached_key(|&group| key(&self.names[group]));
        let mut ranks = vec![0; order.len()];
        order.iter().enumerate().for_each(|(rank, &group)| ranks[group] = rank);
        let names = order.iter().map(|&group| self.names[group].clone()).collect();
        Self { of: self.of.iter().map(|&group| ranks[group]).collect(), names }
    }

    /// Whether the rows of each group stand together along `order`.
    pub(super) fn are_contiguous(&self, order: &[usize]) -> bool {
        let mut seen = HashSet::new();
        order.chunk_by(|&a, &b| self.of[a] == self.of[b]).all(|run| seen.insert(self.of[run[0]]))
    }

    /// The rows of each group.
    pub(super) fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.names.len()];
        self.of.iter().enumerate().for_each(|(index, &group)| members[group].push(index));
        members
    }

    /// Whether the groups have fewer than two rows each, on average.
    fn are_too_small(&self) -> bool {
        2 * self.names.len() > self.of.len()
    }
}

/// Groups the rows by a column. An empty cell takes its label from a heading just above it, or else from
/// the car before.
fn by_column<K: Eq + Hash>(
    layout: &Layout,
    column: usize,
    rows: &[usize],
    key: impl Fn(&str) -> K,
) -> Result<Groups, Rejection> {
    let Layout { table, header, .. } = layout;
    let cells = layout.values(column, rows)?;
    let mut labels: Vec<&str> = Vec::with_capacity(rows.len());
    for (index, (&row, cell)) in rows.iter().zip(&cells).enumerate() {
        let previous = if index == 0 { header.row } else { rows[index - 1] };
        let headings = (previous + 1..row).rev().filter(|&above| layout.cells(above).count() == 1);
        let is_label =
            |text: &&str| text.contains(char::is_alphanumeric) && !begins_with_word("total", text);
        let mut headings = headings.map(|above| table.cell(above, column).trim()).filter(is_label);
        let label = if cell.is_empty() {
            headings.next().or(labels.last().copied())
        } else {
            Some(&**cell)
        };
        let empty = || Rejection::OtherMeaning(header.fault(table, row, column, "is empty"));
        labels.push(label.ok_or_else(empty)?);
    }
    Ok(Groups::by(&labels, key))
}

/// Reads a column as the paint lines.
pub(super) fn lines(layout: &Layout, one: Candidate, rows: &[usize]) -> Result<Groups, Rejection> {
    let lines = by_column(layout, one.column, rows, fold)?;
    if lines.names.len() > 1 && one.confidence != Sure {
        if lines.names.len() > MAX_LIKELY_LINES || lines.are_too_small() {
            return reject("it has too many different values");
        }
        let have_usual_names = lines.names.iter().all(|name| is_line_name(name));
        if one.confidence == Doubtful
            && !have_usual_names
            && !positions_restart(layout, &lines, rows)
        {
            return reject("its values do not look like names of paint lines");
        }
    }
    Ok(lines.sorted_by(|name| (name.len(), fold(name))))
}

/// Whether a value is like "2", "B", "L1", "Booth A" or "North", and unlike "Sport", "GT Line" or
/// an order's item 10.
fn is_line_name(name: &str) -> bool {
    let (digits, letters): (String, String) =
        word_key(name).chars().partition(char::is_ascii_digit);
    let is_short = if digits.is_empty() {
        letters.len() == 1
    } else {
        !digits.ends_with('0') && letters.chars().count() <= 2 || is_word("line", &letters)
    };
    is_short || is_word("line_name", name) || begins_with_word("line", name)
}

/// Whether every group's positions begin with the same number.
fn positions_restart(layout: &Layout, groups: &Groups, rows: &[usize]) -> bool {
    let position = layout.candidates[&Role::Position].first();
    let Some(position) = position.filter(|one| one.confidence != Doubtful) else { return false };
    let cells = layout.texts(position.column, rows);
    let least = |group: &Vec<usize>| {
        group.iter().filter_map(|&at| grouped_number(cells[at])).reduce(f64::min)
    };
    let firsts = Vec::from_iter(groups.members().iter().map(least));
    firsts.iter().all(|first| first.is_some() && *first == firsts[0])
}

/// Reads a column as the days of production.
pub(super) fn days(
    layout: &Layout,
    one: Candidate,
    rows: &[usize],
    lines: &Groups,
) -> Result<Groups, Rejection> {
    // A day goes by its date if it has one, and else by its name.
    let key =
        |label: &str| date(label, DayFirst).or(date(label, MonthFirst)).ok_or_else(|| fold(label));
    let days = by_column(layout, one.column, rows, key)?;
    if one.confidence == Doubtful && days.names.len() > 1 {
        let mut times = days.names.iter().filter_map(|name| Moment::read_any_order(name)?.second);
        if times.any(|second| second > 0) {
            return reject("it holds times of day");
        }
        let are_contiguous = lines.members().iter().all(|line| days.are_contiguous(line));
        if days.are_too_small() || !are_contiguous && !positions_restart(layout, &days, rows) {
            return reject("its values do not come one day after another");
        }
    }
    Ok(in_calendar_order(days))
}

fn date(name: &str, order: DateOrder) -> Option<i64> {
    Moment::read(name, order, None)?.day
}

/// Sorts days by their dates where these leave no doubt, and else keeps them as they first appear.
fn in_calendar_order(days: Groups) -> Groups {
    // The days of one list lie close together, which settles 03/04 beside 04/04.
    let span = |order| {
        let dates: Vec<i64> =
            days.names.iter().map(|name| date(name, order)).collect::<Option<_>>()?;
        Some((dates.iter().max()? - dates.iter().min()?, order))
    };
    match [DayFirst, MonthFirst].into_iter().filter_map(span).min_by_key(|&(span, _)| span) {
        Some((..MAX_SPAN_DAYS, order)) => days.sorted_by(|name| date(name, order)),
        _ => days,
    }
}

/// The days that headings with dates divide the list into, if there are several.
pub(super) fn days_by_headings(layout: &mut Layout, body: &Body) -> Option<Groups> {
    let others =
        body.others.iter().filter(|(_, kind)| matches!(kind, RowKind::Remark | RowKind::Footer));
    let mut headings = std::collections::BTreeMap::new();
    for row in (0..layout.header.row).chain(others.map(|(&row, _)| row)) {
        // A footer's date says when the list was printed.
        if !layout.cells(row).any(|(_, text)| begins_with_word("footer", &text)) {
            let dated =
                layout.cells(row).take(HEADING_CELLS).find(|(_, text)| find_date(text).is_some());
            headings.extend(dated.map(|(_, text)| (row, text)));
        }
    }
    let label =
        |&row: &usize| headings.range(..row).next_back().map_or("the first day", |(_, text)| text);
    let days = Groups::by(&Vec::from_iter(body.cars.iter().map(label)), find_date);
    let count @ 2.. = days.names.len() else { return None };
    let cause = format!(
        "headings with dates divide the list into {count} days, and orders trade only within them"
    );
    layout.notes.push(Diagnostic::warning(cause));
    Some(days)
}
