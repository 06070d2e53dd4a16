//! The round driver, on which every default method runs.
//!
//! An anneal must know its length in advance, and a user wants a good result early. So the budget
//! is spent in *rounds*, each g = 4 times as long as the last. With n rounds left, this one takes
//!
//! (g − 1) / (gⁿ − 1)
//!
//! of what is left, and the last round has three quarters of the whole. Within a round, contenders
//! take *turns* on parallel lanes, and the turns that run together are a *heat*. Losers are dropped
//! before the long rounds, as in successive halving (Li et al. 2018, doi:10.48550/arXiv.1603.06560).

use std::cmp::Ordering;

use crate::lanes::{lanes_for, on_lanes};
use crate::{Arena, Budget, Contender, Found, Outcome, Rank, Stop, Turn, affordable, stream};

/// How much longer a round is than the one before.
const GROWTH: f64 = 4.0;
/// The least iterations of one turn in the first round.
const FIRST_ITERATIONS: f64 = 40.0;

/// A contender, with its best solution in its latest heat.
struct Entry<'a, A: Arena> {
    contender: &'a dyn Contender<A>,
    last: Option<A::Solution>,
    rank: Rank,
}

/// Shares a budget among contenders, round by round.
pub struct Race<'a, A: Arena> {
    entries: Vec<Entry<'a, A>>,
    budget: &'a Budget,
    seed: u64,
    /// How many turns a heat has.
    pub lanes: usize,
    /// How many rounds are left, this one included. It never falls below 1.
    pub rounds_left: u32,
    /// The turns so far, each of which had the random stream of its number.
    pub turns: u64,
    /// The work so far. What an arena does between heats must be added to it.
    pub iterations: u64,
    evaluations: u64,
}

impl<'a, A: Arena> Race<'a, A> {
    /// The lanes under a work limit. The number is fixed, so that the threads cannot change a result.
    pub const FIXED_LANES: usize = 4;

    /// A race of those `contenders` that suit the arena, the likeliest winner first. A lone contender
    /// runs whether it suits or not. One thread does roughly `per_second` iterations.
    pub fn new(
        arena: &A,
        contenders: &[&'a dyn Contender<A>],
        budget: &'a Budget,
        seed: u64,
        per_second: f64,
    ) -> Self {
        let suited = contenders.iter().filter(|own| contenders.len() == 1 || own.suits(arena));
        let entries: Vec<_> =
            suited.map(|&contender| Entry { contender, last: None, rank: Rank::NONE }).collect();
        let lanes =
            lanes_for(budget, if budget.time_limit().is_some() { 2 } else { Self::FIXED_LANES });
        let per_lane = (affordable(budget, per_second * lanes as f64) / lanes as f64).min(1e12);
        let rounds = (per_lane / FIRST_ITERATIONS).log(GROWTH) as u32 + 1;
        let rounds_left = if entries[0].contender.resumes() { 1 } else { rounds };
        Self { entries, budget, seed, lanes, rounds_left, turns: 0, iterations: 0, evaluations: 0 }
    }

    /// Calls `round` until the budget ends or the arena is settled.
    pub fn run(&mut self, arena: &mut A, mut round: impl FnMut(&mut Self, &mut A)) -> Outcome<()> {
        loop {
            if let Some(stop) = self.stop(arena) {
                return Outcome::new((), stop, self.iterations, self.evaluations);
            }
            round(self, arena);
            tracing::info!(best = arena.objective(), self.iterations, "round");
            self.rounds_left = (self.rounds_left - 1).max(1);
        }
    }

    /// Why the race is over, if it is.
    pub fn stop(&self, arena: &A) -> Option<Stop> {
        self.budget.exhausted(self.iterations, arena.objective()).or_else(|| arena.settled())
    }

    /// This round's share of what is left of the budget; 1 for the last.
    pub fn share(&self) -> f64 {
        (GROWTH - 1.0) / (GROWTH.powi(self.rounds_left as i32) - 1.0)
    }

    /// A budget for this `fraction` of what is left.
    pub fn part(&self, fraction: f64) -> Budget {
        self.budget.part_of_rest(fraction, self.iterations)
    }

    /// One heat on `budget`, in which the contenders take the `lanes` in turn.
    pub fn side_by_side(&mut self, arena: &mut A, lanes: usize, budget: &Budget) {
        let seats: Vec<usize> = (0..self.entries.len()).cycle().take(lanes).collect();
        self.heat(arena, &seats, budget);
        self.turns += lanes as u64;
    }

    /// A whole round, in which each contender has a heat of its own on all lanes. The last three rounds
    /// have the best four, the best two and the best alone. A specialist runs in the last two only if it leads.
    pub fn one_by_one(&mut self, arena: &mut A) {
        let runners =
            |all: usize, left: u32| if left <= 3 { all.min(1 << (left - 1)) } else { all };
        if self.rounds_left <= 2 {
            self.keep_best(self.entries.len());
            let mut places = 0..;
            self.entries
                .retain(|entry| places.next() == Some(0) || !entry.contender.is_specialist());
        }
        if self.rounds_left <= 3 {
            self.keep_best(runners(self.entries.len(), self.rounds_left));
        }
        // The rest of the race, counted in heats as long as those of this round.
        let (count, rounds) = (self.entries.len(), self.rounds_left);
        let length = |left: u32| runners(count, left) as f64 * GROWTH.powi((rounds - left) as i32);
        let heats_left: f64 = (1..=rounds).map(length).sum();
        for entry in 0..count {
            if self.stop(arena).is_some() {
                return;
            }
            let lanes = if self.entries[entry].contender.is_parallel() { 1 } else { self.lanes };
            self.heat(arena, &vec![entry; lanes], &self.part(1.0 / (heats_left - entry as f64)));
            self.turns += self.lanes as u64;
        }
    }

    /// Sorts the contenders by their latest heats, and drops all but the first `count`.
    pub fn keep_best(&mut self, count: usize) {
        self.entries.sort_by(|a, b| a.rank.partial_cmp(&b.rank).unwrap_or(Ordering::Equal));
        self.entries.truncate(count);
    }

    /// Each contender's name, and the objective that it reached in its latest heat.
    pub fn standings(&self) -> Vec<(&'static str, Option<f64>)> {
        self.entries.iter().map(|entry| (entry.contender.name(), entry.rank.objective())).collect()
    }

    /// Runs one turn on each lane, for the entry that `seats` names.
    fn heat(&mut self, arena: &mut A, seats: &[usize], budget: &Budget) {
        let take_turn = |lane: usize, budget: &Budget| {
            let Entry { contender, last, .. } = &self.entries[seats[lane]];
            let random = &mut stream(self.seed, self.turns + lane as u64);
            let is_last_lane = lane + 1 == seats.len();
            arena.spend(*contender, Turn { budget, random, last: last.as_ref(), is_last_lane })
        };
        let is_enough = |found: &Found<A>| {
            let objective = found.best.as_ref().and_then(|best| arena.rank(best).objective());
            found.stop == Stop::Optimal || budget.reached(0, objective) == Some(Stop::Target)
        };
        let outcomes = on_lanes(seats.len(), budget, take_turn, is_enough);

        seats.iter().for_each(|&seat| self.entries[seat].rank = Rank::NONE);
        let mut found = Vec::new();
        for (&seat, outcome) in seats.iter().zip(outcomes) {
            let Some(Outcome { best, iterations, evaluations, .. }) = outcome else { continue };
            // Even a turn that did nothing counts, so that a work limit is always reached.
            self.iterations += iterations.max(1);
            self.evaluations += evaluations;
            let Some(solution) = best else { continue };
            let (entry, rank) = (&mut self.entries[seat], arena.rank(&solution));
            if rank < entry.rank {
                (entry.rank, entry.last) = (rank, Some(solution.clone()));
            }
            found.push(solution);
        }
        tracing::debug!(standings = ?self.standings(), "heat");
        arena.offer(found);
    }
}
