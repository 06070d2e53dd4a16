//! The values of a [`Schedule`] at each point of an anneal, and how often a task goes through it.

use rand::RngExt;
use search_core::internal::{affordable, geometric, linear};
use search_core::{Budget, Stream};

use crate::auto::problem::Problem;
use crate::auto::work::WORK_PER_SECOND;
use crate::tuning::{Schedule, Tuning};

/// Past this coefficient, no surplus arises any more.
const MAX_COEFFICIENT: f64 = 12.0;
/// A quota of more cars than this is large.
const LARGE_QUOTA: i32 = 40;
/// A task moves through its schedule in this many steps, and in at least so many for each cycle.
const STAGES: f64 = 500.0;
const STAGES_PER_CYCLE: f64 = 100.0;

impl Schedule {
    /// Two schedules that suit the problem, the likelier winner first.
    pub(super) fn pair_for<'a>(problem: &Problem<'a>) -> [&'a Self; 2] {
        let Tuning { skewed, even, two_colors, costs, .. } = problem.tuning;
        let has_large_quota = problem.demand.iter().any(|&cars| cars > LARGE_QUOTA);
        match (problem.colors, &problem.costs) {
            _ if problem.windows.is_some() => [&problem.tuning.windows; 2],
            (..=2, _) => [two_colors, even],
            (_, None) => [skewed, even],
            (_, Some(_)) if has_large_quota => [costs, skewed],
            (_, Some(_)) => [costs, even],
        }
    }

    /// The coefficient of a quota, as a function of the logarithm of its demand.
    pub(super) fn coefficient_at(&self, progress: f64) -> impl Fn(f64) -> f64 + use<> {
        let log_of_one_car = linear(self.coefficient.map(f64::ln), progress);
        let softening = linear(self.softening, progress);
        move |log_cars| (log_of_one_car - softening * log_cars).exp().min(MAX_COEFFICIENT)
    }

    /// A length for the intervals of one sweep, with a uniform logarithm. Long intervals move whole
    /// runs. Short ones still work where a model is so common that long ones overshoot its quotas.
    pub(super) fn draw_interval(&self, random: &mut Stream) -> usize {
        (geometric(self.interval, random.random()) as usize).max(1)
    }
}

/// A long task cools quickly and is then reheated again and again. The multipliers and most runs outlast a
/// reheating, and each cycle ends in another good plan. On real days, the best of those beats one slow anneal.
/// With costs or windows it does not, so there a task has one cycle.
pub(super) struct Reheating {
    count: f64,
    stages: f64,
    /// How far into the schedule a reheating goes back to, and where each cycle ends.
    span: [f64; 2],
}

impl Reheating {
    /// An iteration of the budget is one sweep, which takes `sweep_work`.
    pub(super) fn new(problem: &Problem, sweep_work: u64, budget: &Budget) -> Self {
        let sweeps = affordable(budget, WORK_PER_SECOND / sweep_work as f64);
        let count = (sweeps / problem.tuning.cycle_sweeps).floor();
        if count < 2.0 || problem.costs.is_some() || problem.windows.is_some() {
            return Self { count: 1.0, stages: STAGES, span: [1.0, 1.0] };
        }
        Self {
            count,
            stages: STAGES.max(STAGES_PER_CYCLE * count),
            span: problem.tuning.cycle_span,
        }
    }

    /// The stage once this share of the task is done.
    pub(super) fn stage(&self, done: f64) -> f64 {
        (done * self.stages).floor()
    }

    /// How far into the schedule a stage is, from 0 to 1.
    pub(super) fn progress_in_schedule(&self, stage: f64) -> f64 {
        let cycles = stage / self.stages * self.count;
        if cycles < 1.0 { cycles * self.span[1] } else { linear(self.span, cycles.fract()) }
    }
}
