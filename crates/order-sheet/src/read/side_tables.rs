//! Tells a list's own columns from the small tables that planners keep beside it.

use std::collections::BTreeMap;
use std::ops::Range;

use user_files::internal::Diagnostic;
use user_files::internal::table::{Area, Belongs, Row, Sheet, clean};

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
    let has_model_and_color = |columns: &Range<usize>| {
        let has = |role| layout.candidates[&role].iter().any(|one| columns.contains(&one.column));
        (has(Role::Model) || layout.candidates[&Role::Model].is_empty()) && has(Role::Color)
    };
    let top = layout.header.row;
    let groups = groups(&layout.table.rows[top..]);
    let no_sheet = Sheet::default();
    let sheet = layout.table.sheet.as_ref().unwrap_or(&no_sheet);
    let mut beside = Vec::new();
    // The list is the first of the longest groups that have a model and a color.
    let lists = groups.iter().rev().filter(|group| has_model_and_color(&group.columns));
    if let Some(list) = lists.max_by_key(|group| group.filled.len()) {
        let others = groups.iter().filter(|group| group.columns != list.columns);
        let tables = others
            .filter(|group| group.is_table_beside(list) || group.is_referred_to(sheet, list, top));
        beside.extend(tables.map(|group| group.columns.clone()));
    }
    // A range that is formatted as a table needs no empty column to set it off.
    for Area { rows, columns } in sheet.tables.iter().take(MAX_GROUPS) {
        let has_no_header = layout.header.named_columns().all(|column| !columns.contains(&column));
        let has_role = |role| {
            layout.candidates[&role].first().is_some_and(|one| columns.contains(&one.column))
        };
        let is_second = rows.contains(&top)
            && sheet.tables.len() > 1
            && !has_role(Role::Model)
            && !has_role(Role::Color);
        if (has_no_header || is_second)
            && rows.end > top
            && !beside.iter().any(|own| own.contains(&columns.start))
        {
            beside.push(columns.clone());
        }
    }
    for columns in beside {
        columns.clone().for_each(|column| layout.columns.set_belongs(column, Belongs::Sheet));
        for candidates in layout.candidates.values_mut() {
            candidates.retain(|one| !columns.contains(&one.column));
        }
        layout.notes.push(Diagnostic::note(match [columns.start + 1, columns.end] {
            [only, last] if only == last => {
                format!("column {only} is a table of its own, and stays as it is")
            }
            [first, last] => {
                format!("columns {first} to {last} are a table of their own, and stay as they are")
            }
        }));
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
        !describes_orders && rows.chunk_by(|a, b| a + 1 == *b).all(is_block)
    }

    /// Whether the workbook uses these columns as the choices of a drop-down list, or as constants that end
    /// before the list does. The groups count their rows from `top`.
    fn is_referred_to(&self, sheet: &Sheet, list: &Self, top: usize) -> bool {
        let last_row = |group: &Self| top + group.filled.keys().next_back().unwrap_or(&0);
        let is_inside = |area: &Area| {
            self.columns.start <= area.columns.start
                && area.columns.end <= self.columns.end
                && area.rows.end > top
        };
        let is_short = 100 * self.filled.len() <= PERCENT_OF_ORDERS * list.filled.len();
        let is_constant = |area: &Area| {
            is_inside(area) && area.rows.end <= last_row(list) && area.rows.start > top
        };
        is_short && (sheet.choices.iter().any(is_inside) || sheet.constants.iter().any(is_constant))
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
