//! Solves one small tour by trials of several penalties: section 3.3 of Goh et al.

use std::sync::atomic::Ordering;

use rand::Rng;
use search_core::internal::affordable;
use search_core::{Budget, Stream};

use super::learned::Network;
use super::subproblem::Subproblem;
use super::tuner::PenaltySearch;
use super::{BudgetSplitter, Hybrid};
use crate::Settings;
use crate::problem::{Square, tour_edges};

/// The sweeps of a trial on a subproblem other than a cluster. Those gain more from a few long trials.
pub(super) const SWEEPS_PER_TRIAL: f64 = 2000.0;

impl Hybrid<'_> {
    /// The tour from city 0 with the lowest `cost` among all trials and the cities' given order. The
    /// budget is split into trials of at least `sweeps`.
    pub(super) fn solve_subproblem(
        &self,
        distances: &Square<f64>,
        cost: impl Fn(&[usize]) -> f64,
        sweeps: f64,
        budget: &Budget,
        random: &mut Stream,
    ) -> Vec<usize> {
        let Settings { scaling, tuner, .. } = *self.settings;
        let size = distances.size();
        let mut best = Vec::from_iter(0..size);
        let subproblem = Subproblem::new(size, |from, to| distances[from][to], scaling);
        if size < 3 || subproblem.longest == 0.0 {
            return best;
        }
        let mut search =
            PenaltySearch::new(tuner, scaling, || Network::stored().ratio(&subproblem.features()));
        let mut splitter = BudgetSplitter::of(budget);
        let mut least = cost(&best);
        let trials = affordable_trials(size, sweeps, budget).min(self.settings.trials);
        for trial in (0..trials).take_while(|_| budget.halted().is_none()) {
            let ratio = search.ask(trials, random);
            let part = splitter.take(1.0 / (trials - trial) as f64);
            let Some(tour) = subproblem.trial(ratio, self.solver, random.next_u64(), &part) else {
                break;
            };
            self.sweeps.fetch_add(part.iterations().unwrap_or(0), Ordering::Relaxed);
            let tour_cost = cost(&tour);
            tracing::debug!(ratio, cost = tour_cost, "trial");
            search.tell(ratio, tour_cost);
            if tour_cost < least {
                (best, least) = (tour, tour_cost);
            }
        }
        best
    }

    /// The same, for the shortest tour.
    pub(super) fn shortest_tour(
        &self,
        distances: &Square<f64>,
        sweeps: f64,
        budget: &Budget,
        random: &mut Stream,
    ) -> Vec<usize> {
        let length = |tour: &[usize]| tour_edges(tour).map(|(from, to)| distances[from][to]).sum();
        self.solve_subproblem(distances, length, sweeps, budget, random)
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
