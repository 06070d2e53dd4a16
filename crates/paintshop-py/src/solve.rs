//! What `solve` and `plan` share: a day's options from JSON, the search, and its result as JSON.

use std::sync::Mutex;

use paintshop_io::internal::{Loaded, RuleOptions, color_named};
use paintshop_model::{Plan, PlanError, Schedule};
use paintshop_result::{Fields, summary};
use paintshop_solver::internal::interim;
use paintshop_solver::{Method, Progress, Settings, Solve, Solved};
use pyo3::prelude::*;
use serde_json::json;

use crate::search::{Context, Search, value_error};

/// The keywords for a day's columns and rules, which Python has written as JSON.
pub(crate) fn parse_options(json: &str) -> PyResult<RuleOptions> {
    let options = user_files::internal::document::from_json(json).and_then(RuleOptions::checked);
    options.map_err(|fault| value_error(fault.in_file("".as_ref()).cause()))
}

pub(crate) fn solve(loaded: &Loaded, search: &Search, context: &Context) -> PyResult<Solved> {
    let mut settings = Settings::default();
    settings.method = search.method(Method::all())?;
    settings.coats = loaded.coat.into();
    settings.seed = search.seed;
    settings.threads = search.threads;
    let start = checked_start(loaded, search)?;

    // The solver also reports when only the bound has risen, but `on_plan` takes only better plans.
    let last_rank = Mutex::new(None);
    let send_plan = |progress: &Progress| {
        if let (Some(plan), Ok(mut last_rank)) = (&progress.plan, last_rank.lock())
            && let rank = (plan.lateness(), plan.cost())
            && last_rank.replace(rank) != Some(rank)
        {
            // The send fails only if the caller has stopped waiting.
            let _ = context.plans.send(result_json(loaded, &interim(progress), None));
        }
    };
    let mut solve =
        Solve::new(&loaded.instance, &settings, context.budget).with_observer(context.observer);
    if let Some(start) = &start {
        solve = solve.with_start(start);
    }
    if search.report_plan.is_some() {
        solve = solve.on_progress(&send_plan);
    }
    solve.run().map_err(value_error)
}

/// The plan to start from. As in a sheet, the case and spacing of its colors need not match the day's.
fn checked_start(loaded: &Loaded, search: &Search) -> PyResult<Option<Plan>> {
    let day = &loaded.instance;
    let Some(names) = &search.start else { return Ok(None) };
    let names = Vec::from_iter(
        names
            .iter()
            .map(|name| color_named(day, name).map_or(&**name, |color| day.color_name(color))),
    );
    // An earlier result also says which order stands where, unless it was one for a list in another order.
    let by_orders = search.start_source.clone().filter(|_| day.follows_orders());
    if let Some((source, (bodies, lanes))) = by_orders.clone().zip(search.start_schedule.clone()) {
        return Plan::from_schedule(day, Schedule::new(bodies, lanes), source)
            .map(Some)
            .map_err(no_start);
    }
    let by_orders = by_orders.and_then(|source| Plan::from_sources(day, source).ok());
    let has_the_colors = |plan: &Plan| {
        plan.colors().iter().map(|&color| day.color_name(color)).eq(names.iter().copied())
    };
    let plan = by_orders.filter(has_the_colors).map_or_else(|| Plan::from_names(day, &names), Ok);
    plan.map(Some).map_err(no_start)
}

fn no_start(cause: PlanError) -> PyErr {
    value_error(format_args!("start is not a valid plan for this day: {cause}"))
}

/// The fields of the command's JSON result, with the reason if no plan can exist.
pub(crate) fn result_json(loaded: &Loaded, solved: &Solved, impossible: Option<String>) -> String {
    let mut result = json!(Fields::new(loaded, solved));
    result["status"] = solved.status().to_string().into();
    result["stop"] = solved.stop.to_string().into();
    result["impossible"] = impossible.into();
    result["rules_at_fault"] = summary::rules_at_fault(loaded, solved).into();
    result.to_string()
}
