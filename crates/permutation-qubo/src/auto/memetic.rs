//! A memetic search for assignments (after Merz and Freisleben 2000, doi:10.1109/4235.887234).
//!
//! Where a few flows and distances are far larger than the rest, an anneal fixes their facilities early
//! and for good, and what it fixes is often wrong. Here a population of local optima is bred instead. A
//! child takes each facility's place from one of two parents, and a short robust tabu search improves it
//! (Taillard 1991, doi:10.1016/S0167-8191(05)80147-4). A population that has stopped improving is replaced.

use rand::RngExt;
use rand::seq::SliceRandom;
use search_core::{
    Budget, Contender, Observer, Outcome, Stop, Stream, Turn, affordable, two_below,
};

use super::anneal::Moves;
use super::assignment::{Swaps, trial_nanoseconds};
use super::orders::Orders;
use crate::Tuning;
use crate::problem::{Assignment, Square};

/// The search as a contender. As for the annealer, an iteration is as long as one trial for each facility.
pub(super) struct Memetic<'a> {
    pub(super) assignment: &'a Assignment,
    pub(super) tuning: &'a Tuning,
    /// The iterations in a second.
    pub(super) per_second: f64,
    pub(super) observer: Observer<'a>,
}

/// The cost of an assignment, and each facility's place.
type Member = (i64, Vec<usize>);

impl<'a> Contender<Orders<'a>> for Memetic<'_> {
    /// A population needs its whole budget in one piece.
    fn resumes(&self) -> bool {
        true
    }

    fn run(&self, orders: &Orders<'a>, turn: Turn<Orders<'a>>) -> Outcome<Option<Vec<usize>>> {
        let (Turn { budget, random, .. }, mut start) = (turn, orders.best.solution.clone());
        let (size, tuning) = (start.len(), self.tuning);
        start.shuffle(random);
        let mut search = Tabu::new(self.assignment, start, budget);
        let steps = (tuning.tabu_steps * size as f64) as u64;
        // A population has time to converge if it grows as the root of the children to come.
        let full = ((tuning.population * self.children(budget).sqrt()) as usize).clamp(4, 40);
        let (mut population, mut stalled) = (Vec::<Member>::new(), 0);
        let mut told = i64::MAX;
        while !search.is_over() {
            let child = if population.len() < full {
                let mut places = Vec::from_iter(0..size);
                places.shuffle(random);
                places
            } else {
                let (first, other) = two_below(random, full, full - 1);
                let second = other + usize::from(other >= first);
                cross(&population[first].1, &population[second].1, random)
            };
            let child = search.improve(&child, steps, random);
            if child.0 < told {
                told = child.0;
                (self.observer)(told as f64);
            }
            let is_record = population.iter().all(|member| child.0 < member.0);
            stalled = if is_record { 0 } else { stalled + 1 };
            admit(&mut population, full, child, (tuning.kinship * size as f64) as usize);
            if stalled as f64 > tuning.patience * full as f64 {
                population.clear();
            }
        }
        let (sweeps, weighed) = (search.sweeps(), search.steps * (size * (size - 1) / 2) as u64);
        Outcome::new(Some(search.best.1), Stop::Finished, sweeps, weighed)
    }
}

impl Memetic<'_> {
    /// Roughly how many children one lane can improve within its budget.
    pub(super) fn children(&self, budget: &Budget) -> f64 {
        let sweeps = affordable(budget, self.per_second);
        let size = self.assignment.flows.size();
        sweeps / (sweeps_per_step(size) * (1.0 + self.tuning.tabu_steps) * size as f64)
    }
}

/// A tabu step weighs all swaps and makes one, in about the time of this many sweeps of the annealer.
fn sweeps_per_step(size: usize) -> f64 {
    1.5 * size as f64 / trial_nanoseconds(size)
}

/// Uniform crossover. Where both parents' places for a facility are taken, it gets a random free one.
fn cross(first: &[usize], second: &[usize], random: &mut Stream) -> Vec<usize> {
    let (mut child, mut is_free) = (vec![0; first.len()], vec![true; first.len()]);
    let mut facilities = Vec::from_iter(0..first.len());
    facilities.shuffle(random);
    facilities.retain(|&facility| {
        let mut places = [first[facility], second[facility]];
        places.shuffle(random);
        let free = places.into_iter().find(|&place| is_free[place]);
        free.inspect(|&place| (child[facility], is_free[place]) = (place, false)).is_none()
    });
    let free = (0..first.len()).filter(|&place| is_free[place]);
    facilities.into_iter().zip(free).for_each(|(facility, place)| child[facility] = place);
    child
}

/// A child competes with a member that is within `kinship` places of it or costs the same, and failing
/// that with the worst. So the population stays varied.
fn admit(population: &mut Vec<Member>, full: usize, child: Member, kinship: usize) {
    let is_kin = |member: &Member| {
        member.0 == child.0
            || member.1.iter().zip(&child.1).filter(|(a, b)| a != b).count() <= kinship
    };
    if population.len() < full {
        return population.push(child);
    }
    let worst = |is_eligible: &dyn Fn(&Member) -> bool| {
        (0..full).filter(|&at| is_eligible(&population[at])).max_by_key(|&at| population[at].0)
    };
    let is_outdone = population.iter().any(|member| is_kin(member) && member.0 <= child.0);
    let rival = worst(&is_kin).or_else(|| worst(&|_| true));
    if let Some(rival) = rival.filter(|&rival| !is_outdone && child.0 < population[rival].0) {
        population[rival] = child;
    }
}

/// Robust tabu search, with the best assignment of all its runs.
struct Tabu<'a> {
    assignment: &'a Assignment,
    budget: &'a Budget,
    swaps: Swaps<'a>,
    /// For each facility and place, the step from which the facility may go back there.
    free_from: Square<u64>,
    steps: u64,
    best: Member,
}

impl<'a> Tabu<'a> {
    fn new(assignment: &'a Assignment, start: Vec<usize>, budget: &'a Budget) -> Self {
        let (best, free_from) =
            ((assignment.cost(&start), start.clone()), Square::from_fn(start.len(), |_, _| 0));
        Self { assignment, budget, swaps: Swaps::new(assignment, start), free_from, steps: 0, best }
    }

    fn size(&self) -> usize {
        self.best.1.len()
    }

    fn sweeps(&self) -> u64 {
        (self.steps as f64 * sweeps_per_step(self.size())).ceil() as u64
    }

    fn is_over(&self) -> bool {
        self.budget.exhausted(self.sweeps(), Some(self.best.0 as f64)).is_some()
    }

    /// The best assignment on a walk from `start` that ends after `patience` steps without a record.
    fn improve(&mut self, start: &[usize], patience: u64, random: &mut Stream) -> Member {
        let size = self.size() as u64;
        self.swaps.go_to(start);
        // That counts as steps, by which all that is tabu from the last walk has also expired.
        self.steps += size;
        let (mut cost, mut idle) = (self.assignment.cost(start), 0);
        let mut best = (cost, start.to_vec());
        while idle <= patience && !(self.steps.is_multiple_of(8) && self.is_over()) {
            let (now, free_from) = (self.steps, &mut self.free_from);
            let is_allowed = |[a, b]: [usize; 2], [at_a, at_b]: [usize; 2], added: i64| {
                cost + added < best.0 || free_from[a][at_b].min(free_from[b][at_a]) <= now
            };
            let Some((added, pair)) = self.swaps.cheapest(is_allowed) else { break };
            for facility in pair {
                free_from[facility][self.swaps.order()[facility]] =
                    now + random.random_range(2..=size);
            }
            self.swaps.swap(pair[0], pair[1]);
            (cost, self.steps, idle) = (cost + added, now + 1, idle + 1);
            if cost < best.0 {
                (best.0, idle) = (cost, 0);
                best.1.copy_from_slice(self.swaps.order());
            }
        }
        debug_assert_eq!(cost, self.assignment.cost(self.swaps.order()), "the changes add up");
        if best.0 < self.best.0 {
            self.best.clone_from(&best);
        }
        best
    }
}
