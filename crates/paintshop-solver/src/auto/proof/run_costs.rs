//! The cheapest start of a run once it pays for its length, in a time that does not grow with the day.
//!
//! With a cost c after every L cars, the run from start s to car i has the value
//!
//! term(s) + c · ⌊(i − s) / L⌋.
//!
//! The starts fall into groups of L with equally many such costs, which end at the cars i, i − L, i − 2L
//! and so on. A group's least term is known when its last car is swept, and the group comes up again
//! every L cars, at c more. So each remainder of i by L has a queue of the groups that can still
//! win. The oldest group may reach back further than a run may start; the least term of all allowed
//! starts stands in for it.

use std::collections::VecDeque;

use crate::auto::problem::{PeriodicCost, Problem};

/// A start's term, and its car.
pub(super) type Start = (i64, u32);

/// The queues of groups, by color and by remainder. Each group is given by its best start.
pub(super) struct PeriodicCosts {
    cars: usize,
    cost: i64,
    /// A color that has too few cars for such a cost has none.
    groups: Vec<Vec<VecDeque<Start>>>,
}

impl PeriodicCosts {
    /// None if the problem has no periodic cost. `scale` is that of the fixed point.
    pub(super) fn of(problem: &Problem, scale: i64) -> Option<Self> {
        let PeriodicCost { cars, cost } = problem.periodic?;
        let queues =
            |&demand: &u32| vec![VecDeque::new(); if demand as usize > cars { cars } else { 0 }];
        Some(Self {
            cars,
            cost: scale * cost,
            groups: problem.color_demand.iter().map(queues).collect(),
        })
    }

    /// Forgets the last sweep.
    pub(super) fn clear(&mut self) {
        self.groups.iter_mut().flatten().for_each(VecDeque::clear);
    }

    /// The least value of a run of `color` up to `car`, with its start. `starts` are the allowed ones
    /// that can still win, in order, so their terms rise and the last is `car` itself.
    #[inline]
    pub(super) fn cheapest(&mut self, color: u32, starts: &[Start], car: usize) -> Start {
        let (cars, cost) = (self.cars, self.cost);
        let paid =
            |(term, start): Start| (term + cost * ((car - start as usize) / cars) as i64, start);
        let Some(groups) = self.groups[color as usize].get_mut(car % cars) else {
            return paid(starts[0]);
        };
        let recent = &starts[starts.len().saturating_sub(cars)..];
        let newest = recent[recent.partition_point(|start| start.1 as usize + cars <= car)];
        while groups.back().is_some_and(|&group| paid(group).0 > newest.0) {
            groups.pop_back();
        }
        groups.push_back(newest);
        // A start before the first of `starts` is not allowed, or has lost to a later one.
        while groups[0].1 < starts[0].1 {
            groups.pop_front();
        }
        let best = paid(starts[0]).min(paid(groups[0]));
        debug_assert!(
            starts.len() > 200 || starts.iter().map(|&own| paid(own).0).min() == Some(best.0)
        );
        best
    }
}
