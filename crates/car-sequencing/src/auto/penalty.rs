//! The adaptive penalty by which a relaxed anneal may worsen the previous criterion for a while.
//!
//! If the previous criterion must keep its best value exactly, few moves are allowed. A small *excess*
//! over that value allows many more, and is soon repaired elsewhere on the line. With a fixed penalty,
//! though, an anneal either never has an excess or never loses it. So the weight is updated as a
//! Lagrange multiplier is. It rises while the excess e is above a target e*, and falls while it is below:
//!
//! weight ← weight · exp(rate · progress made · (e / e* − 1))
//!
//! e* falls to almost nothing over the anneal. The weight has a ceiling, since repairing one excess
//! often takes another first. The rule is ours.

use search_core::internal::geometric;

use crate::Criterion;
use crate::tuning::Tuning;

/// By how many factors of e the weight can fall over a whole anneal.
const RATE: f64 = 50.0;
/// From this progress on, an excess that lasts for this share of the anneal is given up.
const PATIENCE_FROM: f64 = 0.6;
const PATIENCE: f64 = 0.1;
/// One update counts at most this much of `RATE` times the progress, and this much relative error.
const MAX_STEP: f64 = 0.2;
const MAX_ERROR: f64 = 3.0;

pub(super) struct AdaptivePenalty {
    /// The criterion that may have an excess.
    pub(super) criterion: Criterion,
    /// The target excess and the weight's ceiling, at the start and at the end.
    target: [f64; 2],
    ceiling: [f64; 2],
    /// What one more of the criterion costs, in units of the temperature.
    pub(super) weight: f64,
    progress: f64,
    /// The progress at which there was last no excess.
    last_without_excess: f64,
}

impl AdaptivePenalty {
    pub(super) fn new(criterion: Criterion, target: [f64; 2], tuning: &Tuning) -> Self {
        let ceiling = tuning.max_penalty;
        Self {
            criterion,
            target,
            ceiling,
            weight: ceiling[0],
            progress: 0.0,
            last_without_excess: 0.0,
        }
    }

    /// The excess that no move may pass.
    pub(super) fn max_excess(&self) -> i64 {
        2 + (2.0 * geometric(self.target, self.progress)) as i64
    }

    /// Follows the anneal to `progress`, at which it has this `excess`. Returns whether it should give
    /// up the excess and go back to its best order.
    pub(super) fn update(&mut self, progress: f64, excess: i64) -> bool {
        let step = (RATE * (progress - self.progress)).min(MAX_STEP);
        let error = (excess as f64 / geometric(self.target, progress) - 1.0).min(MAX_ERROR);
        let ceiling = geometric(self.ceiling, progress);
        self.weight = (self.weight * (step * error).exp()).min(ceiling).max(1.0);
        self.progress = progress;
        // An excess that lasts late in the anneal shows that the ceiling is too low.
        let gives_up = progress > self.last_without_excess.max(PATIENCE_FROM) + PATIENCE;
        if gives_up {
            self.ceiling = self.ceiling.map(|weight| 2.0 * weight);
        }
        if gives_up || excess <= 0 {
            self.last_without_excess = progress;
        }
        gives_up
    }
}
