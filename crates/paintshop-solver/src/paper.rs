//! The paper's methods, set up for an instance as in its section V-B.

use std::time::Duration;

use khot_tabu::{Cap, TabuSearch, TabuSettings};
use paintshop_baselines::Rpmts;
use paintshop_model::{Formulation, Instance, Plan, Problem};
use qubo_core::{ModelBuilder, Outcome};
use scatter_search::ScatterSearch;
use search_core::{Budget, Stop, stream};

use crate::job::Job;
use crate::{Method, SolveError, Solved, Variant, coats};

type Found = Outcome<Option<Plan>>;

/// Formulating cannot be cut short, so it is not begun without time for it and for a first search.
const SET_UP_PER_VARIABLE: Duration = Duration::from_nanos(500);
/// The invalid iterations after which a tabu run within scatter search ends. Ours.
const MAX_STRAY: u64 = 20;
/// By how much a time limit may be passed.
const GRACE: Duration = Duration::from_millis(25);

/// Solves one line by one of the paper's methods, which refuse plant rules.
pub(crate) fn solve(job: Job) -> Result<Solved, SolveError> {
    if let Some(rule) = job.instance.rules().next() {
        return Err(SolveError::Rule { method: job.settings.method, rule });
    }
    let mut solved = coats::solve(job, search)?;
    let problem = job.problem()?;
    if let Some(start) = job.start_on(&problem)
        && solved.plan.as_ref().is_none_or(|plan| start.cost() < plan.cost())
    {
        solved.set_plan(start);
    }
    // Other colors that are only as good as those in place would move orders for nothing.
    if let (Some(given), Some(plan)) = (problem.given(), &solved.plan)
        && given.cost() == plan.cost()
    {
        solved.set_plan(given.clone());
    }
    Ok(solved)
}

fn search(job: Job) -> Result<Solved, SolveError> {
    let outcome = match job.settings.method {
        Method::MaintainColor => maintain_color(job),
        Method::Rpmts => rpmts(job)?,
        Method::Scatter(variant) | Method::Tabu(variant) => as_qubo(job, variant)?,
        Method::Auto | Method::Exact => unreachable!("these are not the paper's methods"),
    };
    Ok(Solved::new(outcome, None))
}

/// The switches of Maintain Color, as in the paper, or 1 where that would be 0.
pub fn default_penalty(instance: &Instance, budget: &Budget) -> f64 {
    let whole = budget.clone().with_iterations(u64::MAX).with_target(0.0);
    paintshop_baselines::maintain_color(instance, &whole)
        .best
        .map_or(1, |plan| plan.switches().max(1)) as f64
}

fn maintain_color(Job { instance, budget, observer, .. }: Job) -> Found {
    let outcome = paintshop_baselines::maintain_color(instance, budget);
    if let Some(plan) = &outcome.best {
        observer(plan.switches() as f64);
    }
    outcome
}

fn rpmts(job: Job) -> Result<Found, SolveError> {
    let Job { instance, settings, budget, observer, .. } = job;
    let penalty = settings.penalty.unwrap_or_else(|| default_penalty(instance, budget));
    let rpmts = Rpmts::new(instance, penalty, &settings.rpmts)?;
    let budget = with_default_work(budget, instance, rpmts.moves_per_iteration());
    Ok(rpmts.search(settings.seed, &budget, observer).map(Some))
}

/// Formulates the day, and searches from the start or the colors in place by scatter search or tabu search.
fn as_qubo(job: Job, variant: Variant) -> Result<Found, SolveError> {
    let Job { instance, settings, budget, observer, .. } = job;
    let is_scatter = matches!(settings.method, Method::Scatter(_));
    let penalty = settings.penalty.unwrap_or_else(|| default_penalty(instance, budget));
    let problem = variant.keep.problem(instance);
    let variables =
        instance.car_count() * if problem == Problem::Mcpsp { 1 } else { instance.color_count() };
    let too_late = |needed: Duration| budget.time_left().is_some_and(|left| needed > left + GRACE);
    let unsearched = || Ok(Outcome::new(instance.given().cloned(), Stop::TimeLimit, 0, 0));
    if variables <= ModelBuilder::MAX_VARIABLES && too_late(SET_UP_PER_VARIABLE * variables as u32)
    {
        return unsearched();
    }
    let before = budget.elapsed();
    let one_hot_penalty = settings.one_hot_penalty.unwrap_or(penalty);
    let formulation = Formulation::with_weights(instance, problem, penalty, one_hot_penalty)
        .map_err(SolveError::Formulation)?;
    let mut tabu_settings = TabuSettings::default();
    tabu_settings.tenure = settings.tenure.unwrap_or(tabu_settings.tenure);
    if is_scatter {
        // Under the paper's tenure a run can lose the valid solutions for good, and a new start
        // from the reference set is then worth more than the rest of it.
        tabu_settings.max_stray = Some(MAX_STRAY);
    }
    if variant.capped {
        tabu_settings.cap = settings.cap.map_or(Cap::Variables, Cap::Moves);
    }
    let tabu =
        TabuSearch::new(formulation.model(), &formulation.structure(variant.keep), &tabu_settings)?;
    let moves = tabu.moves_per_iteration();
    tracing::info!(variables, moves, penalty, one_hot_penalty, "formulated");

    // Starting and ending a tabu search cannot be cut short either, and take about as long.
    let set_up = budget.elapsed() - before;
    if too_late(set_up) {
        return unsearched();
    }
    let budget = &budget.clone().reserving(set_up.saturating_sub(GRACE));
    let start = job.cheapest_known_plan(instance).map(|plan| formulation.encode(&plan));
    let budget = &with_default_work(budget, instance, moves);
    let outcome = if is_scatter {
        ScatterSearch::new(&tabu, &settings.scatter)?.search(start, settings.seed, budget, observer)
    } else {
        let random = &mut stream(settings.seed, 0);
        tabu.improve(start.unwrap_or_else(|| tabu.random_start(random)), budget, random, observer)
    };
    Ok(outcome.map(|solution| formulation.decode(solution.bits())))
}

/// Gives a budget without limits a second or two of iterations, and fewer on a small day.
fn with_default_work(budget: &Budget, instance: &Instance, moves_per_iteration: u64) -> Budget {
    const EVALUATIONS: u64 = 800_000_000;
    // Making a move takes about as long as weighing this many.
    const OVERHEAD: u64 = 200;
    let cars = instance.car_count() as u64;
    budget
        .clone()
        .or_iterations((EVALUATIONS / (moves_per_iteration + OVERHEAD)).clamp(1, 100 * cars * cars))
}
