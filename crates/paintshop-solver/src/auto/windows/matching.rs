//! Assigns a model's orders to its places, whatever their colors. This is a matching in a convex
//! bipartite graph (Glover 1967, doi:10.1002/nav.3800140304).

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;

use paintshop_model::Instance;

use super::Windows;
use crate::Impossible;

const VACANT: u32 = u32::MAX;

impl Windows {
    /// Gives each of the `places` the order whose window closes first, and leaves it vacant if none is
    /// open. No other way assigns more. Returns the orders that are left out.
    fn assign_by_deadline(
        &self,
        orders: &[u32],
        places: impl Iterator<Item = usize>,
        order_at: &mut [u32],
    ) -> Vec<u32> {
        let range = |order: u32| &self.ranges[order as usize];
        let mut waiting = orders.to_vec();
        waiting.sort_by_key(|&order| Reverse(range(order).start));
        let (mut open, mut left_out) = (BinaryHeap::new(), Vec::new());
        for place in places {
            while let Some(order) = waiting.pop_if(|order| range(*order).start as usize <= place) {
                open.push(Reverse((range(order).end, order)));
            }
            while let Some(Reverse((end, order))) = open.pop() {
                if place < end as usize {
                    order_at[place] = order;
                    break;
                }
                left_out.push(order);
            }
        }
        left_out.extend(open.into_iter().map(|Reverse((_, order))| order).chain(waiting));
        left_out
    }

    /// Assigns one more order by the shortest chain of displacements that ends in a vacant place. If there
    /// is none, the error is the places that were searched, which are too few for their orders and this.
    fn augment(
        &self,
        order: u32,
        order_at: &mut [u32],
        pushed_from: &mut [usize],
    ) -> Result<(), Range<usize>> {
        let start = self.ranges[order as usize].start as usize;
        // Each order that is met stands in a searched place, so those places stay contiguous.
        let (mut searched, mut queue) = (start..start, VecDeque::from([(order, usize::MAX)]));
        while let Some((next, from)) = queue.pop_front() {
            let range = &self.ranges[next as usize];
            let wider =
                searched.start.min(range.start as usize)..searched.end.max(range.end as usize);
            for mut place in (searched.end..wider.end).chain((wider.start..searched.start).rev()) {
                pushed_from[place] = from;
                if order_at[place] != VACANT {
                    queue.push_back((order_at[place], place));
                    continue;
                }
                while pushed_from[place] != usize::MAX {
                    order_at[place] = order_at[pushed_from[place]];
                    place = pushed_from[place];
                }
                order_at[place] = order;
                return Ok(());
            }
            searched = wider;
        }
        Err(searched)
    }

    /// The quota of each car in an assignment that keeps every window, and that keeps most of the `wanted`
    /// quotas. If there is no such assignment, the error names orders that collide.
    pub(in crate::auto) fn repair(
        &self,
        instance: &Instance,
        wanted: &[u32],
    ) -> Result<Vec<u32>, Impossible> {
        let mut repaired = wanted.to_vec();
        for cars in instance.models().map(|model| instance.cars_of(model)) {
            let (mut order_at, mut pushed_from) = (vec![VACANT; cars.len()], vec![0; cars.len()]);
            let (mut orders, mut places) = (cars.to_vec(), Vec::from_iter(0..cars.len()));
            orders.sort_by_key(|&order| self.quotas[order as usize]);
            places.sort_by_key(|&place| wanted[cars[place] as usize]);
            // Each quota first takes the places that want it.
            let mut left_out = Vec::new();
            for own in orders.chunk_by(|&a, &b| self.quotas[a as usize] == self.quotas[b as usize])
            {
                let until = |quota: u32| {
                    places.partition_point(|&place| wanted[cars[place] as usize] < quota)
                };
                let quota = self.quotas[own[0] as usize];
                let places = places[until(quota)..until(quota + 1)].iter().copied();
                left_out.extend(self.assign_by_deadline(own, places, &mut order_at));
            }
            // The orders that are left out then displace others, of any color.
            for order in left_out {
                self.augment(order, &mut order_at, &mut pushed_from).map_err(|places| {
                    let orders = order_at[places].iter().chain([&order]);
                    let mut orders: Vec<usize> = orders.map(|&order| order as usize + 1).collect();
                    orders.sort_unstable();
                    Impossible::Collision { orders }
                })?;
            }
            for (&car, order) in cars.iter().zip(order_at) {
                repaired[car as usize] = self.quotas[order as usize];
            }
        }
        Ok(repaired)
    }
}
