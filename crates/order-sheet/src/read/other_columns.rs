//! The last step of reading: which of the columns without a role stay in place, which look as if they
//! should, and which could have had a role.

use std::collections::{BTreeMap, HashSet};

use user_files::internal::Diagnostic;
use user_files::internal::table::{Belongs, Moment, clean, grouped_number};

use super::layout::Layout;
use super::likely_roles;
use super::positions::steps_evenly;
use super::request::Candidate;
use super::sequence::Sequence;
use super::times::is_chronological;
use crate::columns::Confidence;
use crate::role::Role;
use crate::words::{Match, Variants, begins_with_word};

/// Fewer rows than this can look like a counter by chance.
const MIN_COUNTER_ROWS: usize = 4;
/// A counter's values mostly differ within this many rows.
const SAMPLE_ROWS: usize = 100;
/// A value may come back later, as a shift does, if its blocks have this many rows on average.
const ROWS_PER_BLOCK: usize = 10;

pub(super) fn settle(layout: &mut Layout, sequence: &Sequence) {
    // A column stays if half of its cells are formulas that read other rows, as a running total's are.
    let mut formulas = BTreeMap::<usize, usize>::new();
    for cell in layout.table.formulas() {
        if cell.reads_other_rows && sequence.rows.binary_search(&cell.row).is_ok() {
            *formulas.entry(cell.column).or_default() += 1;
        }
    }
    for (column, count) in formulas {
        if 2 * count >= sequence.rows.len() && layout.columns.is_unclaimed(column) {
            layout.columns.set_belongs(column, Belongs::Place);
        }
    }

    for (column, name) in layout.header.names.iter().enumerate() {
        if !layout.columns.is_unclaimed(column) {
            continue;
        }
        let has_usual_header = |role| {
            let mut own = layout.candidates[&role].iter().filter(|one| one.column == column);
            own.any(|one| one.confidence != Confidence::Doubtful)
        };
        let names_place =
            Variants::of(name).entry_in("place").is_some_and(|entry| entry.how != Match::Part);
        let names_counter =
            names_place || has_usual_header(Role::Position) || has_usual_header(Role::Time);
        let names_order = has_usual_header(Role::Order) || begins_with_word("order", name);
        let is_counter = (names_counter || !names_order) && is_counter(layout, column, sequence);
        if names_counter && is_counter || names_place && comes_in_blocks(layout, column, sequence) {
            layout.columns.set_belongs(column, Belongs::Place);
        } else if is_counter {
            layout.rejected.insert(column, warn_of_counter(layout, column));
            layout.columns.moving_counters.push(column);
        } else if !layout.is_plan
            && let Some(warning) = likely_roles::warning(layout, column, sequence)
        {
            layout.rejected.entry(column).or_insert(warning);
        }
    }

    report_unused_candidates(layout, sequence);
    for (column, warning) in std::mem::take(&mut layout.rejected) {
        // An empty column says nothing, so nothing of it is left unused.
        let is_empty = layout.texts(column, &sequence.rows).iter().all(|cell| cell.is_empty())
            && !layout.has_uncomputed(column, &sequence.rows);
        if layout.columns.is_unclaimed(column) && !is_empty {
            layout.notes.push(warning);
        }
    }
}

/// Names each column that could have had a role which another got, unless it says nothing else.
fn report_unused_candidates(layout: &mut Layout, sequence: &Sequence) {
    use Role::{Color, Day, Due, Earliest, Filler, Latest, Line, Position, Quantity, Time};

    let rows = &sequence.rows;
    let has_limits = [Due, Earliest, Latest].iter().any(|&role| layout.columns.of(role).is_some());
    for role in [Color, Filler, Quantity, Position, Time, Day, Line] {
        let Some(chosen) = layout.columns.of(role) else { continue };
        for Candidate { column, confidence, .. } in layout.free_candidates(role) {
            let cells = layout.texts(column, rows);
            if layout.columns.role(column).is_some() || cells.iter().all(|cell| cell.is_empty()) {
                continue;
            }
            // A second counter or clock has become a column of the place by now.
            let stays = !layout.columns.travels(column);
            let agrees = match role {
                Position => stays && mostly_rises(&cells, sequence),
                // Which of two clocks is taken matters only to the orders' limits.
                Time if !has_limits => stays,
                Time | Quantity => cells == layout.texts(chosen, rows),
                _ => stays || layout.determines(chosen, column, rows),
            };
            if agrees || !stays && layout.rejected.contains_key(&column) {
                continue;
            }
            let [taken, left] = [chosen, column].map(|column| layout.header.quoted(column));
            let cause = format!("{taken} is taken for the {role}, and not {left}, which differs");
            let hint = format!(
                "--column {role}={left} chooses the other, and --column {role}={taken} confirms it"
            );
            let is_unlikely = confidence == Confidence::Doubtful && role != Line;
            let report =
                if is_unlikely { Diagnostic::note(cause) } else { Diagnostic::warning(cause) };
            layout.notes.push(report.with_hint(hint));
        }
    }
}

/// Whether the numbers in these cells seldom fall along a day of a line.
fn mostly_rises(cells: &[&str], Sequence { order, days, .. }: &Sequence) -> bool {
    let steps = order.iter().flat_map(|line| line.array_windows());
    let falls = steps.filter(|&&[a, b]| {
        days.of[a] == days.of[b] && last_number(cells[b]) < last_number(cells[a])
    });
    ROWS_PER_BLOCK * falls.count() < cells.len()
}

/// The number that a cell ends in, as the 5210 of RB-5210.
fn last_number(cell: &str) -> Option<f64> {
    grouped_number(&cell[cell.trim_end_matches(|c: char| c.is_ascii_digit()).len()..])
}

fn warn_of_counter(Layout { header, has_buffer, .. }: &Layout, column: usize) -> Diagnostic {
    let (name, advice) = match header.quoted(column) {
        _ if header.names[column].is_empty() => (
            format!("column {}", column + 1),
            "give it a header, and name that with --place-columns".into(),
        ),
        name => (name.clone(), format!("add --place-columns {name}")),
    };
    let cause =
        format!("{name} looks like a sequence number or a time, but will move with its order");
    let place =
        if *has_buffer { "the place at the booth, and not to the body" } else { "the place" };
    Diagnostic::warning(cause).with_hint(format!("if it belongs to {place}, {advice}"))
}

/// Whether a column counts in even steps, as RB-5210 and RB-5211 do, or holds times that rise.
fn is_counter(layout: &Layout, column: usize, sequence: &Sequence) -> bool {
    let sample = layout.texts(column, &sequence.rows[..sequence.rows.len().min(SAMPLE_ROWS)]);
    let different = sample.iter().collect::<HashSet<_>>().len();
    if sample.len() < MIN_COUNTER_ROWS || different <= sample.len() / 2 / sequence.order.len() {
        return false;
    }
    let cells = layout.texts(column, &sequence.rows);
    if cells[0].contains(':') {
        let is_clock =
            |all: &Vec<Option<i64>>| !all.contains(&None) && is_chronological(sequence, all);
        return Moment::seconds_of_each(&cells).iter().any(is_clock);
    }
    let numbers: Option<Vec<f64>> = cells.iter().map(|cell| last_number(cell)).collect();
    numbers.is_some_and(|numbers| steps_evenly(&numbers, &sequence.order))
}

/// Whether equal values stand together, as shifts do. An empty cell continues the one above.
fn comes_in_blocks(layout: &Layout, column: usize, sequence: &Sequence) -> bool {
    let Sequence { rows, order, days, .. } = sequence;
    order.iter().flat_map(|line| line.chunk_by(|&a, &b| days.of[a] == days.of[b])).all(|day| {
        let cells = day.iter().map(|&index| clean(layout.table.cell(rows[index], column)));
        let mut blocks = Vec::from_iter(cells.filter(|text| !text.is_empty()));
        blocks.dedup();
        let all_differ = blocks.len() == blocks.iter().collect::<HashSet<_>>().len();
        all_differ || ROWS_PER_BLOCK * blocks.len() <= day.len()
    })
}
