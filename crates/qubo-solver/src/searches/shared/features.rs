//! What a search needs to know about a model to set its own parameters.
//!
//! Among random assignments in which x(j) is 1 with the chance p(j), the cost of flipping i has the
//! variance Σ Q(i,j)² · p(j) · (1 − p(j)). The mean of its root is the model's *scale*, in which all
//! temperatures are given. A few variables with huge coefficients are left out of that mean, and so is
//! a coupling so large that it only forbids a pair.

use qubo_core::internal::dependents;
use qubo_core::{Budget, Model, Variable};

/// A size counts as huge if it is this many times the usual one.
const HUGE: f64 = 100.0;
/// A model with more variables than this does not fit the processor's cache.
pub(super) const MAX_CACHED: usize = 100_000;
/// A change of the energy is rounding if it is below this share of the scale.
pub(crate) const NOISE: f64 = 1e-9;

/// About the time of a unit of work.
const WORK_SECONDS: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Features {
    pub(crate) variables: usize,
    /// The couplings and constraints of an average variable.
    pub(crate) degree: f64,
    /// The terms of the variables that have no bits.
    dependent_terms: f64,
    pub(crate) is_constrained: bool,
    /// How much a flip's cost varies among random assignments: the scale of every temperature.
    pub(crate) scale: f64,
    /// The sum of the constant and of the negative terms on bits.
    pub(crate) bound: f64,
    /// Whether some coefficient is too large for single precision to see the scale beside it.
    pub(crate) is_ill_scaled: bool,
    /// The mean square of the couplings over their squared mean size: 1 if all are of one size.
    pub(crate) unevenness: f64,
}

impl Features {
    pub(crate) fn of(model: &Model) -> Self {
        let count = model.variable_count().max(1) as f64;
        let members = model.constraints().iter().map(|constraint| constraint.variables.len());
        let terms = model.rows().iter().map(|row| row.terms().len() + 2 * row.products().len());
        let entries: usize = members.chain(terms).sum();
        let mut bound = model.offset();
        let mut largest = 0.0f64;
        let mut sizes = 0.0;
        let mut squares = 0.0;
        for (_, _, value) in model.quadratic_terms() {
            bound += value.min(0.0);
            largest = largest.max(value.abs());
            sizes += value.abs();
            squares += value * value;
        }
        for value in model.linear() {
            bound += value.min(0.0);
            largest = largest.max(value.abs());
        }
        let scale = scale(model, entries > 0);
        Self {
            variables: model.variable_count(),
            degree: (2 * model.coupling_count() + entries) as f64 / count,
            dependent_terms: dependents(model).map_or(0, |own| {
                let on_bits =
                    own.on_bits.iter().map(|row| row.terms().len() + row.products().len());
                own.program.size() + on_bits.sum::<usize>()
            }) as f64,
            is_constrained: entries > 0 || dependents(model).is_some(),
            scale,
            bound,
            is_ill_scaled: largest > HUGE * HUGE * scale,
            unevenness: (squares * model.coupling_count() as f64 / (sizes * sizes)).max(1.0),
        }
    }

    /// The variables, and the couplings and constraints of each.
    pub(crate) fn terms(&self) -> f64 {
        self.variables as f64 * (1.0 + self.degree) + self.dependent_terms
    }

    /// Replicas read every coupling in every sweep, and must fit the processor's cache.
    pub(crate) fn fits_replicas(&self) -> bool {
        self.variables <= MAX_CACHED && self.degree <= 120.0
    }

    /// Roughly the sweeps that one thread can make within a budget.
    pub(crate) fn sweeps_in(&self, budget: &Budget) -> f64 {
        let by_time =
            budget.time_left().map_or(f64::MAX, |left| left.as_secs_f64() / self.sweep_seconds());
        by_time.min(budget.iterations().unwrap_or(u64::MAX) as f64).min(1e12)
    }

    /// The work that takes as long as these sweeps. A unit of work is about one entry of a sparse matrix read.
    pub(crate) fn work_for(&self, sweeps: f64) -> u64 {
        (sweeps * self.sweep_seconds() / WORK_SECONDS) as u64
    }

    /// The other way round.
    pub(crate) fn sweeps_for(&self, work: u64) -> u64 {
        (work as f64 * WORK_SECONDS / self.sweep_seconds()) as u64
    }

    /// Roughly the seconds of one sweep. It sets the fixed work and the number of rounds.
    pub(crate) fn sweep_seconds(&self) -> f64 {
        let per_variable =
            if self.is_constrained { 8.0 } else { 4.0 } + 0.4 * self.degree.min(200.0);
        let cache_misses = if self.variables > MAX_CACHED { 2.0 } else { 1.0 };
        1e-9 * (100.0 + cache_misses * per_variable * self.variables as f64 + self.dependent_terms)
    }
}

/// The mean and the standard deviation of a variable's field.
fn field(model: &Model, variable: Variable, is_constrained: bool) -> [f64; 2] {
    let chance = |variable| {
        let group = model.memberships(variable).first().map(|id| &model.constraints()[id.index()]);
        group.map_or(0.5, |group| group.k as f64 / group.variables.len() as f64)
    };
    let mut mean = model.linear()[variable.index()];
    let mut variance = 0.0;
    let gain = -mean - model.couplings(variable).iter().map(|pair| pair.1.min(0.0)).sum::<f64>();
    for &(other, value) in model.couplings(variable) {
        let only_forbids = !is_constrained && gain > 0.0 && value > HUGE * gain;
        let value = if only_forbids { gain } else { value };
        mean += value * chance(other);
        variance += value * value * chance(other) * (1.0 - chance(other));
    }
    [mean, f64::sqrt(variance)]
}

fn scale(model: &Model, is_constrained: bool) -> f64 {
    // A sample of a large model is enough.
    let sample = model.variables().step_by(1 + model.variable_count() / 10_000);
    let mut fields: Vec<[f64; 2]> = sample.map(|v| field(model, v, is_constrained)).collect();
    let size = |[mean, deviation]: &[f64; 2]| mean.abs() + deviation;
    let mut sizes: Vec<f64> = fields.iter().map(size).filter(|&size| size > 0.0).collect();
    sizes.sort_by(f64::total_cmp);
    let usual = sizes.get(sizes.len() * 2 / 3).copied().unwrap_or(0.0);
    fields.retain(|field| size(field) <= HUGE * usual);
    let average =
        |of: fn(&[f64; 2]) -> f64| fields.iter().map(of).sum::<f64>() / fields.len() as f64;
    let mean_square = average(|[mean, _]| mean * mean);
    // Under constraints, variables also compete by their mean costs.
    let variance = (mean_square - average(|[mean, _]| *mean).powi(2)).max(0.0);
    let spread = if is_constrained { variance.sqrt() } else { 0.0 };
    let varying = f64::hypot(average(|[_, deviation]| *deviation), spread);
    // If the costs hardly vary, their size is the scale.
    let size = mean_square.sqrt();
    [varying, size].into_iter().find(|&scale| scale > 1e-6 * size).unwrap_or(1.0)
}
