//! Chooses the width with which a pass will end together with its budget.

/// A pass aims to end with this share of its budget, so that a delay does not cut it short.
const PLANNED_SHARE: f64 = 0.96;

/// Extrapolates from the steps so far what the others will take.
pub(super) struct Pace {
    cars: f64,
    /// The places that a step is expected to fill.
    stride: f64,
    /// The share of the budget that setting up took.
    start: f64,
    steps: f64,
    /// The sum of the steps' widths.
    widths: f64,
}

impl Pace {
    pub(super) fn new(cars: usize, stride: usize, start: f64) -> Self {
        Self { cars: cars as f64, stride: stride as f64, start, steps: 0.0, widths: 0.0 }
    }

    /// Counts a step of this `width`, which began at a `place`. Returns the width that the other steps can have, now
    /// that this share of the budget is `spent`. It is below 1 if they cannot even expand one state in full.
    pub(super) fn affordable_width(&mut self, width: f64, place: usize, spent: f64) -> f64 {
        self.steps += 1.0;
        self.widths += width;
        let place = place as f64;
        let steps_left = self.steps * (self.cars - place) / (place + self.stride) + 2.0;
        let share_per_width = (spent - self.start).max(1e-9) / self.widths;
        (PLANNED_SHARE - spent) / (steps_left * share_per_width)
    }
}
