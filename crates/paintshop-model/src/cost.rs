//! Changeover costs, in exact decimal arithmetic.

use std::fmt;
use std::iter::Sum;
use std::ops::Add;

/// The cost of a changeover or of a plan, in the user's own unit, to four decimal places. Without
/// a table of costs, each switch costs [`ONE`](Self::ONE).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cost(u64);

impl Cost {
    /// No cost.
    pub const ZERO: Self = Self(0);
    /// The cost of a plain switch.
    pub const ONE: Self = Self(10_000);
    /// The most that one changeover may cost.
    pub const MAX_CHANGEOVER: Self = Self(100_000 * Self::ONE.0);

    /// The cost of one changeover, rounded to four decimal places; none if it is not a number from
    /// 0 to [`MAX_CHANGEOVER`](Self::MAX_CHANGEOVER).
    pub fn new(value: f64) -> Option<Self> {
        (0.0..=Self::MAX_CHANGEOVER.value())
            .contains(&value)
            .then(|| Self((value * Self::ONE.0 as f64).round() as u64))
    }

    /// The cost of this many ten-thousandths.
    pub fn from_ticks(ticks: u64) -> Self {
        Self(ticks)
    }

    /// The cost in ten-thousandths.
    pub fn ticks(self) -> u64 {
        self.0
    }

    /// The sum of so many such costs.
    pub(crate) fn times(self, count: u64) -> Self {
        Self(self.0 * count)
    }

    /// The nearest floating-point number.
    pub fn value(self) -> f64 {
        self.0 as f64 / Self::ONE.0 as f64
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::ZERO, Add::add)
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = format!("{}.{:04}", self.0 / Self::ONE.0, self.0 % Self::ONE.0);
        formatter.write_str(digits.trim_end_matches('0').trim_end_matches('.'))
    }
}
