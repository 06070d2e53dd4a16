//! Where each cell of a sheet ends up under an [`Arrangement`].

use std::collections::HashMap;
use std::ops::Range;

use super::reference::{self, Index};
use crate::table::arrangement::{Arrangement, Belongs, NewRow};

/// The row that a cell leaves, and the row that it goes to.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) from: usize,
    pub(super) to: usize,
}

pub(super) struct Relocation<'a> {
    pub(super) arrangement: &'a Arrangement,
    pub(super) sheet: &'a str,
    /// For each row that a split adds, the old row that is split. Each shifts the rows below it down.
    added: Vec<usize>,
    /// For each old row, the first new row that has its order.
    rows_of_orders: HashMap<usize, usize>,
    /// For each old row, the first new row that has its place.
    rows_of_places: HashMap<usize, usize>,
    /// From the first to the last row that changes.
    pub(super) changed: Range<usize>,
}

impl<'a> Relocation<'a> {
    pub(super) fn new(arrangement: &'a Arrangement, sheet: &'a str) -> Self {
        let mut added = Vec::new();
        let mut rows_of_orders = HashMap::new();
        let mut rows_of_places = HashMap::new();
        for (new_row, row) in arrangement.rows.iter().zip(arrangement.row_numbers()) {
            added.resize(row - new_row.target, new_row.target);
            rows_of_orders.entry(new_row.order).or_insert(row);
            rows_of_places.entry(new_row.place).or_insert(row);
        }
        let mut changed = arrangement.rows.iter().filter(|&&p| p != NewRow::unmoved(p.target));
        let first = changed.next().map(|new_row| new_row.target);
        let last = changed.next_back().map(|new_row| new_row.target).or(first);
        let changed = first.zip(last).map_or(0..0, |(first, last)| first..last + 1);
        Self { arrangement, sheet, added, rows_of_orders, rows_of_places, changed }
    }

    pub(super) fn adds_rows(&self) -> bool {
        !self.added.is_empty()
    }

    /// The new number of a row, once rows are added above it.
    pub(super) fn shifted(&self, row: usize) -> usize {
        row + self.added.partition_point(|&target| target < row)
    }

    /// The row that a cell's content moves to.
    pub(super) fn destination(&self, row: usize, column: usize) -> usize {
        let moved = match self.arrangement.belongs(column) {
            Belongs::Order => self.rows_of_orders.get(&row),
            Belongs::Place => self.rows_of_places.get(&row),
            Belongs::Sheet => None,
        };
        moved.copied().unwrap_or_else(|| self.shifted(row))
    }

    /// The new address of a note, link or merge. It moves with its cells if they lie in one row.
    pub(super) fn moved_address(&self, address: &str) -> String {
        let Some(area) = reference::area(address).filter(|area| area.rows.len() == 1) else {
            return self.adjusted(address, true, None);
        };
        let to = self.destination(area.rows.start, area.columns.start);
        reference::map(address, |reference| reference.set_rows([to, to]))
    }

    /// A formula or a list of ranges, with its references into the sheet adjusted for the added rows.
    /// If the formula itself moves, its relative references to its own row and the two next to it move too.
    pub(super) fn adjusted(&self, text: &str, is_on_sheet: bool, step: Option<Step>) -> String {
        reference::map(text, |reference| {
            let Some([first, last]) = reference.rows() else { return };
            if !reference.points_into(self.sheet, is_on_sheet) {
                return;
            }
            let follow = |end: Index, shifted: usize| match step {
                Some(Step { from, to }) if !end.is_absolute && end.at.abs_diff(from) <= 1 => {
                    (end.at + to).saturating_sub(from)
                }
                _ => shifted,
            };
            let first = follow(first, self.shifted(first.at));
            reference.set_rows([first, follow(last, self.shifted(last.at + 1) - 1)]);
        })
    }
}
