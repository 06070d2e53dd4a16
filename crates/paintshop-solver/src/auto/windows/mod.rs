//! The orders' windows, in the forms that the search and the bound read.
//!
//! An *order group* is the orders of one quota that have the same window. A coloring is valid if every
//! order can be assigned to a place of its quota within its window. `counts` has what that demands of a
//! quota's running count, and `matching` finds such an assignment or shows that there is none.

pub(super) mod counts;
pub(super) mod matching;

use std::ops::Range;

use paintshop_model::{Color, Instance};
use search_core::internal::Jagged;

/// The orders of one quota that have the same window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct OrderGroup {
    /// The first and the last car of their model that they may take.
    pub(super) first: u32,
    pub(super) last: u32,
    pub(super) orders: u32,
}

impl OrderGroup {
    #[inline]
    pub(super) fn covers(self, car: usize) -> bool {
        (self.first..=self.last).contains(&(car as u32))
    }
}

pub(super) struct Windows {
    /// For each order, the places that it may take, as indices into the cars of its model.
    pub(super) ranges: Vec<Range<u32>>,
    /// The quota of each order.
    pub(super) quotas: Vec<u32>,
    /// The groups of each quota, by their first car and then their last.
    pub(super) groups: Jagged<OrderGroup>,
    /// For each group, the last car that it or an earlier group of its quota may take.
    latest_ends: Vec<u32>,
    /// For each car, the quota of an order that has no other place, if there is one.
    pub(super) forced: Vec<Option<u32>>,
    /// For each quota, the first and the last cars of its other orders, each list by itself in order.
    pub(super) firsts: Jagged<u32>,
    pub(super) lasts: Jagged<u32>,
}

impl Windows {
    /// None if every order may take any place of its model, or else has a place whose color `is_fixed`
    /// to its own.
    pub(super) fn of(
        instance: &Instance,
        windows: &[Range<usize>],
        is_fixed: impl Fn(usize, Color) -> bool,
    ) -> Option<Self> {
        let given = instance.given_colors()?;
        let (mut ranges, mut quotas, mut singles) = (Vec::new(), Vec::new(), Vec::new());
        let mut binds = false;
        // Narrow each window to the places of its model. Each order starts as a group of its own.
        for (order, (&model, window)) in instance.sequence().iter().zip(windows).enumerate() {
            let places = instance.cars_of(model);
            let index = |car: usize| places.partition_point(|&place| (place as usize) < car);
            let range = index(window.start)..index(window.end).max(index(window.start));
            let quota = instance.quota(model, given[order])?;
            binds |= range.len() < places.len()
                && !(is_fixed(order, given[order]) && window.contains(&order));
            if let (Some(&first), Some(&last)) =
                (places[range.clone()].first(), places[range.clone()].last())
            {
                singles.push((quota, OrderGroup { first, last, orders: 1 }));
            }
            ranges.push(range.start as u32..range.end as u32);
            quotas.push(quota as u32);
        }
        if !binds {
            return None;
        }

        // Join the equal ones.
        let count = instance.quotas().len();
        singles.sort_unstable();
        let join = |same: &[(usize, OrderGroup)]| {
            (same[0].0, OrderGroup { orders: same.len() as u32, ..same[0].1 })
        };
        let groups = Jagged::from_pairs(count, singles.chunk_by(|a, b| a == b).map(join));
        let mut latest_ends = Vec::new();
        for quota in 0..count {
            let mut latest = 0;
            for group in &groups[quota] {
                latest = group.last.max(latest);
                latest_ends.push(latest);
            }
        }

        // An order with one place decides that place's color. The others count in `firsts` and `lasts`.
        let mut forced = vec![None; instance.car_count()];
        for (quota, own) in singles.extract_if(.., |(_, own)| own.first == own.last) {
            forced[own.first as usize] = Some(quota as u32);
        }
        let firsts =
            Jagged::from_pairs(count, singles.iter().map(|&(quota, own)| (quota, own.first)));
        singles.sort_unstable_by_key(|&(quota, own)| (quota, own.last));
        let lasts =
            Jagged::from_pairs(count, singles.iter().map(|&(quota, own)| (quota, own.last)));
        Some(Self { ranges, quotas, groups, latest_ends, forced, firsts, lasts })
    }

    /// Whether some order of a quota can take a car.
    pub(super) fn allow(&self, quota: usize, car: usize) -> bool {
        self.forced[car].is_none_or(|only| only as usize == quota)
            && !self.groups_at(quota, car).is_empty()
    }

    /// The groups of a quota that can take a car, from the first to the last that does. Those between
    /// them do too, unless one window lies inside another.
    pub(super) fn groups_at(&self, quota: usize, car: usize) -> Range<usize> {
        let all = self.groups.range(quota);
        let start =
            self.latest_ends[all.clone()].partition_point(|&latest| (latest as usize) < car);
        let end = self.groups[quota].partition_point(|group| group.first as usize <= car);
        all.start + start.min(end)..all.start + end
    }

    /// The share of its model's places that an order may take, on average.
    pub(super) fn coverage(&self, instance: &Instance) -> f64 {
        let share = |(range, &model): (&Range<u32>, _)| {
            range.len() as f64 / instance.cars_of(model).len() as f64
        };
        self.ranges.iter().zip(instance.sequence()).map(share).sum::<f64>()
            / self.ranges.len() as f64
    }

    /// Whether a quota has a window that lies inside another.
    pub(super) fn is_nested(&self, quota: usize) -> bool {
        self.groups[quota].windows(2).any(|pair| pair[1].last < pair[0].last)
    }
}
