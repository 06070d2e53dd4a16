//! The permutation flow shop: every job visits the machines in one order.
//!
//! A job ends on a machine at max(its end on the machine before, the end of the job before) + its time
//! there. With those ends known from the front of the order and from its back, the makespans of all
//! places for one more job take a single pass (Taillard 1990, doi:10.1016/0377-2217(90)90090-X).

use rand::{Rng, RngExt};
use search_core::{Budget, Stream};

#[derive(Clone, Debug)]
pub(crate) struct FlowShop {
    pub(crate) machines: usize,
    /// Job after job; none is negative.
    pub(crate) times: Vec<i64>,
}

impl FlowShop {
    pub(crate) fn job_count(&self) -> usize {
        self.times.len() / self.machines
    }

    #[inline]
    pub(crate) fn job(&self, job: usize) -> &[i64] {
        &self.times[job * self.machines..][..self.machines]
    }

    /// Moves on the time at which each machine is free, by one more job.
    pub(crate) fn append(&self, free: &mut [i64], job: usize) {
        let mut ready = 0;
        for (free, time) in free.iter_mut().zip(self.job(job)) {
            ready = ready.max(*free) + time;
            *free = ready;
        }
    }

    pub(crate) fn makespan(&self, jobs: &[usize]) -> i64 {
        let mut free = vec![0; self.machines];
        jobs.iter().for_each(|&job| self.append(&mut free, job));
        free[self.machines - 1]
    }

    /// The [`job_distance`] of `after` behind `before`.
    pub(crate) fn distance(&self, before: usize, after: usize) -> f64 {
        let times = |job: usize| self.job(job).iter().map(|&time| time as f64);
        job_distance(times(before), times(after))
    }

    /// The same in a round trip of the jobs, as cities from 1, through a city 0 that is no distance from any.
    pub(crate) fn tour_distance(&self, from: usize, to: usize) -> f64 {
        if from == to || from.min(to) == 0 { 0.0 } else { self.distance(from - 1, to - 1) }
    }

    /// Nawaz, Enscore and Ham 1983: the longest job first, each into its best place. Once the budget
    /// halts, the rest go to the end.
    pub(crate) fn neh(&self, budget: &Budget) -> Vec<usize> {
        let mut jobs: Vec<usize> = (0..self.job_count()).collect();
        jobs.sort_by_cached_key(|&job| -self.job(job).iter().sum::<i64>());
        let mut partial = Insertions::new(self, Vec::new());
        for job in jobs {
            let mut place = partial.order.len();
            if budget.halted().is_none() {
                place = partial.makespans(job).zip(0..).min().map_or(place, |(_, best)| best);
            }
            partial.order.insert(place, job);
        }
        partial.order
    }
}

/// How badly a job with the times `after` fits behind one with the times `before`: Stinson and Smith's
/// sum of the absolute residuals with the negative ones doubled, as we read its name in Goh et al.,
/// section 4.2. A residual is the first job's time on a machine minus the second's on the machine before.
pub fn job_distance(before: impl Iterator<Item = f64>, after: impl Iterator<Item = f64>) -> f64 {
    let residuals = before.skip(1).zip(after).map(|(own, next)| own - next);
    residuals.fold(0.0, |sum, residual| sum + residual.max(-2.0 * residual))
}

/// An order of jobs that evaluates all places for one more in the time of three makespans (Taillard 1990).
pub(crate) struct Insertions<'a> {
    shop: &'a FlowShop,
    pub(crate) order: Vec<usize>,
    /// For each place and machine: the time that the jobs from there on still take.
    tails: Vec<i64>,
    free: Vec<i64>,
}

impl<'a> Insertions<'a> {
    pub(crate) fn new(shop: &'a FlowShop, order: Vec<usize>) -> Self {
        Self { shop, order, tails: Vec::new(), free: Vec::new() }
    }

    /// Moves a random job to the best of all other places, if that costs at most `threshold`.
    /// Returns the change in the makespan.
    pub(crate) fn reinsert(&mut self, threshold: i64, random: &mut Stream) -> i64 {
        let from = random.random_range(0..self.order.len());
        let job = self.order.remove(from);
        // A place ranks by its makespan. Many tie, so a random number comes second.
        let mut present = 0;
        let mut best = (i64::MAX, 0, from);
        for (place, makespan) in self.makespans(job).enumerate() {
            if place == from {
                present = makespan;
            } else if makespan <= best.0 {
                best = best.min((makespan, random.next_u32(), place));
            }
        }
        let (least, _, best_place) = best;
        let cost = least - present;
        let (cost, place) = if cost <= threshold { (cost, best_place) } else { (0, from) };
        self.order.insert(place, job);
        cost
    }

    /// The makespan with `job` before each job of the order, and after the last.
    fn makespans(&mut self, job: usize) -> impl Iterator<Item = i64> {
        let Self { shop, ref order, ref mut tails, ref mut free } = *self;
        let machines = shop.machines;
        // From the back: how long the jobs from each place on take, once each machine is free for them.
        tails.clear();
        tails.resize((order.len() + 1) * machines, 0);
        for (place, &other) in order.iter().enumerate().rev() {
            let (tail, next) = tails[place * machines..][..2 * machines].split_at_mut(machines);
            let mut rest = 0;
            for ((tail, next), time) in tail.iter_mut().zip(next).zip(shop.job(other)).rev() {
                rest = rest.max(*next) + time;
                *tail = rest;
            }
        }
        // From the front: the makespan is the latest, over the machines, of the job's end plus the tail.
        free.clear();
        free.resize(machines, 0);
        tails.chunks(machines).enumerate().map(move |(place, tail)| {
            let mut ready = 0;
            let mut makespan = 0;
            for ((free, time), tail) in free.iter().zip(shop.job(job)).zip(tail) {
                ready = ready.max(*free) + time;
                makespan = makespan.max(ready + tail);
            }
            if let Some(&other) = order.get(place) {
                shop.append(free, other);
            }
            makespan
        })
    }
}
