//! The demand penalty of the Gibbs search, and the weights that it gives to a draw.
//!
//! The penalty's shape is the square. With the surplus r, one more car in a group adds the energy
//!
//! marginal = multiplier + coefficient · (2r + 1)
//!
//! and a sweep draws that group with the *weight* exp(−marginal). A car that is in the group already is
//! part of r, so for it the marginal is lower by 2 · coefficient. Its weight is therefore higher by the
//! *stay factor* exp(2 · coefficient).

use std::ops::Range;

use crate::auto::penalty::DemandPenalty;
use crate::tuning::Schedule;

/// A quota or, under windows, an order group.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub(super) penalty: DemandPenalty<f64>,
    /// As it was when the weights were last brought up to date.
    pub(super) marginal: f64,
    pub(super) stay_factor: f64,
}

pub(super) struct Groups {
    pub(super) all: Vec<Group>,
    /// exp(−marginal) for each group, up to a factor for each model.
    pub(super) weights: Vec<f64>,
    /// The logarithm of the cars that each group needs.
    pub(super) log_sizes: Vec<f64>,
    /// The sum of the surpluses' absolute values.
    pub(super) violation: i32,
}

impl Groups {
    /// Groups that need these numbers of cars, and have none yet.
    pub(super) fn new(sizes: impl Iterator<Item = i32> + Clone, multiplier: f64) -> Self {
        let group = |size: i32| Group {
            penalty: DemandPenalty { surplus: -size, coefficient: 0.0, multiplier },
            marginal: 0.0,
            stay_factor: 1.0,
        };
        Self {
            all: sizes.clone().map(group).collect(),
            weights: sizes.clone().map(|_| 1.0).collect(),
            log_sizes: sizes.clone().map(|size| f64::from(size).ln()).collect(),
            violation: sizes.sum(),
        }
    }

    /// Counts one car more (1) or less (−1) in a group.
    #[inline]
    pub(super) fn count(&mut self, group: usize, car: i32) {
        let surplus = &mut self.all[group].penalty.surplus;
        self.violation += (*surplus + car).abs() - surplus.abs();
        *surplus += car;
    }

    /// Moves a group's weight by as much as that car does. The limits keep it a normal number.
    #[inline]
    pub(super) fn reweigh(&mut self, group: usize, car: i32) {
        let (factor, weight) = (self.all[group].stay_factor, &mut self.weights[group]);
        *weight =
            if car < 0 { (*weight * factor).min(1e100) } else { (*weight / factor).max(1e-100) };
    }

    /// Sets the coefficients for this far into the schedule, where β has just grown by `beta_ratio`.
    pub(super) fn set_stage(&mut self, schedule: &Schedule, progress: f64, beta_ratio: f64) {
        let coefficient_of = schedule.coefficient_at(progress);
        let with_factor = |coefficient: f64| (coefficient, (2.0 * coefficient).exp());
        let of_one_car = with_factor(coefficient_of(0.0));
        for (group, &log_size) in self.all.iter_mut().zip(&self.log_sizes) {
            // A multiplier is an energy, and keeps its worth in units of cost.
            group.penalty.multiplier *= beta_ratio;
            (group.penalty.coefficient, group.stay_factor) =
                if log_size == 0.0 { of_one_car } else { with_factor(coefficient_of(log_size)) };
        }
    }

    /// Works out the weights of one model's groups anew. Only their ratios matter, so the largest is 1.
    #[inline]
    pub(super) fn update_weights(&mut self, of_model: Range<usize>) {
        let (groups, mut lowest) = (&mut self.all[of_model.clone()], f64::INFINITY);
        for Group { penalty, marginal, .. } in groups.iter_mut() {
            *marginal =
                penalty.multiplier + penalty.coefficient * f64::from(2 * penalty.surplus + 1);
            lowest = lowest.min(*marginal);
        }
        for (weight, group) in self.weights[of_model].iter_mut().zip(groups) {
            *weight = (lowest - group.marginal).max(-200.0).exp();
        }
    }
}
