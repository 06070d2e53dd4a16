//! Where each cell of a sheet ends up under an [`Arrangement`]. Everything that names a cell gets its new
//! address here.
//!
//! Two things happen to a sheet. The cells of orders and of places move between the list's rows, and a
//! row that is split adds rows, which shifts everything below it down.

use std::ops::Range;

use super::reference::{Index, Reference};
use super::terms;
use crate::table::arrangement::{Arrangement, Belongs, NewRow};
use crate::table::rows::Area;

/// The row that a cell leaves, and the row that it goes to.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) from: usize,
    pub(super) to: usize,
}

/// What the references of a formula should name afterwards, apart from being shifted by added rows.
#[derive(Clone, Copy)]
pub(super) enum Follow {
    /// The same places on the sheet, as a total or a print area does.
    Position,
    /// For a formula of a place: its new row, and the two rows next to that.
    Neighbors(Step),
    /// For a formula of an order: its new row, and wherever a cell has gone that it names with `$`.
    OwnRow(Step),
    /// Wherever each cell has gone.
    Content,
}

pub(super) struct Relocation<'a> {
    pub(super) arrangement: &'a Arrangement,
    pub(super) sheet: &'a str,
    /// For each row that a split adds, the old row that is split.
    added: Vec<usize>,
    /// The number of each of the arrangement's new rows.
    numbers: Vec<usize>,
    /// Each old row with a new row that has its order, sorted.
    rows_of_orders: Vec<(usize, usize)>,
    /// Each old row with a new row that has its place, sorted.
    rows_of_places: Vec<(usize, usize)>,
    /// From the first to the last row that changes.
    pub(super) changed: Range<usize>,
    /// Whether the rows were not in line order, so that the cells of places move too.
    moves_places: bool,
}

impl<'a> Relocation<'a> {
    pub(super) fn new(arrangement: &'a Arrangement, sheet: &'a str) -> Self {
        let rows = &arrangement.rows;
        let numbers = Vec::from_iter(arrangement.row_numbers());
        let splits = rows.array_windows().filter(|[a, b]| a.target == b.target);
        let sorted_by = |old_row: fn(&NewRow) -> usize| {
            let mut pairs = Vec::from_iter(rows.iter().map(old_row).zip(numbers.iter().copied()));
            pairs.sort_unstable();
            pairs
        };
        let mut changed = rows.iter().filter(|&&row| row != NewRow::unmoved(row.target));
        let first = changed.next().map(|row| row.target);
        let last = changed.next_back().map(|row| row.target).or(first);
        Self {
            arrangement,
            sheet,
            added: splits.map(|[row, _]| row.target).collect(),
            rows_of_orders: sorted_by(|row| row.order),
            rows_of_places: sorted_by(|row| row.place),
            numbers,
            changed: first.zip(last).map_or(0..0, |(first, last)| first..last + 1),
            moves_places: rows.iter().any(|row| row.place != row.target),
        }
    }

    pub(super) fn adds_rows(&self) -> bool {
        !self.added.is_empty()
    }

    /// Whether any cells of such a column change their rows.
    pub(super) fn is_moving(&self, belongs: Belongs) -> bool {
        belongs == Belongs::Order || belongs == Belongs::Place && self.moves_places
    }

    /// The new number of a row, once rows are added above it.
    pub(super) fn shifted(&self, row: usize) -> usize {
        row + self.added.partition_point(|&target| target < row)
    }

    /// The same area once rows are added, with those that are split off its own.
    pub(super) fn grown(&self, area: &Area) -> Area {
        Area { rows: self.shifted(area.rows.start)..self.shifted(area.rows.end), ..area.clone() }
    }

    /// Whether an old row holds an order.
    pub(super) fn is_order(&self, row: usize) -> bool {
        !self.arrangement.rows_in(row..row + 1).is_empty()
    }

    /// What the row with this number is made of afterwards.
    pub(super) fn new_row(&self, number: usize) -> NewRow {
        let Some(index) = self.numbers.partition_point(|&own| own <= number).checked_sub(1) else {
            return NewRow::unmoved(number);
        };
        let above = self.arrangement.rows[index];
        match number - self.numbers[index] {
            0 => above,
            distance => NewRow::unmoved(above.target + distance),
        }
    }

    /// The rows that have a cell's content afterwards. There are several if its order is split.
    pub(super) fn destinations(&self, row: usize, column: usize) -> impl Iterator<Item = usize> {
        let pairs = match self.arrangement.belongs(column) {
            Belongs::Order => &self.rows_of_orders[..],
            Belongs::Place => &self.rows_of_places[..],
            Belongs::Sheet => &[],
        };
        let index = |row| pairs.partition_point(|&(old, _)| old < row);
        let moved = &pairs[index(row)..index(row + 1)];
        moved.iter().map(|&(_, new)| new).chain(moved.is_empty().then(|| self.shifted(row)))
    }

    /// The first row that has a cell's content afterwards.
    pub(super) fn destination(&self, row: usize, column: usize) -> usize {
        self.destinations(row, column).next().unwrap_or(row)
    }

    /// These columns in runs whose cells move together.
    pub(super) fn column_runs(&self, columns: &Range<usize>) -> Vec<Range<usize>> {
        let belongs = |column| self.arrangement.belongs(column);
        let listed = columns.start + 1..columns.end.min(self.arrangement.columns.len() + 1);
        let cuts = listed.filter(|&column| belongs(column) != belongs(column - 1));
        let bounds = Vec::from_iter([columns.start].into_iter().chain(cuts).chain([columns.end]));
        bounds.array_windows().map(|&[start, end]| start..end).collect()
    }

    /// The areas that have the content of `area` afterwards.
    pub(super) fn image(&self, area: &Area) -> Vec<Area> {
        let Range { start, end } = area.rows;
        let moving = start.max(self.changed.start)..end.min(self.changed.end);
        if moving.is_empty() || moving == self.changed {
            return vec![self.grown(area)];
        }
        let mut image: Vec<Area> = Vec::new();
        for columns in self.column_runs(&area.columns) {
            let moved = moving.clone().flat_map(|row| self.destinations(row, columns.start));
            let mut pieces = Vec::from_iter(moved.map(|row| row..row + 1));
            pieces.extend([start..moving.start, self.shifted(moving.end)..self.shifted(end)]);
            pieces.sort_unstable_by_key(|rows| rows.start);
            for rows in pieces.into_iter().filter(|rows| !rows.is_empty()) {
                match image.last_mut() {
                    Some(last) if last.columns == columns && last.rows.end == rows.start => {
                        last.rows.end = rows.end;
                    }
                    _ => image.push(Area { rows, columns: columns.clone() }),
                }
            }
        }
        image
    }

    /// Changes a reference into the sheet so that it names what it should afterwards.
    pub(super) fn relocate(&self, reference: &mut Reference, follow: Follow) {
        let Some([first, last]) = reference.rows() else { return };
        let Area { rows, columns } = reference.area();
        let is_beside_list = self.arrangement.belongs(columns.start) == Belongs::Sheet;
        let follows_content = match follow {
            Follow::Content => true,
            Follow::OwnRow(_) => first.is_absolute && last.is_absolute,
            Follow::Position | Follow::Neighbors(_) => false,
        };
        if rows.len() == 1 && follows_content {
            return reference.set_rows([self.destination(rows.start, columns.start); 2]);
        }
        // The row of one end of the reference, if it moves with the formula.
        let carried = |end: Index| {
            let (Step { from, to }, reach) = match follow {
                _ if end.is_absolute || is_beside_list => return None,
                Follow::Position | Follow::Content => return None,
                Follow::Neighbors(step) => (step, 1),
                Follow::OwnRow(step) => (step, 0),
            };
            (end.at.abs_diff(from) <= reach).then(|| (end.at + to).saturating_sub(from))
        };
        reference.set_rows([
            carried(first).unwrap_or_else(|| self.shifted(first.at)),
            carried(last).unwrap_or_else(|| self.shifted(last.at + 1) - 1),
        ]);
    }

    /// A formula or a list of ranges, with its references into the sheet [relocated](Self::relocate).
    /// `is_on_sheet` says whether a reference that names no sheet is one of those.
    pub(super) fn formula(&self, text: &str, is_on_sheet: bool, follow: Follow) -> String {
        terms::map(text, |reference| {
            if reference.points_into(self.sheet, is_on_sheet) {
                self.relocate(reference, follow);
            }
        })
    }
}
