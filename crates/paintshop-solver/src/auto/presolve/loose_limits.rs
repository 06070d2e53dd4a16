//! Solves without `max_run` and wide windows first, and returns that plan if it keeps them.
//!
//! A search under a limit makes other random choices than the search without it, so it can end a switch
//! worse even if the limit never mattered. A short trial shows whether plans seldom reach the limits,
//! and only then is the whole solve without them worth its time.

use paintshop_model::internal::without_windows;
use paintshop_model::{Instance, InstanceBuilder, Plan};
use search_core::Stop;

use crate::auto::problem::color_demand;
use crate::auto::work::ending_at;
use crate::job::{Effort, Job, Solver};
use crate::{SolveError, Solved};

/// Windows are wide if they cover this share of the line on average.
const WIDE: f64 = 0.75;
/// The work of the trial, against that of a whole solve.
const TRIAL_EFFORT: f64 = 0.02;
/// With more runs than this too long in the trial, the longest run binds.
const MAX_LONG_RUNS: usize = 2;
/// The work that is left for the search under the limits, once a whole solve was spent in vain.
const EFFORT_LEFT: f64 = 0.25;

/// Runs `search` up to three times. A budget with a limit of its own has no room for that, and goes
/// to the day as it is.
pub(in crate::auto) fn solve(job: Job, search: Solver) -> Result<Solved, SolveError> {
    let Job { instance, .. } = job;
    let limit = instance.max_run().unwrap_or(usize::MAX);
    let has_max_run = color_demand(instance).iter().any(|&cars| cars as usize > limit);
    if job.is_limited() || !(has_max_run || has_wide_windows(instance)) {
        return search(job);
    }
    let mut builder = InstanceBuilder::from(instance.clone());
    if has_max_run {
        builder.set_max_run(instance.car_count())?;
    }
    let any_run = &builder.build()?;
    let relaxed = if has_wide_windows(instance) { &without_windows(any_run)? } else { any_run };
    let effort = |share: f64| match job.effort {
        Effort::Share(all) => Effort::Share(share * all),
        Effort::Nodes(all) => Effort::Nodes(share * all),
    };
    let on = |day: &Instance, plan: &Plan| Plan::check(day, plan.colors().to_vec()).ok();
    let solve_relaxed = |share: f64| {
        search(Job { start: job.start, effort: effort(share), ..job.on_subproblem(relaxed) })
    };

    let trial = solve_relaxed(TRIAL_EFFORT)?;
    let (mut iterations, mut effort_left, mut bound) = (trial.iterations, 1.0, None);
    let nearly_keeps_limits = |plan: &Plan| {
        let long_runs = plan.runs().filter(|&(_, cars)| cars > limit).count();
        long_runs <= MAX_LONG_RUNS && on(any_run, plan).is_some()
    };
    if trial.plan.as_ref().is_some_and(nearly_keeps_limits) {
        let whole = solve_relaxed(1.0)?;
        iterations += whole.iterations;
        // A bound on all plans also holds for those that keep the limits.
        bound = whole.lower_bound;
        if let Some(plan) = whole.plan.as_ref().and_then(|plan| on(instance, plan)) {
            (job.observer)(plan.cost().value());
            return Ok(Solved { plan: Some(plan), iterations, ..whole });
        }
        // A proof can have ended the whole solve early. The trial shows how many iterations it could have had.
        if trial.stop != Stop::Optimal {
            let spent = TRIAL_EFFORT * whole.iterations as f64 / trial.iterations.max(1) as f64;
            effort_left = 1.0 + EFFORT_LEFT - spent.clamp(EFFORT_LEFT, 1.0);
        }
    }
    // A plan that meets that bound needs no other proof.
    let budget = &bound.map_or_else(|| job.budget.clone(), |bound| ending_at(job.budget, bound));
    let mut limited = search(Job { effort: effort(effort_left), budget, ..job })?;
    limited.iterations += iterations;
    limited.raise_bound(bound);
    Ok(limited)
}

fn has_wide_windows(day: &Instance) -> bool {
    let cars = day.car_count();
    let covered = || (0..cars).map(|order| day.window(order).len() as f64).sum::<f64>();
    day.has_windows() && covered() >= WIDE * (cars as f64).powi(2)
}
