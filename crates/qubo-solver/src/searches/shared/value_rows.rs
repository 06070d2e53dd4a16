//! A program as a search on its values reads it: by column. The objective is row 0, so the program's rows
//! count from 1 here.

use qubo_core::internal::{Interval, Polynomial};
use search_core::internal::Jagged;

use crate::presolve::Defined;

/// Sums of fractions drift a little, so a row gets at least this tolerance. The model decides what is valid.
const DRIFT: f64 = 1e-9;

/// One column's part in one row.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) row: u32,
    pub(super) coefficient: f64,
    pub(super) square: f64,
}

#[derive(Clone, Copy)]
pub(super) struct ValueRow {
    pub(super) limits: Interval,
    pub(super) tolerance: f64,
    /// The definition that this row belongs to.
    pub(super) defines: Option<u32>,
    pub(super) is_group: bool,
}

pub(crate) struct ValueRows {
    pub(super) rows: Vec<ValueRow>,
    pub(super) entries: Jagged<Entry>,
    /// For each entry, the entries that it forms a product with, and the coefficient.
    pub(super) partners: Jagged<(u32, f64)>,
    /// For each row, its columns, each with its entry.
    pub(crate) members: Jagged<(u32, u32)>,
    /// For each column, its definition if it is a dependent one.
    pub(crate) definition_of: Vec<Option<u32>>,
    /// For each column, whether any definition reads it.
    pub(super) is_input: Vec<bool>,
}

impl ValueRows {
    /// `groups` are the program's rows that every move must keep.
    pub(crate) fn new(
        Defined { program, definitions }: &Defined,
        groups: impl Iterator<Item = usize>,
    ) -> Self {
        let sums: Vec<&Polynomial> = [&program.objective]
            .into_iter()
            .chain(program.rows.iter().map(|row| &row.sum))
            .collect();
        // Each term adds to the entry of its column in its row. Those of one entry are then merged.
        let mut all = Vec::new();
        for (sum, row) in sums.iter().zip(0..) {
            let entry = |coefficient, square| Entry { row, coefficient, square };
            all.extend(sum.terms.iter().map(|&(column, value)| (column, entry(value, 0.0))));
            for &(a, b, value) in &sum.products {
                all.push((a, entry(0.0, if a == b { value } else { 0.0 })));
                all.push((b, entry(0.0, 0.0)));
            }
        }
        all.sort_by_key(|(column, entry)| (*column, entry.row));
        all.dedup_by(|later, kept| {
            let is_same = (later.0, later.1.row) == (kept.0, kept.1.row);
            if is_same {
                kept.1.coefficient += later.1.coefficient;
                kept.1.square += later.1.square;
            }
            is_same
        });
        let find =
            |column, row| all.partition_point(|(own, entry)| (*own, entry.row) < (column, row));
        let mut partners = Vec::new();
        for (sum, row) in sums.iter().zip(0..) {
            for &(a, b, value) in sum.products.iter().filter(|product| product.0 != product.1) {
                let [a, b] = [a, b].map(|column| find(column, row));
                partners.extend([(a, (b as u32, value)), (b, (a as u32, value))]);
            }
        }
        let members = all
            .iter()
            .zip(0..)
            .map(|(&(column, entry), at)| (entry.row as usize, (column as u32, at)));

        let own = program.rows.iter().map(|row| (row.limits, row.tolerance().max(DRIFT)));
        let limits = [([f64::NEG_INFINITY, f64::INFINITY], 0.0)].into_iter().chain(own);
        let mut rows: Vec<_> = limits
            .map(|(limits, tolerance)| ValueRow {
                limits,
                tolerance,
                defines: None,
                is_group: false,
            })
            .collect();
        groups.for_each(|row| rows[row + 1].is_group = true);
        let mut definition_of = vec![None; program.columns.len()];
        let mut is_input = vec![false; program.columns.len()];
        for (definition, number) in definitions.iter().zip(0..) {
            definition_of[definition.column] = Some(number);
            for &(row, _) in &definition.rows {
                rows[row + 1].defines = Some(number);
                program.rows[row].sum.columns().for_each(|column| is_input[column] = true);
            }
        }
        Self {
            rows,
            entries: Jagged::from_pairs(program.columns.len(), all.iter().copied()),
            partners: Jagged::from_pairs(all.len(), partners.into_iter()),
            members: Jagged::from_pairs(sums.len(), members),
            definition_of,
            is_input,
        }
    }
}
