//! Violations given the fewest paint changes (Benoist 2008, section 4.1, doi:10.1016/j.ejor.2007.04.035).
//!
//! With the fewest changes, each color has a known number of batches. A ratio's violations are then at
//! least the sum of those within each batch, under the best split of each color into its batches.
//!
//! Benoist finds that split by an integer program over a linear estimate: under a ratio N/P, c cars
//! in b batches, of which k have the option, make at least
//!
//! P · k − N · c − b · N · (P − N)
//!
//! violations. We use dynamic programming over each batch's exact optimum from section 3.1, with
//! yesterday's cars before the first batch, and fall back on the estimate where that is too slow.

use search_core::Budget;

use crate::exact::{Batches, Spacing};
use crate::{Criterion, Problem};

/// The most steps of the program for one color and ratio. Past it, the linear estimate stands in.
const MAX_WORK: f64 = 2e7;
const INFINITE: i32 = i32::MAX / 2;

/// A bound on `criterion` for sequences with `changes` paint changes, which is the fewest.
pub(super) fn bound(problem: &Problem, criterion: Criterion, changes: i64, budget: &Budget) -> i64 {
    let colors = problem.by_color();
    let batches = Batches::new(problem);
    let limit = problem.batch_limit;
    // The first batch costs no change if yesterday's color, or none, is in the nozzle.
    let first_is_free = batches.color().is_none_or(|color| !colors[color].is_empty());
    let all = changes as usize + usize::from(first_is_free);
    // The batches beyond those that the limit forces. Any color may have them.
    let spare = all - colors.iter().map(|cars| cars.len().div_ceil(limit)).sum::<usize>();
    // Without a spare batch, the day must start on yesterday's color.
    let first = if first_is_free && spare == 0 { batches.color() } else { None };

    // Sum the violations within each color's batches. One color starts the day, and may have more for
    // following yesterday's cars; the bound takes the color for which that adds least.
    let of_ratio = |spacing: &Spacing| {
        let mut sum = 0;
        let mut least_extra = i64::MAX;
        let inherited = spacing.inherited();
        for (color, cars) in colors.iter().enumerate().filter(|(_, cars)| !cars.is_empty()) {
            let split = Split {
                spacing,
                cars: cars.len(),
                with: spacing.count_with(problem, cars),
                // Two batches of one color need another between them.
                batches: (cars.len().div_ceil(limit) + spare).min(all.div_ceil(2)).min(cars.len()),
                longest: limit.min(cars.len()),
            };
            let is_exact = split.work() <= MAX_WORK && budget.halted().is_none();
            let estimate = || (split.linear(), split.linear() + inherited);
            let (alone, leading) = if is_exact { split.exact() } else { estimate() };
            sum += alone;
            if first.is_none_or(|first| first == color) {
                least_extra = least_extra.min(leading - alone);
            }
        }
        spacing.least().max(sum + least_extra)
    };
    Spacing::all(problem, &[criterion]).iter().map(of_ratio).sum()
}

/// One way to fill a batch.
struct Filling {
    /// How many cars it has fewer than the longest batch.
    empty: usize,
    /// Its cars with the option.
    with: usize,
    violations: i32,
}

/// A color's cars, in at most so many batches.
struct Split<'a> {
    spacing: &'a Spacing,
    cars: usize,
    /// How many of the cars have the option.
    with: usize,
    batches: usize,
    longest: usize,
}

impl Split<'_> {
    /// The places that the batches leave empty.
    fn slack(&self) -> usize {
        self.batches * self.longest - self.cars
    }

    /// Roughly the steps of [`exact`](Self::exact).
    fn work(&self) -> f64 {
        let shapes =
            ((self.slack().min(self.longest) + 1) * (self.longest.min(self.with) + 1)) as f64;
        let states =
            (self.batches.saturating_sub(2) * (self.slack() + 1)) as f64 * (self.with + 8) as f64;
        shapes * (states / 4.0 + 10.0 * self.spacing.window as f64)
            + ((self.slack() + 1) * (self.with + 1)) as f64
    }

    /// Benoist's estimate.
    fn linear(&self) -> i64 {
        let Spacing { most, window, .. } = *self.spacing;
        let room = most * self.cars + self.batches * most * (window - most);
        (window * self.with).saturating_sub(room) as i64
    }

    /// The fewest violations within the batches, and the same if one follows yesterday's cars.
    fn exact(&self) -> (i64, i64) {
        let slack = self.slack();
        // Every filling of a batch, with its fewest violations after the cars of `history`.
        let fillings = |history: &[bool]| {
            let mut fillings = Vec::new();
            for empty in 0..=slack.min(self.longest) {
                let cars = self.longest - empty;
                for with in 0..=cars.min(self.with) {
                    let least = self.spacing.least_after(history, with, cars - with);
                    let violations = least.min(INFINITE.into()) as i32;
                    fillings.push(Filling { empty, with, violations });
                }
            }
            fillings
        };
        let plain = fillings(&vec![false; self.spacing.window - 1]);
        let width = self.with + 1;
        // `best` has the fewest violations of the batches so far, in a row for each number of empty
        // places that they have used, and a column for each number of cars with the option.
        let mut best = vec![INFINITE; (slack + 1) * width];
        best[0] = 0;
        // Add all batches but one, trying each filling from each state that has been reached.
        for _ in 1..self.batches {
            let mut next = vec![INFINITE; best.len()];
            let is_reached = |(_, row): &(usize, &[i32])| row.iter().any(|&cost| cost < INFINITE);
            for (used, row) in best.chunks(width).enumerate().filter(is_reached) {
                let fitting = plain.iter().take_while(|filling| used + filling.empty <= slack);
                for &Filling { empty, with, violations } in fitting {
                    let targets = &mut next[(used + empty) * width..][with..width];
                    for (target, before) in targets.iter_mut().zip(row) {
                        *target = (before + violations).min(*target);
                    }
                }
            }
            best = next;
        }
        // One batch is still to come. It takes what is left, and may be the one after yesterday.
        let total = |Filling { empty, with, violations }| {
            i64::from(best[(slack - empty) * width + self.with - with] + violations)
        };
        let least = |last: Vec<Filling>| last.into_iter().map(total).min().unwrap_or(0);
        (least(plain), least(fillings(&self.spacing.history)))
    }
}
