//! The algorithm of Fujitsu's first Digital Annealer, on a CPU (Aramon et al. 2019,
//! doi:10.3389/fphy.2019.00048). A flip that costs Δ passes its trial with the chance
//! min(1, exp(−(Δ − offset) / T)).

use khot_tabu::internal::metropolis_threshold;
use qubo_core::internal::{keep_if_best, matches_recomputation};
use qubo_core::{Budget, Model, Observer, Outcome, State, Stop, Stream};
use rand::RngExt;
use search_core::internal::{Heuristic, Incumbent, Task, exponential, geometric};

use super::shared::{Found, SolveState};

/// The Digital Annealer algorithm (Aramon et al. 2019, as in section 4 of Ayodele 2022). Every flip
/// gets its own Metropolis trial, and one of those that pass is made. While none passes, an offset
/// grows that makes every flip look cheaper. All constraints are penalties.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DigitalAnnealer {
    /// The first temperature.
    pub hot: f64,
    /// The last temperature.
    pub cold: f64,
    /// The share by which each iteration lowers the temperature, until it is `cold`. Without one,
    /// cooling takes the whole budget.
    pub decay: Option<f64>,
    /// What an iteration without a flip adds to the offset.
    pub offset_rate: f64,
}

impl DigitalAnnealer {
    /// These settings, which are all its fields.
    pub fn new(hot: f64, cold: f64, decay: Option<f64>, offset_rate: f64) -> Self {
        Self { hot, cold, decay, offset_rate }
    }

    /// Our settings for any model: from a tenth of the largest flip cost down to a tenth of the
    /// smallest coefficient, but by no more than a factor of 1,000, with the smaller of these as
    /// the offset rate.
    pub fn for_model(model: &Model) -> Self {
        let hot = 0.1 * model.flip_weight();
        let values =
            model.quadratic_terms().map(|term| term.2).chain(model.linear().iter().copied());
        let smallest = values.map(f64::abs).filter(|&value| value > 0.0).fold(hot, f64::min);
        let cold = (0.1 * smallest).max(hot / 1000.0);
        Self { hot, cold, decay: None, offset_rate: cold }
    }

    /// Anneals from `start` until the budget ends. An iteration is one trial of all flips.
    ///
    /// # Panics
    /// Unless `start` has one bit for each variable.
    pub fn anneal(
        &self,
        model: &Model,
        start: Vec<bool>,
        budget: &Budget,
        random: &mut Stream,
        observer: Observer,
    ) -> Outcome {
        let mut state = State::new(model, start, &[]);
        let mut best = Incumbent::new(Vec::new(), observer);
        keep_if_best(&mut best, &state);
        let mut passed = Vec::new();
        let mut offset = 0.0;
        let mut iterations = 0;
        let mut evaluations = 0;
        let stop = loop {
            let finished = (model.variable_count() == 0).then_some(Stop::Finished);
            if let Some(stop) = budget.exhausted(iterations, best.objective()).or(finished) {
                break stop;
            }
            let temperature = self.temperature(iterations, budget);
            // No draw is above this, so a flip that costs more needs none.
            let reach = offset + temperature * f64::from(exponential(0));
            let mut least = f64::INFINITY;
            passed.clear();
            passed.extend(model.variables().filter(|&variable| {
                let cost = state.flip_cost(variable);
                least = if cost < least { cost } else { least };
                cost <= reach && cost - offset <= metropolis_threshold(temperature, random)
            }));
            if passed.is_empty() {
                // The iterations in which no flip can pass are counted, and not made.
                // Under rows, the adapted weights could let a flip pass at any time.
                let idle = ((least - reach) / self.offset_rate).min(1e15) as u64;
                let idle = if model.rows().is_empty() { idle } else { 0 };
                let idle = idle.min(budget.iterations().unwrap_or(u64::MAX) - iterations - 1);
                offset += self.offset_rate * (idle + 1) as f64;
                iterations += idle;
            } else {
                state.flip(passed[random.random_range(0..passed.len())]);
                keep_if_best(&mut best, &state);
                offset = 0.0;
            }
            state.adapt();
            evaluations += model.variable_count() as u64;
            iterations += 1;
        };

        debug_assert!(matches_recomputation(&state));
        Outcome::new(model.evaluate(best.solution), stop, iterations, evaluations)
    }

    fn temperature(&self, iterations: u64, budget: &Budget) -> f64 {
        match self.decay {
            Some(decay) => (self.hot * (1.0 - decay).powf(iterations as f64)).max(self.cold),
            None => geometric([self.hot, self.cold], budget.progress(iterations)),
        }
    }
}

/// The algorithm as a heuristic, with our settings.
pub(crate) struct Digital;

impl Heuristic<SolveState<'_>> for Digital {
    fn resumes(&self) -> bool {
        true
    }

    fn run(&self, solve: &SolveState, Task { budget, random, last }: Task<SolveState>) -> Found {
        let model = solve.context.model;
        let start = solve.resumed_or_random(last, random);
        let annealer = DigitalAnnealer::for_model(model);
        annealer.anneal(model, start, budget, random, solve.observer).map(Some)
    }
}
