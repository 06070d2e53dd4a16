//! Counts the violations of a plant's own rules car by car, as the booth is filled from its first place.
//! Each branch gives in the end what the function for its `Condition` in `paintshop-model/src/violations.rs` counts.

use std::collections::VecDeque;

use paintshop_model::Condition;

use crate::line::{CountedRule, Line};

#[derive(Clone, Default)]
pub(crate) struct Counters {
    /// For each rule, the violations that no later car can undo.
    pub(crate) violations: Vec<u64>,
    /// What each rule must remember, one rule after another.
    memory: Vec<u32>,
    /// The last orders, the latest first, as far back as any rule counts.
    recent: VecDeque<u32>,
}

impl CountedRule<'_> {
    /// How many numbers it must remember: one for each group, or the last group and the length of its run.
    fn memory_size(&self) -> usize {
        match self.data.condition {
            Condition::MinRun(_) | Condition::NoChange => 2,
            _ => self.data.group_count,
        }
    }

    /// How many places in a row it counts together.
    pub(crate) fn span(&self) -> usize {
        match self.data.condition {
            Condition::Count { in_any: Some(places), .. } => places,
            _ => 0,
        }
    }

    fn group(&self, order: usize) -> Option<usize> {
        self.data.groups[order].map(|group| group as usize)
    }

    /// The violations that become certain when `order` takes `place`.
    fn count(
        &self,
        memory: &mut [u32],
        recent: &VecDeque<u32>,
        place: usize,
        order: usize,
    ) -> usize {
        let range = self.ranges.get(self.ranges.partition_point(|range| range.end <= place));
        let Some(range) = range.filter(|range| range.start <= place) else { return 0 };
        let (group, is_last) = (self.group(order), place + 1 == range.end);
        let violations = match self.data.condition {
            Condition::Count { at_least, at_most, in_any: Some(places) } => {
                let counted = place + 1 - range.start;
                if counted > places
                    && let Some(leaving) = self.group(recent[places - 1] as usize)
                {
                    memory[leaving] -= 1;
                }
                if let Some(group) = group {
                    memory[group] += 1;
                }
                let too_many = |cars: usize| cars.saturating_sub(at_most.unwrap_or(usize::MAX));
                let outside =
                    |&cars: &u32| too_many(cars as usize) + at_least.saturating_sub(cars as usize);
                if counted >= places { memory.iter().map(outside).sum() } else { 0 }
            }
            Condition::Count { at_least, at_most, in_any: None } => {
                let is_too_many = group.is_some_and(|group| {
                    memory[group] += 1;
                    at_most.is_some_and(|most| memory[group] as usize > most)
                });
                let too_few = memory.iter().map(|&cars| at_least.saturating_sub(cars as usize));
                usize::from(is_too_many) + if is_last { too_few.sum() } else { 0 }
            }
            Condition::Before(ref is_later) => {
                // Each group remembers the cars that are ahead of its next one, if it has another.
                let ahead = group.map_or(0, |group| memory[group]);
                memory.iter_mut().for_each(|cars| *cars += u32::from(is_later[order]));
                if let Some(group) = group {
                    memory[group] = 0;
                }
                ahead as usize
            }
            Condition::MinRun(least) => self.count_short_runs(memory, least, group, is_last),
            Condition::NoChange => group.map_or(0, |group| {
                let is_change = memory[1] > 0 && memory[0] != group as u32;
                memory.copy_from_slice(&[group as u32, 1]);
                usize::from(is_change)
            }),
            _ => unreachable!("the model has no other condition"),
        };
        if is_last {
            memory.fill(0);
        }
        violations
    }

    fn count_short_runs(
        &self,
        memory: &mut [u32],
        least: usize,
        group: Option<usize>,
        is_last: bool,
    ) -> usize {
        let missing = |memory: &[u32]| match memory[1] {
            0 => 0,
            run => least
                .min(self.group_sizes[memory[0] as usize] as usize)
                .saturating_sub(run as usize),
        };
        let mut violations = 0;
        if group != Some(memory[0] as usize) {
            violations = missing(memory);
            memory.fill(0);
        }
        if let Some(group) = group {
            memory[0] = group as u32;
            memory[1] += u32::from(memory[1] == 0 || (memory[1] as usize) < least);
        }
        violations + if is_last { missing(memory) } else { 0 }
    }
}

impl Counters {
    pub(crate) fn new(line: &Line) -> Self {
        let history = line.rules.iter().map(CountedRule::span).max().unwrap_or(0);
        Self {
            violations: vec![0; line.rules.len()],
            memory: vec![0; line.rules.iter().map(CountedRule::memory_size).sum()],
            recent: vec![0; history.min(line.cars)].into(),
        }
    }

    /// Becomes a copy of `other`, without allocating.
    #[inline]
    pub(crate) fn copy_from(&mut self, other: &Self) {
        if !other.violations.is_empty() {
            self.violations.clone_from(&other.violations);
            self.memory.clone_from(&other.memory);
            self.recent.clone_from(&other.recent);
        }
    }

    /// Counts the order that takes the next place, and returns what its violations cost.
    pub(crate) fn count(&mut self, line: &Line, place: usize, order: usize) -> u64 {
        let (mut cost, mut start) = (0, 0);
        for (rule, total) in line.rules.iter().zip(&mut self.violations) {
            let memory = &mut self.memory[start..start + rule.memory_size()];
            start += memory.len();
            let violations = rule.count(memory, &self.recent, place, order) as u64;
            *total += violations;
            cost += violations * rule.weight;
        }
        if self.recent.pop_back().is_some() {
            self.recent.push_front(order as u32);
        }
        cost
    }

    /// The bytes that it takes beside itself.
    pub(crate) fn heap_size(&self) -> usize {
        8 * self.violations.len() + 4 * (self.memory.len() + self.recent.len())
    }

    /// Appends numbers that are equal for two states only if the rules will treat their next cars alike.
    pub(crate) fn describe(&self, line: &Line, key: &mut Vec<u32>) {
        key.extend(&self.memory);
        for (rule, &violations) in line.rules.iter().zip(&self.violations) {
            if rule.allowance < u64::MAX {
                key.extend([violations as u32, (violations >> 32) as u32]);
            }
            let counted = self.recent.iter().take(rule.span().saturating_sub(1));
            key.extend(counted.map(|&order| rule.data.groups[order as usize].unwrap_or(u32::MAX)));
        }
    }
}
