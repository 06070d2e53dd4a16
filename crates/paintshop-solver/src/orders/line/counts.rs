//! A rule on counts of any kind, evaluated from running sums in the windows that a move changes.

use sequence_moves::{Move, Segment};

use super::sums::Sums;
use crate::orders::count_rule::CountRule;

pub(super) struct Counter<'a> {
    pub(super) rule: &'a CountRule,
    sums: Sums,
    pub(super) violations: i64,
    /// What the move that was evaluated last would add.
    pending: i64,
}

impl<'a> Counter<'a> {
    pub(super) fn new(rule: &'a CountRule, order: &[usize]) -> Self {
        let sums = Sums::new(&rule.has, order);
        let windows = rule.windows.touching(0..order.len(), 0);
        let violations = windows.map(|(_, window)| rule.violations(sums.within(&window))).sum();
        Self { rule, sums, violations, pending: 0 }
    }

    /// How many violations a move adds. Once that is sure to be more than `most`, it may return any number above it.
    #[inline(always)]
    pub(super) fn added(&mut self, step: &Move, order: &[usize], most: i64) -> i64 {
        let [a, _, c, _] = step.cuts;
        self.pending = if step.is_swap() {
            match i32::from(self.rule.has[order[c]]) - i32::from(self.rule.has[order[a]]) {
                0 => 0,
                gain => self.added_at(a, c, gain) + self.added_at(c, a, -gain),
            }
        } else if let Some(length) = self.rule.windows.sliding_length(order.len()) {
            self.added_across_cuts(step, length, order.len())
        } else {
            self.added_in_changed_windows(step, most)
        };
        self.pending
    }

    /// What `gain` more cars add in the windows that have a `place` and lack the `other`.
    #[inline(always)]
    fn added_at(&self, place: usize, other: usize, gain: i32) -> i64 {
        let mut added = 0;
        for (_, window) in self.rule.windows.touching(place..place + 1, 0) {
            let count = self.sums.within(&window);
            let new_count = if window.contains(&other) { count } else { count + gain };
            added += self.rule.violations(new_count) - self.rule.violations(count);
        }
        added
    }

    /// If the windows slide along the whole line, those within a segment only move with it.
    fn added_across_cuts(&self, step: &Move, length: usize, cars: usize) -> i64 {
        let across = |segments: [Segment; 3], is_after: bool| {
            let (mut cut, mut next_start, mut sum) = (step.cuts[0], 0, 0);
            for passed in [0, segments[0].len(), segments[1].len(), segments[2].len()] {
                cut += passed;
                let starts =
                    next_start.max((cut + 1).saturating_sub(length))..cut.min(cars + 1 - length);
                next_start = next_start.max(starts.end);
                for window in starts.map(|start| start..start + length) {
                    let count = if is_after {
                        self.sums.within_after(step, &window)
                    } else {
                        self.sums.within(&window)
                    };
                    sum += self.rule.violations(count);
                }
            }
            sum
        };
        across(step.after(), true)
            - if self.violations > 0 { across(step.before(), false) } else { 0 }
    }

    fn added_in_changed_windows(&self, step: &Move, most: i64) -> i64 {
        let (mut added, mut next) = (0, 0);
        // The violations in the windows that are not yet visited, which are all that can still be gained.
        let mut unvisited = self.violations;
        // Blocks follow each other, so one's end is usually the next one's start.
        let (mut last_cut, mut last_sum) = (0, 0);
        for places in step.changed().into_iter().filter(|places| !places.is_empty()) {
            for (number, window) in self.rule.windows.touching(places, next) {
                let old = self.rule.violations(self.sums.within(&window));
                let before = if window.start == last_cut {
                    last_sum
                } else {
                    self.sums.at_after(step, window.start)
                };
                (last_cut, last_sum) = (window.end, self.sums.at_after(step, window.end));
                added += self.rule.violations(last_sum - before) - old;
                (next, unvisited) = (number + 1, unvisited - old);
                if added - unvisited > most {
                    return added - unvisited;
                }
            }
        }
        added
    }

    /// Follows the move that was evaluated last, which has led to this `order`.
    #[inline]
    pub(super) fn follow(&mut self, step: &Move, order: &[usize]) {
        let [a, _, c, _] = step.cuts;
        if !step.is_swap() || self.rule.has[order[a]] != self.rule.has[order[c]] {
            self.sums.follow(&self.rule.has, order, step);
            self.violations += self.pending;
        }
    }

    /// Marks the places whose cars could mend a violated window by leaving it.
    pub(super) fn mark_conflicts(&self, order: &[usize], conflicts: &mut [bool]) {
        let mut marked_until = 0;
        for (_, window) in self.rule.windows.touching(0..order.len(), 0) {
            let count = self.sums.within(&window);
            if self.rule.violations(count) > 0 {
                for place in window.start.max(marked_until)..window.end {
                    conflicts[place] |= self.rule.has[order[place]] == (count > self.rule.at_most);
                }
                marked_until = window.end;
            }
        }
    }
}
