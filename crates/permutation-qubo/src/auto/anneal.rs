//! Simulated annealing on a permutation, with the moves of its problem.

use rand::Rng;
use rand::seq::SliceRandom;
use search_core::internal::{Cooling, Heuristic, Task, Thermostat, exponential};
use search_core::{Outcome, Stop, Stream};

use super::state::{Scored, SearchState};

/// A permutation, with the moves that suit its problem.
pub(super) trait Moves {
    fn order(&self) -> &[usize];
    /// Draws a move, and makes it if it costs at most `threshold`. Returns the change in cost.
    fn try_move(&mut self, threshold: i64, random: &mut Stream) -> i64;
}

/// The annealer. An iteration is a sweep: one trial for each item.
pub(super) struct Annealer<F> {
    /// Makes the moves of a permutation.
    pub(super) moves: F,
    pub(super) cooling: Cooling,
    /// What a move typically costs.
    pub(super) scale: f64,
    /// Roughly how long a trial takes.
    pub(super) trial_seconds: f64,
    /// Whether each task starts from a random permutation, and not from the best so far.
    pub(super) starts_afresh: bool,
}

impl<M: Moves, F: Fn(Vec<usize>) -> M + Sync> Heuristic<SearchState<'_>> for Annealer<F> {
    fn run(&self, state: &SearchState, task: Task<SearchState>) -> Outcome<Option<Vec<usize>>> {
        let Task { budget, random, .. } = task;
        let problem = state.problem;
        let mut start = state.best.solution.clone();
        if self.starts_afresh {
            start.shuffle(random);
        }
        let mut moves = (self.moves)(start);
        let size = problem.size() as u64;
        // About 20 microseconds of trials lie between two looks at the clock.
        let batch = ((2e-5 / self.trial_seconds) as u64).clamp(1, 8 * size);
        let mut thermostat = Thermostat::new(self.cooling, self.scale.max(1e-3));
        let mut cost = problem.cost(moves.order());
        let mut best = Scored { cost, order: moves.order().to_vec() };
        let mut trials = 0;
        // Copying a long permutation at every new best would take more time than the moves.
        let mut may_copy_at = 0;
        while budget.exhausted(trials / size, Some(best.cost as f64)).is_none() {
            let temperature = thermostat.temperature() as f32;
            let mut uphill = 0;
            for _ in 0..batch {
                // The Metropolis rule: a move may cost the temperature times an exponential random number.
                let threshold = (temperature * exponential(random.next_u32())) as i64;
                let change = moves.try_move(threshold, random);
                cost += change;
                uphill += u32::from(change > 0);
                trials += 1;
                if cost < best.cost && trials >= may_copy_at {
                    best.set(cost, moves.order());
                    may_copy_at = trials + size / 50;
                }
            }
            thermostat.update(budget.progress(trials / size), f64::from(uphill) / batch as f64);
        }
        debug_assert_eq!(cost, problem.cost(moves.order()), "the changes add up to the cost");
        let order = if cost < best.cost { moves.order().to_vec() } else { best.order };
        let sweeps = (trials / size).max(1);
        Outcome::new(Some(order), Stop::Finished, sweeps, sweeps * size)
    }
}
