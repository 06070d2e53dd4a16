//! Up to eight ratios 1/P or (P − 1)/P that hold along the whole line, evaluated together by [`Gaps`].
//!
//! `Gaps` also counts the windows that reach beyond an end of the line, as Renault's rules do. A plant's rules
//! do not, so a move near an end is corrected by what it adds to those. They matter only to a ratio 1/P.

use sequence_moves::{Gaps, Move, SIMD_LANES, SimpleRatio};

pub(super) struct Ratios {
    pub(super) gaps: Gaps,
    /// Each ratio, with the term that it counts for.
    pub(super) ratios: Vec<(SimpleRatio, usize)>,
    /// The most cars at an end of the line that such a window has.
    reach: usize,
}

impl Ratios {
    pub(super) fn new(ratios: &[(SimpleRatio, usize)], order: &[usize]) -> Self {
        let simple = Vec::from_iter(ratios.iter().map(|(ratio, _)| ratio.clone()));
        let reach =
            simple.iter().filter(|ratio| ratio.allows_one).map(|ratio| ratio.history.len()).max();
        Self { gaps: Gaps::new(&simple, order), ratios: ratios.to_vec(), reach: reach.unwrap_or(0) }
    }

    /// The value of each ratio's term.
    pub(super) fn per_ratio(&self, value: impl Fn(usize) -> i16) -> [i16; SIMD_LANES] {
        std::array::from_fn(|lane| self.ratios.get(lane).map_or(0, |&(_, term)| value(term)))
    }

    /// Adds what a move does to the terms.
    #[inline(always)]
    pub(super) fn add(&self, step: &Move, order: &[usize], added: &mut [i64]) {
        for ((_, term), violations) in self.ratios.iter().zip(self.gaps.added_to_each(step)) {
            added[*term] += i64::from(violations);
        }
        let [start, .., end] = step.cuts;
        if start < self.reach || end + self.reach > order.len() {
            self.correct_at_ends(step, order, added);
        }
    }

    fn correct_at_ends(&self, step: &Move, order: &[usize], added: &mut [i64]) {
        let [a, _, c, d] = step.cuts;
        for (SimpleRatio { allows_one, history, has }, term) in &self.ratios {
            if !allows_one || step.is_swap() && has[order[a]] == has[order[c]] {
                continue;
            }
            // The windows beyond an end have its first 1, 2, … P − 1 cars.
            let added_beyond = |places: &mut dyn Iterator<Item = usize>| {
                let (mut old, mut new, mut sum) = (0, 0, 0);
                for place in places.take(history.len()) {
                    old += i64::from(has[order[place]]);
                    new += i64::from(has[order[step.source(place)]]);
                    sum += (new - 1).max(0) - (old - 1).max(0);
                }
                sum
            };
            if a < history.len() {
                added[*term] -= added_beyond(&mut (0..order.len()));
            }
            if d + history.len() > order.len() {
                added[*term] -= added_beyond(&mut (0..order.len()).rev());
            }
        }
    }
}
