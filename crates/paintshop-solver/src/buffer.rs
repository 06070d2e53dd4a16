//! `auto` and `exact` for a line with a buffer. The search is in `paintshop-buffer`, and borrows ours for its trades.

use std::sync::Mutex;

use paintshop_buffer::{Search, SearchResult, TradeRequest};
use paintshop_model::internal::{buffer_relaxation, max_body_advance, recheck, without_buffer};
use paintshop_model::{Buffer, Cost, Plan, Rule};
use search_core::Outcome;

use crate::job::{Effort, Job};
use crate::{Coats, Impossible, Method, Settings, SolveError, Solved, auto, orders};

/// The share of the budget for showing that a day whose list breaks a rule has no plan with any buffer.
const RELAXATION_SHARE: f64 = 0.1;

/// Solves one line, which has this `buffer`.
pub(crate) fn solve(job: Job, buffer: &Buffer) -> Result<Solved, SolveError> {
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
    if instance.given().is_none()
        && start.is_none()
        && let Some(reason) = impossible_with_any_buffer(job)?
    {
        return Ok(Solved::impossible(reason, 0));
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
    let trader = &|request: TradeRequest| solve_part(job, request).ok()?.plan;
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
    let start = job.start_on(job.instance).and_then(|start| recheck(day, &start).ok());
    let equivalent = Job { instance: day, ..job }.starting_from(start.as_ref());
    job.solve_as(equivalent, orders::solve, |plan| recheck(job.instance, plan))
}

/// Why a line has no plan, if that shows even where the bodies could come in any order.
fn impossible_with_any_buffer(job: Job) -> Result<Option<Impossible>, SolveError> {
    if let Some(reason) = auto::impossible_by_locks(job.instance) {
        return Ok(Some(reason));
    }
    let request = TradeRequest {
        day: &buffer_relaxation(job.instance)?,
        budget: &job.budget.part(RELAXATION_SHARE, None).with_target(f64::INFINITY),
        effort: RELAXATION_SHARE * job.effort.share(),
        seed: job.settings.seed,
    };
    Ok(solve_part(job, request)?.impossible.map(|reason| match reason {
        // The relaxation has one model, which the user's day does not.
        Impossible::Collision { orders } => Impossible::OutOfReach { orders },
        other => other,
    }))
}

/// Solves a day without a buffer.
fn solve_part(
    job: Job,
    TradeRequest { day, budget, effort, seed }: TradeRequest,
) -> Result<Solved, SolveError> {
    let settings = &Settings { seed, method: Method::Auto, ..job.settings.clone() };
    orders::solve(Job { settings, budget, effort: Effort::Share(effort), ..job.on_subproblem(day) })
}
