//! Sums that keep what rounding would lose.
//!
//! The rounding error of a + b is itself a float, and six operations find it (Knuth's two-sum; see Ogita,
//! Rump and Oishi 2005, doi:10.1137/030601818). Carrying it along doubles the precision, to about 32
//! digits, so a tenth survives a penalty of 10¹² that is added and taken away again.

use std::ops::AddAssign;

/// A number in two parts, of which the second is too small to change the first.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sum {
    /// The float nearest to the sum.
    pub(crate) value: f64,
    pub(crate) remainder: f64,
}

impl Sum {
    pub(crate) fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let mut sum = Self::default();
        values.into_iter().for_each(|value| sum += value);
        sum
    }
}

impl AddAssign<f64> for Sum {
    #[inline]
    fn add_assign(&mut self, term: f64) {
        let rounded = self.value + term;
        let taken = rounded - self.value;
        let lost = self.remainder + ((self.value - (rounded - taken)) + (term - taken));
        self.value = rounded + lost;
        self.remainder = lost - (self.value - rounded);
    }
}
