//! The values of a model's integers, with the sum of each row kept current.
//!
//! The objective is row 0. An integer's *slope* in a row is its coefficient plus those of its products
//! times the other factors' values. A step from v to v + d adds d · (slope + square · (2v + d)).

use qubo_core::internal::{IntegerForm, Polynomial};
use search_core::internal::Jagged;

/// One integer's part in one row.
#[derive(Clone, Copy)]
struct Entry {
    row: u32,
    coefficient: f64,
    square: f64,
}

/// What does not change during a search.
pub(crate) struct IntegerRows {
    pub(crate) form: IntegerForm,
    entries: Jagged<Entry>,
    /// For each entry, the entries that it forms a product with, and the coefficient.
    partners: Jagged<(u32, f64)>,
    /// For each row, its integers, each with its entry.
    pub(crate) members: Jagged<(u32, u32)>,
    pub(crate) limits: Vec<[f64; 2]>,
}

impl IntegerRows {
    pub(crate) fn new(form: IntegerForm) -> Self {
        let sums: Vec<&Polynomial> =
            [&form.objective].into_iter().chain(form.rows.iter().map(|row| &row.1)).collect();
        // Each term adds to the entry of its integer in its row. Those of one entry are then merged.
        let mut all = Vec::new();
        for (sum, row) in sums.iter().zip(0..) {
            let entry = |coefficient, square| Entry { row, coefficient, square };
            all.extend(sum.terms.iter().map(|&(integer, value)| (integer, entry(value, 0.0))));
            for &(a, b, value) in &sum.products {
                all.push((a, entry(0.0, if a == b { value } else { 0.0 })));
                all.push((b, entry(0.0, 0.0)));
            }
        }
        all.sort_by_key(|(integer, entry)| (*integer, entry.row));
        all.dedup_by(|later, kept| {
            let is_same = (later.0, later.1.row) == (kept.0, kept.1.row);
            if is_same {
                kept.1.coefficient += later.1.coefficient;
                kept.1.square += later.1.square;
            }
            is_same
        });
        let find =
            |integer, row| all.partition_point(|(own, entry)| (*own, entry.row) < (integer, row));
        let mut partners = Vec::new();
        for (sum, row) in sums.iter().zip(0..) {
            for &(a, b, value) in sum.products.iter().filter(|product| product.0 != product.1) {
                let [a, b] = [a, b].map(|integer| find(integer, row));
                partners.extend([(a, (b as u32, value)), (b, (a as u32, value))]);
            }
        }
        let members =
            all.iter().zip(0..).map(|(&(i, entry), at)| (entry.row as usize, (i as u32, at)));
        let limits = form.rows.iter().map(|row| [*row.2.start(), *row.2.end()]);
        Self {
            entries: Jagged::from_pairs(form.integers.len(), all.iter().copied()),
            partners: Jagged::from_pairs(all.len(), partners.into_iter()),
            members: Jagged::from_pairs(sums.len(), members),
            limits: [[f64::NEG_INFINITY, f64::INFINITY]].into_iter().chain(limits).collect(),
            form,
        }
    }
}

pub(crate) struct IntegerState<'a> {
    pub(crate) table: &'a IntegerRows,
    pub(crate) values: Vec<i64>,
    pub(crate) sums: Vec<f64>,
    /// By entry.
    slopes: Vec<f64>,
    /// What a unit of each row's violation costs.
    pub(crate) weights: Vec<f64>,
    pub(crate) broken: usize,
    /// The entries and products that have been read.
    pub(crate) work: u64,
}

impl<'a> IntegerState<'a> {
    /// Every integer at the value of its range that is nearest to 0.
    pub(crate) fn new(table: &'a IntegerRows) -> Self {
        let mut this = Self {
            table,
            values: vec![0; table.form.integers.len()],
            sums: vec![0.0; table.limits.len()],
            slopes: table.entries.items().iter().map(|entry| entry.coefficient).collect(),
            weights: vec![1.0; table.limits.len()],
            broken: 0,
            work: 0,
        };
        this.broken = (0..this.sums.len()).filter(|&row| this.excess(row, 0.0) != 0.0).count();
        for integer in 0..this.values.len() {
            this.step(integer, this.within_range(integer, 0), |_| ());
        }
        this
    }

    /// The longest part of a step that keeps the integer in its range.
    #[inline]
    pub(crate) fn within_range(&self, integer: usize, step: i64) -> i64 {
        let range = self.table.form.integers[integer].0.range();
        let value = self.values[integer];
        value.saturating_add(step).clamp(*range.start(), *range.end()) - value
    }

    /// How far a sum lies above the row's range, or below it if negative.
    #[inline]
    pub(crate) fn excess(&self, row: usize, sum: f64) -> f64 {
        let [least, most] = self.table.limits[row];
        let excess = if sum > most {
            sum - most
        } else if sum < least {
            sum - least
        } else {
            0.0
        };
        // Sums of fractions drift a little. The model itself decides what is valid.
        if excess.abs() > 1e-9 { excess } else { 0.0 }
    }

    /// How fast an entry's row grows with its integer.
    #[inline]
    pub(crate) fn rate(&self, integer: usize, entry: usize) -> f64 {
        self.slopes[entry]
            + 2.0 * self.table.entries.items()[entry].square * self.values[integer] as f64
    }

    /// For each row of an integer: its number, and its sum after a step.
    #[inline]
    fn after(&self, integer: usize, step: i64, entry: usize) -> (usize, f64) {
        let Entry { row, square, .. } = self.table.entries.items()[entry];
        let change =
            step as f64 * (self.slopes[entry] + square * (2 * self.values[integer] + step) as f64);
        (row as usize, self.sums[row as usize] + change)
    }

    /// What a step adds to the objective and the weighted violations.
    #[inline]
    pub(crate) fn cost(&mut self, integer: usize, step: i64) -> f64 {
        let entries = self.table.entries.range(integer);
        self.work += 1 + entries.len() as u64;
        let of_entry = |entry| match self.after(integer, step, entry) {
            (0, sum) => sum - self.sums[0],
            (row, sum) => {
                self.weights[row]
                    * (self.excess(row, sum).abs() - self.excess(row, self.sums[row]).abs())
            }
        };
        entries.map(of_entry).sum()
    }

    /// Makes a step, and tells `worsened` of each row that it breaks further.
    #[inline]
    pub(crate) fn step(&mut self, integer: usize, step: i64, mut worsened: impl FnMut(usize)) {
        for entry in self.table.entries.range(integer) {
            let (row, sum) = self.after(integer, step, entry);
            let before = self.excess(row, self.sums[row]).abs();
            let after = self.excess(row, sum).abs();
            self.broken = self.broken + usize::from(after > 0.0) - usize::from(before > 0.0);
            self.sums[row] = sum;
            if after > before {
                worsened(row);
            }
            let partners = &self.table.partners[entry];
            partners
                .iter()
                .for_each(|&(partner, value)| self.slopes[partner as usize] += value * step as f64);
            self.work += 1 + partners.len() as u64 / 2;
        }
        self.values[integer] += step;
    }
}
