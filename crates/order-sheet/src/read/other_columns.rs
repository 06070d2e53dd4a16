//! The last step of reading: which of the columns without a role stay in place, and which look as if
//! they should.

use std::collections::{BTreeMap, HashSet};

use user_files::internal::Diagnostic;
use user_files::internal::table::{Belongs, Header, Moment, clean, grouped_number};

use super::layout::Layout;
use super::positions::steps_evenly;
use super::sequence::Sequence;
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
            own.any(|one| one.entry.is_some_and(|entry| !entry.is_doubtful))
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
            layout.rejected.insert(column, warn_of_counter(&layout.header, column));
            layout.columns.moving_counters.push(column);
        }
    }

    layout.rejected.retain(|&column, _| layout.columns.is_unclaimed(column));
    layout.notes.extend(layout.rejected.values().cloned());
}

fn warn_of_counter(header: &Header, column: usize) -> Diagnostic {
    let (name, advice) = match header.quoted(column) {
        _ if header.names[column].is_empty() => (
            format!("column {}", column + 1),
            "give it a header, and name that with --place-columns".into(),
        ),
        name => (name.clone(), format!("add --place-columns {name}")),
    };
    let cause =
        format!("{name} looks like a sequence number or a time, but will move with its order");
    Diagnostic::warning(cause).with_hint(format!("if it belongs to the place, {advice}"))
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
        return Moment::seconds_of_all(&cells).iter().any(|all| sequence.is_chronological(all));
    }
    let last_number = |cell: &&str| {
        grouped_number(&cell[cell.trim_end_matches(|c: char| c.is_ascii_digit()).len()..])
    };
    let numbers: Option<Vec<f64>> = cells.iter().map(last_number).collect();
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
