//! Chooses the width with which a pass will end together with its budget.

/// A pass aims to end with this share of its budget, so that a delay does not cut it short.
const PLANNED_SHARE: f64 = 0.96;
/// From one step to the next, the width grows by at most this factor.
const MAX_GROWTH: usize = 4;

pub(super) struct Pace {
    /// The share of the budget that setting up took.
    start: f64,
    steps: f64,
    /// The sum of the steps' widths, as far as they were filled.
    widths: f64,
}

impl Pace {
    pub(super) fn new(start: f64) -> Self {
        Self { start, steps: 0.0, widths: 0.0 }
    }

    /// After a step of this `width` that expanded so many `states`, these shares of the line are `done` and of the
    /// budget are `spent`.
    pub(super) fn next_width(
        &mut self,
        width: usize,
        states: usize,
        done: f64,
        spent: f64,
    ) -> usize {
        self.steps += 1.0;
        self.widths += width.min(states) as f64;
        // Both are extrapolated from the steps so far.
        let steps_left = (self.steps * (1.0 - done) / done.max(1e-9)).min(1e6) + 2.0;
        let share_per_width = (spent - self.start).max(1e-9) / self.widths;
        let affordable = (PLANNED_SHARE - spent) / (steps_left * share_per_width);
        (affordable as usize).min(MAX_GROWTH * width)
    }
}
