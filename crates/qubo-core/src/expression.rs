//! Quadratic functions of integers, multiplied out into terms on bits.

use std::ops::RangeInclusive;

use crate::sum::Sum;
use crate::{Integer, Row, Variable};

/// A quadratic function of [`Integer`]s: an objective, or the left side of a row.
///
/// ```
/// use qubo_core::{Expression, ModelBuilder};
///
/// // (vans − 40)², with at most 100 / 3 vans.
/// let mut builder = ModelBuilder::new(0);
/// let vans = builder.add_integer(0..=300)?;
/// let (mut cost, mut load) = (Expression::default(), Expression::default());
/// cost.add_product(&vans, &vans, 1.0);
/// cost.add(&vans, -80.0);
/// cost.add_constant(1600.0);
/// builder.add_expression(cost);
/// load.add(&vans, 3.0);
/// builder.add_row(load.within(0.0..=100.0));
/// let model = builder.build()?;
///
/// let mut bits = vec![false; model.variable_count()];
/// vans.set(&mut bits, 33);
/// assert_eq!(model.evaluate(bits).objective(), Some(49.0));
/// # Ok::<(), qubo_core::ModelError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Expression {
    pub(crate) constant: Sum,
    /// A linear term names its bit twice.
    pub(crate) terms: Vec<(Variable, Variable, f64)>,
}

impl Expression {
    /// Adds a constant.
    pub fn add_constant(&mut self, value: f64) {
        self.constant += value;
    }

    /// Adds `value` · x.
    pub fn add(&mut self, integer: &Integer, value: f64) {
        self.add_multiple(None, value, *integer.range().start() as f64);
        for (bit, size) in integer.bits() {
            self.add_multiple(Some((bit, bit)), value, size as f64);
        }
    }

    /// Adds `value` · x · y. The two may be the same integer.
    pub fn add_product(&mut self, first: &Integer, second: &Integer, value: f64) {
        // Each integer is its least value plus its bits, and the two sums are multiplied out.
        let [own, other] = [first, second].map(|integer| *integer.range().start() as f64);
        self.add_multiple(None, value, own * other);
        for (b, size) in second.bits() {
            self.add_multiple(Some((b, b)), value, own * size as f64);
        }
        // Two bits of a 1-hot group are never set together.
        let is_exclusive = first == second && first.is_one_hot();
        for (a, size) in first.bits() {
            self.add_multiple(Some((a, a)), value, other * size as f64);
            for (b, partner) in second.bits().filter(|bit| !is_exclusive || bit.0 == a) {
                self.add_multiple(Some((a, b)), value, size as f64 * partner as f64);
            }
        }
    }

    /// The row that keeps it in `range`.
    pub fn within(self, range: RangeInclusive<f64>) -> Row {
        let shifted = |end: f64| {
            let Sum { value, remainder } = self.constant;
            if end.is_finite() { Sum::of([end, -value, -remainder]).value } else { end }
        };
        Row::quadratic(Vec::new(), self.terms, shifted(*range.start())..=shifted(*range.end()))
    }

    /// Adds `value` · `factor` to a term or the constant. What rounding takes from that product is added too.
    fn add_multiple(&mut self, bits: Option<(Variable, Variable)>, value: f64, factor: f64) {
        if factor == 0.0 {
            return;
        }
        let product = value * factor;
        // A fused multiply-add rounds only once, so it gives the rounding error of the product.
        let has_error = factor != 1.0 && product.is_finite();
        let lost = if has_error { value.mul_add(factor, -product) } else { 0.0 };
        for part in [product, lost].into_iter().filter(|&part| part != 0.0) {
            match bits {
                Some((first, second)) => self.terms.push((first, second, part)),
                None => self.constant += part,
            }
        }
    }
}
