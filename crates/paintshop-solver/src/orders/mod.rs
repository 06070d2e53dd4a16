//! `auto` and `exact` for a line whose rules tell orders of one model and color apart: a plant's own rules,
//! two-tone cars, a cost of moves, and orders that may be late. `docs/researcher/methods.md` explains the whole.
//!
//! The searches on colors get the part of the day that colors can state. If that is the whole day, they solve it.
//! Otherwise they give a bound and a start, and a search on the orders themselves goes on from there. It
//! serves trades and free reordering alike: an order may take any place of its model, and a day that may be
//! reordered has one model.
//!
//! | Step | Modules |
//! | --- | --- |
//! | The line as the inner loops read it | `problem`, `count_rule` |
//! | A bound and a start | `colors` |
//! | Search | `search` runs `anneal` on a `line`, under the `energy` that `pricing` sets; `trades` adds operators |
//! | Bound and proofs | `bound`, `complete` |
//! | Polish | `polish` |

mod anneal;
mod bound;
mod colors;
mod complete;
mod count_rule;
mod energy;
mod line;
mod polish;
mod pricing;
mod problem;
mod search;
#[cfg(test)]
mod tests;
mod trades;

use std::time::Duration;

use paintshop_model::internal::{
    color_problem, fewest_late, least_moves, needs_order_search, windows_alone,
};
use paintshop_model::{Cost, Instance, InstanceBuilder, Plan};
use search_core::Budget;
use search_core::internal::SharedState;

use self::colors::ColorSearch;
use self::line::Line;
use self::problem::Problem;
use self::search::State;
use crate::job::Job;
use crate::{Coats, Impossible, Settings, SolveError, Solved, auto};

/// The work of a solve without limits: so many iterations for each car, and at least so many.
const ITERATIONS_PER_CAR: f64 = 12.0;
const MIN_ITERATIONS: f64 = 3_000.0;
/// The assignment of late orders may take so many steps for each second of a time limit, which is about a fifth of
/// that time, and never more than the most.
const ASSIGNMENT_STEPS_PER_SECOND: f64 = 3e7;
const MAX_ASSIGNMENT_STEPS: f64 = 3e8;
/// The time that is kept back for each car, to polish and check the plan.
const RESERVE_PER_CAR: Duration = Duration::from_micros(3);
/// The polish may go on for so long after the search was interrupted.
const POLISH_TIME: Duration = Duration::from_millis(100);

/// Solves one line, by the searches on colors alone wherever they can.
pub(crate) fn solve(job: Job) -> Result<Solved, SolveError> {
    if !needs_order_search(job.instance) {
        return auto::solve(job);
    }
    if job.settings.coats == Coats::Sequential
        && job.instance.follows_orders()
        && let Some(rule) = job.instance.rules().last()
    {
        return Err(SolveError::Sequential(rule));
    }
    let instance = &job.problem()?;
    let settings = &Settings { coats: Coats::One, ..job.settings.clone() };
    let job = Job { instance, settings, ..job };
    if instance.given_colors().is_none() {
        return solve_demand(job);
    }
    let colors = color_problem(instance, None)?;
    if colors.is_exact && !instance.allows_late() {
        return by_colors(job, &colors.instance);
    }
    search_orders(job, colors.instance)
}

/// Solves a day that has only a demand, as if it had orders in place: the locked ones, and any others.
fn solve_demand(job: Job) -> Result<Solved, SolveError> {
    let day = job.instance;
    if let Some(reason) = auto::impossible_by_locks(day) {
        return Ok(Solved::impossible(reason, 0));
    }
    let mut left = Vec::from_iter(day.quotas().iter().map(|&(_, cars)| cars));
    let mut names = vec![""; day.car_count()];
    let mut cars = Vec::from_iter(0..day.car_count());
    cars.sort_by_key(|&car| day.locked(car).is_none());
    for car in cars {
        let fits = |&quota: &usize| {
            left[quota] > 0 && day.locked(car).is_none_or(|own| own == day.quotas()[quota].0)
        };
        let Some(quota) = day.quotas_of(day.sequence()[car]).find(fits) else { continue };
        left[quota] -= 1;
        names[car] = day.color_name(day.quotas()[quota].0);
    }
    let mut builder = InstanceBuilder::from(day.clone());
    builder.set_colors_in_place(names)?;
    by_colors(job, &builder.build()?)
}

/// Solves a job as the `equivalent` day, whose plans have the same colors and costs.
fn by_colors(job: Job, equivalent: &Instance) -> Result<Solved, SolveError> {
    let equivalent = Job { instance: equivalent, start_sources: None, ..job };
    job.solve_as(equivalent, solve, |plan| Plan::check(job.instance, plan.colors().to_vec()))
}

/// Presolve, a first plan, a bound and a start from the colors, search, polish, check.
fn search_orders(job: Job, by_colors: Instance) -> Result<Solved, SolveError> {
    let instance = job.instance;
    let problem = &Problem::new(instance, instance.given_colors().unwrap_or_default());
    if let Some(reason) = plainly_impossible(problem) {
        return Ok(Solved::impossible(reason, 0));
    }
    let Some((least_late, is_proved)) = fewest_late(instance, assignment_steps(job.budget)) else {
        // The orders do not fit their windows, and the searches on colors can name those that collide.
        let reason = auto::solve(job.on_subproblem(&windows_alone(instance)?))?.impossible;
        return Ok(Solved::impossible(reason.unwrap_or(Impossible::Searched), 0));
    };
    let mut state = State::new(job, problem, least_late.clone(), is_proved);
    state.offer_order(&Vec::from_iter(0..problem.cars));
    if let Some(start) = job.start_on(instance).as_ref().and_then(Plan::moves) {
        state.offer_order(start.sources());
    }

    let default_work =
        job.effort.share() * (ITERATIONS_PER_CAR * problem.cars as f64).max(MIN_ITERATIONS);
    let budget = &job
        .budget
        .clone()
        .or_iterations(default_work as u64)
        .reserving(RESERVE_PER_CAR * problem.cars as u32);
    let mut colors =
        ColorSearch { job: Job { budget, ..job }, spent: state.find_first_plan(budget) };
    if state.impossible().is_none()
        && budget.reached(0, state.objective()).is_none()
        && let Some(reason) = colors.run(by_colors, &least_late, &mut state)?
    {
        return Ok(Solved::impossible(reason, colors.spent));
    }
    let mut outcome = state.run(&budget.part_of_rest(1.0, colors.spent));
    outcome.iterations += colors.spent;
    if let Some(reason) = state.impossible() {
        return Ok(Solved::impossible(reason, outcome.iterations));
    }
    if state.objective().is_none() {
        let unmet = problem.unmet(&Line::new(problem, state.best.order.clone()).values);
        let bound = Some(Cost::from_ticks(state.bounds.any as u64));
        return Ok(Solved { unmet, ..Solved::new(outcome.map(|()| None), bound) });
    }

    let plan = polished(job, &state)?;
    // A plan that meets its bound counts as optimal, which it is only if no plan is less late.
    let bound =
        Some(state.lower_bound()).filter(|&bound| state.is_least_late() || bound < plan.cost());
    let is_least_late = state.is_least_late() || plan.lateness().orders == 0;
    Ok(Solved { is_least_late, ..Solved::new(outcome.map(|()| Some(plan)), bound) })
}

/// The steps that the assignment of late orders may take.
fn assignment_steps(budget: &Budget) -> usize {
    let in_time = budget
        .time_left()
        .map_or(f64::MAX, |time| time.as_secs_f64() * ASSIGNMENT_STEPS_PER_SECOND);
    in_time.min(MAX_ASSIGNMENT_STEPS) as usize
}

/// Why a line has no plan, if a rule is broken wherever the orders stand.
fn plainly_impossible(problem: &Problem) -> Option<Impossible> {
    let has_forbidden_change =
        |&order: &usize| problem.entering(None, problem.paints[order])[1] > 0;
    let unlocked = (0..problem.cars).filter(|&order| !problem.instance.keeps_order(order));
    if let Some(order) = unlocked.into_iter().find(has_forbidden_change) {
        return Some(Impossible::Roof { position: order + 1 });
    }
    let as_given = Line::new(problem, (0..problem.cars).collect());
    problem.is_broken_by_bodies(&as_given.values).then_some(Impossible::Bodies)
}

/// The state's best sequence with its needless moves taken back, once the checker has passed it.
fn polished(job: Job, state: &State) -> Result<Plan, SolveError> {
    let State { problem, best, .. } = state;
    let is_hurried = job.budget.time_limit().is_some() || job.budget.interrupt().is_raised();
    let budget =
        if is_hurried { Budget::start().with_time_limit(POLISH_TIME) } else { Budget::start() };
    let order = polish::polish(problem, best.order.clone(), &budget);
    let plan =
        least_moves(job.instance, &problem.kinds, &order).map_err(SolveError::final_check)?;
    let (lateness, cost) = (plan.lateness(), plan.cost());
    let is_as_late = [lateness.orders as i64, lateness.places as i64] == best.score.late;
    if is_as_late && (cost < state.lower_bound() || cost.ticks() > best.score.cost as u64) {
        let fault = format!("the plan costs {cost}, which contradicts its reported cost or bound");
        return Err(SolveError::FinalCheck(fault));
    }
    Ok(plan)
}
