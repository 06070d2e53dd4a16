//! A constraint as an augmented Lagrangian, in every replica (Hestenes 1969, doi:10.1007/BF00927673).
//! A row costs
//!
//! weight · (how far sum + shift lies beyond the row's range)²
//!
//! The Lagrange multiplier is proportional to weight · shift. It follows the violation, so the row holds
//! on average while its weight is still low enough for a search to cross it. The weight grows while the
//! row is broken more often than is tolerated. The rates are ours.

use multiversion::multiversion;
use search_core::internal::{Thermostat, geometric};

use crate::searches::shared::{Simd, WIDTH};
use crate::tuning::Tuning;

/// One row in every replica. Sums are in units of the row's mean coefficient, to a power of two.
#[derive(Clone, Copy, Debug)]
pub(super) struct AugmentedRow {
    pub(super) sum: Simd,
    shift: Simd,
    weight: Simd,
    /// The same in every replica; as two plain numbers it keeps the sweep from being vectorized whole.
    range: [Simd; 2],
}

impl AugmentedRow {
    pub(super) fn new(range: [f32; 2], weight: f32) -> Self {
        let zero = Simd::default();
        Self { sum: zero, shift: zero, weight: Simd::all(weight), range: range.map(Simd::all) }
    }

    /// The cost of adding `change` to the sum.
    #[inline(always)]
    pub(super) fn cost(&self, change: Simd) -> Simd {
        let shifted = self.sum + self.shift;
        let before = shifted.beyond(self.range);
        let after = (shifted + change).beyond(self.range);
        self.weight * (after - before) * (after + before)
    }

    pub(super) fn inherit(&mut self, parents: &[usize; WIDTH]) {
        for values in [&mut self.sum, &mut self.shift, &mut self.weight] {
            values.inherit(parents);
        }
    }
}

/// How the rows stand in each replica.
#[derive(Default)]
pub(super) struct Violations {
    /// The number of broken rows.
    pub(super) broken: Simd,
    /// What they add to the energy.
    pub(super) penalty: Simd,
}

/// Updates the multipliers and weights after a sweep. A model with many rows for each variable
/// tolerates less of each, by the factor `row_density`. A short anneal adapts in larger steps.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(super) fn adjust(
    rows: &mut [AugmentedRow],
    thermostat: &Thermostat,
    row_density: f32,
    tuning: &Tuning,
) -> Violations {
    let progress = thermostat.progress();
    let least = (thermostat.level() * geometric(tuning.least_row_weight, progress)) as f32;
    // Near the end no violation is tolerated, so that the replicas finish valid.
    let tolerated = geometric(tuning.tolerated, progress) as f32 / row_density;
    let tolerated = if progress > 0.95 { 0.0 } else { tolerated };
    let rate = Simd::all((30.0 * thermostat.step()).clamp(0.01, 0.3) as f32);
    let gain = (200.0 * thermostat.step()).clamp(0.002, 0.2) as f32;
    let mut violations = Violations::default();
    for row in rows {
        let violation = row.sum.beyond(row.range);
        // Where the shift would go if it followed the violation all the way.
        let target = (row.sum + row.shift).beyond(row.range);
        violations.broken += violation.map(|violation| f32::from(violation.abs() > 1e-5));
        violations.penalty += row.weight * (target * target - row.shift * row.shift);
        let growth =
            violation.map(|violation| 1.0 + gain * ((violation * violation).min(1.0) - tolerated));
        let weight = (row.weight * growth).map(|weight| weight.max(least).min(1e6 * least));
        // A new weight must not change the multiplier, so the shift makes up for it.
        let multiplier = (row.shift + rate * (target - row.shift)) * row.weight;
        row.shift = multiplier.zip(weight, |multiplier, weight| multiplier / weight);
        row.weight = weight;
    }
    violations
}
