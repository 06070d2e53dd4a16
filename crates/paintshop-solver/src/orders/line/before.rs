//! A rule that some cars come before others, evaluated from the running sums of both.

use std::ops::Range;

use sequence_moves::Move;

use super::sums::Sums;
use crate::orders::problem::BeforeRule;

pub(super) struct Precedence<'a> {
    pub(super) rule: &'a BeforeRule,
    first: Sums,
    later: Sums,
}

impl<'a> Precedence<'a> {
    pub(super) fn new(rule: &'a BeforeRule, order: &[usize]) -> Self {
        Self { rule, first: Sums::new(&rule.first, order), later: Sums::new(&rule.later, order) }
    }

    pub(super) fn violations(&self) -> i64 {
        self.rule.ranges.iter().map(|range| self.in_range(range, &Move::default())).sum()
    }

    /// The violations in a range once a move is made.
    fn in_range(&self, range: &Range<usize>, step: &Move) -> i64 {
        // Bisect for the first cut that has all the rule's own cars before it.
        let all = self.first.within_after(step, range);
        let (mut low, mut high) = (range.start, range.end);
        while low < high {
            let middle = low.midpoint(high);
            if self.first.within_after(step, &(range.start..middle)) == all {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        self.later.within_after(step, &(range.start..low)).into()
    }

    /// How many violations a move adds.
    pub(super) fn added(&self, step: &Move, order: &[usize]) -> i64 {
        let BeforeRule { first, later, ranges, .. } = self.rule;
        let [start, .., end] = step.cuts;
        let marks = |place: usize| (first[order[place]], later[order[place]]);
        if step.is_swap() && marks(start) == marks(end - 1) {
            return 0;
        }
        let touched = ranges[ranges.partition_point(|range| range.end <= start)..].iter();
        let added = |range| self.in_range(range, step) - self.in_range(range, &Move::default());
        touched.take_while(|range| range.start < end).map(added).sum()
    }

    /// Follows a move, which has led to this `order`.
    pub(super) fn follow(&mut self, step: &Move, order: &[usize]) {
        self.first.follow(&self.rule.first, order, step);
        self.later.follow(&self.rule.later, order, step);
    }

    /// Marks the later cars that are ahead, and the last car that they are ahead of.
    pub(super) fn mark_conflicts(&self, order: &[usize], conflicts: &mut [bool]) {
        for range in &self.rule.ranges {
            let Some(last) = range.clone().rfind(|&place| self.rule.first[order[place]]) else {
                continue;
            };
            (range.start..last).for_each(|place| conflicts[place] |= self.rule.later[order[place]]);
            conflicts[last] |= self.later.within(&(range.start..last)) > 0;
        }
    }
}
