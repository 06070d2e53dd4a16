//! The permutation flow shop: every job visits the machines in one order.
//!
//! A job ends on a machine at max(its end on the machine before, the end of the job before) + its time
//! there. With those ends known from the front of the order and from its back, the makespans of all
//! places for one more job take a single pass (Taillard 1990, doi:10.1016/0377-2217(90)90090-X).

use rand::Rng;
use search_core::{Budget, Stream};

use super::Square;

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

    /// The [`misfit`] of `after` behind `before`.
    pub(crate) fn distance(&self, before: usize, after: usize) -> f64 {
        let times = |job: usize| self.job(job).iter().map(|&time| time as f64);
        misfit(times(before), times(after))
    }

    /// The jobs as a round trip from a city 0 that is no distance from any.
    pub(crate) fn as_tour(&self) -> Square<f64> {
        Square::from_fn(self.job_count() + 1, |from, to| match from != to && from.min(to) > 0 {
            true => self.distance(from - 1, to - 1),
            false => 0.0,
        })
    }

    /// Nawaz, Enscore and Ham 1983: the longest job first, each into its best place. Once the budget
    /// halts, the rest go to the end.
    pub(crate) fn neh(&self, budget: &Budget) -> Vec<usize> {
        let mut jobs: Vec<usize> = (0..self.job_count()).collect();
        jobs.sort_by_cached_key(|&job| -self.job(job).iter().sum::<i64>());
        let (mut order, mut inserter) = (Vec::new(), Inserter::default());
        for job in jobs {
            let best = budget.halted().is_none().then(|| {
                inserter.makespans(self, &order, job).enumerate().min_by_key(|place| place.1)
            });
            order.insert(best.flatten().map_or(order.len(), |place| place.0), job);
        }
        order
    }
}

/// How badly a job with the times `after` fits behind one with the times `before`: Stinson and Smith's
/// sum of the absolute residuals with the negative ones doubled, as we read its name in Goh et al.,
/// section 4.2. A residual is the first job's time on a machine minus the second's on the machine before.
pub fn misfit(before: impl Iterator<Item = f64>, after: impl Iterator<Item = f64>) -> f64 {
    let residuals = before.skip(1).zip(after).map(|(own, next)| own - next);
    residuals.fold(0.0, |sum, residual| sum + residual.max(-2.0 * residual))
}

/// Weighs all places for a job in the time of three makespans (Taillard 1990).
#[derive(Default)]
pub(crate) struct Inserter {
    /// For each place and machine: the time that the jobs from there on still take.
    tails: Vec<i64>,
    free: Vec<i64>,
}

impl Inserter {
    /// Moves the job at `own` to the best of all other places, if that costs at most `threshold`.
    /// Returns what it cost then, or 0.
    pub(crate) fn reinsert(
        &mut self,
        shop: &FlowShop,
        order: &mut Vec<usize>,
        own: usize,
        threshold: i64,
        random: &mut Stream,
    ) -> i64 {
        let job = order.remove(own);
        // Many places tie, and a ticket picks among them.
        let (mut present, mut best) = (0, (i64::MAX, 0, own));
        for (place, makespan) in self.makespans(shop, order, job).enumerate() {
            if place == own {
                present = makespan;
            } else if makespan <= best.0 {
                best = best.min((makespan, random.next_u32(), place));
            }
        }
        let (cost, place) =
            if best.0 - present <= threshold { (best.0 - present, best.2) } else { (0, own) };
        order.insert(place, job);
        cost
    }

    /// The makespan with `job` before each of `order`, and after the last.
    pub(crate) fn makespans(
        &mut self,
        shop: &FlowShop,
        order: &[usize],
        job: usize,
    ) -> impl Iterator<Item = i64> {
        let Self { tails, free } = self;
        let machines = shop.machines;
        tails.clear();
        tails.resize((order.len() + 1) * machines, 0);
        for (place, &other) in order.iter().enumerate().rev() {
            let (own, next) = tails[place * machines..][..2 * machines].split_at_mut(machines);
            let mut rest = 0;
            for ((own, next), time) in own.iter_mut().zip(next).zip(shop.job(other)).rev() {
                rest = rest.max(*next) + time;
                *own = rest;
            }
        }
        free.clear();
        free.resize(machines, 0);
        tails.chunks(machines).enumerate().map(move |(place, tail)| {
            let (mut ready, mut makespan) = (0, 0);
            for ((free, time), tail) in free.iter().zip(shop.job(job)).zip(tail) {
                ready = ready.max(*free) + time;
                makespan = makespan.max(ready + tail);
            }
            order.get(place).into_iter().for_each(|&other| shop.append(free, other));
            makespan
        })
    }
}
