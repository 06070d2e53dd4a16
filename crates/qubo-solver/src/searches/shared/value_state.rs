//! The values of a program's columns, with the sum of each row and each dependent column kept current.
//!
//! A column's *slope* in a row is its coefficient plus those of its products times the other factors'
//! values. A step from v to v + d adds d · (slope + square · (2v + d)). After a step, the definitions whose
//! rows it has changed are worked out again, in their order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use qubo_core::internal::Definition;

use super::value_rows::{Entry, ValueRow, ValueRows};
use crate::presolve::Defined;

pub(crate) struct ValueState<'a> {
    pub(crate) defined: &'a Defined,
    pub(crate) table: &'a ValueRows,
    pub(crate) values: Vec<f64>,
    /// By row. The first is the objective, without its constant.
    pub(crate) sums: Vec<f64>,
    /// By entry.
    slopes: Vec<f64>,
    /// What a unit of each row's violation costs.
    pub(crate) weights: Vec<f64>,
    /// How many rows are broken, and how many of them are k-hot groups.
    pub(crate) broken: usize,
    pub(crate) broken_groups: usize,
    /// The rows that steps have broken further, for the caller to repair.
    pub(crate) worsened: Vec<usize>,
    /// Each change since the last [`commit`](Self::commit): the column, and its value before.
    trail: Vec<(usize, f64)>,
    /// The definitions to work out again, and whether each is among them.
    stale: BinaryHeap<Reverse<u32>>,
    is_stale: Vec<bool>,
    /// The definitions whose columns a step has moved, and that keep their values until they are released.
    held: Vec<u32>,
    /// The entries and products that have been read.
    pub(crate) work: u64,
}

impl<'a> ValueState<'a> {
    /// Each column that is not a dependent one gets the value of its range that is nearest to its own here.
    pub(crate) fn new(defined: &'a Defined, table: &'a ValueRows, values: &[f64]) -> Self {
        let mut this = Self {
            defined,
            table,
            values: vec![0.0; values.len()],
            sums: vec![0.0; table.rows.len()],
            slopes: table.entries.items().iter().map(|entry| entry.coefficient).collect(),
            weights: vec![1.0; table.rows.len()],
            broken: 0,
            broken_groups: 0,
            worsened: Vec::new(),
            trail: Vec::new(),
            stale: (0..defined.definitions.len() as u32).map(Reverse).collect(),
            is_stale: vec![true; defined.definitions.len()],
            held: Vec::new(),
            work: 0,
        };
        let broken: Vec<usize> =
            (0..this.sums.len()).filter(|&row| this.excess(row) != 0.0).collect();
        this.broken = broken.len();
        this.broken_groups = broken.into_iter().filter(|&row| this.is_group(row)).count();
        this.move_to(values);
        this
    }

    /// Goes to other values in the same way, for good.
    pub(crate) fn move_to(&mut self, values: &[f64]) {
        for (column, &value) in values.iter().enumerate() {
            let step = self.within_range(column, value - self.values[column]);
            if step != 0.0 && self.definition(column).is_none() {
                self.assign::<true>(column, self.values[column] + step);
            }
        }
        self.update_dependents();
        self.commit();
    }

    #[inline]
    pub(crate) fn definition(&self, column: usize) -> Option<&'a Definition> {
        self.table.definition_of[column].map(|number| &self.defined.definitions[number as usize])
    }

    /// The longest part of a step that keeps the column in its range.
    #[inline]
    pub(crate) fn within_range(&self, column: usize, step: f64) -> f64 {
        let [least, most] = self.defined.program.columns[column].bounds;
        (self.values[column] + step).max(least).min(most) - self.values[column]
    }

    /// How far a row's sum lies above its range, or below it if negative.
    #[inline]
    pub(crate) fn excess(&self, row: usize) -> f64 {
        excess(&self.table.rows[row], self.sums[row])
    }

    /// Whether a row is a k-hot group that moves keep.
    #[inline]
    pub(crate) fn is_group(&self, row: usize) -> bool {
        self.table.rows[row].is_group
    }

    /// If a row defines a column and has only one limit, the sign of a sum that is past it.
    pub(crate) fn pushing_direction(&self, row: usize) -> Option<f64> {
        match self.table.rows[row] {
            ValueRow { defines: None, .. } => None,
            ValueRow { limits: [f64::NEG_INFINITY, _], .. } => Some(1.0),
            ValueRow { limits: [_, f64::INFINITY], .. } => Some(-1.0),
            _ => None,
        }
    }

    /// How fast an entry's row grows with its column.
    #[inline]
    pub(crate) fn rate(&self, column: usize, entry: usize) -> f64 {
        self.slopes[entry] + 2.0 * self.table.entries.items()[entry].square * self.values[column]
    }

    /// An entry's row, what a step adds to its sum, and its violation before and after.
    #[inline]
    fn after(&self, column: usize, step: f64, entry: usize) -> (usize, f64, [f64; 2]) {
        let Entry { row, square, .. } = self.table.entries.items()[entry];
        let row = row as usize;
        let change = step * (self.slopes[entry] + square * (2.0 * self.values[column] + step));
        let violations = [self.excess(row), excess(&self.table.rows[row], self.sums[row] + change)];
        (row, change, violations.map(f64::abs))
    }

    /// Whether the [`cost`](Self::cost) of a step can be read without making it.
    #[inline]
    pub(crate) fn is_cheap_to_weigh(&self, column: usize) -> bool {
        !self.table.is_input[column]
    }

    /// What a step would add to the objective and the weighted violations. It is infinite if the step would
    /// push against a column that is held.
    #[inline]
    pub(crate) fn cost(&mut self, column: usize, step: f64) -> f64 {
        if !self.is_cheap_to_weigh(column) {
            let (mark, held, worsened) = (self.trail.len(), self.held.len(), self.worsened.len());
            let cost = self.step(column, step);
            let owners = self.worsened[worsened..].iter().map(|&row| self.table.rows[row].defines);
            let is_blocked = owners.flatten().any(|owner| self.held[..held].contains(&owner));
            self.undo_to(mark);
            self.held.truncate(held);
            self.worsened.truncate(worsened);
            return if is_blocked { f64::INFINITY } else { cost };
        }
        let entries = self.table.entries.range(column);
        self.work += 1 + entries.len() as u64;
        let of_entry = |entry| match self.after(column, step, entry) {
            (0, change, _) => change,
            (row, _, [before, after]) => self.weights[row] * (after - before),
        };
        entries.map(of_entry).sum()
    }

    /// Makes a step, and returns its cost. A dependent column is held afterwards, even if its rows break.
    #[inline]
    pub(crate) fn step(&mut self, column: usize, step: f64) -> f64 {
        self.held.extend(self.table.definition_of[column]);
        self.assign::<true>(column, self.values[column] + step) + self.update_dependents()
    }

    pub(crate) fn holds_any(&self) -> bool {
        !self.held.is_empty()
    }

    /// Lets the held columns follow their definitions again, and returns what that costs.
    pub(crate) fn release(&mut self) -> f64 {
        while let Some(definition) = self.held.pop() {
            self.mark_stale(definition);
        }
        self.update_dependents()
    }

    /// Keeps the steps so far. No column may be held.
    #[inline]
    pub(crate) fn commit(&mut self) {
        self.trail.clear();
        self.worsened.clear();
    }

    /// Takes back the steps since the last commit.
    #[inline]
    pub(crate) fn undo(&mut self) {
        self.undo_to(0);
        self.held.clear();
        self.worsened.clear();
    }

    /// A moment since the last commit, to [go back](Self::undo_to) to.
    pub(crate) fn mark(&self) -> usize {
        self.trail.len()
    }

    #[inline]
    pub(crate) fn undo_to(&mut self, mark: usize) {
        while self.trail.len() > mark
            && let Some((column, value)) = self.trail.pop()
        {
            self.assign::<false>(column, value);
        }
    }

    #[inline]
    fn mark_stale(&mut self, definition: u32) {
        if !std::mem::replace(&mut self.is_stale[definition as usize], true) {
            self.stale.push(Reverse(definition));
        }
    }

    #[inline]
    fn update_dependents(&mut self) -> f64 {
        let mut cost = 0.0;
        while let Some(Reverse(number)) = self.stale.pop() {
            let definition = &self.defined.definitions[number as usize];
            let before = self.values[definition.column];
            let value = definition.value(&self.defined.program, |row, coefficient| {
                self.work += 2;
                self.sums[row + 1] - coefficient * before
            });
            if value != before && !self.held.contains(&number) {
                cost += self.assign::<true>(definition.column, value);
            }
            // Only now is it current, so that its own change does not send it round again.
            self.is_stale[number as usize] = false;
        }
        cost
    }

    /// Gives one column a value, and returns the cost. Only an undo is not `TRACKED`.
    #[inline]
    fn assign<const TRACKED: bool>(&mut self, column: usize, value: f64) -> f64 {
        let step = value - self.values[column];
        let mut cost = 0.0;
        for entry in self.table.entries.range(column) {
            let (row, change, [before, after]) = self.after(column, step, entry);
            self.broken = self.broken + usize::from(after > 0.0) - usize::from(before > 0.0);
            if self.is_group(row) {
                self.broken_groups =
                    self.broken_groups + usize::from(after > 0.0) - usize::from(before > 0.0);
            }
            self.sums[row] += change;
            if TRACKED {
                cost += if row == 0 { change } else { self.weights[row] * (after - before) };
                if after > before {
                    self.worsened.push(row);
                }
                if let Some(definition) = self.table.rows[row].defines {
                    self.mark_stale(definition);
                }
            }
            let partners = &self.table.partners[entry];
            partners
                .iter()
                .for_each(|&(partner, value)| self.slopes[partner as usize] += value * step);
            self.work += 1 + partners.len() as u64 / 2;
        }
        if TRACKED {
            self.trail.push((column, self.values[column]));
        }
        self.values[column] = value;
        cost
    }
}

#[inline]
fn excess(row: &ValueRow, sum: f64) -> f64 {
    let [least, most] = row.limits;
    let excess = if sum > most {
        sum - most
    } else if sum < least {
        sum - least
    } else {
        0.0
    };
    if excess.abs() > row.tolerance { excess } else { 0.0 }
}
