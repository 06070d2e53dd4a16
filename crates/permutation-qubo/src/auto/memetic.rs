//! A memetic search for assignments (after Merz and Freisleben 2000, doi:10.1109/4235.887234).
//!
//! Where a few flows and distances are far larger than the rest, an anneal fixes their facilities early
//! and for good, and what it fixes is often wrong. Here a population of local optima is bred instead. A
//! child takes each facility's place from one of two parents, and a short robust tabu search improves it
//! (Taillard 1991, doi:10.1016/S0167-8191(05)80147-4). A population that has stopped improving is replaced.

use rand::RngExt;
use rand::seq::SliceRandom;
use search_core::internal::{Heuristic, Task, affordable, two_below};
use search_core::{Budget, Observer, Outcome, Stop, Stream};

use super::anneal::Moves;
use super::assignment::{Swaps, trial_nanoseconds};
use super::state::{Scored, SearchState};
use crate::problem::{Assignment, Square};
use crate::tuning::Tuning;

/// The memetic search. As for the annealer, an iteration is as long as one trial for each facility.
pub(super) struct Memetic<'a> {
    pub(super) assignment: &'a Assignment,
    pub(super) tuning: &'a Tuning,
    /// The iterations in a second.
    pub(super) per_second: f64,
    pub(super) observer: Observer<'a>,
}

impl Heuristic<SearchState<'_>> for Memetic<'_> {
    /// A population needs its whole budget at once.
    fn resumes(&self) -> bool {
        true
    }

    fn run(&self, state: &SearchState, task: Task<SearchState>) -> Outcome<Option<Vec<usize>>> {
        let Task { budget, random, .. } = task;
        let mut start = state.best.solution.clone();
        let size = start.len();
        let tuning = self.tuning;
        start.shuffle(random);
        let mut search = Tabu::new(self.assignment, start, budget);
        let steps = (tuning.tabu_steps * size as f64) as u64;
        let min_distance = (tuning.min_distance * size as f64) as usize;
        // A population has time to converge if it grows as the root of the children to come.
        let full = ((tuning.population * self.children(budget).sqrt()) as usize).clamp(4, 40);
        let mut population = Vec::<Scored>::new();
        let mut stalled = 0;
        let mut reported = i64::MAX;
        while !search.is_over() {
            // The population starts from random assignments, and then breeds two different members.
            let child = if population.len() < full {
                let mut places = Vec::from_iter(0..size);
                places.shuffle(random);
                places
            } else {
                let (first, other) = two_below(random, full, full - 1);
                let second = other + usize::from(other >= first);
                cross(&population[first].order, &population[second].order, random)
            };
            let child = search.improve(&child, steps, random);
            if child.cost < reported {
                reported = child.cost;
                (self.observer)(reported as f64);
            }
            // A population that has long had no new best is replaced.
            let is_new_best = population.iter().all(|member| child.cost < member.cost);
            stalled = if is_new_best { 0 } else { stalled + 1 };
            insert_child(&mut population, full, child, min_distance);
            if stalled as f64 > tuning.patience * full as f64 {
                population.clear();
            }
        }
        let sweeps = search.sweeps();
        let evaluated = search.steps * (size * (size - 1) / 2) as u64;
        Outcome::new(Some(search.best.order), Stop::Finished, sweeps, evaluated)
    }
}

impl Memetic<'_> {
    /// Roughly how many children one worker can improve within its budget.
    pub(super) fn children(&self, budget: &Budget) -> f64 {
        let sweeps = affordable(budget, self.per_second);
        let size = self.assignment.flows.size();
        sweeps / (sweeps_per_step(size) * (1.0 + self.tuning.tabu_steps) * size as f64)
    }
}

/// A tabu step evaluates all swaps and makes one, in about the time of this many sweeps of the annealer.
fn sweeps_per_step(size: usize) -> f64 {
    1.5 * size as f64 / trial_nanoseconds(size)
}

/// Uniform crossover. Where both parents' places for a facility are taken, it gets a random free one.
fn cross(first: &[usize], second: &[usize], random: &mut Stream) -> Vec<usize> {
    let mut child = vec![0; first.len()];
    let mut is_free = vec![true; first.len()];
    let mut facilities = Vec::from_iter(0..first.len());
    facilities.shuffle(random);
    // Those facilities are kept for which no parent's place is free.
    facilities.retain(|&facility| {
        let mut places = [first[facility], second[facility]];
        places.shuffle(random);
        let free = places.into_iter().find(|&place| is_free[place]);
        let Some(place) = free else { return true };
        child[facility] = place;
        is_free[place] = false;
        false
    });
    let free = (0..first.len()).filter(|&place| is_free[place]);
    facilities.into_iter().zip(free).for_each(|(facility, place)| child[facility] = place);
    child
}

/// A child replaces the worst of the similar members if it beats them all, and without any such, the worst
/// member. A member is similar if it costs the same or differs in at most `min_distance` places. So the
/// population stays diverse.
fn insert_child(population: &mut Vec<Scored>, full: usize, child: Scored, min_distance: usize) {
    if population.len() < full {
        return population.push(child);
    }
    let is_similar = |member: &Scored| {
        let distance = member.order.iter().zip(&child.order).filter(|(a, b)| a != b).count();
        member.cost == child.cost || distance <= min_distance
    };
    let is_dominated =
        population.iter().any(|member| is_similar(member) && member.cost <= child.cost);
    let worst = population.iter_mut().max_by_key(|member| (is_similar(member), member.cost));
    if let Some(worst) = worst.filter(|worst| !is_dominated && child.cost < worst.cost) {
        *worst = child;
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
    best: Scored,
}

impl<'a> Tabu<'a> {
    fn new(assignment: &'a Assignment, start: Vec<usize>, budget: &'a Budget) -> Self {
        let best = Scored { cost: assignment.cost(&start), order: start.clone() };
        let free_from = Square::from_fn(start.len(), |_, _| 0);
        Self { assignment, budget, swaps: Swaps::new(assignment, start), free_from, steps: 0, best }
    }

    fn size(&self) -> usize {
        self.best.order.len()
    }

    fn sweeps(&self) -> u64 {
        (self.steps as f64 * sweeps_per_step(self.size())).ceil() as u64
    }

    fn is_over(&self) -> bool {
        self.budget.exhausted(self.sweeps(), Some(self.best.cost as f64)).is_some()
    }

    /// The best assignment on a walk from `start` that ends after `patience` steps without a new best.
    fn improve(&mut self, start: &[usize], patience: u64, random: &mut Stream) -> Scored {
        let size = self.size() as u64;
        self.swaps.go_to(start);
        // Going there counts as one step for each facility, so nothing is still tabu from the last walk.
        self.steps += size;
        let mut cost = self.assignment.cost(start);
        let mut idle = 0;
        let mut best = Scored { cost, order: start.to_vec() };
        while idle <= patience && !(self.steps.is_multiple_of(8) && self.is_over()) {
            let now = self.steps;
            let free_from = &mut self.free_from;
            // A swap is tabu if both facilities would go back too soon, unless it gives a new best.
            let is_allowed = |[a, b]: [usize; 2], [at_a, at_b]: [usize; 2], added: i64| {
                cost + added < best.cost || free_from[a][at_b].min(free_from[b][at_a]) <= now
            };
            let Some((added, pair)) = self.swaps.cheapest(is_allowed) else { break };
            for facility in pair {
                free_from[facility][self.swaps.order()[facility]] =
                    now + random.random_range(2..=size);
            }
            self.swaps.swap(pair[0], pair[1]);
            cost += added;
            self.steps += 1;
            idle += 1;
            if cost < best.cost {
                best.set(cost, self.swaps.order());
                idle = 0;
            }
        }
        debug_assert_eq!(cost, self.assignment.cost(self.swaps.order()), "the changes add up");
        if best.cost < self.best.cost {
            self.best.clone_from(&best);
        }
        best
    }
}
