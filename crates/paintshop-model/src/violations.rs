//! Counts the violations of a [`CarRule`](crate::CarRule) along one line, straight from their definition.
//! This is the checker's count, and no search uses it.

use std::ops::Range;

use crate::car_rule::{Condition, RuleData};

/// One line under a rule.
pub(crate) struct RuleOnLine<'a> {
    pub(crate) rule: &'a RuleData,
    /// The line's places.
    pub(crate) line: Range<usize>,
    /// The order in each place of the whole day.
    pub(crate) sources: &'a [usize],
}

impl RuleOnLine<'_> {
    fn group_at(&self, place: usize) -> Option<u32> {
        self.rule.groups[self.sources[place]]
    }

    /// The number of violations.
    pub(crate) fn violations(&self) -> u64 {
        self.history(&|_| true)
    }

    /// The violations that the places which are `is_locked` cause whatever stands in the others.
    pub(crate) fn history(&self, is_locked: &dyn Fn(usize) -> bool) -> u64 {
        let mut sum = 0;
        self.each(is_locked, &mut |_, violations| sum += violations as u64);
        sum
    }

    /// Calls `visit` with the places and the number of each violation that the `is_known` places cause. If all
    /// places are known, these are all the violations.
    pub(crate) fn each(
        &self,
        is_known: &dyn Fn(usize) -> bool,
        visit: &mut dyn FnMut(Range<usize>, usize),
    ) {
        let visit = &mut |places, violations| {
            if violations > 0 {
                visit(places, violations);
            }
        };
        match self.rule.condition {
            Condition::Count { at_least, at_most, in_any } => {
                self.counts((at_least, at_most.unwrap_or(usize::MAX)), in_any, is_known, visit);
            }
            Condition::MinRun(cars) => self.short_runs(cars, is_known, visit),
            Condition::Before(ref is_later) => {
                for group in 0..self.rule.group_count as u32 {
                    self.cars_ahead(group, is_later, is_known, visit);
                }
            }
            Condition::NoChange => self.changes(is_known, visit),
        }
    }

    /// For each place of the line and its end, how many places before it `count`.
    fn running_sums(&self, count: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut sums = vec![0];
        for place in self.line.clone() {
            sums.push(sums[sums.len() - 1] + usize::from(count(place)));
        }
        sums
    }

    fn counts(
        &self,
        (at_least, at_most): (usize, usize),
        in_any: Option<usize>,
        is_known: &dyn Fn(usize) -> bool,
        visit: &mut dyn FnMut(Range<usize>, usize),
    ) {
        let ranges = self.rule.ranges_on(&self.line);
        let unknown = self.running_sums(|place| !is_known(place));
        for group in 0..self.rule.group_count as u32 {
            let cars = self.running_sums(|at| self.group_at(at) == Some(group) && is_known(at));
            for range in &ranges {
                let length = in_any.unwrap_or(range.len());
                for end in range.start + length..=range.end {
                    let within = |sums: &[usize]| {
                        sums[end - self.line.start] - sums[end - length - self.line.start]
                    };
                    let too_many = within(&cars).saturating_sub(at_most);
                    let too_few = at_least.saturating_sub(within(&cars) + within(&unknown));
                    visit(end - length..end, too_many + too_few);
                }
            }
        }
    }

    fn short_runs(
        &self,
        least: usize,
        is_known: &dyn Fn(usize) -> bool,
        visit: &mut dyn FnMut(Range<usize>, usize),
    ) {
        let places = Vec::from_iter(self.line.clone());
        let mut totals = std::collections::HashMap::<u32, usize>::new();
        for group in places.iter().filter_map(|&place| self.group_at(place)) {
            *totals.entry(group).or_default() += 1;
        }
        for run in places.chunk_by(|&a, &b| self.group_at(a) == self.group_at(b)) {
            let (start, end) = (run[0], run[0] + run.len());
            // A run can grow unless the cars beside it are known too.
            let mut with_neighbors =
                start.saturating_sub(1).max(self.line.start)..(end + 1).min(self.line.end);
            if let Some(group) = self.group_at(start)
                && with_neighbors.all(is_known)
            {
                visit(start..end, least.min(totals[&group]).saturating_sub(run.len()));
            }
        }
    }

    fn cars_ahead(
        &self,
        group: u32,
        is_later: &[bool],
        is_known: &dyn Fn(usize) -> bool,
        visit: &mut dyn FnMut(Range<usize>, usize),
    ) {
        for range in self.rule.ranges_on(&self.line) {
            // A car of the group that can still move comes no sooner than the first place that is not known.
            let first_unknown = range.clone().find(|&place| !is_known(place));
            let firsts = range.clone().filter(|&place| self.group_at(place) == Some(group));
            let soonest =
                firsts.filter_map(|at| if is_known(at) { Some(at) } else { first_unknown });
            for place in range.start..soonest.max().unwrap_or(0) {
                let is_other = is_later[self.sources[place]] && self.group_at(place) != Some(group);
                visit(place..place + 1, usize::from(is_other && is_known(place)));
            }
        }
    }

    fn changes(
        &self,
        is_known: &dyn Fn(usize) -> bool,
        visit: &mut dyn FnMut(Range<usize>, usize),
    ) {
        let mut last = None;
        for place in self.line.clone() {
            if !is_known(place) {
                last = None;
            } else if let Some(group) = self.group_at(place) {
                visit(place..place + 1, usize::from(last.is_some_and(|last| last != group)));
                last = Some(group);
            }
        }
    }
}
