//! The fewest paint changes (Benoist 2008, section 3.2, doi:10.1016/j.ejor.2007.04.035).
//!
//! Under the batch limit L, a color of c cars needs ⌈c / L⌉ batches. The day needs the sum of these
//! or, if one color needs b batches and that is more, 2b − 1, since others must separate them. Every
//! batch but the first is a change.

use std::cmp::Reverse;

use crate::Problem;

/// The colors that are left to paint, and the batch that is running.
#[derive(Clone, Debug)]
pub(crate) struct Batches {
    limit: usize,
    left: Vec<usize>,
    /// The color in the nozzle, and how many of today's cars in a row have had it.
    running: Option<(usize, usize)>,
}

impl Batches {
    pub(crate) fn new(problem: &Problem) -> Self {
        let left = problem.by_color().iter().map(Vec::len).collect();
        let running = problem.last_color().map(|color| (color, 0));
        Self { limit: problem.batch_limit, left, running }
    }

    pub(crate) fn color(&self) -> Option<usize> {
        self.running.map(|(color, _)| color)
    }

    /// The fewest batches of a color, the running one included.
    pub(crate) fn needed(&self, color: usize) -> usize {
        let cars = self.left[color] + self.run_length(color);
        cars.div_ceil(self.limit).max(usize::from(self.color() == Some(color)))
    }

    /// Today's cars in the running batch, if that has this color.
    fn run_length(&self, color: usize) -> usize {
        self.running.filter(|&(running, _)| running == color).map_or(0, |(_, cars)| cars)
    }

    /// The fewest changes from here on; none if the limit cannot be met.
    pub(crate) fn fewest_changes(&self) -> Option<i64> {
        let cars: usize = self.left.iter().sum();
        let colors = 0..self.left.len();
        // A color's batches need at least one car of another color between each two.
        let can_be_separated =
            colors.clone().all(|color| self.needed(color) <= cars - self.left[color] + 1);
        can_be_separated.then(|| self.changes_with(colors.map(|color| self.needed(color))))
    }

    /// The fewest changes if each color has at least so many batches. One color's batches need others
    /// between them, and one before them unless it may come first.
    pub(crate) fn changes_with(&self, batches: impl Iterator<Item = usize>) -> i64 {
        let mut all = 0;
        let mut separated = 0;
        for (color, count) in batches.enumerate() {
            let may_lead = self.color().is_none_or(|running| running == color);
            all += count;
            separated = separated.max((2 * count).saturating_sub(usize::from(may_lead)));
        }
        all.max(separated).saturating_sub(1) as i64
    }

    /// The fewest changes from here on if the next car has this color, its own change included.
    pub(crate) fn fewest_with_next(&mut self, color: usize) -> Option<i64> {
        let running = self.running;
        if self.left[color] == 0 || running == Some((color, self.limit)) {
            return None;
        }
        // Paint the car, count, and take it back.
        self.paint(color);
        let later = self.fewest_changes();
        (self.running, self.left[color]) = (running, self.left[color] + 1);
        Some(later? + i64::from(self.color().is_some_and(|running| running != color)))
    }

    pub(crate) fn paint(&mut self, color: usize) {
        self.running = Some((color, self.run_length(color) + 1));
        self.left[color] -= 1;
    }

    /// The colors of the cars that are left, in an order with the fewest changes.
    pub(crate) fn finish(mut self) -> Vec<usize> {
        let mut colors = Vec::new();
        while let Some(color) = self.best_next() {
            self.paint(color);
            colors.push(color);
        }
        colors
    }

    /// A color that keeps the fewest changes within reach: the running one, or else the commonest.
    fn best_next(&mut self) -> Option<usize> {
        let fewest = Some(self.fewest_changes()?);
        if let Some(color) = self.color().filter(|&color| self.fewest_with_next(color) == fewest) {
            return Some(color);
        }
        let mut colors: Vec<usize> = (0..self.left.len()).collect();
        colors.sort_by_key(|&color| Reverse(self.left[color]));
        colors.into_iter().find(|&color| self.fewest_with_next(color) == fewest)
    }
}

/// A sequence with the fewest paint changes.
pub(crate) fn fewest_changes_order(problem: &Problem) -> Vec<usize> {
    let mut cars: Vec<_> = problem.by_color().into_iter().map(Vec::into_iter).collect();
    Batches::new(problem).finish().into_iter().filter_map(|color| cars[color].next()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_days::{DaySize, every_score};

    #[test]
    fn the_formula_and_its_sequence_have_the_fewest_changes_of_all_orders() {
        let mut refused = 0;
        for seed in 0..600 {
            let size =
                DaySize { cars: 1 + seed as usize % 7, colors: 2 + seed as usize % 3, ratios: 1 };
            let mut problem = size.day(seed);
            problem.batch_limit = (1 + seed as usize / 21 % 3).min(size.cars);
            let best = every_score(&problem).iter().map(|score| score.paint_changes).min();
            assert_eq!(Batches::new(&problem).fewest_changes(), best, "seed {seed}");
            let built = problem.check(fewest_changes_order(&problem)).ok();
            assert_eq!(built.map(|sequence| sequence.score().paint_changes), best, "seed {seed}");
            refused += usize::from(best.is_none());
        }
        assert!(refused > 10);
    }
}
