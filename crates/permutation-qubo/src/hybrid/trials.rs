//! Solves one small tour by trials of several penalties: section 3.3 of Goh et al.

use std::sync::atomic::Ordering;

use rand::Rng;
use search_core::{Budget, Stream, affordable};

use super::learned::Network;
use super::piece::Piece;
use super::tuner::Search;
use super::{Hybrid, Stages};
use crate::Settings;
use crate::problem::{Square, legs};

/// The sweeps of a trial on a piece that is no cluster, which gains more from a few long trials.
pub(super) const SWEEPS_PER_TRIAL: f64 = 2000.0;

impl Hybrid<'_> {
    /// The tour from city 0 with the lowest `cost` among all trials, and the cities as they stand. The
    /// budget is split into trials of at least `sweeps`.
    pub(super) fn solve_piece(
        &self,
        distances: &Square<f64>,
        cost: impl Fn(&[usize]) -> f64,
        sweeps: f64,
        budget: &Budget,
        random: &mut Stream,
    ) -> Vec<usize> {
        let (size, Settings { scaling, tuner, .. }) = (distances.size(), self.settings);
        let (mut best, piece) =
            (Vec::from_iter(0..size), Piece::new(size, |from, to| distances[from][to], *scaling));
        if size < 3 || piece.longest == 0.0 {
            return best;
        }
        let (mut search, mut stages) = (
            Search::new(*tuner, *scaling, || Network::stored().ratio(&piece.features())),
            Stages::of(budget),
        );
        let mut least = cost(&best);
        let trials = affordable_trials(size, sweeps, budget).min(self.settings.trials);
        for trial in (0..trials).take_while(|_| budget.halted().is_none()) {
            let (ratio, part) =
                (search.ask(trials, random), stages.take(1.0 / (trials - trial) as f64));
            let Some(tour) = piece.trial(ratio, self.solver, random.next_u64(), &part) else {
                break;
            };
            self.sweeps.fetch_add(part.iterations().unwrap_or(0), Ordering::Relaxed);
            let own = cost(&tour);
            tracing::debug!(ratio, cost = own, "trial");
            search.tell(ratio, own);
            if own < least {
                (best, least) = (tour, own);
            }
        }
        best
    }

    /// The same, for the shortest tour.
    pub(super) fn shortest_piece(
        &self,
        distances: &Square<f64>,
        sweeps: f64,
        budget: &Budget,
        random: &mut Stream,
    ) -> Vec<usize> {
        let length = |tour: &[usize]| legs(tour).map(|(from, to)| distances[from][to]).sum();
        self.solve_piece(distances, length, sweeps, budget, random)
    }
}

/// The trials of `per_trial` sweeps in a budget; none at all if there is no time even to build the QUBO.
pub(super) fn affordable_trials(size: usize, per_trial: f64, budget: &Budget) -> usize {
    /// Building a QUBO takes about as long as this many sweeps.
    const SET_UP: f64 = 60.0;
    let sweep_seconds = 3e-9 * (size as f64).powi(3);
    if budget.time_left().is_some_and(|left| left.as_secs_f64() < SET_UP * sweep_seconds) {
        return 0;
    }
    let per_second = per_trial / ((per_trial + SET_UP) * sweep_seconds);
    (affordable(budget, per_second) / per_trial).min(1e9).ceil() as usize
}
