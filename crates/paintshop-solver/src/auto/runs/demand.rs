//! The demand penalty of the search on runs. With a surplus of r cars, a quota's penalty has
//!
//! shape(r) = |r|^power + fixed_cost, or 0 if r is 0, and coefficient = weight · boost.
//!
//! The power is near 1, far below the usual square, so a whole run can change its color and the cars
//! that are then missing can be found later. The fixed cost is paid once, which keeps most quotas met.
//! The weight follows the schedule. The *boost* adapts to the quota: it rises while the quota is unmet
//! more often than the schedule allows.

use search_core::internal::{geometric, linear};

use super::index_sets::IndexSets;
use super::tables::Tables;
use crate::auto::penalty::{DemandPenalty, subgradient};
use crate::tuning::RunTuning;

/// What changes only between batches of moves.
#[derive(Clone, Copy, Default)]
struct Scaling {
    model: u32,
    /// The weight, against that of a quota of one car.
    size_factor: f32,
    boost: f32,
}

pub(super) struct Demand<'a> {
    tuning: &'a RunTuning,
    penalties: Vec<DemandPenalty<f32>>,
    scaling: Vec<Scaling>,
    /// |r|^power + fixed_cost, for each |r|.
    shape: Vec<f32>,
    /// The quotas that are unmet, in one set.
    unmet: IndexSets,
}

impl<'a> Demand<'a> {
    /// The penalties of a coloring, which count only the cars that have a choice.
    pub(super) fn new(tables: &Tables, tuning: &'a RunTuning, colors: &[u32]) -> Self {
        let remaining = &tables.remaining;
        let lacking = |&cars: &i32| DemandPenalty { surplus: -cars, ..Default::default() };
        let mut penalties: Vec<_> = remaining.iter().map(lacking).collect();
        let mut scaling = vec![Scaling::default(); remaining.len()];
        let mut most_cars = 0;
        for model in 0..tables.problem.instance.model_count() {
            let blocks = tables.blocks_of[model].iter();
            let cars = blocks.flat_map(|&block| tables.blocks[block as usize].cars.clone());
            most_cars = most_cars.max(cars.clone().count());
            for choice in cars.filter_map(|car| tables.choice(model as u32, colors[car])) {
                penalties[choice.quota as usize].surplus += 1;
            }
            for quota in tables.choices_of[model].iter().map(|choice| choice.quota as usize) {
                let size_factor = (remaining[quota] as f32).powf(-tuning.softening);
                scaling[quota] = Scaling { model: model as u32, size_factor, boost: 1.0 };
            }
        }
        let unmet_shape = |cars| (cars as f32).powf(tuning.power) + tuning.fixed_cost;
        let shape = std::iter::once(0.0).chain((1..=most_cars).map(unmet_shape)).collect();
        let mut demand =
            Self { tuning, penalties, scaling, shape, unmet: IndexSets::new(1, remaining.len()) };
        (0..remaining.len() as u32).for_each(|quota| demand.update_unmet(quota));
        demand
    }

    #[inline]
    pub(super) fn surplus(&self, quota: u32) -> i32 {
        self.penalties[quota as usize].surplus
    }

    pub(super) fn model(&self, quota: u32) -> u32 {
        self.scaling[quota as usize].model
    }

    /// The quotas that were unmet at their last `update_unmet`.
    pub(super) fn unmet(&self) -> &[u32] {
        self.unmet.members(0)
    }

    /// Adds cars to a quota, or takes them away. Returns the change of energy.
    #[inline]
    pub(super) fn add(&mut self, quota: u32, cars: i32) -> f32 {
        self.penalties[quota as usize]
            .add(cars, |surplus| self.shape[surplus.unsigned_abs() as usize])
    }

    /// Lists the quota as unmet, or takes it off that list.
    #[inline]
    pub(super) fn update_unmet(&mut self, quota: u32) {
        self.unmet.put(quota, (self.surplus(quota) != 0).then_some(0));
    }

    /// Moves each multiplier and boost one step, and sets the weights for this `progress` of the anneal,
    /// of which the latest batch of moves took `stride`.
    pub(super) fn adjust(&mut self, progress: f32, stride: f32) {
        let RunTuning { multiplier_step, multiplier_decay, max_boost, closing, .. } = *self.tuning;
        // In the last part of the anneal, all weights rise steeply so that every quota is met.
        let ramp = (1.0 - (1.0 - progress) / closing).max(0.0);
        let in_changeovers = geometric(self.tuning.weight, progress);
        let of_one_car = linear(self.tuning.beta, progress) * in_changeovers * max_boost.powf(ramp);
        let unmet_share = linear(self.tuning.unmet_share, progress);
        // A short anneal has few batches, and its boosts must still get where they belong.
        let boost_step = self.tuning.boost_step.max(20.0 * stride).min(0.5);
        for (penalty, scaling) in self.penalties.iter_mut().zip(&mut self.scaling) {
            let weight = of_one_car * scaling.size_factor;
            let surplus = subgradient(penalty.surplus) as f32;
            penalty.multiplier +=
                multiplier_step * weight * surplus - multiplier_decay * penalty.multiplier;
            let excess = f32::from(penalty.surplus != 0) - unmet_share;
            scaling.boost = (scaling.boost * (1.0 + boost_step * excess)).clamp(1.0, max_boost);
            penalty.coefficient = weight * scaling.boost;
        }
    }
}
