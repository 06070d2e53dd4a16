//! The values of a [`Schedule`] at each point of an anneal.

use rand::RngExt;
use search_core::Stream;
use search_core::internal::{geometric, linear};

use crate::auto::problem::Problem;
use crate::tuning::{Schedule, Tuning};

/// Past this coefficient, no surplus arises any more.
const MAX_COEFFICIENT: f64 = 12.0;
/// A quota of more cars than this is large.
const LARGE_QUOTA: i32 = 40;

impl Schedule {
    /// Two schedules that suit the problem, the likelier winner first.
    pub(super) fn pair_for<'a>(problem: &Problem<'a>) -> [&'a Self; 2] {
        let Tuning { skewed, even, two_colors, costs, .. } = problem.tuning;
        let has_large_quota = problem.demand.iter().any(|&cars| cars > LARGE_QUOTA);
        match (problem.colors, &problem.costs) {
            _ if problem.windows.is_some() => [&problem.tuning.windows; 2],
            (..=2, _) => [two_colors, even],
            (_, None) => [skewed, even],
            (_, Some(_)) if has_large_quota => [costs, skewed],
            (_, Some(_)) => [costs, even],
        }
    }

    /// The coefficient of a quota, as a function of the logarithm of its demand.
    pub(super) fn coefficient_at(&self, progress: f64) -> impl Fn(f64) -> f64 + use<> {
        let log_of_one_car = linear(self.coefficient.map(f64::ln), progress);
        let softening = linear(self.softening, progress);
        move |log_cars| (log_of_one_car - softening * log_cars).exp().min(MAX_COEFFICIENT)
    }

    /// A length for the intervals of one sweep, with a uniform logarithm. Long intervals move whole
    /// runs. Short ones still work where a model is so common that long ones overshoot its quotas.
    pub(super) fn draw_interval(&self, random: &mut Stream) -> usize {
        (geometric(self.interval, random.random()) as usize).max(1)
    }
}
