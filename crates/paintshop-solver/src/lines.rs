//! Several lines, each solved by itself.

use std::ops::Range;

use paintshop_model::{Color, Cost, Instance, Plan, PlanError, Schedule};
use search_core::{Outcome, Stop};

use crate::job::{Job, Solver};
use crate::{Coats, Settings, SolveError, Solved, buffer, orders};

/// The share of the time limit that the first pass over the lines has, and the most seconds.
const FIRST_PASS_SHARE: f64 = 0.03;
const FIRST_PASS_SECONDS: f64 = 0.1;

/// `auto` and `exact` on one line.
pub(crate) fn solve_one(job: Job) -> Result<Solved, SolveError> {
    match job.instance.buffer() {
        Some(lanes) => buffer::solve(job, lanes),
        None => orders::solve(job),
    }
}

/// Like [`solve`], for a caller who watches and may stop it. Under a time limit, a short first pass gives
/// every line a plan, so that the later ones need not wait for their turn.
pub(crate) fn solve_watched(job: Job, one_line: Solver) -> Result<Solved, SolveError> {
    let Some(limit) = job.budget.time_limit() else { return solve(job, one_line) };
    let share = FIRST_PASS_SHARE.min(FIRST_PASS_SECONDS / limit.as_secs_f64());
    // Its bounds are not reported, since a result that is stopped early could not repeat them.
    let report = &|plan: Option<&Plan>, _| (job.report)(plan, None);
    let mut first = Job { budget: &job.budget.part_of_rest(share, 0), report, ..job };
    // It has no time for one coat after the other, and goes straight to the joint problem.
    let problem = &job.problem()?;
    let one_coat = &Settings { coats: Coats::One, ..job.settings.clone() };
    if job.settings.coats == Coats::Both && job.settings.method.honors_rules() {
        first = Job { instance: problem, settings: one_coat, ..first };
    }
    let first = solve(first, one_line)?;
    solve(if first.plan.is_some() { job.starting_from(first.plan.as_ref()) } else { job }, one_line)
}

/// Gives each line a share of the budget by its cars. What a proof leaves over goes to the next.
pub(crate) fn solve(job: Job, one_line: Solver) -> Result<Solved, SolveError> {
    let Job { instance, budget, .. } = job;
    if instance.lines().len() == 1 {
        return one_line(job);
    }
    let problem = &job.problem()?;
    // The lines that are still to come have the plan that they start with.
    let mut day = Assembly {
        problem,
        colors: job.start.or(instance.given_colors()).unwrap_or_default().to_vec(),
        sources: job.start_sources.map_or_else(|| (0..instance.car_count()).collect(), Vec::from),
        schedule: job.start_schedule.or(problem.given().and_then(Plan::schedule)).cloned(),
    };
    let mut bound = Some(Cost::ZERO);
    let mut is_least_late = true;
    let mut total = Outcome::new((), Stop::Finished, 0, 0);
    for cars in instance.lines() {
        let line = &instance.part(&Vec::from_iter(cars.clone()))?;
        let share = cars.len() as f64 / (instance.car_count() - cars.start) as f64;
        let mut budget = budget.part_of_rest(share, total.iterations);
        // A line's cost is only a part of the day's, so it can meet no target but that of any plan at all.
        if budget.target() != Some(f64::INFINITY) {
            budget = budget.without_target();
        }
        let start = job.start.map(|all| &all[cars.clone()]);
        let start_sources =
            Vec::from_iter(day.sources[cars.clone()].iter().map(|order| order - cars.start));
        let start_sources = job.start_sources.and(Some(&start_sources[..]));
        let start_schedule = job.start_schedule.map(|whole| schedule_of_line(whole, cars.clone()));
        let start_schedule = start_schedule.as_ref();
        let plus_earlier = move |own: Option<Cost>| Some(bound? + own?);
        let report = &|plan: Option<&Plan>, own_bound| {
            let whole = |plan: &Plan| day.clone().with_line(cars.start, plan).check().ok();
            (job.report)(plan.and_then(whole).as_ref(), plus_earlier(own_bound));
        };
        let budget = &budget;
        let solved = one_line(Job {
            budget,
            start,
            start_sources,
            start_schedule,
            report,
            ..job.on_subproblem(line)
        })?;
        solved.add_work_to(&mut total);
        let Some(plan) = &solved.plan else {
            let impossible = solved.impossible.map(|why| why.renumbered(|car| cars.start + car));
            total.stop = solved.stop;
            return Ok(Solved {
                impossible,
                unmet: solved.unmet,
                ..Solved::new(total.map(|()| None), None)
            });
        };
        day = day.with_line(cars.start, plan);
        bound = plus_earlier(solved.lower_bound);
        is_least_late &= solved.is_least_late;
    }
    let plan = day.check().map_err(SolveError::final_check)?;
    (job.observer)(plan.cost().value());
    Ok(Solved { is_least_late, ..Solved::new(total.map(|()| Some(plan)), bound) })
}

/// The part of a schedule for the `cars` of one line, which are then numbered from 0.
fn schedule_of_line(whole: &Schedule, cars: Range<usize>) -> Schedule {
    let bodies = whole.bodies()[cars.clone()].iter().map(|body| body - cars.start);
    Schedule::new(bodies.collect(), whole.lanes()[cars].to_vec())
}

/// A plan of the whole day that is put together line by line.
#[derive(Clone)]
struct Assembly<'a> {
    problem: &'a Instance,
    /// If the day has no colors in place, only those of the lines so far.
    colors: Vec<Color>,
    sources: Vec<usize>,
    /// If the day has a buffer and no plan to start with, only that of the lines so far.
    schedule: Option<Schedule>,
}

impl Assembly<'_> {
    /// Puts in the plan of the line that begins with the car `first`.
    fn with_line(mut self, first: usize, plan: &Plan) -> Self {
        let end = first + plan.colors().len();
        self.colors.splice(first..end.min(self.colors.len()), plan.colors().iter().copied());
        if let Some(moves) = self.problem.follows_orders().then(|| plan.moves()).flatten() {
            self.sources.splice(first..end, moves.sources().iter().map(|order| first + order));
        }
        if let Some(own) = plan.schedule() {
            let whole = self.schedule.unwrap_or_default();
            let (mut bodies, mut lanes) = (whole.bodies().to_vec(), whole.lanes().to_vec());
            let line = first..end.min(bodies.len());
            bodies.splice(line.clone(), own.bodies().iter().map(|body| first + body));
            lanes.splice(line, own.lanes().iter().copied());
            self.schedule = Some(Schedule::new(bodies, lanes));
        }
        self
    }

    fn check(self) -> Result<Plan, PlanError> {
        if let Some(schedule) = self.schedule {
            Plan::from_schedule(self.problem, schedule, self.sources)
        } else if self.problem.follows_orders() {
            Plan::from_sources(self.problem, self.sources)
        } else {
            Plan::check(self.problem, self.colors)
        }
    }
}
