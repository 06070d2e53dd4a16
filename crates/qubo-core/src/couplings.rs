//! The objective's quadratic part, in a layout that fits its density.

use multiversion::multiversion;
use search_core::internal::Jagged;

use crate::Variable;
use crate::sum::Sum;

#[derive(Clone, Debug)]
pub(crate) struct Couplings {
    count: usize,
    /// Each coupling stands in the rows of both its variables; rows are sorted by variable.
    pub(crate) sparse: Jagged<(Variable, f64)>,
    /// The whole matrix, if at least a fifth of it is filled; otherwise empty.
    dense: Vec<f64>,
}

impl Couplings {
    /// The couplings among `count` variables. Each term has its lower variable first. What rounding
    /// loses where terms add up goes to `remainders`.
    pub(crate) fn new(
        count: usize,
        mut terms: Vec<(Variable, Variable, f64)>,
        remainders: &mut Vec<(Variable, Variable, f64)>,
    ) -> Self {
        terms.sort_by_key(|&(a, b, _)| (a.index() as u64) << 32 | b.index() as u64);
        for same in terms.chunk_by_mut(|a, b| (a.0, a.1) == (b.0, b.1)).filter(|s| s.len() > 1) {
            let sum = Sum::of(same.iter_mut().map(|term| std::mem::take(&mut term.2)));
            same[0].2 = sum.value;
            if sum.remainder != 0.0 {
                remainders.push((same[0].0, same[0].1, sum.remainder));
            }
        }
        terms.retain(|term| term.2 != 0.0);
        let both_ways = terms.iter().flat_map(|&(first, second, value)| {
            [(first.index(), (second, value)), (second.index(), (first, value))]
        });
        let mut dense = Vec::new();
        if 10 * terms.len() >= count.saturating_mul(count) {
            dense.resize(count * count, 0.0);
            both_ways.clone().for_each(|(row, (v, value))| dense[row * count + v.index()] = value);
        }
        Self { count, sparse: Jagged::from_pairs(count, both_ways), dense }
    }

    /// The coefficient of the product of two different variables.
    #[inline]
    pub(crate) fn between(&self, first: Variable, second: Variable) -> f64 {
        if !self.dense.is_empty() {
            return self.dense[first.index() * self.count + second.index()];
        }
        let row = &self.sparse[first.index()];
        row.binary_search_by_key(&second, |&(other, _)| other).map_or(0.0, |at| row[at].1)
    }

    /// Adds `factor` times each coupling of `variable` to the other variable's field.
    #[inline]
    pub(crate) fn add_couplings(&self, variable: Variable, factor: f64, fields: &mut [f64]) {
        if !self.dense.is_empty() {
            return add_scaled(fields, factor, &self.dense[variable.index() * self.count..]);
        }
        for &(other, value) in &self.sparse[variable.index()] {
            fields[other.index()] += factor * value;
        }
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn add_scaled(sums: &mut [f64], factor: f64, values: &[f64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}
