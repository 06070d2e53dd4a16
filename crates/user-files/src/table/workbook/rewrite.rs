//! Rewrites the XML of a sheet's rows. Each cell of a new row comes from the old row of its order, from
//! that of its place, or from the row that it replaces. A formula moves with its cell, and loses its
//! saved result if the new sequence can change that.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};

use quick_xml::escape::escape;

use super::grid::{self, Formula, Formulas};
use super::reference;
use super::relocation::{Relocation, Step};
use super::xml::Element;
use crate::diagnostic::Fault;
use crate::table::arrangement::{Belongs, NewRow};
use crate::table::rows::{Area, Table, address};

/// The most cells that the merges among a list's rows may cover.
const MAX_MERGED_CELLS: usize = 5_000_000;

/// A cell under a merge of several rows.
#[derive(Clone, Copy)]
struct Covered {
    /// The row that holds the merge's content.
    top: usize,
    /// Whether all its cells still have the same content once the orders have moved.
    is_kept: bool,
}

pub(super) struct Rewriter<'a> {
    moves: &'a Relocation<'a>,
    rows: HashMap<usize, &'a Element<'a>>,
    formulas: Formulas<'a>,
    covered: HashMap<(usize, usize), Covered>,
    merged_columns: BTreeSet<usize>,
    /// The columns that hold formulas whose results depend on the sequence.
    stale_columns: BTreeSet<usize>,
    /// The merges that are undone, so that each of their cells gets its own content.
    pub(super) unmerged: Vec<Area>,
    /// The columns after this one come from the order's row alone.
    last_of_place: usize,
}

/// Some rows as they are written, and what became of their formulas.
#[derive(Default)]
pub(super) struct Written {
    pub(super) xml: String,
    /// The address of each formula that could not move, and was replaced by its result.
    pub(super) replaced_formulas: Vec<String>,
    /// Whether some formula keeps the saved result 0.
    pub(super) has_zero_result: bool,
    /// Whether some formula keeps another saved result.
    pub(super) has_other_result: bool,
}

impl<'a> Rewriter<'a> {
    pub(super) fn new(
        table: &Table,
        merges: &[Area],
        moves: &'a Relocation<'a>,
        rows: &'a [(usize, Element<'a>)],
    ) -> Result<Self, Fault> {
        let mut formulas = Formulas::new();
        grid::each_formula(rows, |row, column, _, formula| {
            _ = formulas.insert((row, column), formula)
        })?;
        let mut this = Self {
            moves,
            rows: rows.iter().map(|(number, row)| (*number, row)).collect(),
            formulas,
            covered: HashMap::new(),
            merged_columns: BTreeSet::new(),
            stale_columns: BTreeSet::new(),
            unmerged: Vec::new(),
            last_of_place: 0,
        };
        this.check_arrays()?;
        this.classify_merges(table, merges)?;
        let staying =
            moves.arrangement.columns.iter().rposition(|&belongs| belongs != Belongs::Order);
        this.last_of_place = staying.max(this.merged_columns.last().copied()).unwrap_or(0);
        // The second pass finds a column that is computed from a stale one.
        for _ in 0..2 {
            let stale = this.formulas.iter().filter(|&(&(row, column), formula)| {
                moves.changed.contains(&row) && this.is_stale(&formula.text, row, column)
            });
            this.stale_columns = stale.map(|(&(_, column), _)| column).collect();
            if this.stale_columns.is_empty() {
                break;
            }
        }
        Ok(this)
    }

    /// Fails if an array formula fills rows that move, since it cannot be split.
    fn check_arrays(&self) -> Result<(), Fault> {
        let arrays = self.formulas.values().filter(|formula| formula.element.get("si").is_none());
        let areas = arrays.filter_map(|formula| reference::area(&formula.element.get("ref")?));
        let split = areas.filter(|area| {
            let belongs = |column| self.moves.arrangement.belongs(column);
            let moves = self.moves.adds_rows()
                || area.columns.clone().any(|at| belongs(at) == Belongs::Order);
            area.rows.len() > 1 && area.overlaps_rows(&self.moves.changed) && moves
        });
        let first = split.map(|area| (area.rows.start, area.columns.start)).min();
        let Some(at) = first.map(|(row, column)| address(row, column)) else { return Ok(()) };
        Err(Fault::new(format_args!("the array formula in {at} fills rows that move")))
    }

    /// Decides which merges over several rows are kept, and notes the cells that they cover.
    fn classify_merges(&mut self, table: &Table, merges: &[Area]) -> Result<(), Fault> {
        let arrangement = self.moves.arrangement;
        let mut cells = 0;
        for merge in
            merges.iter().filter(|m| m.rows.len() > 1 && m.overlaps_rows(&self.moves.changed))
        {
            let top = merge.rows.start;
            let left = merge.columns.start;
            let new_rows = arrangement.rows_in(merge.rows.clone());
            cells += new_rows.len() * merge.columns.len();
            if cells > MAX_MERGED_CELLS {
                return Err(Fault::new("it has too many merged cells"));
            }
            let is_kept = new_rows.iter().all(|new_row| {
                table.cell(arrangement.source(new_row, left), left) == table.cell(top, left)
            });
            for column in merge.columns.clone() {
                self.merged_columns.insert(column);
                let cells = new_rows.iter().map(|new_row| (new_row.target, column));
                self.covered.extend(cells.map(|cell| (cell, Covered { top, is_kept })));
            }
            self.unmerged.extend((!is_kept).then(|| merge.clone()));
        }
        Ok(())
    }

    /// Whether the saved result of a formula can be wrong once the orders have moved.
    fn is_stale(&self, formula: &str, row: usize, column: usize) -> bool {
        let Relocation { changed, arrangement, .. } = self.moves;
        let mut is_stale = false;
        reference::each(formula, |reference, _| {
            let area = reference.area();
            if !reference.points_into(self.moves.sheet, true) || !area.overlaps_rows(changed) {
                return;
            }
            let is_own_row = area.rows == (row..row + 1);
            let covers_all = area.rows.start <= changed.start && changed.end <= area.rows.end;
            // Within its own row, a formula changes if it reads a cell that does not move with it. Across
            // rows, it changes if it reads some of the orders and not all.
            let changes = |other| match arrangement.belongs(other) {
                _ if is_own_row && arrangement.count_column == Some(other) => true,
                belongs if is_own_row => belongs != arrangement.belongs(column),
                belongs => belongs == Belongs::Order && !covers_all,
            };
            let mut listed = area.columns.start..area.columns.end.min(arrangement.columns.len());
            is_stale |=
                listed.any(changes) || self.stale_columns.range(area.columns).next().is_some();
        });
        is_stale
    }

    /// The rows that take the place of `rows`, which stand in the sheet's `text`.
    pub(super) fn write(&self, text: &str, rows: &[(usize, Element)]) -> Result<Written, Fault> {
        let mut out = Written::default();
        for (number, row) in rows {
            let unmoved = [NewRow::unmoved(*number)];
            let new_rows = self.moves.arrangement.rows_in(*number..number + 1);
            let new_rows = if new_rows.is_empty() { &unmoved } else { new_rows };
            let is_merged = |&column: &usize| self.covered.contains_key(&(*number, column));
            let stays = new_rows == unmoved && !self.moves.adds_rows();
            if stays
                && !self.merged_columns.iter().any(is_merged)
                && !grid::may_hold_formulas(row.inner)
            {
                out.xml.push_str(&text[row.span.clone()]);
                continue;
            }
            for (new_row, to) in new_rows.iter().zip(self.moves.shifted(*number)..) {
                self.write_row(new_row, to, &mut out)?;
            }
        }
        Ok(out)
    }

    /// Writes a new row as the row `to` of the sheet.
    fn write_row(&self, new_row: &NewRow, to: usize, out: &mut Written) -> Result<(), Fault> {
        let arrangement = self.moves.arrangement;
        let element = |row: usize| {
            self.rows.get(&row).copied().ok_or_else(|| Fault::new("its rows are out of order"))
        };
        // The new row has a cell wherever one of its source rows has one, or a merge covers it.
        let mut cells = HashMap::new();
        let mut columns = Vec::from_iter(self.merged_columns.iter().copied());
        for row in BTreeSet::from([new_row.order, new_row.place, new_row.target]) {
            let end = if row == new_row.order { usize::MAX } else { self.last_of_place + 1 };
            let own = grid::cells(element(row)?, end)?;
            columns.extend(own.iter().map(|(column, _)| column));
            cells.insert(row, own);
        }
        columns.sort_unstable();
        columns.dedup();
        let own = element(new_row.order)?;
        let is_added = to > self.moves.shifted(new_row.target);
        let mut inner = String::with_capacity(own.inner.len() + 64);
        for column in columns {
            // The content of a merge is in its top row.
            let source = arrangement.source(new_row, column);
            let from = match self.covered.get(&(new_row.target, column)) {
                Some(merge) if merge.is_kept => new_row.target,
                _ => self.covered.get(&(source, column)).map_or(source, |merge| merge.top),
            };
            let row = match cells.entry(from) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => entry.insert(grid::cells(element(from)?, usize::MAX)?),
            };
            let Ok(index) = row.binary_search_by_key(&column, |cell| cell.0) else { continue };
            let (_, cell) = &row[index];
            if let Some(count) = new_row.count
                && arrangement.count_column == Some(column)
            {
                let value = format!("<{0}v>{count}</{0}v>", cell.prefix());
                inner += &cell.with(&[("r", Some(&address(to, column))), ("t", None)], &value);
            } else if !is_added || arrangement.belongs(column) != Belongs::Sheet {
                inner += &self.cell(cell, Step { from, to }, column, from != new_row.target, out);
            }
        }
        out.xml += &own.with(&[("r", Some(&(to + 1).to_string())), ("spans", None)], &inner);
        Ok(())
    }

    /// The XML of a cell at its new address. A formula that referred to its old row refers to the new one.
    fn cell(
        &self,
        cell: &Element,
        step @ Step { from, to }: Step,
        column: usize,
        has_moved: bool,
        out: &mut Written,
    ) -> String {
        let at = &address(to, column);
        let Some(Formula { element, text }) = self.formulas.get(&(from, column)) else {
            return cell.with_attribute("r", at);
        };
        let prefix = cell.prefix();
        let result = grid::result(cell);
        let saved = &cell.inner[element.span.end..];
        // A formula that reads other rows would read different ones, so its result replaces it.
        if let Some(result) = result
            && has_moved
            && reference::reads_other_rows(text, self.moves.sheet, from)
        {
            out.replaced_formulas.push(at.into());
            if cell.get("t").is_some_and(|kind| kind == "str") {
                let text = format!("<{prefix}is><{prefix}t>{result}</{prefix}t></{prefix}is>");
                return cell.with(&[("r", Some(at)), ("t", Some("inlineStr"))], &text);
            }
            return cell.with(&[("r", Some(at))], saved);
        }
        let adjusted = |text: &str| self.moves.adjusted(text, true, Some(step));
        let moved = escape(adjusted(text));
        // An array formula keeps its range, and a shared one becomes a formula of this cell alone.
        let formula = match (element.get("ref"), element.get("si")) {
            (Some(range), None) => element.with(&[("ref", Some(&adjusted(&range)))], &moved),
            _ => element.with(&[("t", None), ("si", None), ("ref", None)], &moved),
        };
        // A result that the list is read by stays, so that the plan can be read without Excel.
        let is_read = self.moves.arrangement.read_columns.contains(&column)
            && !self.moves.arrangement.rows_in(from..from + 1).is_empty();
        match result {
            Some(result) if is_read || !self.is_stale(text, from, column) => {
                out.has_zero_result |= result == "0";
                out.has_other_result |= result != "0";
                cell.with(&[("r", Some(at))], &(formula + saved))
            }
            _ => cell.with(&[("r", Some(at)), ("t", None)], &formula),
        }
    }
}
