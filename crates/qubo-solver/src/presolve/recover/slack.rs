//! Finds inequalities by their slack bits.
//!
//! A tool writes Σ a · x ≤ b as P · (Σ a · x + s₁ + 2 s₂ + 4 s₃ + … − b)², where the bits s stand
//! nowhere else. So the couplings of s₂ are twice those of s₁, and those of s₁ spell out the row:
//!
//! Q(s₁,s₂) = 4P, Q(s₁,x) = 2P · a, Q(s₁,s₁) = P · (1 − 2b), Q(s₂,s₂) = 2 · Q(s₁,s₁) + 2P
//!
//! Slack bits with a small cost of their own, as where spare cash earns interest, make the last two hold only
//! nearly. Those bits are variables like any other, and their row is an equation.

use qubo_core::{Model, Variable};

use super::residual::{Square, is_same};
use crate::presolve::slack_bits::SlackBits;

/// On a larger model, only a sample of the variables is tried at first.
const MAX_UNSAMPLED: usize = 300_000;

/// The cost of a slack bit is at most this share of the penalty weight.
const SMALL_COST: f64 = 0.02;
/// A target without a cost is taken to be no nearer than that to any multiple of one over this.
const FRACTIONS: f64 = 64.0;

/// An inequality as it stands in the matrix.
#[derive(Debug)]
pub(super) struct SlackRow {
    /// Its terms include the slack bits.
    pub(super) square: Square,
    /// The slack bits with their sizes, smallest first. They can add up to any whole number up to their sum.
    pub(super) bits: Vec<(Variable, f64)>,
}

impl SlackRow {
    pub(super) fn into_slack_bits(self) -> SlackBits {
        SlackBits { terms: self.square.terms, target: self.square.target, bits: self.bits }
    }
}

pub(super) fn find(model: &Model) -> Vec<SlackRow> {
    if model.coupling_count() > MAX_UNSAMPLED && model.variable_count() > 20_000 {
        let mut sample = model.variables().step_by(1 + model.variable_count() / 2000);
        if !sample.any(|first| [false, true].iter().any(|&own| row_of(model, first, own).is_some()))
        {
            return Vec::new();
        }
    }
    let mut rows = Vec::new();
    let mut is_used = vec![false; model.variable_count()];
    for has_cost in [false, true] {
        for first in model.variables() {
            if !is_used[first.index()]
                && let Some(mut row) = row_of(model, first, has_cost)
            {
                // Whatever stands in this row alone could pass for the first bit of the same row again.
                let is_alone = |term: &&(Variable, f64)| {
                    term.0 == first || is_multiple(model, first, term.0, term.1)
                };
                row.square
                    .terms
                    .iter()
                    .filter(is_alone)
                    .for_each(|term| is_used[term.0.index()] = true);
                if has_cost {
                    row.bits.clear();
                }
                rows.push(row);
            }
        }
    }
    rows
}

/// The row of which `first` is the smallest slack bit. The bits 2 and 4 also look like a first and a second,
/// but the bit 1 is then found among the others.
fn row_of(model: &Model, first: Variable, has_cost: bool) -> Option<SlackRow> {
    let couplings = model.couplings(first);
    let linear = |v: Variable| model.linear()[v.index()];
    let agree = |a: f64, b: f64, weight: f64| {
        if has_cost { (a - b).abs() < SMALL_COST * weight } else { is_same(a, b) }
    };
    let is_second = |&&(second, value): &&(Variable, f64)| {
        value > 0.0
            && agree(linear(second) - value / 2.0, 2.0 * linear(first), value / 4.0)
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
    // A cost shows as a target just beside a whole number, or beside a half or a quarter if `first` is no 1.
    let target = (1.0 - linear(first) / weight) / 2.0;
    let miss = ((FRACTIONS * target).round() / FRACTIONS - target).abs();
    if (has_cost && (target - target.round()).abs() > SMALL_COST)
        || (!has_cost && miss > 1e-11 * target.abs().max(1.0) && miss < SMALL_COST / FRACTIONS)
    {
        return None;
    }
    let target = if has_cost { target.round() } else { whole(target) };
    // Any other slack bit has the first one's couplings, times its size.
    let is_slack_bit = |&(other, size): &(Variable, f64)| {
        size > 0.0
            && agree(
                linear(other) - weight * size * size,
                -2.0 * weight * size * target,
                weight * size,
            )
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
