//! Finds inequalities by their slack bits.
//!
//! A tool writes Σ a · x ≤ b as P · (Σ a · x + s₁ + 2 s₂ + 4 s₃ + … − b)², where the bits s stand
//! nowhere else. So the couplings of s₂ are twice those of s₁, and those of s₁ spell out the row:
//!
//! Q(s₁,s₂) = 4P, Q(s₁,x) = 2P · a, Q(s₁,s₁) = P · (1 − 2b), Q(s₂,s₂) = 2 · Q(s₁,s₁) + 2P

use qubo_core::{Model, Variable};

use super::residual::{Square, is_same};

/// On a larger model, only a sample of the variables is tried at first.
const MAX_UNSAMPLED: usize = 300_000;

/// An inequality as it stands in the matrix.
#[derive(Debug)]
pub(crate) struct SlackRow {
    /// Its terms include the slack bits.
    pub(super) square: Square,
    /// The slack bits with their sizes, smallest first. They can add up to any whole number up to their sum.
    pub(super) bits: Vec<(Variable, f64)>,
}

impl SlackRow {
    /// Sets the slack bits so that they fill the row as nearly as they can.
    pub(crate) fn fill(&self, bits: &mut [bool]) {
        self.bits.iter().for_each(|bit| bits[bit.0.index()] = false);
        let sum: f64 = self.square.terms.iter().filter(|t| bits[t.0.index()]).map(|t| t.1).sum();
        let mut left = (self.square.target - sum).round();
        for &(bit, size) in self.bits.iter().rev() {
            bits[bit.index()] = size <= left;
            left -= if size <= left { size } else { 0.0 };
        }
    }
}

pub(super) fn find(model: &Model) -> Vec<SlackRow> {
    if model.coupling_count() > MAX_UNSAMPLED && model.variable_count() > 20_000 {
        let mut sample = model.variables().step_by(1 + model.variable_count() / 2000);
        if !sample.any(|first| row_of(model, first).is_some()) {
            return Vec::new();
        }
    }
    let mut rows = Vec::new();
    let mut is_used = vec![false; model.variable_count()];
    for first in model.variables() {
        // The bits 2 and 4 also look like a first and a second, but `row_of` then finds the bit 1.
        if !is_used[first.index()]
            && let Some(row) = row_of(model, first)
        {
            row.bits.iter().for_each(|bit| is_used[bit.0.index()] = true);
            rows.push(row);
        }
    }
    rows
}

/// The row of which `first` is the smallest slack bit.
fn row_of(model: &Model, first: Variable) -> Option<SlackRow> {
    let couplings = model.couplings(first);
    let linear = |v: Variable| model.linear()[v.index()];
    let is_second = |&&(second, value): &&(Variable, f64)| {
        value > 0.0
            && is_same(linear(second) - value / 2.0, 2.0 * linear(first))
            && is_multiple(model, first, second, 2.0)
    };
    if couplings.len() < 3 {
        return None;
    }
    let weight = couplings.iter().find(is_second)?.1 / 4.0;
    let whole =
        |value: f64| if (value - value.round()).abs() < 1e-6 { value.round() } else { value };
    let mut terms: Vec<_> =
        couplings.iter().map(|&(v, value)| (v, whole(value / (2.0 * weight)))).collect();
    let target = whole((1.0 - linear(first) / weight) / 2.0);
    // Any other slack bit has the first one's couplings, times its size.
    let is_slack_bit = |&(other, size): &(Variable, f64)| {
        size > 0.0
            && is_same(linear(other) - weight * size * size, -2.0 * weight * size * target)
            && is_multiple(model, first, other, size)
    };
    let mut candidates: Vec<_> = terms.iter().copied().filter(is_slack_bit).collect();
    candidates.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut bits = vec![(first, 1.0)];
    let mut reach = 1.0;
    for (candidate, size) in candidates {
        if size < 1.0 {
            return None;
        } else if size.fract() == 0.0 && size <= reach + 1.0 && bits.len() < 64 {
            bits.push((candidate, size));
            reach += size;
        }
    }
    terms.insert(terms.partition_point(|term| term.0 < first), (first, 1.0));
    (bits.len() < terms.len())
        .then_some(SlackRow { square: Square { terms, target, weight }, bits })
}

/// Whether `other` has the couplings of `first`, times `factor`, apart from the one between them.
fn is_multiple(model: &Model, first: Variable, other: Variable, factor: f64) -> bool {
    let without =
        |own, left_out| model.couplings(own).iter().filter(move |pair| pair.0 != left_out);
    model.couplings(first).len() == model.couplings(other).len()
        && without(first, other)
            .zip(without(other, first))
            .all(|(a, b)| a.0 == b.0 && is_same(factor * a.1, b.1))
}
