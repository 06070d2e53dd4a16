//! Limits on the number of some cars in each of many windows of places.

use std::ops::Range;
use std::sync::Arc;

use sequence_moves::SimpleRatio;

/// The windows of a rule. Both their starts and their ends ascend.
pub(super) struct Windows {
    pub(super) all: Vec<Range<u32>>,
    /// For each place and the line's end, the first window that ends after it.
    first_after: Vec<u32>,
    /// The ranges that the windows lie in, and their length if they slide along those.
    pub(super) ranges: Vec<Range<usize>>,
    pub(super) in_any: Option<usize>,
}

impl Windows {
    fn new(cars: usize, in_any: Option<usize>, mut ranges: Vec<Range<usize>>) -> Self {
        ranges.retain(|range| range.len() >= in_any.unwrap_or(0));
        let of_range = |range: &Range<usize>| {
            let length = in_any.unwrap_or(range.len());
            (range.start + length..=range.end).map(move |end| (end - length) as u32..end as u32)
        };
        let all = Vec::from_iter(ranges.iter().flat_map(of_range));
        let first_after =
            (0..=cars as u32).map(|place| all.partition_point(|own| own.end <= place) as u32);
        Self { first_after: first_after.collect(), all, ranges, in_any }
    }

    /// The windows that have one of these places, from the one with the number `from` on, each with its number.
    #[inline(always)]
    pub(super) fn touching(
        &self,
        places: Range<usize>,
        from: usize,
    ) -> impl Iterator<Item = (usize, Range<usize>)> {
        let first = from.max(self.first_after[places.start] as usize);
        let windows = self.all[first..].iter().map(|own| own.start as usize..own.end as usize);
        (first..).zip(windows).take_while(move |(_, own)| own.start < places.end)
    }

    /// The windows' length, if they are all that fit a line of so many `cars`.
    #[inline(always)]
    pub(super) fn sliding_length(&self, cars: usize) -> Option<usize> {
        self.in_any.filter(|&length| self.all.len() + length == cars + 1)
    }
}

/// One group of a rule on counts.
pub(super) struct CountRule {
    pub(super) term: usize,
    /// Whether each order is counted.
    pub(super) has: Vec<bool>,
    pub(super) at_least: i32,
    pub(super) at_most: i32,
    pub(super) windows: Arc<Windows>,
}

impl CountRule {
    /// A rule for each of the `groups`, which share their windows.
    pub(super) fn of_groups(
        term: usize,
        groups: impl Iterator<Item = Vec<bool>>,
        (at_least, at_most): (usize, Option<usize>),
        in_any: Option<usize>,
        ranges: Vec<Range<usize>>,
    ) -> Vec<Self> {
        let groups = Vec::from_iter(groups);
        let cars = groups.first().map_or(0, Vec::len);
        let windows = Arc::new(Windows::new(cars, in_any, ranges));
        let (at_least, at_most) =
            (at_least as i32, at_most.map_or(cars, |most| most.min(cars)) as i32);
        let rule = |has| Self { term, has, at_least, at_most, windows: windows.clone() };
        groups.into_iter().filter(|_| !windows.all.is_empty()).map(rule).collect()
    }

    /// The violations of a window with so many cars.
    #[inline(always)]
    pub(super) fn violations(&self, count: i32) -> i64 {
        ((count - self.at_most).max(0) + (self.at_least - count).max(0)).into()
    }

    /// The same limits as ratios 1/P and (P − 1)/P, if they can all be put so. At least N cars in P are at most
    /// P − N of the others.
    pub(super) fn simple_ratios(&self) -> Option<Vec<SimpleRatio>> {
        let length = self.windows.in_any? as i32;
        let limits = [(self.at_most, true), (length - self.at_least, false)];
        let ratio = |(most, is_counted): (i32, bool)| {
            (length > 1 && (most == 1 || most == length - 1)).then(|| SimpleRatio {
                allows_one: most == 1,
                history: vec![false; length as usize - 1],
                has: self.has.iter().map(|&has| has == is_counted).collect(),
            })
        };
        limits.into_iter().filter(|&(most, _)| most < length).map(ratio).collect()
    }
}
