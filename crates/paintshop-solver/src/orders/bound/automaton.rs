//! A rule on counts as a finite automaton that reads the cars one by one, and refuses those that break it.

use std::ops::Range;

use crate::orders::count_rule::CountRule;

/// What an automaton remembers.
#[derive(Clone, Copy, PartialEq)]
enum Memory {
    /// The cars so far in its range. It counts no further than `highest`.
    Count { at_least: usize, at_most: usize, highest: usize },
    /// For a ratio 1/P, the places that must still pass before the next car. This holds P.
    Wait(usize),
    /// For a ratio (P − 1)/P, the cars in a row so far. This holds P.
    Run(usize),
}

/// It starts anew in state 0 in each of its ranges, and has no state between them.
pub(super) struct Automaton {
    pub(super) term: usize,
    /// Whether each order is counted.
    pub(super) has: Vec<bool>,
    pub(super) ranges: Vec<Range<usize>>,
    memory: Memory,
}

impl Automaton {
    /// Automata that accept every sequence which keeps a rule. Those for a ratio other than 1/P and (P − 1)/P
    /// accept more: they count only windows that do not overlap, since all windows would need 2^P states.
    pub(super) fn of(rule: &CountRule) -> Vec<Self> {
        let mut ranges = rule.windows.ranges.clone();
        if let Some(length) = rule.windows.in_any {
            if let Some(ratios) = rule.simple_ratios() {
                let memory = |allows_one| {
                    if allows_one { Memory::Wait(length) } else { Memory::Run(length) }
                };
                let of_ratio = |own: sequence_moves::SimpleRatio| Self {
                    term: rule.term,
                    memory: memory(own.allows_one),
                    has: own.has,
                    ranges: ranges.clone(),
                };
                return ratios.into_iter().map(of_ratio).collect();
            }
            let blocks = |range: Range<usize>| {
                range.clone().step_by(length).map(move |at| at..range.end.min(at + length))
            };
            // A short last block lies within a window, so it has at most as many cars, but may have fewer.
            ranges = ranges
                .into_iter()
                .flat_map(blocks)
                .filter(|own| own.len() == length || rule.at_least == 0)
                .collect();
        }
        let (at_least, at_most) = (rule.at_least as usize, rule.at_most as usize);
        let longest = ranges.iter().map(Range::len).max().unwrap_or(0);
        let can_exceed = at_most < longest.min(rule.has.iter().filter(|&&has| has).count());
        let highest = if can_exceed { at_most } else { at_least.min(longest) };
        let memory = Memory::Count {
            at_least,
            at_most: if can_exceed { at_most } else { usize::MAX },
            highest,
        };
        Vec::from_iter((can_exceed || at_least > 0).then(|| Self {
            term: rule.term,
            has: rule.has.clone(),
            ranges,
            memory,
        }))
    }

    /// The places in its ranges.
    pub(super) fn places(&self) -> usize {
        self.ranges.iter().map(Range::len).sum()
    }

    pub(super) fn states(&self) -> usize {
        match self.memory {
            Memory::Count { highest, .. } => highest + 1,
            Memory::Wait(length) | Memory::Run(length) => length,
        }
    }

    /// The state after one more car, unless that breaks the rule. The car may be the last of its range.
    pub(super) fn next(&self, state: usize, has: bool, is_last: bool) -> Option<usize> {
        match self.memory {
            Memory::Count { at_least, at_most, highest } => {
                let count = state + usize::from(has);
                (count <= at_most && (!is_last || count >= at_least)).then_some(count.min(highest))
            }
            Memory::Wait(length) if has => (state == 0).then_some(length - 1),
            Memory::Wait(_) => Some(state.saturating_sub(1)),
            Memory::Run(length) if has => (state + 1 < length).then_some(state + 1),
            Memory::Run(_) => Some(0),
        }
    }
}
