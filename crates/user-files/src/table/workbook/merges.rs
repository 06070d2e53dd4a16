//! What becomes of merged cells, and of ditto marks. Both let a cell stand for one above it.
//!
//! A merge over several rows is kept if all its cells still have one content. Otherwise it is undone, and
//! each cell gets its own. A merge within one row moves with its cells.

use std::collections::{BTreeSet, HashMap};

use super::relocation::Relocation;
use crate::diagnostic::Fault;
use crate::table::arrangement::NewRow;
use crate::table::rows::{Area, Table};

/// The most cells that the merges among a list's rows may cover.
const MAX_MERGED_CELLS: usize = 5_000_000;

/// A cell under a merge of several rows, or one with a ditto mark.
#[derive(Clone, Copy)]
struct Covered {
    /// The row that holds its content.
    top: usize,
    /// Whether it is still merged afterwards.
    is_kept: bool,
}

pub(super) struct Merges<'a> {
    moves: &'a Relocation<'a>,
    /// By old row and column.
    covered: HashMap<(usize, usize), Covered>,
    /// The columns that have such cells.
    pub(super) columns: BTreeSet<usize>,
    /// The merges of the new sheet. No two overlap.
    pub(super) areas: Vec<Area>,
    /// The merges of the old sheet that are undone.
    pub(super) undone: Vec<Area>,
}

impl<'a> Merges<'a> {
    pub(super) fn new(
        table: &Table,
        merges: &[Area],
        moves: &'a Relocation<'a>,
    ) -> Result<Self, Fault> {
        let dittos =
            table.copies.iter().map(|(&cell, &top)| (cell, Covered { top, is_kept: false }));
        let mut this = Self {
            moves,
            covered: dittos.collect(),
            columns: table.copies.keys().map(|&(_, column)| column).collect(),
            areas: Vec::new(),
            undone: Vec::new(),
        };
        let (moving, others): (Vec<_>, Vec<_>) =
            merges.iter().partition(|merge| merge.overlaps_rows(&moves.changed));
        let size = |merge: &&Area| {
            moves.arrangement.rows_in(merge.rows.clone()).len() * merge.columns.len()
        };
        if moving.iter().map(size).sum::<usize>() > MAX_MERGED_CELLS {
            return Err(Fault::new("it has too many merged cells"));
        }
        this.areas.extend(others.into_iter().map(|merge| moves.grown(merge)));
        for merge in moving.iter().filter(|merge| merge.rows.len() > 1) {
            this.add_over_rows(table, merge);
        }
        for merge in moving.iter().filter(|merge| merge.rows.len() == 1) {
            this.add_within_row(merge);
        }
        Ok(this)
    }

    fn add_over_rows(&mut self, table: &Table, merge: &Area) {
        let arrangement = self.moves.arrangement;
        let top = merge.rows.start;
        let new_rows = arrangement.rows_in(merge.rows.clone());
        let is_kept = new_rows.iter().all(|new_row| {
            let text = |column| table.cell(arrangement.source(new_row, column), column);
            merge.columns.clone().all(|column| text(column) == table.cell(top, column))
        });
        for column in merge.columns.clone() {
            self.columns.insert(column);
            let cells = new_rows.iter().map(|new_row| (new_row.target, column));
            self.covered.extend(cells.map(|cell| (cell, Covered { top, is_kept })));
        }
        if is_kept {
            self.areas.push(self.moves.grown(merge));
        } else {
            self.undone.push(merge.clone());
        }
    }

    /// The merge goes to each row that gets all its cells, unless a merge over several rows is kept there.
    fn add_within_row(&mut self, merge: &Area) {
        let Relocation { arrangement, .. } = self.moves;
        let row = merge.rows.start;
        for to in self.moves.destinations(row, merge.columns.start) {
            let new_row = self.moves.new_row(to);
            let arrives = |column| {
                arrangement.source(&new_row, column) == row && !self.is_kept(new_row.target, column)
            };
            if merge.columns.clone().all(arrives) {
                self.areas.push(Area { rows: to..to + 1, columns: merge.columns.clone() });
            } else {
                self.undone.push(merge.clone());
            }
        }
    }

    fn is_kept(&self, row: usize, column: usize) -> bool {
        self.covered.get(&(row, column)).is_some_and(|cell| cell.is_kept)
    }

    /// Whether a cell of the old sheet is part of a merge over several rows, or has a ditto mark.
    pub(super) fn covers(&self, row: usize, column: usize) -> bool {
        self.covered.contains_key(&(row, column))
    }

    /// The old row whose cell is written in a column of a new row.
    pub(super) fn origin(&self, new_row: &NewRow, column: usize) -> usize {
        if self.is_kept(new_row.target, column) {
            return new_row.target;
        }
        let source = self.moves.arrangement.source(new_row, column);
        self.covered.get(&(source, column)).map_or(source, |cell| cell.top)
    }
}
