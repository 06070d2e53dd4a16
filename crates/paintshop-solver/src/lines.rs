//! Several lines, each solved by itself.

use paintshop_model::{Color, Cost, Plan};
use search_core::{Outcome, Stop};

use crate::job::{Job, Solver};
use crate::{Coats, Settings, SolveError, Solved};

/// The share of the time limit that the first pass over the lines has, and the most seconds.
const FIRST_PASS_SHARE: f64 = 0.03;
const FIRST_PASS_SECONDS: f64 = 0.1;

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
    solve(Job { start: first.plan.as_ref().map(Plan::colors).or(job.start), ..job }, one_line)
}

/// Gives each line a share of the budget by its cars. What a proof leaves over goes to the next.
pub(crate) fn solve(job: Job, one_line: Solver) -> Result<Solved, SolveError> {
    let Job { instance, budget, .. } = job;
    let problem = job.problem()?;
    let mut colors: Vec<Color> = Vec::new();
    let mut bound = Some(Cost::ZERO);
    let mut total = Outcome::new((), Stop::Finished, 0, 0);
    for cars in instance.lines() {
        let line = &instance.part(&Vec::from_iter(cars.clone()))?;
        let share = cars.len() as f64 / (instance.car_count() - cars.start) as f64;
        let budget = &budget.part_of_rest(share, total.iterations).without_target();
        let start = job.start.map(|all| &all[cars.clone()]);
        let plus_earlier = move |own: Option<Cost>| Some(bound? + own?);
        // In a report, the lines that are still to come have the colors that they start with.
        let later = job.start.or(instance.given_colors()).map_or(&[][..], |all| &all[cars.end..]);
        let report = &|plan: Option<&Plan>, own_bound| {
            let whole =
                |plan: &Plan| Plan::check(&problem, [&colors, plan.colors(), later].concat()).ok();
            (job.report)(plan.and_then(whole).as_ref(), plus_earlier(own_bound));
        };
        let solved = one_line(Job { budget, start, report, ..job.on_subproblem(line) })?;
        solved.add_work_to(&mut total);
        let Some(plan) = &solved.plan else {
            let impossible = solved.impossible.map(|why| why.renumbered(|car| cars.start + car));
            total.stop = solved.stop;
            return Ok(Solved { impossible, ..Solved::new(total.map(|()| None), None) });
        };
        colors.extend_from_slice(plan.colors());
        bound = plus_earlier(solved.lower_bound);
    }
    let plan = Plan::check(&problem, colors).map_err(SolveError::final_check)?;
    (job.observer)(plan.cost().value());
    Ok(Solved::new(total.map(|()| Some(plan)), bound))
}
