//! The windows' part in the bound. Each count limit is a constraint with a least count, so it lowers the cost
//! of every car of its quota on its side.
//!
//! The count limits cut a quota's cars into *sections*, within which all cars pay the same. A quota with
//! k count limits has k + 1 sections, and one more for the cars that are left out of its running count.

use search_core::internal::Jagged;

use crate::auto::lattice::{Lattice, Node};
use crate::auto::problem::Problem;
use crate::auto::windows::counts::CountLimit;

pub(super) struct CountLimits {
    /// Those of each quota, along the line.
    of_quota: Jagged<CountLimit>,
    /// The rows of `of_quota`; 0 without windows.
    quotas: usize,
    /// The section of each node of the whole lattice.
    sections: Vec<u32>,
}

impl CountLimits {
    pub(super) fn new(problem: &Problem, whole: &Lattice) -> Self {
        let (Some(windows), instance) = (&problem.windows, problem.instance) else {
            let of_quota = Jagged::from_pairs(0, std::iter::empty());
            return Self { of_quota, quotas: 0, sections: Vec::new() };
        };
        let mut all = Vec::new();
        for model in instance.models() {
            let cars = instance.cars_of(model);
            for quota in instance.quotas_of(model) {
                let limits = windows.count_limits(quota, [cars[0], cars[cars.len() - 1]]);
                all.extend(limits.into_iter().map(|limit| (quota, limit)));
            }
        }
        let quotas = problem.demand.len();
        let of_quota = Jagged::from_pairs(quotas, all.into_iter());
        let section = |node: &Node| {
            let (quota, own) = (node.quota as usize, &of_quota[node.quota as usize]);
            let passed = match windows.forced[node.car as usize] {
                None => own.partition_point(|limit| limit.gap <= node.car),
                Some(_) => own.len() + 1,
            };
            (of_quota.range(quota).start + 2 * quota + passed) as u32
        };
        Self { sections: whole.nodes.iter().map(section).collect(), of_quota, quotas }
    }

    pub(super) fn all(&self) -> &[CountLimit] {
        self.of_quota.items()
    }

    /// Each quota's count limits, with the index of its first count limit and of its first section.
    fn by_quota(&self) -> impl Iterator<Item = (&[CountLimit], usize, usize)> {
        (0..self.quotas).map(|quota| {
            let first = self.of_quota.range(quota).start;
            (&self.of_quota[quota], first, first + 2 * quota)
        })
    }

    /// The most multipliers of count limits that one car can pay.
    pub(super) fn most_per_car(&self) -> usize {
        self.by_quota().map(|(own, ..)| own.len()).max().unwrap_or(0)
    }

    #[inline]
    pub(super) fn section(&self, node: &Node) -> usize {
        self.sections[node.origin as usize] as usize
    }

    /// The cost of a car in each section, from the multipliers of the quotas and of the count limits.
    pub(super) fn costs<T>(&self, of_quotas: &[T], of_limits: &[T], costs: &mut Vec<T>)
    where
        T: Copy + std::ops::Add<Output = T> + std::ops::Sub<Output = T>,
    {
        costs.clear();
        for ((own, first, _), &base) in self.by_quota().zip(of_quotas) {
            let own = own.iter().zip(&of_limits[first..]);
            // The first section lies before every limit. Each limit that is passed then stops or starts to count.
            let ahead = own.clone().filter(|(limit, _)| limit.counts_before);
            let mut cost = ahead.fold(base, |sum, (_, &one)| sum + one);
            costs.push(cost);
            for (limit, &multiplier) in own {
                cost = if limit.counts_before { cost - multiplier } else { cost + multiplier };
                costs.push(cost);
            }
            costs.push(base);
        }
    }

    /// Writes what a path counts at each count limit.
    pub(super) fn count<'a>(&self, path: impl Iterator<Item = &'a Node>, counts: &mut [i32]) {
        let mut cars = vec![0; self.all().len() + 2 * self.quotas];
        path.for_each(|node| cars[self.section(node)] += 1);
        for (own, first, section) in self.by_quota() {
            let total: i32 = cars[section..=section + own.len()].iter().sum();
            let mut before = 0;
            for (at, limit) in own.iter().enumerate() {
                before += cars[section + at];
                counts[first + at] = if limit.counts_before { before } else { total - before };
            }
        }
    }
}
