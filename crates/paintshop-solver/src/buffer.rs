//! `auto` and `exact` for a line with a buffer. The search is in `paintshop-buffer`, and borrows ours for its trades.

use std::sync::Mutex;

use paintshop_buffer::{Search, SearchResult};
use paintshop_model::internal::{buffer_relaxation, max_body_advance, recheck, without_buffer};
use paintshop_model::{Cost, Instance, Plan, Rule};
use search_core::{Budget, Outcome};

use crate::job::{Effort, Job};
use crate::{Coats, Impossible, Settings, SolveError, Solved, orders};

/// The share of the budget for showing that a day whose list breaks a rule has no plan with any buffer.
const RELAXATION_SHARE: f64 = 0.1;

/// Solves one line, with its buffer if it has one.
pub(crate) fn solve(job: Job) -> Result<Solved, SolveError> {
    let Some(buffer) = job.instance.buffer() else { return orders::solve(job) };
    if job.settings.coats == Coats::Sequential {
        return Err(SolveError::Sequential(Rule::Buffer));
    }
    let instance = &job.problem()?;
    let job =
        Job { instance, settings: &Settings { coats: Coats::One, ..job.settings.clone() }, ..job };
    if buffer.allows_trades() && max_body_advance(buffer) == 0 {
        // No body can pass another, so only the trades are left to choose.
        return by_trades_alone(job);
    }
    let start = job.start_on(instance);
    if instance.given().is_none() && start.is_none() {
        let budget = &job.budget.part(RELAXATION_SHARE, None).with_target(f64::INFINITY);
        let share = RELAXATION_SHARE * job.effort.share();
        if let Some(reason) =
            solve_part(job, &buffer_relaxation(instance)?, budget, share, job.settings.seed)?
                .impossible
        {
            return Ok(Solved::impossible(reason, 0));
        }
    }

    let lowest = Mutex::new(None);
    let report = &|plan: Option<&Plan>, bound: Option<Cost>| {
        (job.report)(plan, bound);
        if let (Some(cost), Ok(mut lowest)) = (plan.map(Plan::cost), lowest.lock())
            && lowest.replace(cost) != Some(cost)
        {
            (job.observer)(cost.value());
        }
    };
    let trader = &|day: &Instance, budget: &Budget, share, seed| {
        solve_part(job, day, budget, share, seed).ok()?.plan
    };
    let (budget, effort, seed) = (job.budget, job.effort.share(), job.settings.seed);
    let search = Search { instance, budget, effort, seed, start, trader, report };
    let Outcome { best, stop, iterations, .. } = search.run().map_err(SolveError::FinalCheck)?;
    let SearchResult { plan, lower_bound, is_least_late, is_impossible } = best;
    if is_impossible {
        return Ok(Solved::impossible(Impossible::Searched, iterations));
    }
    if plan.as_ref().is_some_and(|plan| lower_bound > Some(plan.cost())) {
        return Err(SolveError::final_check("the plan costs less than its bound"));
    }
    Ok(Solved {
        is_least_late,
        ..Solved::new(Outcome::new(plan, stop, iterations, 0), lower_bound)
    })
}

/// Solves a line whose bodies stay in order as if it had no buffer.
fn by_trades_alone(job: Job) -> Result<Solved, SolveError> {
    let day = &without_buffer(job.instance)?;
    let convert = |plan: &Plan| recheck(job.instance, plan);
    let report = &|plan: Option<&Plan>, bound| {
        (job.report)(plan.and_then(|plan| convert(plan).ok()).as_ref(), bound)
    };
    let start = job.start_on(job.instance).and_then(|start| recheck(day, &start).ok());
    let solved = orders::solve(Job { instance: day, report, ..job }.starting_from(start.as_ref()))?;
    let plan = solved.plan.as_ref().map(convert).transpose().map_err(SolveError::final_check)?;
    Ok(Solved { plan, ..solved })
}

/// Solves a `day` without a buffer. If the budget has no limit, it gets this `share` of the default work.
fn solve_part(
    job: Job,
    day: &Instance,
    budget: &Budget,
    share: f64,
    seed: u64,
) -> Result<Solved, SolveError> {
    let settings = &Settings { seed, method: crate::Method::Auto, ..job.settings.clone() };
    orders::solve(Job { settings, budget, effort: Effort::Share(share), ..job.on_subproblem(day) })
}
