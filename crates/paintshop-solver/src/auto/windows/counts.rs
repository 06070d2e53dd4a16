//! What the windows demand of each quota's running count.
//!
//! Up to any car, a quota must have at least as many cars as it has windows that have closed, and at
//! most as many as have opened. Where no window lies inside another, that is all that the windows ask,
//! and otherwise it is still necessary. An order with a single place is left out of the count.

use super::Windows;

/// The least and the most that a count can be.
#[derive(Clone, Copy)]
struct Span {
    least: i32,
    most: i32,
}

/// What a quota's running count allows at one of its nodes.
#[derive(Clone, Copy, Debug)]
pub(in crate::auto) struct CountBounds {
    pub(in crate::auto) may_take: bool,
    pub(in crate::auto) may_skip: bool,
    /// The fewest cars that the quota can have before this one, and after it.
    pub(in crate::auto) least_before: i32,
    pub(in crate::auto) least_after: i32,
}

/// A demand that a quota has at least so many cars on one side of a gap between two cars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::auto) struct CountLimit {
    /// The car after the gap.
    pub(in crate::auto) gap: u32,
    /// Whether it counts the cars before the gap, as a deadline does.
    pub(in crate::auto) counts_before: bool,
    pub(in crate::auto) cars: i32,
}

impl Windows {
    /// The count bounds at each of the `cars` that can take a quota's color, given whether each has a choice.
    /// None if the quota cannot keep its windows. One pass finds the counts that can be reached from the
    /// start of the line, and one those from which its end can be.
    pub(in crate::auto) fn count_bounds_at(
        &self,
        quota: usize,
        cars: &[(u32, bool)],
    ) -> Option<Vec<CountBounds>> {
        let (firsts, lasts) = (&self.firsts[quota], &self.lasts[quota]);
        let (total, mut opened, mut closed) = (firsts.len() as i32, 0, 0);
        // Forward: the count before each car, and after the last.
        let mut spans: Vec<Span> = Vec::with_capacity(cars.len() + 1);
        let mut span = Span { least: 0, most: 0 };
        for &(car, has_choice) in cars.iter().chain(&[(u32::MAX, true)]) {
            closed += lasts[closed..].iter().take_while(|&&last| last < car).count();
            opened += firsts[opened..].iter().take_while(|&&first| first <= car).count();
            span.least = span.least.max(closed as i32);
            spans.push(span);
            span.least += i32::from(!has_choice);
            span.most = (span.most + 1).min(opened as i32);
        }
        // Backward: keep the counts from which the end can be reached.
        let mut after = spans.pop().filter(|span| span.least <= span.most)?;
        let mut count_bounds = Vec::with_capacity(cars.len());
        for (&(_, has_choice), reached) in cars.iter().zip(spans).rev() {
            let meets = |taken: i32| {
                (reached.least + taken).max(after.least) <= (reached.most + taken).min(after.most)
            };
            let before = Span {
                least: reached.least.max(after.least - 1),
                most: reached.most.min(after.most - i32::from(!has_choice)),
            };
            if before.least > before.most {
                return None;
            }
            count_bounds.push(CountBounds {
                may_take: meets(1),
                may_skip: meets(0),
                least_before: before.least,
                least_after: total - after.most,
            });
            after = before;
        }
        count_bounds.reverse();
        Some(count_bounds)
    }

    /// A quota's count limits along the line. `ends` are the first and the last car of its model, where a
    /// count limit would say no more than the demand.
    pub(in crate::auto) fn count_limits(&self, quota: usize, ends: [u32; 2]) -> Vec<CountLimit> {
        let (firsts, lasts) = (&self.firsts[quota], &self.lasts[quota]);
        let closing = (0..lasts.len())
            .filter(|&at| lasts[at] < ends[1] && lasts.get(at + 1) != Some(&lasts[at]));
        let opening = (0..firsts.len())
            .filter(|&at| firsts[at] > ends[0] && (at == 0 || firsts[at - 1] < firsts[at]));
        let mut all: Vec<CountLimit> = closing
            .map(|at| CountLimit { gap: lasts[at] + 1, counts_before: true, cars: at as i32 + 1 })
            .chain(opening.map(|at| CountLimit {
                gap: firsts[at],
                counts_before: false,
                cars: (firsts.len() - at) as i32,
            }))
            .collect();
        all.sort_unstable();
        all
    }
}
