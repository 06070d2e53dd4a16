//! The Gibbs search: simulated annealing by block Gibbs sampling, in which the demand may be broken.
//!
//! Every car has one color and every other rule holds. The energy is
//!
//! β · cost + Σ (coefficient · r² + multiplier · r)
//!
//! where β is the inverse temperature, and the sum is the demand `penalty` over the surpluses r. Both β
//! and the coefficients rise until nothing moves any more.
//!
//! `chain` holds the state, and `sweep` moves it with the help of `backward`. `by_quota` counts the
//! surpluses in `groups`, and under windows `by_order` does.

mod backward;
mod by_order;
mod by_quota;
mod chain;
mod groups;
mod sampler;
mod schedule;
mod sweep;

use paintshop_model::Plan;
use search_core::Outcome;
use search_core::internal::{Heuristic, Task, geometric, linear};

use self::backward::{BackwardPass, General, Uniform};
use self::by_order::ByOrder;
use self::by_quota::ByQuota;
use self::sampler::PenalizedChain;
use self::schedule::Reheating;
use self::sweep::Sweeper;
use super::blocks::Mix;
use super::problem::Form::{self, *};
use super::state::SearchState;
use crate::tuning::Schedule;

const HANDLED: &[Form] = &[
    FixedColor,
    LimitedColors,
    InitialColor,
    ChangeCosts,
    ForbiddenChanges,
    MaxRun,
    PeriodicRunCost,
    OrderWindows,
];

/// Sweeps between two moves of the multipliers.
const MULTIPLIER_INTERVAL: u64 = 4;
/// The nodes swept between two looks at the clock, so a small day has several sweeps between them.
const POLL_WORK: u64 = 20_000;

/// The search with the first (0) or the second (1) schedule that suits the day.
pub(super) struct GibbsSearch(pub(super) usize);

impl<'a> Heuristic<SearchState<'a>> for GibbsSearch {
    fn name(&self) -> &'static str {
        ["GibbsSearch(0)", "GibbsSearch(1)"][self.0]
    }

    fn suits(&self, state: &SearchState) -> bool {
        if state.problem.is_covered_by_run_search() {
            // On batches, the search on runs always wins.
            !state.is_binary && state.mix != Mix::Batched
        } else {
            // The search by exchanges takes the place of the second schedule.
            self.0 == 0 && state.problem.has_only(HANDLED)
        }
    }

    fn run(&self, state: &SearchState<'a>, task: Task<SearchState<'a>>) -> Outcome<Option<Plan>> {
        match &state.problem.windows {
            None => self.run_on(state, ByQuota::new(state), task),
            Some(windows) => self.run_on(state, ByOrder::new(state, windows, task.random), task),
        }
    }
}

impl GibbsSearch {
    fn run_on<'a>(
        &self,
        state: &SearchState,
        sampler: impl PenalizedChain<'a>,
        task: Task<SearchState>,
    ) -> Outcome<Option<Plan>> {
        let schedule = Schedule::pair_for(state.problem)[self.0];
        if state.problem.has_uniform_switches() {
            anneal(state, Sweeper::new(sampler, Uniform::new(state.lattice)), schedule, task)
        } else {
            anneal(state, Sweeper::new(sampler, General::new(state.problem)), schedule, task)
        }
    }
}

/// Cools from the bound's path, once or in cycles, over the whole task, whose iterations are sweeps.
fn anneal<'a>(
    state: &SearchState,
    mut sweeper: Sweeper<impl PenalizedChain<'a>, impl BackwardPass>,
    schedule: &Schedule,
    Task { budget, random, .. }: Task<SearchState>,
) -> Outcome<Option<Plan>> {
    let typical = state.typical_changeover();
    let scale = state.cost_scale(random);
    let poll_interval = (POLL_WORK / state.lattice.sweep_work(state.problem)).max(1);
    let (mut sweeps, mut stage) = (0, -1.0);
    let reheating = Reheating::new(state.problem, state.lattice.sweep_work(state.problem), budget);
    loop {
        let sampler = &mut sweeper.sampler;
        if sweeps % poll_interval == 0 {
            if let Some(stop) = budget.exhausted(sweeps, sampler.chain().best.objective()) {
                let chain = sampler.chain();
                let last = if sampler.meets_demand() { None } else { chain.repaired_plan(typical) };
                let best = chain.best_plan().into_iter().chain(last).min_by_key(Plan::cost);
                return Outcome::new(best, stop, sweeps, 0);
            }
            // A new temperature means new tables, so the schedule moves in stages.
            let now = reheating.stage(budget.progress(sweeps));
            if now > stage {
                stage = now;
                let progress = reheating.progress_in_schedule(stage);
                sampler.set_stage(
                    schedule,
                    progress,
                    linear(schedule.beta, progress) / geometric(scale, progress),
                );
                sweeper.backward.set_temperature(sampler.chain());
            }
        }
        if sweeps % MULTIPLIER_INTERVAL == 0 {
            sampler.move_multipliers(schedule, random);
        }
        sweeper.sweep(schedule.draw_interval(random), budget, random);
        sweeps += 1;
    }
}
