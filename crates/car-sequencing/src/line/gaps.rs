//! Up to eight simple ratios at once, one in each SIMD lane.
//!
//! Call a car a mark if it has the option of a ratio 1/P, or lacks that of a ratio (P − 1)/P. The
//! windows between two marks then hold P − 1 − gap violations in the first case and gap − (P − 1) in
//! the second, if that is positive. A move changes only the gaps across its cuts, so it is evaluated
//! from the gap on each side of each cut, whatever its length and the windows'.

use std::ops::Range;

use wide::i16x8;

use super::moves::{Move, Segment};
use crate::Problem;
use crate::exact::Spacing;

pub(super) const SIMD_LANES: usize = 8;

#[derive(Clone)]
pub(super) struct Gaps {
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
    pub(super) fn new(problem: &Problem, ratios: &[Spacing], order: &[usize]) -> Self {
        let per_ratio = |value: &dyn Fn(&Spacing) -> i16| {
            i16x8::from_array(std::array::from_fn(|index| ratios.get(index).map_or(0, value)))
        };
        let is_unmarked = |ratio: &Spacing, has: bool| has != (ratio.most == 1);
        let of_car =
            |options| per_ratio(&|ratio| -i16::from(is_unmarked(ratio, ratio.is_in(options))));
        let mut gaps = Self {
            reach: per_ratio(&|ratio| ratio.history.len() as i16),
            sign: per_ratio(&|ratio| if ratio.most == 1 { -1 } else { 1 }),
            unmarked: problem.cars.iter().map(|car| of_car(car.options)).collect(),
            sides: vec![[i16x8::splat(0); 2]; order.len() + 1],
        };
        // Yesterday's cars give the gap before the line, and no car after the line has an option.
        gaps.sides[0][0] = per_ratio(&|ratio| {
            ratio.history.iter().rev().take_while(|&&has| is_unmarked(ratio, has)).count() as i16
        });
        gaps.sides[order.len()][1] = gaps.reach & of_car(0);
        gaps.refresh(order, 0..order.len());
        gaps
    }

    #[inline(always)]
    fn violations(&self, gap: i16x8) -> i16x8 {
        ((gap - self.reach) * self.sign).max(i16x8::splat(0))
    }

    /// Whether a window across this cut is violated.
    pub(super) fn is_violated_at(&self, cut: usize) -> bool {
        let [before, after] = self.sides[cut];
        self.violations(before + after).simd_gt(i16x8::splat(0)).any()
    }

    /// The cars after a cut up to the first mark of each ratio, or as far as its windows reach.
    pub(super) fn reach_after(&self, cut: usize) -> usize {
        self.sides[cut][1].reduce_max() as usize + 1
    }

    /// How many violations a move adds.
    #[inline(always)]
    pub(super) fn added(&self, step: &Move) -> i64 {
        let added = self.violations_at_cuts(step, step.after())
            - self.violations_at_cuts(step, step.before());
        added.dot(i16x8::splat(1)).reduce_add().into()
    }

    /// The same if it is known that there are none now, in half the time.
    #[inline(always)]
    pub(super) fn added_to_none(&self, step: &Move) -> i64 {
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
            let length = i16x8::splat(segment.len().min(Problem::MAX_WINDOW) as i16);
            // A segment with a mark closes the open gap with its head, and opens one with its tail. A
            // segment without a mark only lengthens the open gap.
            let ends_gap = head.simd_lt(length);
            sum += ends_gap & self.violations(gap + head);
            gap = ends_gap.select(tail, gap + length);
        }
        sum + self.violations(gap + self.sides[step.cuts[3]][1])
    }

    /// Recounts at these positions, and on both sides of them until nothing differs.
    pub(super) fn refresh(&mut self, order: &[usize], places: Range<usize>) {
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
