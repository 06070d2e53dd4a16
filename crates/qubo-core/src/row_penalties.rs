//! The adaptive penalties of a state's rows. A row costs weight · (how far its sum lies beyond its
//! range), and the rule by which the weights adapt is ours.
//!
//! An entry's *slope* is what setting its variable adds to the row's sum: its coefficient, plus those
//! of its products with variables at 1. Slopes are kept current, as the objective's fields are.

use crate::sum::Sum;
use crate::{Model, Variable};

/// A broken row's weight grows by this factor. While none is broken, all shrink by it.
const STEP: f64 = 1.1;
/// How far a weight may move from the model's, either way.
const REACH: f64 = 1e7;

/// The weights rise until the search is valid, and fall until it is not. That keeps it near the
/// boundary of the valid region, where the optima are.
#[derive(Clone, Debug)]
pub(crate) struct RowPenalties<'m> {
    model: &'m Model,
    sums: Vec<Sum>,
    /// By entry; empty if every row is linear, so that each slope is its coefficient.
    slopes: Vec<f64>,
    weights: Vec<f64>,
    pub(crate) broken: usize,
    /// The penalty at the adapted weights, and at the model's.
    pub(crate) adapted: f64,
    pub(crate) fixed: f64,
}

impl<'m> RowPenalties<'m> {
    pub(crate) fn new(model: &'m Model, bits: &[bool]) -> Self {
        let sums = model.rows.iter().map(|row| row.sum(bits)).collect();
        let weights = model.row_weights.clone();
        let slopes = Vec::new();
        let mut this = Self { model, sums, slopes, weights, broken: 0, adapted: 0.0, fixed: 0.0 };
        if model.entries.products.is_some() {
            this.slopes = model.entries.of_variable.items().iter().map(|entry| entry.1).collect();
            for variable in model.variables().filter(|variable| bits[variable.index()]) {
                this.add_products(variable, 1.0);
            }
        }
        this.reweigh(|_| 1.0);
        this
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.sums.is_empty()
    }

    /// The change of the adapted penalty if these different variables flip.
    pub(crate) fn cost(&self, variables: &[Variable], bits: &[bool]) -> f64 {
        if self.slopes.is_empty() {
            self.cost_of::<false>(variables, bits)
        } else {
            self.cost_of::<true>(variables, bits)
        }
    }

    /// Most models have only linear rows, and their inner loop should not pay for products.
    fn cost_of<const HAS_PRODUCTS: bool>(&self, variables: &[Variable], bits: &[bool]) -> f64 {
        let entries = &self.model.entries;
        let mut cost = 0.0;
        let direction = |variable: Variable| 1.0 - 2.0 * f64::from(bits[variable.index()]);
        for (at, &variable) in variables.iter().enumerate() {
            let sign = direction(variable);
            let first = entries.of_variable.range(variable.index()).start;
            for (entry, &(id, value)) in (first..).zip(&entries.of_variable[variable.index()]) {
                // A row is counted with the first variable that it holds.
                if variables[..at].iter().any(|&earlier| entries.find(earlier, id).is_some()) {
                    continue;
                }
                let mut change = sign * if HAS_PRODUCTS { self.slopes[entry] } else { value };
                for (place, &later) in variables.iter().enumerate().skip(at + 1) {
                    let Some(own) = entries.find(later, id) else { continue };
                    change += direction(later) * self.slope(own);
                    let partners = if HAS_PRODUCTS { &variables[at..place] } else { &[] };
                    for &other in partners {
                        let product = entries.find(other, id).map(|o| entries.product(own, o));
                        change += direction(later) * direction(other) * product.unwrap_or(0.0);
                    }
                }
                let row = &self.model.rows[id as usize];
                let sum = self.sums[id as usize].value;
                cost +=
                    self.weights[id as usize] * (row.violation(sum + change) - row.violation(sum));
            }
        }
        cost
    }

    #[inline]
    fn slope(&self, entry: usize) -> f64 {
        self.slopes.get(entry).copied().unwrap_or(self.model.entries.of_variable.items()[entry].1)
    }

    /// Adds `factor` times each product of `variable` to the other factor's slope.
    fn add_products(&mut self, variable: Variable, factor: f64) {
        for entry in self.model.entries.of_variable.range(variable.index()) {
            for &(partner, value) in self.model.entries.products(entry) {
                self.slopes[partner as usize] += factor * value;
            }
        }
    }

    /// Follows a flip that sets the variable if `direction` is 1, and clears it if that is −1.
    pub(crate) fn flip(&mut self, variable: Variable, direction: f64) {
        if !self.slopes.is_empty() {
            self.add_products(variable, direction);
        }
        let entries = &self.model.entries.of_variable;
        for entry in entries.range(variable.index()) {
            let id = entries.items()[entry].0 as usize;
            let slope = self.slope(entry);
            let before = self.model.rows[id].violation(self.sums[id].value);
            self.sums[id] += direction * slope;
            let after = self.model.rows[id].violation(self.sums[id].value);
            self.broken = self.broken + usize::from(after > 0.0) - usize::from(before > 0.0);
            self.adapted += self.weights[id] * (after - before);
            self.fixed += self.model.row_weights[id] * (after - before);
        }
        if self.broken == 0 {
            self.adapted = 0.0;
            self.fixed = 0.0;
        }
    }

    pub(crate) fn adapt(&mut self) {
        let otherwise = if self.broken == 0 { 1.0 / STEP } else { 1.0 };
        self.reweigh(|is_broken| if is_broken { STEP } else { otherwise });
    }

    fn reweigh(&mut self, factor: impl Fn(bool) -> f64) {
        self.broken = 0;
        self.adapted = 0.0;
        self.fixed = 0.0;
        for (id, (row, &fixed)) in self.model.rows.iter().zip(&self.model.row_weights).enumerate() {
            let violation = row.violation(self.sums[id].value);
            let weight = &mut self.weights[id];
            *weight = (*weight * factor(violation > 0.0)).min(fixed * REACH).max(fixed / REACH);
            self.broken += usize::from(violation > 0.0);
            self.adapted += *weight * violation;
            self.fixed += fixed * violation;
        }
    }
}
