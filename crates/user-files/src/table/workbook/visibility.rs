//! Which rows of the new sheet are hidden. A group of rows stays where it is, a filter still shows what
//! it asks for, and a row that was hidden by hand is hidden wherever its order goes.

use super::reference;
use super::xml::{self, Element};
use crate::diagnostic::Fault;
use crate::table::arrangement::{Arrangement, NewRow};
use crate::table::rows::Table;

pub(super) struct Visibility<'a> {
    table: &'a Table,
    arrangement: &'a Arrangement,
    /// The columns that a filter has a condition on.
    filtered: Vec<usize>,
}

impl<'a> Visibility<'a> {
    /// `texts` is the XML in which the filters stand: the end of the sheet, and its tables.
    pub(super) fn new(
        table: &'a Table,
        arrangement: &'a Arrangement,
        texts: &[&str],
    ) -> Result<Self, Fault> {
        let mut filtered = Vec::new();
        for text in texts {
            for filter in xml::find(text, "autoFilter")? {
                let Some(area) = filter.get("ref").and_then(|own| reference::area(&own)) else {
                    continue;
                };
                let conditions = xml::find(filter.inner, "filterColumn")?;
                let offsets = conditions
                    .iter()
                    .filter(|own| !own.inner.is_empty())
                    .filter_map(|own| own.number("colId"));
                filtered.extend(offsets.map(|offset| area.columns.start.saturating_add(offset)));
            }
        }
        filtered.sort_unstable();
        filtered.dedup();
        Ok(Self { table, arrangement, filtered })
    }

    /// Whether a new row is hidden, given the old rows of its order, its place and its target. None if a
    /// filter decides that, and none of those rows has the same cells in the filter's columns.
    pub(super) fn is_hidden(
        &self,
        new_row: &NewRow,
        [order, place, target]: [&Element; 3],
    ) -> Option<bool> {
        let is_in_group = |row: &Element| row.number("outlineLevel").is_some_and(|level| level > 0);
        if self.filtered.is_empty() {
            let is_hidden =
                |row: &Element, in_group| row.is_true("hidden") && is_in_group(row) == in_group;
            return Some(is_hidden(target, true) || is_hidden(order, false));
        }
        let is_alike = |row: usize| {
            let cell = |row, column| self.table.cell(row, column);
            self.filtered.iter().all(|&column| {
                cell(self.arrangement.source(new_row, column), column) == cell(row, column)
            })
        };
        let old_rows = [(new_row.order, order), (new_row.place, place), (new_row.target, target)];
        old_rows.into_iter().find(|&(row, _)| is_alike(row)).map(|(_, row)| row.is_true("hidden"))
    }
}
