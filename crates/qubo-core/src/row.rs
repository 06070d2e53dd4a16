//! Constraints of any kind: knapsack rows, covers, overlapping groups, limits on products.

use std::ops::RangeInclusive;

use crate::Variable;
use crate::sum::Sum;

/// A weighted sum of variables that must lie in a range. It has no slack variables and no weight
/// of its own: a search adapts one.
///
/// The sum may miss the range by min(10⁻⁶, a / 1000), where a is the size of the smallest coefficient, and
/// by the last binary digit of each fraction in it. So a row of whole numbers holds exactly or not at all.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    terms: Vec<(Variable, f64)>,
    products: Vec<(Variable, Variable, f64)>,
    range: RangeInclusive<f64>,
    /// How far any sum may lie outside the range.
    tolerance: f64,
}

impl Row {
    /// The row Σ value · x ∈ `range`. Terms on one variable add up, and an end may be infinite.
    pub fn new(terms: Vec<(Variable, f64)>, range: RangeInclusive<f64>) -> Self {
        Self::quadratic(terms, Vec::new(), range)
    }

    /// The row Σ value · x + Σ value · x · y ∈ `range`. It is one counter like any other row, and
    /// needs no variable for a product.
    pub fn quadratic(
        mut terms: Vec<(Variable, f64)>,
        products: Vec<(Variable, Variable, f64)>,
        range: RangeInclusive<f64>,
    ) -> Self {
        terms.extend(products.iter().filter(|term| term.0 == term.1).map(|term| (term.0, term.2)));
        let pairs = products.into_iter().filter(|term| term.0 != term.1);
        let pairs = merge_terms(pairs.map(|(a, b, value)| ((a.min(b), a.max(b)), value)).collect());
        let products = pairs.into_iter().map(|((a, b), value)| (a, b, value)).collect();
        let mut row = Self { terms: merge_terms(terms), products, range, tolerance: 0.0 };
        row.tolerance = tolerance_for(row.values());
        row
    }

    /// The coefficients, sorted by variable; none is 0.
    pub fn terms(&self) -> &[(Variable, f64)] {
        &self.terms
    }

    /// The coefficients of products, sorted, each with its lower variable first; none is 0.
    pub fn products(&self) -> &[(Variable, Variable, f64)] {
        &self.products
    }

    /// The variables of its terms.
    pub fn variables(&self) -> impl Iterator<Item = Variable> + Clone {
        self.terms.iter().map(|term| term.0)
    }

    /// The sums that satisfy it.
    pub fn range(&self) -> RangeInclusive<f64> {
        self.range.clone()
    }

    /// The `k`, if the row says that exactly `k` of its variables are 1.
    pub fn as_k_hot(&self) -> Option<usize> {
        let &(_, value) = self.terms.first()?;
        let k = (self.range.start() / value).round();
        let is_k_hot = self.range.start() == self.range.end()
            && self.products.is_empty()
            && self.terms.iter().all(|term| term.1 == value)
            && (0.0..=self.terms.len() as f64).contains(&k)
            && self.violation(k * value) == 0.0;
        is_k_hot.then_some(k as usize)
    }

    /// Whether even the least and the greatest sum lie on one side of the range.
    pub fn is_out_of_reach(&self) -> bool {
        let sum = |side: fn(f64, f64) -> f64| Sum::of(self.values().map(|v| side(v, 0.0))).value;
        let nearest = self.range.start().max(sum(f64::min)).min(sum(f64::max));
        // Rounding these sums must not make a proof, so every last digit counts twice.
        let digits: f64 = self.values().chain(self.ends()).map(last_digit).sum();
        self.violation(nearest) > self.tolerance + 2.0 * digits
    }

    /// Whether an assignment of the model's variables satisfies it.
    ///
    /// # Panics
    /// Unless there is a bit for each of its variables.
    pub fn holds(&self, bits: &[bool]) -> bool {
        self.violation_at(bits) == 0.0
    }

    /// How far the sum of an assignment is from the range. This decides what is valid.
    pub(crate) fn violation_at(&self, bits: &[bool]) -> f64 {
        let Sum { value, remainder } = self.sum(bits);
        let range = &self.range;
        let beyond = ((range.start() - value) - remainder).max((value - range.end()) + remainder);
        let digits = || self.active(bits).chain(self.ends()).map(last_digit).sum::<f64>();
        if beyond > self.tolerance && beyond > self.tolerance + digits() { beyond } else { 0.0 }
    }

    /// How far `sum` is from the range, as a search sees it.
    #[inline]
    pub(crate) fn violation(&self, sum: f64) -> f64 {
        let beyond = (self.range.start() - sum).max(sum - self.range.end());
        if beyond > self.tolerance { beyond } else { 0.0 }
    }

    pub(crate) fn sum(&self, bits: &[bool]) -> Sum {
        Sum::of(self.active(bits))
    }

    /// Every coefficient, of products too.
    pub(crate) fn values(&self) -> impl Iterator<Item = f64> {
        self.terms.iter().map(|term| term.1).chain(self.products.iter().map(|term| term.2))
    }

    /// Each variable of a term or a product, in order, with its term's coefficient or 0.
    pub(crate) fn members(&self) -> Vec<(Variable, f64)> {
        let factors = self.products.iter().flat_map(|term| [(term.0, 0.0), (term.1, 0.0)]);
        let mut members: Vec<_> = self.terms.iter().copied().chain(factors).collect();
        members.sort_by_key(|member| member.0);
        members.dedup_by_key(|member| member.0);
        members
    }

    fn active(&self, bits: &[bool]) -> impl Iterator<Item = f64> {
        let terms = self.terms.iter().filter(|term| bits[term.0.index()]);
        let products = self.products.iter().filter(|t| bits[t.0.index()] && bits[t.1.index()]);
        terms.map(|term| term.1).chain(products.map(|term| term.2))
    }

    fn ends(&self) -> impl Iterator<Item = f64> {
        [*self.range.start(), *self.range.end()].into_iter().filter(|end| end.is_finite())
    }
}

/// 10⁻⁶ is the default of HiGHS, SCIP and Gurobi. A row with a tiny coefficient gets less, so that each term counts.
pub(crate) fn tolerance_for(coefficients: impl Iterator<Item = f64>) -> f64 {
    coefficients
        .filter(|&value| value != 0.0)
        .map(|value| value.abs() / 1000.0)
        .fold(1e-6, f64::min)
}

/// The same row, whose sum may miss its range by this much.
pub fn with_tolerance(row: Row, tolerance: f64) -> Row {
    Row { tolerance, ..row }
}

/// No valid assignment misses the row's range by more than this.
pub fn widest_tolerance(row: &Row) -> f64 {
    row.tolerance + row.values().chain(row.ends()).map(last_digit).sum::<f64>()
}

/// The most by which a float can differ from the decimal fraction that it was read from.
fn last_digit(value: f64) -> f64 {
    if value.fract() == 0.0 { 0.0 } else { value.abs() * f64::EPSILON / 2.0 }
}

/// The terms in order, with those of one key added up, and without zeros.
pub fn merge_terms<K: Copy + Ord>(mut terms: Vec<(K, f64)>) -> Vec<(K, f64)> {
    terms.sort_by_key(|term| term.0);
    let total = |same: &[(K, f64)]| match same {
        [alone] => *alone,
        _ => (same[0].0, Sum::of(same.iter().map(|term| term.1)).value),
    };
    terms.chunk_by(|a, b| a.0 == b.0).map(total).filter(|term| term.1 != 0.0).collect()
}

/// The mean size of a coefficient, or 1 if there is none.
pub fn mean_coefficient(row: &Row) -> f64 {
    match row.terms.len() + row.products.len() {
        0 => 1.0,
        count => row.values().map(f64::abs).sum::<f64>() / count as f64,
    }
}
