//! Ditto marks, which stand for the cell above. Each is replaced by its value, since the cell above will
//! be another in the plan.

use user_files::internal::Diagnostic;
use user_files::internal::table::Belongs;

use super::layout::Layout;
use super::row_lists::list_rows;
use crate::role::Role;

/// The marks, without the dashes that may stand around them. They are not in `words.toml`, because every
/// cell is compared with them.
const MARKS: [&str; 18] = [
    "\"", "''", "“", "”", "„", "″", "〃", "//", "↑", "同上", "仝", "상동", "ditto", "dito", "dto",
    "dto.", "do.", "idem",
];

/// Those of the marks that are also values, such as a priority and a type of order. They count only in the
/// columns that the list is read by.
const DOUBTFUL_MARKS: [&str; 3] = ["↑", "dto", "//"];

pub(super) fn is_ditto(cell: &str) -> bool {
    is_among(&MARKS, cell)
}

fn is_among(marks: &[&str], cell: &str) -> bool {
    let mark = cell.trim_matches([' ', '-', '\u{3000}']);
    marks.iter().any(|own| own.eq_ignore_ascii_case(mark))
}

/// Gives each ditto mark in the rows of `cars` the value of the car above.
pub(super) fn resolve(layout: &mut Layout, cars: &[usize]) {
    let mut rows = Vec::new();
    for &[above, row] in cars.array_windows() {
        let cells = layout.table.rows[row].cells.iter().take(layout.header.names.len()).enumerate();
        let is_read = |column| {
            layout.columns.role(column).is_some()
                || layout.could_be(&[Role::Day, Role::Line, Role::Filler, Role::Due], column)
        };
        let marks = cells.filter(|&(column, cell)| {
            is_ditto(cell)
                && layout.columns.belongs[column] != Belongs::Sheet
                && (!is_among(&DOUBTFUL_MARKS, cell) || is_read(column))
        });
        let columns = Vec::from_iter(marks.map(|(column, _)| column));
        if !columns.is_empty() {
            layout.table.copy_down(above, row, &columns);
            rows.push(row);
        }
    }
    if let Some(&first) = rows.first() {
        let cause = format!(
            "ditto marks are read as the cell above, and written out in the plan: {}",
            list_rows(&rows)
        );
        layout.notes.push(Diagnostic::note(cause).with_row(first));
    }
}
