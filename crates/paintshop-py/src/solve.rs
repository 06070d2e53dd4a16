//! What `solve` and `plan` share: a day's options from JSON, the search, and its result as JSON.

use std::sync::Mutex;

use paintshop_io::internal::{Loaded, RuleOptions, color_named};
use paintshop_model::Plan;
use paintshop_result::Fields;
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
    let start = search.start.as_deref().map(|names| checked_start(loaded, names)).transpose()?;

    // The solver also reports when only the bound has risen, but `on_plan` takes only cheaper plans.
    let last_cost = Mutex::new(None);
    let send_plan = |progress: &Progress| {
        if let (Some(plan), Ok(mut last_cost)) = (&progress.plan, last_cost.lock())
            && last_cost.replace(plan.cost()) != Some(plan.cost())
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

/// The plan with these color `names`. As in a sheet, their case and spacing need not match the day's.
fn checked_start(loaded: &Loaded, names: &[String]) -> PyResult<Plan> {
    let day = &loaded.instance;
    let names = names
        .iter()
        .map(|name| color_named(day, name).map_or(&**name, |color| day.color_name(color)));
    Plan::from_names(day, &Vec::from_iter(names)).map_err(|cause| {
        value_error(format_args!("start is not a valid plan for this day: {cause}"))
    })
}

/// The fields of the command's JSON result, with the reason if no plan can exist.
pub(crate) fn result_json(loaded: &Loaded, solved: &Solved, impossible: Option<String>) -> String {
    let mut result = json!(Fields::new(loaded, solved));
    result["status"] = solved.status().to_string().into();
    result["stop"] = solved.stop.to_string().into();
    result["impossible"] = impossible.into();
    result.to_string()
}
