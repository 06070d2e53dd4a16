//! Tells a list's own columns from the small tables that planners keep beside it.

use std::collections::BTreeMap;
use std::ops::Range;

use user_files::internal::Diagnostic;
use user_files::internal::table::{Belongs, Row, clean};

use super::layout::Layout;
use crate::role::Role;

/// With more groups of columns than this, none is taken for a table.
const MAX_GROUPS: usize = 100;
/// A group with cells beside more than this percentage of the orders describes them.
const PERCENT_OF_ORDERS: usize = 90;

/// Neighboring columns between empty ones.
struct Group {
    columns: Range<usize>,
    /// For each row that has cells in these columns, how many.
    filled: BTreeMap<usize, usize>,
}

/// Leaves out each group of columns that is a table of its own.
pub(super) fn exclude(layout: &mut Layout) {
    let groups = groups(&layout.table.rows[layout.header.row..]);
    // The list is the first of the longest groups that have a model and a color.
    let is_list = |group: &&Group| {
        let has =
            |role| layout.candidates[&role].iter().any(|one| group.columns.contains(&one.column));
        has(Role::Model) && has(Role::Color)
    };
    let Some(list) = groups.iter().rev().filter(is_list).max_by_key(|group| group.filled.len())
    else {
        return;
    };
    for Group { columns, .. } in groups.iter().filter(|group| group.is_table_beside(list)) {
        columns.clone().for_each(|column| layout.columns.set_belongs(column, Belongs::Sheet));
        for candidates in layout.candidates.values_mut() {
            candidates.retain(|one| !columns.contains(&one.column));
        }
        let [first, last] = [columns.start + 1, columns.end];
        let cause =
            format!("columns {first} to {last} are a table of their own, and stay as they are");
        layout.notes.push(Diagnostic::note(cause));
    }
}

impl Group {
    fn is_table_beside(&self, list: &Self) -> bool {
        let orders = list.filled.keys().filter(|row| list.filled[row] > 1);
        let beside = orders.clone().filter(|row| self.filled.contains_key(row)).count();
        let describes_orders = 100 * beside > PERCENT_OF_ORDERS * orders.count();
        // Remarks on single orders are scattered, while a table's rows stand together.
        let rows = Vec::from_iter(self.filled.keys().copied());
        let is_block = |run: &[usize]| run.len() > 1 && run.iter().any(|row| self.filled[row] > 1);
        self.columns != list.columns
            && !describes_orders
            && rows.chunk_by(|a, b| a + 1 == *b).all(is_block)
    }
}

/// The groups of columns in these rows; none if there is only one, or too many.
fn groups(rows: &[Row]) -> Vec<Group> {
    let mut is_used = Vec::new();
    for row in rows {
        is_used.resize(is_used.len().max(row.cells.len()), false);
        for (is_used, cell) in is_used.iter_mut().zip(&row.cells) {
            *is_used = *is_used || !clean(cell).is_empty();
        }
    }
    let used = Vec::from_iter((0..is_used.len()).filter(|&column| is_used[column]));
    let ranges = used.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len());
    let group = |columns: Range<usize>| {
        let count = |row: &Row| {
            let own = columns.start..columns.end.min(row.cells.len());
            own.filter(|&at| !clean(row.cell(at)).is_empty()).count()
        };
        let filled = rows.iter().map(count).enumerate().filter(|&(_, cells)| cells > 0).collect();
        Group { columns, filled }
    };
    let are_several = (2..=MAX_GROUPS).contains(&ranges.clone().count());
    if are_several { ranges.map(group).collect() } else { Vec::new() }
}
