//! Subgradient ascent: raises the Lagrangian bound by moving the multipliers uphill.
//!
//! The *excess* of a constraint is what the cheapest path counts, less what is needed. The excesses are a
//! subgradient: the bound rises if the multiplier of a constraint with an excess does. Each step is
//!
//! multiplier += length · direction / (moment_floor + moment)
//!
//! The direction is a running mean of the excess, which stops the zigzag between two paths, as in the
//! volume algorithm (Barahona and Anbil 2000, doi:10.1007/s101070050002). The second *moment* is a running
//! mean of the squared excess. Where models come in batches, a tiny change of a multiplier moves a large
//! quota by hundreds of cars while a small quota is off by one, and dividing by the moment puts them on
//! one scale. The length either shrinks on a schedule, or aims at a target (Polyak 1969,
//! doi:10.1016/0041-5553(69)90061-5).

use paintshop_model::Plan;
use search_core::Budget;
use search_core::internal::geometric;

use super::constraints::Family;
use super::relaxation::Relaxation;
use crate::tuning::ProofTuning;

/// How far each step goes.
#[derive(Clone, Copy)]
pub(super) enum StepRule {
    /// From the first length to the second over the budget, in units of cost for each multiplier.
    Shrinking(f64, f64),
    /// Most of the way to this bound, were the function linear (Polyak's rule).
    Toward(f64),
}

/// Where an ascent stands. A branch starts from where its parent stood.
#[derive(Clone, Default)]
pub(super) struct DualPoint {
    /// One for each constraint, in units of cost.
    pub(super) multipliers: Vec<f64>,
    /// The running mean of each constraint's squared excess.
    moments: Vec<f64>,
}

/// Means over the paths of an ascent, in which later paths weigh more. They come near a solution of
/// the linear program whose dual the ascent solves.
pub(super) struct PrimalEstimate {
    nodes: Vec<f32>,
    pairs: Vec<f32>,
    weight: f32,
}

impl PrimalEstimate {
    /// The share of the paths that took a node.
    pub(super) fn node(&self, node: usize) -> f32 {
        self.nodes[node] / self.weight
    }

    /// The segments that a path had in a pair.
    pub(super) fn pair(&self, pair: usize) -> f32 {
        self.pairs[pair] / self.weight
    }

    fn add(&mut self, relaxation: &Relaxation) {
        let weight = relaxation.sweeps as f32;
        self.weight += weight;
        relaxation.path.iter().for_each(|&node| self.nodes[node as usize] += weight);
        for &node in &relaxation.segments {
            let pair = relaxation.pairs.of(&relaxation.lattice.nodes[node as usize]);
            if let Some(sum) = self.pairs.get_mut(pair as usize) {
                *sum += weight;
            }
        }
    }
}

/// One relaxation, and the best that its ascent has seen.
pub(super) struct Ascent<'a> {
    pub(super) relaxation: Relaxation<'a>,
    pub(super) best: DualPoint,
    /// The value at `best`, in fixed point.
    best_value: i64,
    pub(super) primal: PrimalEstimate,
    /// The cheapest path that happened to meet the demand.
    pub(super) plan: Option<Plan>,
}

impl<'a> Ascent<'a> {
    /// The constraints that `start` does not know yet begin at 0.
    pub(super) fn new(relaxation: Relaxation<'a>, mut start: DualPoint) -> Self {
        start.multipliers.resize(relaxation.counts.len(), 0.0);
        start.moments.resize(relaxation.counts.len(), 1.0);
        let primal = PrimalEstimate {
            nodes: vec![0.0; relaxation.lattice.nodes.len()],
            pairs: vec![0.0; relaxation.pairs.all.len()],
            weight: 0.0,
        };
        Self { relaxation, best: start, best_value: i64::MIN, primal, plan: None }
    }

    /// The value at `best`, in units of cost.
    pub(super) fn value(&self) -> f64 {
        self.best_value as f64 / self.relaxation.shortest_path.scale as f64
    }

    /// No plan in the lattice costs less; above any cost if the lattice holds no path.
    pub(super) fn bound(&self) -> i64 {
        self.relaxation.round_up(self.best_value)
    }

    /// Takes steps until the budget ends or the bound reaches `enough`. One sweep always runs.
    pub(super) fn run(&mut self, steps: StepRule, enough: i64, budget: &Budget) {
        let problem = self.relaxation.problem;
        let ProofTuning { moment_floor, polyak_factor, .. } = problem.tuning.proof;
        let mut trial = self.best.multipliers.clone();
        let mut direction = vec![0.0; trial.len()];
        loop {
            // Evaluate: the cheapest path at these multipliers gives a bound.
            let value = self.relaxation.evaluate(&trial);
            if value > self.best_value {
                self.best_value = value;
                self.best.multipliers.copy_from_slice(&trial);
            }
            if self.bound() == i64::MAX {
                return;
            }
            // Trace: that path gives the excesses, and now and then it is a plan.
            let found = self.relaxation.trace();
            self.plan = self.plan.take().into_iter().chain(found).min_by_key(Plan::cost);
            self.primal.add(&self.relaxation);
            let sweeps = self.relaxation.sweeps;
            let enough =
                self.plan.as_ref().map_or(enough, |plan| enough.min(problem.units(plan.cost())));
            if self.bound() >= enough || budget.exhausted(sweeps, None).is_some() {
                return;
            }

            // Step: move the multipliers along the smoothed subgradient.
            let norm = self.update_direction(&mut direction, &trial, steps);
            let constraints = &self.relaxation.constraints;
            let length = match steps {
                StepRule::Shrinking(first, last) => {
                    let main = [Family::Demand, Family::Runs]
                        .map(|own| constraints.families.of(own).len());
                    let typical_excess = (norm / (main[0] + main[1]) as f64).sqrt();
                    geometric([first, last], budget.progress(sweeps)) / typical_excess
                }
                StepRule::Toward(target) => {
                    let gap = target - value as f64 / self.relaxation.shortest_path.scale as f64;
                    polyak_factor * gap / norm
                }
            };
            for ((multiplier, mean), moment) in
                trial.iter_mut().zip(&direction).zip(&self.best.moments)
            {
                *multiplier += length * mean / (moment_floor + moment);
            }
            // A positive multiplier on a least count would make the bound invalid.
            let inequalities = &mut trial[constraints.first_inequality()..];
            inequalities.iter_mut().for_each(|multiplier| *multiplier = multiplier.min(0.0));
        }
    }

    /// Turns the direction toward the latest path's subgradient. Returns the length of that
    /// subgradient times the length of the direction, with each constraint weighed as in a step.
    fn update_direction(
        &mut self,
        direction: &mut [f64],
        multipliers: &[f64],
        steps: StepRule,
    ) -> f64 {
        let Relaxation { problem, constraints, counts, .. } = &self.relaxation;
        let ProofTuning { moment_smoothing, moment_floor, smoothing, aimed_smoothing, .. } =
            problem.tuning.proof;
        let smoothing =
            if matches!(steps, StepRule::Toward(_)) { aimed_smoothing } else { smoothing };
        let first_inequality = constraints.first_inequality();
        let (mut raw, mut smoothed) = (1e-9, 1e-9);
        for (constraint, (mean, moment)) in
            direction.iter_mut().zip(&mut self.best.moments).enumerate()
        {
            // A count above its least says nothing once its multiplier is back at 0.
            let is_slack = constraint >= first_inequality && multipliers[constraint] >= 0.0;
            let excess = counts[constraint] - constraints.needed[constraint];
            let excess = f64::from(if is_slack { excess.min(0) } else { excess });
            // The tiny term keeps what decays toward 0 away from the slow subnormal numbers.
            *moment += moment_smoothing * (excess * excess - *moment) + 1e-30;
            *mean += smoothing * (excess - *mean) + 1e-30;
            let weight = (moment_floor + *moment).recip();
            raw += weight * excess * excess;
            smoothed += weight * *mean * *mean;
        }
        (raw * smoothed).sqrt()
    }
}
