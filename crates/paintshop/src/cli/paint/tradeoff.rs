//! `paintshop tradeoff`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use paintshop_io::internal::{Loaded, ResultNote, TradeoffPoint, write_tradeoff};
use paintshop_result::{PointFields, summary, tradeoff_point};
use paintshop_solver::Settings;
use paintshop_solver::internal::{Point, tradeoff};
use qubo_core::{Status, Stop};
use serde_json::json;

use super::day::DayFlags;
use crate::cli::shell::{self, Ending, Exit, Search, SearchFlags};

/// How many limits one run may try.
const MAX_SHIFTS: usize = 50;

/// Compare the results under several limits on how far orders may move
#[derive(Args, Debug)]
#[group(skip)]
#[command(after_help = "Examples:
  paintshop tradeoff day.csv
  paintshop tradeoff day.xlsx --shifts 20,50,100 --time-limit 5 --report curve.html")]
pub(super) struct Flags {
    /// The limits to try, in places earlier or later. The day is also solved without a limit, and all solves share the time
    #[arg(long, value_name = "N,N", value_delimiter = ',', default_value = "0,30,60,240")]
    shifts: Vec<usize>,
    #[command(flatten)]
    search: SearchFlags,
    /// Write a page that plots the result against the limit
    #[arg(long, value_name = "PAGE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    day: DayFlags,
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    anyhow::ensure!(flags.shifts.len() <= MAX_SHIFTS, "--shifts takes at most {MAX_SHIFTS} limits");
    let mut search = Search::start(&flags.search);
    let inputs = &flags.day.inputs();
    let output = shell::destination(flags.search.output.as_ref(), inputs, "a tradeoff", &["json"])?;
    let report = shell::destination(flags.report.as_ref(), inputs, "a report", &["html", "htm"])?;
    let loaded = flags.day.load()?;
    let mut settings = Settings::default();
    settings.coats = loaded.coat.into();
    settings.seed = flags.search.seed;
    settings.threads = flags.search.run.threads;
    let points = search.run(
        |value| value.to_string(),
        |budget, observer| tradeoff(&loaded.instance, &flags.shifts, &settings, budget, observer),
    )?;
    let points = points.map_err(|error| flags.day.solve_error(error))?;

    // The whole run counts as proved only if the result under every limit is.
    let results = points.iter().map(|point| &point.solved);
    let loosest = &points[points.len() - 1].solved;
    let unproved = results
        .clone()
        .rfind(|solved| solved.status() != Status::Optimal && solved.impossible.is_none());
    let is_unproved = unproved.is_some() && loosest.plan.is_some();
    let ending = Ending {
        method: settings.method.to_string(),
        status: if is_unproved { Status::Feasible } else { loosest.status() },
        stop: unproved.map_or(Stop::Optimal, |solved| solved.stop),
        iterations: results.map(|solved| solved.iterations).sum(),
        evaluations: 0,
        reason: loosest.plan.is_none().then(|| summary::why_no_plan(&loaded, loosest).to_string()),
    };
    let problem = loaded.problem();
    let rows = Vec::from_iter(points.iter().map(tradeoff_point));
    let given = problem.given_colors().map(|given| problem.switches(given));
    let notes = Vec::from_iter(loaded.notes.iter().map(ResultNote::from));
    search.finish(
        &ending,
        json!({ "given_switches": given, "notes": notes, "points": Vec::from_iter(points.iter().map(|point| PointFields::new(&loaded, point))) }),
        &Vec::from_iter(output.into_iter().chain(report)),
        |file| write_tradeoff(&flags.day.title(), problem, &rows, file),
        |out| write_table(&loaded, &rows, out).and_then(|()| write_lateness(&points, out)),
    )
}

/// Where orders may be late, a looser limit can cost more because it is less late.
fn write_lateness(points: &[Point], out: &mut dyn Write) -> io::Result<()> {
    let late = |point: &Point| point.solved.plan.as_ref().map(|plan| plan.lateness().orders);
    if points.iter().any(|point| late(point) > Some(0)) {
        let counts = points
            .iter()
            .map(|point| late(point).map_or("no plan".into(), |orders| orders.to_string()));
        writeln!(
            out,
            "Late orders under these limits, which count before all else: {}",
            Vec::from_iter(counts).join(", ")
        )?;
    }
    Ok(())
}

fn write_table(loaded: &Loaded, rows: &[TradeoffPoint], out: &mut dyn Write) -> io::Result<()> {
    let problem = loaded.problem();
    let mut row = |[limit, cost, bound, moved]: [&str; 4]| {
        writeln!(out, "{}", format!("{limit:>9}{cost:>10}{bound:>13}{moved:>14}").trim_end())
    };
    let unit = if problem.is_priced() { "Cost" } else { "Switches" };
    row(["Max shift", unit, "Lower bound", "Orders moved"])?;
    if let Some(given) = problem.given_colors() {
        row(["as given", &problem.cost(given).to_string(), "", ""])?;
    }
    for TradeoffPoint { limit, plan, lower_bound } in rows {
        let bound = lower_bound.map_or(String::new(), |bound| bound.to_string());
        match plan {
            Some((cost, moved)) => row([limit, &cost.to_string(), &bound, &moved.to_string()])?,
            None => row([limit, "no plan", &bound, ""])?,
        }
    }
    Ok(())
}
