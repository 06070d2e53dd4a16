//! Searches a matrix with the help of the constraints that were recovered from it.
//!
//! The view and the matrix each get a short trial, and the better one gets the rest. Tabu search on the
//! matrix follows the view's search, since a weight that is too small makes it pay to break a constraint.
//! If that happens in the trial, the matrix gets half of the rest whichever is better.

use qubo_core::{Outcome, Solution};
use rand::Rng;
use search_core::{Budget, Observer, Stop, stream};

use super::Recovery;
use crate::in_view::race_in;
use crate::kit::Kit;
use crate::methods::entrants;
use crate::{Method, race};

/// The share of the budget for the view's trial, and for that of the matrix.
const TRIAL: f64 = 0.04;
/// The share of a search in the view that goes to the matrix afterwards: in the trial, and later.
const POLISH: [f64; 2] = [0.2, 0.03];

impl Recovery {
    /// Returns nothing worse than `start`.
    pub(crate) fn search(
        &self,
        kit: &Kit,
        start: Option<Solution>,
        seed: u64,
        budget: &Budget,
        observer: Observer,
    ) -> Outcome {
        let entrants = entrants(Method::Auto, kit);
        // Also tells whether the polish gained by breaking a constraint.
        let in_view = |stage: u64, budget: &Budget, polish: f64| {
            let (random, part) = (&mut stream(seed, stage), budget.part_of_rest(1.0 - polish, 0));
            let mut found =
                race_in(&self.view, &entrants, kit.tuning, random.next_u64(), &part, observer);
            self.slack_rows.iter().for_each(|row| row.fill(&mut found.best));
            let energy = kit.model.objective(&found.best);
            let polished = kit.polish(found, budget, random, observer);
            let has_gained =
                polished.best.energy() < energy && !self.view.holds(polished.best.bits());
            (polished, has_gained)
        };
        let in_matrix = |stage: u64, budget: &Budget, start| {
            race::run(kit, &entrants, start, stream(seed, stage).next_u64(), budget, observer)
        };

        let (viewed, has_gained) = in_view(0, &budget.part_of_rest(TRIAL, 0), POLISH[0]);
        let trial = budget.part_of_rest(TRIAL, viewed.iterations);
        let is_done =
            |so_far: &Outcome| budget.exhausted(so_far.iterations, so_far.best.objective());
        let trial = if is_done(&viewed).is_some() { trial.with_iterations(0) } else { trial };
        let flat = in_matrix(1, &trial, start);
        let view_leads = viewed.best.rank(&flat.best).is_le();
        let mut outcome = joined(viewed, flat);
        // A view can meet its own bound early, and the matrix then gets what is left.
        for stage in 2.. {
            if let Some(stop) = is_done(&outcome) {
                outcome.stop = stop;
                break;
            }
            let rest = budget.part_of_rest(1.0, outcome.iterations);
            let next = if view_leads && stage == 2 {
                in_view(stage, &rest.part_of_rest(if has_gained { 0.5 } else { 1.0 }, 0), POLISH[1])
                    .0
            } else {
                in_matrix(stage, &rest, Some(outcome.best.clone()))
            };
            debug_assert!(next.stop != Stop::Finished, "a matrix always has a move");
            outcome = joined(outcome, next);
        }
        outcome
    }
}

/// The better solution of two searches, with the work of both.
fn joined(first: Outcome, second: Outcome) -> Outcome {
    let best = std::cmp::min_by(first.best, second.best, Solution::rank);
    Outcome::new(
        best,
        second.stop,
        first.iterations + second.iterations,
        first.evaluations + second.evaluations,
    )
}
