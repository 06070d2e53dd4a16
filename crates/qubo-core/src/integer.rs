//! Bounded integer variables, as bits of a model.

use std::ops::RangeInclusive;

use crate::Variable;

/// A whole number in a range, made by [`ModelBuilder::add_integer`](crate::ModelBuilder::add_integer).
/// It enters a model through an [`Expression`](crate::Expression).
///
/// Up to eight values are a 1-hot group with a bit for each. More are a sum of bits of the sizes 1, 2,
/// 4, …, the last of which is cut so that all together reach the highest value and no further.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Integer {
    least: i64,
    most: i64,
    /// Its bits are this variable and those right after it.
    first: usize,
}

impl Integer {
    /// The largest size of a bound.
    pub const MAX: i64 = 1 << 40;
    const MAX_ONE_HOT: i64 = 8;

    pub(crate) fn new(range: RangeInclusive<i64>, first: usize) -> Self {
        Self { least: *range.start(), most: *range.end(), first }
    }

    /// The same integer, whose bits start at `first`.
    pub(crate) fn moved_to(&self, first: Variable) -> Self {
        Self { first: first.index(), ..*self }
    }

    /// The values that it can take.
    pub fn range(&self) -> RangeInclusive<i64> {
        self.least..=self.most
    }

    /// Its value in a valid assignment of the model's bits.
    ///
    /// # Panics
    /// Unless there is a bit for each variable of the model.
    pub fn value(&self, bits: &[bool]) -> i64 {
        let set = self.bits().filter(|bit| bits[bit.0.index()]);
        (self.least + set.map(|bit| bit.1).sum::<i64>()).min(self.most)
    }

    /// Gives it the value in its range that is nearest to `value`, as for a start.
    ///
    /// # Panics
    /// Unless there is a bit for each variable of the model.
    pub fn set(&self, bits: &mut [bool], value: i64) {
        let mut left = value.clamp(self.least, self.most) - self.least;
        let is_one_hot = self.is_one_hot();
        for (bit, size) in self.bits().rev() {
            bits[bit.index()] = if is_one_hot { size == left } else { size <= left };
            left -= if size <= left && !is_one_hot { size } else { 0 };
        }
    }

    /// How many of the model's variables it takes.
    pub fn bit_count(&self) -> usize {
        self.bits().count()
    }

    pub(crate) fn is_one_hot(&self) -> bool {
        (2..Self::MAX_ONE_HOT).contains(&(self.most - self.least))
    }

    /// Each bit, with what it adds to the least value. A fixed integer has none.
    pub(crate) fn bits(&self) -> impl DoubleEndedIterator<Item = (Variable, i64)> + Clone + use<> {
        let span = self.most - self.least;
        let is_one_hot = self.is_one_hot();
        let first = self.first;
        let count = if is_one_hot { span as u32 + 1 } else { i64::BITS - span.leading_zeros() };
        (0..count).map(move |at| {
            let size = if is_one_hot { at.into() } else { (1 << at).min(span + 1 - (1 << at)) };
            (Variable::new(first + at as usize), size)
        })
    }
}

/// A bit, as the integer from 0 to 1.
impl From<Variable> for Integer {
    fn from(variable: Variable) -> Self {
        Self::new(0..=1, variable.index())
    }
}
