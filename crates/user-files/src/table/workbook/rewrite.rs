//! Rewrites the XML of a sheet's rows. Each cell of a new row comes from the old row of its order, from
//! that of its place, or from the row that it replaces. `recalculation.rs` says what becomes of a formula.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};

use quick_xml::escape::escape;

use super::grid::{self, Formula, Formulas};
use super::merges::Merges;
use super::recalculation::{Fate, Fates};
use super::relocation::{Follow, Relocation, Step};
use super::visibility::Visibility;
use super::xml::Element;
use crate::diagnostic::Fault;
use crate::table::arrangement::{Belongs, NewRow};
use crate::table::rows::address;

/// Writes the cells of one sheet.
pub(super) struct CellWriter<'a> {
    pub(super) moves: &'a Relocation<'a>,
    pub(super) fates: &'a Fates,
    /// The sheet's place among the tabs.
    pub(super) sheet: usize,
    pub(super) is_list: bool,
    pub(super) formulas: &'a Formulas<'a>,
}

/// Writes the rows of the sheet that has the list.
pub(super) struct RowWriter<'a> {
    pub(super) cells: CellWriter<'a>,
    pub(super) merges: &'a Merges<'a>,
    pub(super) visibility: &'a Visibility<'a>,
    pub(super) rows: &'a HashMap<usize, &'a Element<'a>>,
}

/// Some rows as they are written.
#[derive(Default)]
pub(super) struct Written {
    pub(super) xml: String,
    /// Whether a formula in a column that the list is read by keeps the saved result 0.
    pub(super) has_zero_result: bool,
    /// Whether some formula keeps another saved result than 0.
    pub(super) has_other_result: bool,
    /// Whether some row is shown because it is not known what the sheet's filter makes of it.
    pub(super) has_unfiltered_row: bool,
}

impl RowWriter<'_> {
    /// The rows that take the place of `rows`, which stand in the sheet's `text`.
    pub(super) fn write(&self, text: &str, rows: &[(usize, Element)]) -> Result<Written, Fault> {
        let CellWriter { moves, fates, .. } = self.cells;
        let mut out = Written::default();
        // The columns from this one on come from the order's row alone.
        let staying = moves.arrangement.columns.iter().rposition(|&own| own != Belongs::Order);
        let end_of_place =
            staying.max(self.merges.columns.last().copied()).map_or(0, |last| last + 1);
        for (number, row) in rows {
            let unmoved = [NewRow::unmoved(*number)];
            let new_rows = moves.arrangement.rows_in(*number..number + 1);
            let new_rows = if new_rows.is_empty() { &unmoved } else { new_rows };
            let is_untouched = new_rows == unmoved
                && !moves.adds_rows()
                && fates.of.is_empty()
                && !self.merges.columns.iter().any(|&column| self.merges.covers(*number, column))
                && !grid::may_hold_formulas(row.inner);
            if is_untouched {
                out.xml.push_str(&text[row.span.clone()]);
                continue;
            }
            for (new_row, to) in new_rows.iter().zip(moves.shifted(*number)..) {
                self.write_row(new_row, to, end_of_place, &mut out)?;
            }
        }
        Ok(out)
    }

    /// Writes a new row as the row `to` of the sheet.
    fn write_row(
        &self,
        new_row: &NewRow,
        to: usize,
        end_of_place: usize,
        out: &mut Written,
    ) -> Result<(), Fault> {
        let moves = self.cells.moves;
        let arrangement = moves.arrangement;
        let element = |row: usize| {
            self.rows.get(&row).copied().ok_or_else(|| Fault::new("its rows are out of order"))
        };
        // The new row has a cell wherever one of its source rows has one, or a merge covers it.
        let mut cells = HashMap::new();
        let mut columns = Vec::from_iter(self.merges.columns.iter().copied());
        for row in BTreeSet::from([new_row.order, new_row.place, new_row.target]) {
            let end = if row == new_row.order { usize::MAX } else { end_of_place };
            let own = grid::cells(element(row)?, end)?;
            columns.extend(own.iter().map(|(column, _)| column));
            cells.insert(row, own);
        }
        columns.sort_unstable();
        columns.dedup();
        let old_rows @ [order, _, target] =
            [element(new_row.order)?, element(new_row.place)?, element(new_row.target)?];
        let is_added = to > moves.shifted(new_row.target);
        let mut inner = String::with_capacity(order.inner.len() + 64);
        for column in columns {
            let from = self.merges.origin(new_row, column);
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
                inner += &cell
                    .with(&[("r", Some(&address(to, column))), ("t", None), ("cm", None)], &value);
            } else if !is_added || arrangement.belongs(column) != Belongs::Sheet {
                inner += &self.cells.cell(cell, Step { from, to }, column, out);
            }
        }
        let is_hidden = self.visibility.is_hidden(new_row, old_rows);
        out.has_unfiltered_row |= is_hidden.is_none();
        // The row has its order's height and style, and its target's place in the outline.
        let [level, collapsed] = ["outlineLevel", "collapsed"].map(|name| target.get(name));
        let number = (to + 1).to_string();
        let attributes = [
            ("r", Some(&*number)),
            ("spans", None),
            ("hidden", (is_hidden == Some(true)).then_some("1")),
            ("outlineLevel", level.as_deref()),
            ("collapsed", collapsed.as_deref().filter(|_| !is_added)),
        ];
        out.xml += &order.with(&attributes, &inner);
        Ok(())
    }
}

impl CellWriter<'_> {
    /// The `rows` of a sheet other than the list's, with their formulas brought up to date.
    pub(super) fn rows_in_place(&self, rows: &[(usize, Element)]) -> Result<String, Fault> {
        let mut out = Written::default();
        for &(number, ref row) in rows {
            let mut inner = String::with_capacity(row.inner.len());
            for (column, cell) in grid::cells(row, usize::MAX)? {
                inner += &self.cell(&cell, Step { from: number, to: number }, column, &mut out);
            }
            out.xml += &row.with(&[], &inner);
        }
        Ok(out.xml)
    }

    /// The XML of a cell at its new address.
    fn cell(
        &self,
        cell: &Element,
        step @ Step { from, to }: Step,
        column: usize,
        out: &mut Written,
    ) -> String {
        let address = address(to, column);
        let at = Some(&*address);
        let is_stale = self.fates.is_stale(self.sheet, to, column);
        let Some(formula @ Formula { element, text, result }) = self.formulas.get(&(from, column))
        else {
            let changes = [("r", at), ("t", None)];
            return if is_stale {
                cell.with(&changes, "")
            } else {
                cell.with(&changes[..1], cell.inner)
            };
        };
        let saved = &cell.inner[element.span.end..];
        let follow = match self.fates.of.get(&(self.sheet, to, column)) {
            Some(Fate::Replaced) if cell.get("t").is_some_and(|kind| kind == "str") => {
                let (prefix, text) = (cell.prefix(), result.unwrap_or_default());
                let text = format!(
                    "<{prefix}is><{prefix}t xml:space=\"preserve\">{text}</{prefix}t></{prefix}is>"
                );
                return cell.with(&[("r", at), ("t", Some("inlineStr")), ("cm", None)], &text);
            }
            Some(Fate::Replaced) => return cell.with(&[("r", at), ("cm", None)], saved),
            Some(Fate::Redirected) => Follow::Content,
            _ if self.is_list => self.moves.follow(step, column),
            _ => Follow::Position,
        };
        let moved = escape(self.moves.formula(text, self.is_list, follow));
        // An array formula takes its range along, and a shared one becomes a formula of this cell alone.
        let formula = match formula.array() {
            Some(mut area) => {
                area.rows = to..to + area.rows.len();
                element.with(&[("ref", Some(&area.address()))], &moved)
            }
            None => element.with(&[("t", None), ("si", None), ("ref", None)], &moved),
        };
        let Some(result) = result.filter(|_| !is_stale) else {
            return cell.with(&[("r", at), ("t", None)], &formula);
        };
        let is_read =
            self.moves.arrangement.read_columns.contains(&column) && self.moves.is_order(from);
        out.has_zero_result |= result == "0" && is_read;
        out.has_other_result |= result != "0";
        cell.with(&[("r", at)], &(formula + saved))
    }
}
