//! The algorithm portfolio, on which every default method runs.
//!
//! An anneal must know its length in advance, and a user wants a good result early. So the budget
//! is spent in *rounds*, each g = 4 times as long as the last. With n rounds left, this one takes
//!
//! (g − 1) / (gⁿ − 1)
//!
//! of what is left, and the last round has three quarters of the whole. A *task* is one run of a
//! heuristic on a worker, and the tasks that run together are a *batch*. Weak heuristics are dropped
//! before the long rounds, as in successive halving (Li et al. 2018, doi:10.48550/arXiv.1603.06560).

use std::cmp::Ordering;

use crate::budget::affordable;
use crate::heuristic::{Found, Heuristic, SharedState, Task};
use crate::incumbent::Rank;
use crate::workers::{on_workers, workers_for};
use crate::{Budget, Outcome, Stop, stream};

/// How much longer a round is than the one before.
const GROWTH: f64 = 4.0;
/// The least iterations of one task in the first round.
const FIRST_ITERATIONS: f64 = 40.0;
/// A worker that has spent this share of its budget on the bound does not search as well.
const BOUND_ONLY_SHARE: f64 = 0.7;

/// A heuristic, with its best solution in its latest batch.
struct Entry<'a, S: SharedState> {
    heuristic: &'a dyn Heuristic<S>,
    last: Option<S::Solution>,
    rank: Rank,
}

/// Shares a budget among heuristics, round by round.
pub struct Portfolio<'a, S: SharedState> {
    entries: Vec<Entry<'a, S>>,
    /// The job that improves the lower bound, if the problem has one. For as long as it `suits` the
    /// state, one worker of each batch runs it first. It is never ranked or dropped.
    pub bounding: Option<&'a dyn Heuristic<S>>,
    budget: &'a Budget,
    seed: u64,
    /// How many tasks a batch has.
    pub workers: usize,
    /// How many rounds are left, this one included. It never falls below 1.
    pub rounds_left: u32,
    /// The tasks so far, each of which had the random stream of its number.
    pub tasks: u64,
    /// The work so far. Whatever the caller does between batches must be added to it.
    pub iterations: u64,
    evaluations: u64,
}

impl<'a, S: SharedState> Portfolio<'a, S> {
    /// The workers under a work limit. The number is fixed, so that the threads cannot change a result.
    pub const FIXED_WORKERS: usize = 4;

    /// A portfolio of those `heuristics` that suit the state, the likeliest winner first. A lone
    /// heuristic runs whether it suits or not. One thread does roughly `per_second` iterations.
    pub fn new(
        state: &S,
        heuristics: &[&'a dyn Heuristic<S>],
        budget: &'a Budget,
        seed: u64,
        per_second: f64,
    ) -> Self {
        let suited = heuristics.iter().filter(|own| heuristics.len() == 1 || own.suits(state));
        let entries: Vec<_> =
            suited.map(|&heuristic| Entry { heuristic, last: None, rank: Rank::NONE }).collect();
        let wanted = if budget.time_limit().is_some() { 2 } else { Self::FIXED_WORKERS };
        let workers = workers_for(budget, wanted);
        // As many rounds as leave each task of the first one its least iterations.
        let per_worker = affordable(budget, per_second * workers as f64) / workers as f64;
        let rounds = (per_worker.min(1e12) / FIRST_ITERATIONS).log(GROWTH) as u32 + 1;
        Self {
            rounds_left: if entries[0].heuristic.resumes() { 1 } else { rounds },
            entries,
            bounding: None,
            budget,
            seed,
            workers,
            tasks: 0,
            iterations: 0,
            evaluations: 0,
        }
    }

    /// Calls `round` until the budget ends or the state is finished.
    pub fn run(&mut self, state: &mut S, mut round: impl FnMut(&mut Self, &mut S)) -> Outcome<()> {
        loop {
            if let Some(stop) = self.stop(state) {
                return Outcome::new((), stop, self.iterations, self.evaluations);
            }
            round(self, state);
            tracing::info!(best = state.objective(), self.iterations, "round");
            self.rounds_left = (self.rounds_left - 1).max(1);
        }
    }

    /// Why the search is over, if it is.
    pub fn stop(&self, state: &S) -> Option<Stop> {
        self.budget.exhausted(self.iterations, state.objective()).or_else(|| state.finished())
    }

    /// This round's share of what is left of the budget; 1 for the last.
    pub fn share(&self) -> f64 {
        (GROWTH - 1.0) / (GROWTH.powi(self.rounds_left as i32) - 1.0)
    }

    /// A budget for this `fraction` of what is left.
    pub fn part(&self, fraction: f64) -> Budget {
        self.budget.part_of_rest(fraction, self.iterations)
    }

    /// One batch on `budget`, in which the heuristics are given to the `workers` in round-robin order.
    pub fn run_together(&mut self, state: &mut S, workers: usize, budget: &Budget) {
        let assigned: Vec<usize> = (0..self.entries.len()).cycle().take(workers).collect();
        self.run_batch(state, &assigned, budget);
        self.tasks += workers as u64;
    }

    /// A whole round, in which each heuristic has a batch of its own on all workers. The last three rounds
    /// have the best four, the best two and the best alone. A specialist runs in the last two only if it leads.
    pub fn run_one_by_one(&mut self, state: &mut S) {
        let kept = |all: usize, left: u32| if left <= 3 { all.min(1 << (left - 1)) } else { all };
        if self.rounds_left <= 2 {
            self.keep_best(self.entries.len());
            self.entries.extract_if(1.., |entry| entry.heuristic.is_specialist()).for_each(drop);
        }
        if self.rounds_left <= 3 {
            self.keep_best(kept(self.entries.len(), self.rounds_left));
        }
        // All that is left to do, counted in batches as long as those of this round.
        let count = self.entries.len();
        let rounds = self.rounds_left;
        let length = |left: u32| kept(count, left) as f64 * GROWTH.powi((rounds - left) as i32);
        let batches_left: f64 = (1..=rounds).map(length).sum();
        for entry in 0..count {
            if self.stop(state).is_some() {
                return;
            }
            let tasks = if self.entries[entry].heuristic.is_parallel() { 1 } else { self.workers };
            let budget = self.part(1.0 / (batches_left - entry as f64));
            self.run_batch(state, &vec![entry; tasks], &budget);
            self.tasks += self.workers as u64;
        }
    }

    /// Sorts the heuristics by their latest batches, and drops all but the first `count`.
    pub fn keep_best(&mut self, count: usize) {
        self.entries.sort_by(|a, b| a.rank.partial_cmp(&b.rank).unwrap_or(Ordering::Equal));
        self.entries.truncate(count);
    }

    /// Each heuristic that is left, and the objective that it reached in its latest batch.
    pub fn results(&self) -> Vec<(&'a dyn Heuristic<S>, Option<f64>)> {
        self.entries.iter().map(|entry| (entry.heuristic, entry.rank.objective())).collect()
    }

    /// Runs one task on each worker, for the entry that is `assigned` to it.
    fn run_batch(&mut self, state: &mut S, assigned: &[usize], budget: &Budget) {
        let run_task = |worker: usize, budget: &Budget| {
            let Entry { heuristic, last, .. } = &self.entries[assigned[worker]];
            let random = &mut stream(self.seed, self.tasks + worker as u64);
            let task = Task { budget, random, last: last.as_ref() };
            // The worker with the highest number starts first, so the bound is ready soonest there.
            match self.bounding {
                Some(job) if worker + 1 == assigned.len() && job.suits(state) => {
                    bound_then_search(state, job, *heuristic, task)
                }
                _ => heuristic.run(state, task),
            }
        };
        let is_enough = |found: &Found<S>| {
            let objective = found.best.as_ref().and_then(|best| state.rank(best).objective());
            found.stop == Stop::Optimal || budget.reached(0, objective) == Some(Stop::Target)
        };
        let outcomes = on_workers(assigned.len(), budget, run_task, is_enough);

        assigned.iter().for_each(|&entry| self.entries[entry].rank = Rank::NONE);
        let mut found = Vec::new();
        for (&entry, outcome) in assigned.iter().zip(outcomes) {
            let Some(Outcome { best, iterations, evaluations, .. }) = outcome else { continue };
            // Even a task that did nothing counts, so that a work limit is always reached.
            self.iterations += iterations.max(1);
            self.evaluations += evaluations;
            let Some(solution) = best else { continue };
            let entry = &mut self.entries[entry];
            let rank = state.rank(&solution);
            if rank < entry.rank {
                (entry.rank, entry.last) = (rank, Some(solution.clone()));
            }
            found.push(solution);
        }
        let named = self.entries.iter().map(|own| (own.heuristic.name(), own.rank.objective()));
        tracing::debug!(results = ?named.collect::<Vec<_>>(), "batch");
        state.offer(found);
    }
}

/// Runs the `bounding` job, and gives `heuristic` what that leaves of the task's budget.
fn bound_then_search<S: SharedState>(
    state: &S,
    bounding: &dyn Heuristic<S>,
    heuristic: &dyn Heuristic<S>,
    Task { budget, random, last }: Task<S>,
) -> Found<S> {
    let bounded = bounding.run(state, Task { budget, random, last: None });
    if bounded.stop == Stop::Optimal || budget.progress(bounded.iterations) >= BOUND_ONLY_SHARE {
        return bounded;
    }
    let budget = &budget.part_of_rest(1.0, bounded.iterations);
    let mut found = heuristic.run(state, Task { budget, random, last });
    found.iterations = bounded.iterations + found.iterations.max(1);
    // Work on a bound can come upon a solution, which may be the better one.
    let rank = |best: &Option<S::Solution>| best.as_ref().map_or(Rank::NONE, |it| state.rank(it));
    if rank(&bounded.best) < rank(&found.best) {
        found.best = bounded.best;
    }
    found
}
