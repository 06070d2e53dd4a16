//! Up to eight simple ratios at once, one in each SIMD lane.
//!
//! Call a car a mark if it has the option of a ratio 1/P, or lacks that of a ratio (P − 1)/P. The
//! windows between two marks then hold P − 1 − gap violations in the first case and gap − (P − 1) in
//! the second, if that is positive. A move changes only the gaps across its cuts, so it is evaluated
//! from the gap on each side of each cut, whatever its length and the windows'.

use std::ops::Range;

use wide::i16x8;

use crate::moves::{Move, Segment};

/// The ratios that one [`Gaps`] holds.
pub const SIMD_LANES: usize = 8;
/// The longest window. The violations of six such windows fit a 16-bit SIMD lane.
pub const MAX_WINDOW: usize = 5_000;

/// A ratio 1/P or (P − 1)/P.
#[derive(Clone)]
pub struct SimpleRatio {
    /// Whether it is 1/P.
    pub allows_one: bool,
    /// Which of the P − 1 cars before the line have the option.
    pub history: Vec<bool>,
    /// Whether each car has it.
    pub has: Vec<bool>,
}

/// The gaps between marks on both sides of each cut.
#[derive(Clone)]
pub struct Gaps {
    /// P − 1. No gap on one side of a cut is counted further, since no window across it sees further.
    reach: i16x8,
    /// −1 where a short gap violates, 1 where a long one does, and 0 in a SIMD lane without a ratio.
    sign: i16x8,
    /// For each car, all ones in the SIMD lanes of the ratios for which it is not a mark.
    unmarked: Vec<i16x8>,
    /// For each cut, the cars before it and after it up to a mark.
    sides: Vec<[i16x8; 2]>,
}

impl Gaps {
    /// At most [`SIMD_LANES`] ratios on the cars in this `order`. No car after the line has an option.
    pub fn new(ratios: &[SimpleRatio], order: &[usize]) -> Self {
        let per_ratio = |value: &dyn Fn(&SimpleRatio) -> i16| {
            i16x8::from_array(std::array::from_fn(|index| ratios.get(index).map_or(0, value)))
        };
        let is_unmarked = |ratio: &SimpleRatio, has: bool| has != ratio.allows_one;
        let of_car = |car| per_ratio(&|ratio| -i16::from(is_unmarked(ratio, ratio.has[car])));
        let mut gaps = Self {
            reach: per_ratio(&|ratio| ratio.history.len() as i16),
            sign: per_ratio(&|ratio| if ratio.allows_one { -1 } else { 1 }),
            unmarked: (0..order.len()).map(of_car).collect(),
            sides: vec![[i16x8::splat(0); 2]; order.len() + 1],
        };
        gaps.sides[0][0] = per_ratio(&|ratio| {
            ratio.history.iter().rev().take_while(|&&has| is_unmarked(ratio, has)).count() as i16
        });
        gaps.sides[order.len()][1] =
            gaps.reach & per_ratio(&|ratio| -i16::from(is_unmarked(ratio, false)));
        gaps.refresh(order, 0..order.len());
        gaps
    }

    #[inline(always)]
    fn violations(&self, gap: i16x8) -> i16x8 {
        ((gap - self.reach) * self.sign).max(i16x8::splat(0))
    }

    /// Whether a window across this cut is violated.
    pub fn is_violated_at(&self, cut: usize) -> bool {
        let [before, after] = self.sides[cut];
        self.violations(before + after).simd_gt(i16x8::splat(0)).any()
    }

    /// The violations of each ratio in the gap across this cut.
    #[inline]
    pub fn violations_at(&self, cut: usize) -> [i16; SIMD_LANES] {
        let [before, after] = self.sides[cut];
        self.violations(before + after).to_array()
    }

    /// The cars after a cut up to the first mark of each ratio, or as far as its windows reach.
    pub fn reach_after(&self, cut: usize) -> usize {
        self.sides[cut][1].reduce_max() as usize + 1
    }

    /// How many violations a move adds.
    #[inline(always)]
    pub fn added(&self, step: &Move) -> i64 {
        self.added_weighted(step, [1; _])
    }

    /// The same with a weight for each ratio.
    #[inline(always)]
    pub fn added_weighted(&self, step: &Move, weights: [i16; SIMD_LANES]) -> i64 {
        let added = i16x8::from_array(self.added_to_each(step));
        added.dot(i16x8::from_array(weights)).reduce_add().into()
    }

    /// How many violations a move adds to each ratio.
    #[inline(always)]
    pub fn added_to_each(&self, step: &Move) -> [i16; SIMD_LANES] {
        let before = self.violations_at_cuts(step, step.before());
        (self.violations_at_cuts(step, step.after()) - before).to_array()
    }

    /// The same if it is known that there are none now, in half the time.
    #[inline(always)]
    pub fn added_to_none(&self, step: &Move) -> i64 {
        self.violations_at_cuts(step, step.after()).dot(i16x8::splat(1)).reduce_add().into()
    }

    /// The violations in the gaps across the cuts, with these segments between the outer ones.
    #[inline(always)]
    fn violations_at_cuts(&self, step: &Move, segments: [Segment; 3]) -> i16x8 {
        let mut gap = self.sides[step.cuts[0]][0];
        let mut sum = i16x8::splat(0);
        for segment in segments {
            let (head, tail) =
                segment.oriented(self.sides[segment.start][1], self.sides[segment.end][0]);
            let length = i16x8::splat(segment.len().min(MAX_WINDOW) as i16);
            // A segment with a mark closes the open gap with its head, and opens one with its tail. A
            // segment without a mark only lengthens the open gap.
            let ends_gap = head.simd_lt(length);
            sum += ends_gap & self.violations(gap + head);
            gap = ends_gap.select(tail, gap + length);
        }
        sum + self.violations(gap + self.sides[step.cuts[3]][1])
    }

    /// Recounts at these positions, and on both sides of them until nothing differs.
    pub fn refresh(&mut self, order: &[usize], places: Range<usize>) {
        let Self { reach, unmarked, sides, .. } = self;
        let grown = |gap: i16x8, car: usize| (gap + i16x8::splat(1)).min(*reach) & unmarked[car];
        let mut gap = sides[places.start][0];
        for place in places.start..order.len() {
            gap = grown(gap, order[place]);
            let old = std::mem::replace(&mut sides[place + 1][0], gap);
            if place >= places.end && old == gap {
                break;
            }
        }
        let mut gap = sides[places.end][1];
        for place in (0..places.end).rev() {
            gap = grown(gap, order[place]);
            let old = std::mem::replace(&mut sides[place][1], gap);
            if place < places.start && old == gap {
                break;
            }
        }
    }
}
