//! One anneal of one criterion, which keeps what the earlier criteria have reached.

use search_core::internal::{Heuristic, Task, geometric, linear};
use search_core::{Outcome, Stop};
use sequence_moves::{Operator, OperatorSelector, SelectorSettings};

use super::penalty::AdaptivePenalty;
use super::split;
use super::stage::Stage;
use super::walk::{Acceptance, TEMPERATURE, Walk};
use crate::line::{CostModel, Line};
use crate::tuning::Tuning;
use crate::{Criterion, Score, Sequence};

/// The operators' shares are updated after so many iterations.
const UPDATE_INTERVAL: u64 = 8;
/// A weight on an earlier criterion that no move can afford, in units of the temperature.
const PROHIBITIVE: f64 = 1e6;
/// The last share of an anneal, over which the temperature falls to almost 0.
const QUENCH: f64 = 0.02;
/// The reward for uneven runs grows no further where the mean run has fewer cars than this.
const MIN_MEAN_RUN: f64 = 1.8;

/// The annealer's two variants, each a heuristic of the portfolio.
#[derive(Clone, Copy)]
pub(super) enum Anneal {
    /// Keeps the earlier criteria throughout.
    Strict,
    /// Is warmer on ratios, and may worsen the previous criterion for a while, under a penalty.
    Relaxed,
}

impl Anneal {
    /// The first and the last temperature, and the target excess in the previous criterion, if it may have one.
    fn schedule(self, stage: &Stage) -> ([f64; 2], Option<[f64; 2]>) {
        let goal = stage.goal();
        let tuning = stage.tuning;
        let is_after_paint = stage.problem.before(goal).contains(&Criterion::Paint);
        match (self, goal) {
            (Self::Strict, Criterion::Paint) => (tuning.strict_paint, None),
            (Self::Relaxed, Criterion::Paint) => {
                (tuning.relaxed_paint, Some(tuning.excess_for_paint))
            }
            (Self::Strict, _) if is_after_paint => (tuning.strict_after_paint, None),
            (Self::Relaxed, _) if is_after_paint => {
                (tuning.relaxed_after_paint, Some(tuning.excess_after_paint))
            }
            (Self::Strict, _) => (tuning.strict_ratios, None),
            (Self::Relaxed, _) => (tuning.relaxed_ratios, None),
        }
    }
}

impl<'a, 'o> Heuristic<Stage<'a, 'o>> for Anneal {
    fn name(&self) -> &'static str {
        ["Anneal::Strict", "Anneal::Relaxed"][*self as usize]
    }

    /// Returns the best sequence by the stage's criteria in their order; of equal ones, a recent one.
    fn run(&self, stage: &Stage<'a, 'o>, task: Task<Stage<'a, 'o>>) -> Outcome<Option<Sequence>> {
        let &Stage { problem, criteria, tuning, .. } = stage;
        let Task { budget, random, .. } = task;
        let goal = stage.goal();
        let (temperatures, excess) = self.schedule(stage);
        let bound = stage.known_bounds.bounds_at(stage.current.score()).values()[goal];
        let previous = problem.before(goal).last().zip(excess);
        let mut penalty =
            previous.map(|(&before, target)| AdaptivePenalty::new(before, target, tuning));
        let line = Line::new(problem, stage.current.order().to_vec(), criteria);
        let mut walk = Walk::new(stage, line, 0..problem.car_count());
        // A split anneal has a selector for each half.
        let operators = Operator::all(criteria.contains(&Criterion::Paint));
        let &Tuning { draw_shares, power, decay, .. } = tuning;
        let settings = SelectorSettings { draw_shares, power, decay };
        let mut selectors = [(); 2].map(|()| OperatorSelector::new(operators.clone(), settings));

        let mut iterations = 0;
        let mut updated = 0;
        while walk.best[goal] > bound && budget.exhausted(iterations, None).is_none() {
            let progress = budget.progress(iterations);
            if let Some(penalty) = &mut penalty {
                let excess = walk.line.score[penalty.criterion] - walk.best[penalty.criterion];
                if penalty.update(progress, excess) {
                    walk.jump_to(walk.best_order().to_vec(), None);
                }
            }
            let temperature =
                geometric(temperatures, progress) * ((1.0 - progress) / QUENCH).clamp(0.01, 1.0);
            let mut acceptance = acceptance(&walk, temperature, progress, penalty.as_ref());
            acceptance.costs.floors[goal] = bound;
            if stage.is_split
                && let Some(made) =
                    split::iterate(&mut walk, &acceptance, &mut selectors, budget, random)
            {
                iterations += made;
            } else {
                walk.iterate(&acceptance, &mut selectors[0], random, || budget.halted().is_some());
                iterations += 1;
            }
            if iterations >= updated + UPDATE_INTERVAL {
                let in_use = if stage.is_split { 2 } else { 1 };
                selectors[..in_use].iter_mut().for_each(OperatorSelector::update);
                updated = iterations;
            }
        }
        let stop = if walk.best[goal] <= bound { Stop::Optimal } else { Stop::Finished };
        debug_assert!(problem.scores(walk.best_order(), walk.best, criteria));
        let sequence = problem.check(walk.best_order().to_vec()).ok();
        Outcome::new(sequence, stop, iterations, walk.evaluations)
    }
}

/// The rule by which moves are accepted at this point of an anneal.
fn acceptance(
    walk: &Walk,
    temperature: f64,
    progress: f64,
    penalty: Option<&AdaptivePenalty>,
) -> Acceptance {
    let &Walk { stage, best, .. } = walk;
    let goal = stage.goal();
    // Weights are in units of the temperature. The earlier criteria are held, and the later ones are free.
    let mut weights =
        Score::from_fn(|c| if stage.criteria.contains(&c) { PROHIBITIVE } else { 0.0 });
    let mut ceilings = Score::from_fn(|_| i64::MAX);
    weights[goal] = 1.0 / temperature;
    if let Some(penalty) = penalty {
        weights[penalty.criterion] = penalty.weight;
        ceilings[penalty.criterion] = best[penalty.criterion] + penalty.max_excess();
    }
    // A run disappears only once it is down to one car, and most moves that shorten it keep the score.
    // So runs of unequal length get a reward, which is higher the shorter the runs are.
    let mean_run = stage.problem.car_count() as f64 / (best.paint_changes + 1) as f64;
    let unevenness_reward = if goal == Criterion::Paint {
        linear(stage.tuning.unevenness_reward, progress) / mean_run.max(MIN_MEAN_RUN)
    } else {
        0.0
    };
    let weights = Score::from_fn(|criterion| (TEMPERATURE * weights[criterion]) as i64);
    let evenness = (TEMPERATURE * unevenness_reward / temperature) as f32;
    Acceptance { costs: CostModel { weights, floors: best }, ceilings, evenness }
}
