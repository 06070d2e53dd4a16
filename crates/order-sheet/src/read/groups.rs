//! Divides the rows of a list into lines and days. Orders trade only within one day of one line.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use indexmap::IndexSet;
use user_files::internal::table::DateOrder::{self, DayFirst, MonthFirst};
use user_files::internal::table::{Moment, fold, grouped_number};
use user_files::internal::{Fault, excerpt};

use super::heading_text::is_line_name;
use super::layout::{Layout, Rejection, reject};
use super::request::Candidate;
use super::row_lists::warn_of_rows;
use crate::columns::Confidence::{Doubtful, Sure};
use crate::role::Role;
use crate::words::begins_with_word;

/// A column with more values than this does not look like one of lines.
const MAX_LIKELY_LINES: usize = 20;
/// Dates that are further apart than this many days lack their year, and lie on both sides of New Year.
const MAX_SPAN_DAYS: i64 = 300;
/// A column looks like one of lines if at most one in this many rows has an unusual name.
const ROWS_PER_ODD_NAME: usize = 10;
/// A car that is alone in its day or line is suspect if the groups have this many rows on average.
const MIN_ROWS_PER_GROUP: usize = 3;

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
    pub(super) fn by<K: Eq + Hash>(labels: &[&str], key: impl Fn(&str) -> K) -> Self {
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

    /// The rows that stand alone between two rows of one other group, if all the others stand together
    /// along `order`.
    fn strays(&self, order: &[usize]) -> Option<Vec<usize>> {
        let is_stray =
            |&&[a, b, c]: &&[usize; 3]| self.of[a] == self.of[c] && self.of[a] != self.of[b];
        let strays = Vec::from_iter(order.array_windows().filter(is_stray).map(|&[_, row, _]| row));
        let others =
            Vec::from_iter(order.iter().copied().filter(|row| strays.binary_search(row).is_err()));
        (MIN_ROWS_PER_GROUP * strays.len() < order.len() && self.are_contiguous(&others))
            .then_some(strays)
    }

    /// Whether every group's name is a date.
    pub(super) fn are_dates(&self) -> bool {
        self.names.iter().all(|name| date(name, DayFirst).or(date(name, MonthFirst)).is_some())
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
    one @ Candidate { column, .. }: Candidate,
    rows: &[usize],
    key: impl Fn(&str) -> K,
) -> Result<Groups, Rejection> {
    let Layout { table, header, .. } = layout;
    let cells = layout.values_of(one, rows)?;
    let is_mostly_filled = 2 * cells.iter().filter(|cell| !cell.is_empty()).count() > rows.len();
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
        let rejection = if is_mostly_filled { Rejection::BadCell } else { Rejection::OtherMeaning };
        labels.push(label.ok_or_else(|| rejection(header.fault(table, row, column, "is empty")))?);
    }
    Ok(Groups::by(&labels, key))
}

/// Reads a column as the paint lines.
pub(super) fn lines(layout: &Layout, one: Candidate, rows: &[usize]) -> Result<Groups, Rejection> {
    let lines = by_column(layout, one, rows, fold)?;
    if lines.names.len() > 1 && one.confidence != Sure {
        if lines.names.len() > MAX_LIKELY_LINES || lines.are_too_small() {
            return reject("it has too many different values");
        }
        let is_usual = Vec::from_iter(lines.names.iter().map(|name| is_line_name(name)));
        let odd = lines.of.iter().filter(|&&line| !is_usual[line]).count();
        let have_usual_names = ROWS_PER_ODD_NAME * odd <= rows.len();
        if one.confidence == Doubtful
            && !have_usual_names
            && !positions_restart(layout, &lines, rows)
        {
            return reject("its values do not look like names of paint lines");
        }
    }
    Ok(lines.sorted_by(|name| (name.len(), fold(name))))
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
    let days = by_column(layout, one, rows, key)?;
    // Among dates, a text with digits that is no date is a mistyped one.
    let is_date = Vec::from_iter(days.names.iter().map(|name| key(name).is_ok()));
    let is_mistyped =
        |&at: &usize| !is_date[days.of[at]] && days.names[days.of[at]].contains(char::is_numeric);
    let mistyped = Vec::from_iter((0..rows.len()).filter(is_mistyped));
    let is_mostly_dates = 2 * days.of.iter().filter(|&&day| is_date[day]).count() > rows.len();
    if one.confidence == Doubtful && days.names.len() > 1 {
        let mut times = days.names.iter().filter_map(|name| Moment::read_any_order(name)?.second);
        if times.any(|second| second > 0) {
            return reject("it holds times of day");
        }
        let are_contiguous = lines.members().iter().all(|line| days.strays(line).is_some());
        if days.are_too_small() || !are_contiguous && !positions_restart(layout, &days, rows) {
            return reject("its values do not come one day after another");
        }
    }
    if is_mostly_dates {
        let written = mistyped
            .iter()
            .map(|&at| rows[at])
            .filter(|&row| !layout.table.cell(row, one.column).is_empty());
        Fault::fail_on_any(
            written.map(|row| layout.fault(row, one.column, "which is not a date")),
        )?;
    }
    Ok(in_calendar_order(days))
}

/// Looks for typing errors in the column of the days or of the lines, each of which would put a car
/// into another group. `orders` has the rows of each line, or all the rows.
pub(super) fn check(
    layout: &mut Layout,
    role: Role,
    groups: &Groups,
    rows: &[usize],
    orders: &[Vec<usize>],
) -> Result<(), Fault> {
    let Some(column) =
        layout.columns.of(role).filter(|_| !layout.is_plan && groups.names.len() > 1)
    else {
        return Ok(());
    };
    let members = groups.members();
    let is_alone = |&index: &usize| members[groups.of[index]].len() == 1;
    let strays = Vec::from_iter(orders.iter().filter_map(|order| groups.strays(order)).flatten());
    let mut suspects = strays.clone();
    if MIN_ROWS_PER_GROUP * groups.names.len() <= rows.len() {
        let complaint = format!(
            "which no other order has; if that is right, move the row out of the other {role}'s rows"
        );
        let alone = strays.iter().filter(|index| is_alone(index));
        Fault::fail_on_any(alone.map(|&index| layout.fault(rows[index], column, &complaint)))?;
        suspects.extend((0..rows.len()).filter(is_alone));
    }
    suspects.sort_unstable();
    let name = layout.header.quoted(column);
    let cause = format!("{name} may be mistyped, since it differs from that of the rows around");
    layout
        .notes
        .extend(warn_of_rows(&cause, &Vec::from_iter(suspects.iter().map(|&index| rows[index]))));

    // An empty cell continues the one above if each group is named only once, but not where most rows name it.
    let cells = layout.texts(column, rows);
    let empty = Vec::from_iter(
        rows.iter().zip(&cells).filter(|(_, text)| text.is_empty()).map(|(&row, _)| row),
    );
    if cells.array_windows().any(|[a, b]| a == b && !a.is_empty()) && 2 * empty.len() < rows.len() {
        layout.notes.extend(warn_of_rows(
            &format!("an empty {name} is taken to be that of the row above"),
            &empty,
        ));
    }
    Ok(())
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
