//! Section 3.3: the searches for a penalty weight, as a ratio to the longest distance. The published
//! ranges are not available to us, so all values are ours.

use rand::RngExt;
use search_core::Stream;
use tpe::TpeOptimizer;

use crate::Tuner;

const RANGE: [f64; 2] = [0.25, 0.9];
/// The normal distribution, fitted to the ratios that did well.
const MEAN_SCALED: f64 = 0.6;
const MEAN_UNSCALED: f64 = 0.42;
const DEVIATION: f64 = 0.07;
const PARTICLES: usize = 5;
/// The estimator needs this many trials to learn from.
const WARM_UP: usize = 8;

/// A search in which `ask` and `tell` take turns.
pub(super) struct PenaltySearch {
    tuner: Tuner,
    /// The likeliest ratio before any trial.
    guess: f64,
    /// Each ratio tried, with its cost.
    trials: Vec<(f64, f64)>,
    estimator: TpeOptimizer,
    velocities: [f64; PARTICLES],
}

impl PenaltySearch {
    pub(super) fn new(tuner: Tuner, is_scaled: bool, learned: impl Fn() -> f64) -> Self {
        let range = tpe::range(RANGE[0], RANGE[1] + 1e-9).expect("the range is not empty");
        let estimator = TpeOptimizer::new(tpe::parzen_estimator(), range);
        let mean = if is_scaled { MEAN_SCALED } else { MEAN_UNSCALED };
        let guess = if tuner == Tuner::Learned { learned() } else { mean };
        Self { tuner, guess, trials: Vec::new(), estimator, velocities: [0.0; PARTICLES] }
    }

    /// The next ratio to try, of `total` in all. With too few trials to learn from, a search that
    /// learns draws from the normal distribution.
    pub(super) fn ask(&mut self, total: usize, random: &mut Stream) -> f64 {
        let uniform = random.random_range(RANGE[0]..RANGE[1]);
        let ratio = match self.tuner {
            Tuner::Uniform => uniform,
            Tuner::Learned => self.guess,
            _ if self.tuner == Tuner::Normal || total <= WARM_UP => {
                // Twelve uniform draws add up to nearly a normal one.
                let normal = (0..12).map(|_| random.random::<f64>()).sum::<f64>() - 6.0;
                self.guess + DEVIATION * normal
            }
            Tuner::Tpe if self.trials.len() >= WARM_UP => {
                self.estimator.ask(random).unwrap_or(uniform)
            }
            Tuner::Swarm if self.trials.len() >= PARTICLES => self.move_particle(total, random),
            _ => uniform,
        };
        ratio.clamp(RANGE[0], RANGE[1])
    }

    pub(super) fn tell(&mut self, ratio: f64, cost: f64) {
        self.trials.push((ratio, cost));
        self.estimator.tell(ratio, cost).expect("the ratio is in range, and the cost a number");
    }

    /// Moves the next particle. As in Goh et al., the inertia and the pull of its own best fall
    /// linearly, while the pull of the swarm's best rises.
    fn move_particle(&mut self, total: usize, random: &mut Stream) -> f64 {
        let particle = self.trials.len() % PARTICLES;
        let progress = self.trials.len() as f64 / total as f64;
        let position = self.trials[self.trials.len() - PARTICLES].0;
        // A random pull towards the best of every `step`th trial: a particle's own, or the whole swarm's.
        let mut pull = |first: usize, step: usize| {
            let best = self.trials[first..].iter().step_by(step).min_by(|a, b| a.1.total_cmp(&b.1));
            random.random::<f64>() * best.map_or(0.0, |best| best.0 - position)
        };
        let pulls = (2.5 - 2.0 * progress) * pull(particle, PARTICLES)
            + (0.5 + 2.0 * progress) * pull(0, 1);
        self.velocities[particle] = (0.9 - 0.5 * progress) * self.velocities[particle] + pulls;
        position + self.velocities[particle]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tuners_that_learn_close_in_on_the_best_ratio() {
        let late_miss = |tuner| {
            let of_seed = |seed| {
                let mut search = PenaltySearch::new(tuner, true, || 0.0);
                let random = &mut search_core::stream(seed, 0);
                for _ in 0..40 {
                    let ratio = search.ask(40, random);
                    search.tell(ratio, (ratio - 0.8).abs());
                }
                search.trials[30..].iter().map(|trial| trial.1).sum::<f64>()
            };
            (0..20).map(of_seed).sum::<f64>()
        };
        assert!(
            late_miss(Tuner::Tpe).max(late_miss(Tuner::Swarm)) < 0.5 * late_miss(Tuner::Uniform)
        );
    }
}
