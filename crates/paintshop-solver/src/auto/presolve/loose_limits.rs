//! Solves without `max_run` first, and returns that plan if it keeps the rule.
//!
//! A search under a limit makes other random choices than the search without it, so it can end a switch
//! worse even if the limit never mattered. A short trial shows whether runs seldom reach the limit,
//! and only then is the whole solve without it worth its time.

use paintshop_model::{InstanceBuilder, Plan};
use search_core::Stop;

use crate::auto::problem::color_demand;
use crate::job::{Effort, Job, Solver};
use crate::{SolveError, Solved};

/// The work of the trial, against that of a whole solve.
const TRIAL_EFFORT: f64 = 0.02;
/// With more runs than this too long in the trial, the limit binds.
const MAX_LONG_RUNS: usize = 2;
/// The work that is left for the search under the limit, once a whole solve was spent in vain.
const EFFORT_LEFT: f64 = 0.6;

/// Runs `search` up to three times. A budget with a limit of its own has no room for that, and goes
/// to the day as it is.
pub(in crate::auto) fn solve(job: Job, search: Solver) -> Result<Solved, SolveError> {
    let Job { instance, .. } = job;
    let limit = instance.max_run().unwrap_or(usize::MAX);
    if job.is_limited() || color_demand(instance).iter().all(|&cars| cars as usize <= limit) {
        return search(job);
    }
    let mut builder = InstanceBuilder::from(instance.clone());
    builder.set_max_run(instance.car_count())?;
    let relaxed = &builder.build()?;
    let effort = |share: f64| match job.effort {
        Effort::Share(all) => Effort::Share(share * all),
        Effort::Nodes(all) => Effort::Nodes(share * all),
    };
    let under_limit = |plan: &Plan| Plan::check(instance, plan.colors().to_vec()).ok();
    let solve_relaxed = |share: f64| {
        search(Job { start: job.start, effort: effort(share), ..job.on_subproblem(relaxed) })
    };

    let trial = solve_relaxed(TRIAL_EFFORT)?;
    let (mut iterations, mut effort_left) = (trial.iterations, 1.0);
    let long_runs = |plan: &Plan| plan.runs().filter(|&(_, cars)| cars > limit).count();
    if trial.plan.as_ref().is_some_and(|plan| long_runs(plan) <= MAX_LONG_RUNS) {
        let whole = solve_relaxed(1.0)?;
        iterations += whole.iterations;
        if let Some(plan) = whole.plan.as_ref().and_then(under_limit) {
            (job.observer)(plan.cost().value());
            // A bound on all plans also holds for those that keep the limit.
            return Ok(Solved { plan: Some(plan), iterations, ..whole });
        }
        if whole.stop != Stop::Optimal {
            effort_left = EFFORT_LEFT;
        }
    }
    let limited = search(Job { effort: effort(effort_left), ..job })?;
    Ok(Solved { iterations: iterations + limited.iterations, ..limited })
}
