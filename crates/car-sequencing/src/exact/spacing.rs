//! The fewest violations of one ratio on its own (Benoist 2008, section 3.1, doi:10.1016/j.ejor.2007.04.035).
//!
//! A ratio N/P allows N cars with an option in any window of P cars, and a window with k such cars has
//! max(0, k − N) violations. It is best to place the option whenever it fits, and to put what is left
//! of it at the end of the day, where windows run out into cars that have none.

use crate::problem::{Car, Ratio};
use crate::{Criterion, Problem};

/// A ratio that can be violated, with what the day holds of its option.
#[derive(Clone, Debug)]
pub(crate) struct Spacing {
    /// The option's bit.
    pub(crate) bit: usize,
    pub(crate) most: usize,
    pub(crate) window: usize,
    pub(crate) criterion: Criterion,
    /// Which of the last `window - 1` cars before today have the option.
    pub(crate) history: Vec<bool>,
    /// Today's cars with the option, and without it.
    pub(crate) with: usize,
    pub(crate) without: usize,
}

impl Spacing {
    /// The ratios of these criteria.
    pub(crate) fn all(problem: &Problem, criteria: &[Criterion]) -> Vec<Self> {
        let mut spacings = Vec::new();
        for (bit, &Ratio { most, window, criterion, .. }) in problem.ratios.iter().enumerate() {
            if criteria.contains(&criterion) && most < window {
                let has = |car: &Car| car.options >> bit & 1 == 1;
                let mut history = Vec::from_iter(problem.previous.iter().rev().map(has));
                history.resize(window - 1, false);
                history.reverse();
                let with = problem.cars.iter().filter(|car| has(car)).count();
                let without = problem.car_count() - with;
                spacings.push(Self { bit, most, window, criterion, history, with, without });
            }
        }
        spacings
    }

    /// How many of these cars have the option.
    pub(crate) fn count_with(&self, problem: &Problem, cars: &[usize]) -> usize {
        cars.iter().filter(|&&car| self.is_in(problem.cars[car].options)).count()
    }

    /// Whether the ratio's option is among a car's `options`.
    pub(crate) fn is_in(&self, options: u64) -> bool {
        options >> self.bit & 1 == 1
    }

    /// Whether it is 1/P or (P − 1)/P, which section 4.3 calls simple.
    pub(crate) fn is_simple(&self) -> bool {
        self.most == 1 || self.most + 1 == self.window
    }

    /// The share of what the ratio allows that the day uses.
    pub(crate) fn load(&self) -> f64 {
        (self.with * self.window) as f64 / (self.most * (self.with + self.without)) as f64
    }

    /// The fewest violations of the day.
    pub(crate) fn least(&self) -> i64 {
        self.least_after(&self.history, self.with, self.without)
    }

    /// The same if the first car has the option, or has not; none if there is no such car.
    pub(crate) fn least_with_next(&self, has: bool) -> Option<i64> {
        let with = self.with.checked_sub(has.into())?;
        let without = self.without.checked_sub((!has).into())?;
        let window = [&self.history[..], &[has]].concat();
        let excess = window.iter().filter(|&&has| has).count().saturating_sub(self.most);
        Some(excess as i64 + self.least_after(&window[1..], with, without))
    }

    /// Moves the start of the day past one car.
    pub(crate) fn advance(&mut self, has: bool) {
        self.history.remove(0);
        self.history.push(has);
        self.with -= usize::from(has);
        self.without -= usize::from(!has);
    }

    /// The violations that yesterday leaves, whatever comes today.
    pub(crate) fn inherited(&self) -> i64 {
        self.least_after(&self.history, 0, 0)
    }

    /// The fewest violations when these cars follow the `window - 1` of `history`, in O(P). By
    /// properties 1 and 2, the option comes whenever it fits, and the rest of it at the end.
    pub(crate) fn least_after(&self, history: &[bool], mut with: usize, mut without: usize) -> i64 {
        let Self { most, window, .. } = *self;
        let mut line = SlidingWindow::new(self, history);
        // While both kinds of car are left, place the option wherever it violates nothing.
        for placed in 1.. {
            if with == 0 || without == 0 {
                break;
            }
            let fits = line.in_window < most;
            line.push(fits);
            with -= usize::from(fits);
            without -= usize::from(!fits);
            if placed == window {
                // The first window repeats from here on, and violates nothing.
                let periods = (with / most).min(without / (window - most));
                with -= periods * most;
                without -= periods * (window - most);
            }
        }
        // The cars with the option that are left end the day. From the Pth on, each adds P − N violations.
        (0..with.min(window)).for_each(|_| line.push(true));
        (1..window).for_each(|_| line.push(false));
        (line.excess + with.saturating_sub(window) * (window - most)) as i64
    }

    /// The violations of the day with these cars in order.
    pub(crate) fn violations(&self, problem: &Problem, order: &[usize]) -> i64 {
        let today = order.iter().map(|&car| self.is_in(problem.cars[car].options));
        let mut line = SlidingWindow::new(self, &self.history);
        today.chain(std::iter::repeat_n(false, self.window - 1)).for_each(|has| line.push(has));
        line.excess as i64
    }
}

/// Counts a ratio's violations on a line that grows car by car.
struct SlidingWindow {
    most: usize,
    window: usize,
    cars: Vec<bool>,
    /// The options among the last `window - 1` cars.
    in_window: usize,
    excess: usize,
}

impl SlidingWindow {
    fn new(spacing: &Spacing, history: &[bool]) -> Self {
        let mut cars = Vec::with_capacity(5 * spacing.window);
        cars.extend(history);
        let in_window = history.iter().filter(|&&has| has).count();
        Self { most: spacing.most, window: spacing.window, cars, in_window, excess: 0 }
    }

    fn push(&mut self, has: bool) {
        self.cars.push(has);
        self.in_window += usize::from(has);
        self.excess += self.in_window.saturating_sub(self.most);
        self.in_window -= usize::from(self.cars[self.cars.len() - self.window]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_days::DaySize;

    #[test]
    fn the_optimum_of_one_ratio_is_that_of_every_arrangement() {
        for seed in 0..400 {
            let problem = DaySize { cars: 1 + seed as usize % 13, colors: 1, ratios: 1 }.day(seed);
            let cars = problem.car_count();
            let spacing = &Spacing::all(&problem, &Criterion::ALL)[0];
            let arrange = |pattern: u32| {
                let (mut with, mut without): (Vec<_>, Vec<_>) =
                    (0..cars).partition(|&car| problem.cars[car].options == 1);
                (0..cars)
                    .map(|place| if pattern >> place & 1 == 1 { with.pop() } else { without.pop() })
                    .collect()
            };
            let orders = (0..1 << cars).filter_map(arrange);
            let best =
                orders.map(|order| problem.check(order).unwrap().score()[spacing.criterion]).min();
            assert_eq!(Some(spacing.least()), best, "seed {seed}");
        }
    }
}
