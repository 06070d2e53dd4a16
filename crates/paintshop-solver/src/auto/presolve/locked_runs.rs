//! Cuts out the locked cars that break a rule by themselves.
//!
//! What they do is history, and the searches know no such exception. So a locked run that is too long is cut
//! down to the longest run, which also keeps any other car from joining it. If the locked cars at the start
//! have a forbidden change, the day begins after the last one. The cars are put back afterwards.

use paintshop_model::internal::{last_forbidden_at_start, without_previous_color};
use paintshop_model::{Color, Cost, Instance, Plan};

use crate::job::{Job, Solver};
use crate::{Impossible, SolveError, Solved};

/// Runs `search` on the day without the cars that are cut out, and gives its reports and its result
/// for the `whole` problem. That is the job's day itself, or its problem of both coats.
pub(in crate::auto) fn solve(
    job: Job,
    whole: &Instance,
    search: Solver,
) -> Result<Solved, SolveError> {
    let day = job.instance;
    let new_start = last_forbidden_at_start(day);
    let kept = kept_cars(day, new_start.unwrap_or(0));
    if kept.len() == day.car_count() && new_start.is_none() {
        return search(job);
    }
    // An order that is cut out is seen by no search, so its window is checked here.
    if let Some(order) = (0..day.car_count()).find(|&order| day.window(order).is_empty()) {
        return Ok(Solved::impossible(Impossible::Collision { orders: vec![order + 1] }, 0));
    }
    let mut short = day.part(&kept)?;
    if new_start.is_some() {
        short = without_previous_color(short)?;
    }

    let restore = |plan: Option<&Plan>, bound: Option<Cost>| {
        let Some(plan) = plan else { return (None, bound) };
        let mut colors: Vec<_> = (0..whole.car_count()).map(|car| whole.locked(car)).collect();
        kept.iter().zip(plan.colors()).for_each(|(&car, &color)| colors[car] = Some(color));
        let restored = Plan::check(whole, colors.into_iter().flatten().collect()).ok();
        // The cars that were cut out add the same cost to every plan.
        let added = restored.as_ref().map_or(0, |own| own.cost().ticks() - plan.cost().ticks());
        (restored, bound.map(|bound| bound + Cost::from_ticks(added)))
    };
    let report = &|plan: Option<&Plan>, bound| {
        let (plan, bound) = restore(plan, bound);
        (job.report)(plan.as_ref(), bound);
    };
    let start: Option<Vec<Color>> = job.start.map(|all| kept.iter().map(|&car| all[car]).collect());
    let solved = search(Job { instance: &short, start: start.as_deref(), report, ..job })?;
    let (plan, lower_bound) = restore(solved.plan.as_ref(), solved.lower_bound);
    if plan.is_none() && solved.plan.is_some() {
        return Err(SolveError::final_check(
            "the plan breaks a rule with its locked runs put back",
        ));
    }
    let impossible = solved.impossible.map(|reason| reason.renumbered(|car| kept[car]));
    Ok(Solved { plan, lower_bound, impossible, ..solved })
}

/// The cars from `first` on that are left once the long runs are cut down.
fn kept_cars(day: &Instance, first: usize) -> Vec<usize> {
    let Some(limit) = day.max_run() else { return (first..day.car_count()).collect() };
    let mut run = 0;
    let is_kept = |&car: &usize| {
        let goes_on =
            car > 0 && day.locked(car).is_some() && day.locked(car) == day.locked(car - 1);
        run = if goes_on { run + 1 } else { 1 };
        run <= limit
    };
    (first..day.car_count()).filter(is_kept).collect()
}
