//! `paintshop tradeoff`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Context;
use clap::Args;
use paintshop_io::internal::{Loaded, ResultNote, TradeoffPoint, write_tradeoff};
use paintshop_model::{Buffer, Instance};
use paintshop_result::{PointFields, summary, tradeoff_point};
use paintshop_solver::Settings;
use paintshop_solver::internal::{Point, buffer_tradeoff, tradeoff};
use qubo_core::{Status, Stop};
use serde_json::json;

use super::day::DayFlags;
use crate::cli::shell::{self, Ending, Exit, Search, SearchFlags};

/// How many limits or buffers one run may try.
const MAX_POINTS: usize = 50;

/// Compare the results under several limits on how far orders may move, or with several buffers
#[derive(Args, Debug)]
#[group(skip)]
#[command(after_help = "Examples:
  paintshop tradeoff day.csv
  paintshop tradeoff day.xlsx --shifts 20,50,100 --time-limit 5 --report curve.html
  paintshop tradeoff day.csv --buffers 2x4,3x4,5x6,8x10 --no-trades")]
pub(super) struct Flags {
    /// The limits to try, in places earlier or later. The day is also solved without a limit, and all solves share the time
    #[arg(long, value_name = "N,N", value_delimiter = ',', default_value = "0,30,60,240")]
    shifts: Vec<usize>,
    /// The buffers to try, in place of limits: 5x6 is five lanes of six places, and 8+8+10 gives each lane's places
    #[arg(long, value_name = "5x6,8x10", value_delimiter = ',', value_parser = buffer, conflicts_with_all = ["shifts", "buffer"])]
    buffers: Vec<Buffer>,
    #[command(flatten)]
    search: SearchFlags,
    /// Write a page that plots the result against the limit or the buffer
    #[arg(long, value_name = "PAGE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    day: DayFlags,
}

/// One of the `--buffers`. A comma parts buffers here, so a lone number is probably one lane of a longer list.
fn buffer(text: &str) -> anyhow::Result<Buffer> {
    anyhow::ensure!(
        text.trim().parse::<u64>().is_err(),
        "write each buffer as 5x6, or as 8+8+10 for lanes of different sizes"
    );
    Ok(text.parse()?)
}

/// The day with each of the `--buffers`.
fn with_each_buffer(flags: &Flags, loaded: &Loaded) -> anyhow::Result<Vec<Instance>> {
    let day = |buffer: &Buffer| {
        let day = loaded.with_lanes(buffer).map_err(|fault| fault.in_file(&flags.day.file));
        day.with_context(|| format!("with the buffer {buffer}"))
    };
    flags.buffers.iter().map(day).collect()
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    anyhow::ensure!(flags.shifts.len() <= MAX_POINTS, "--shifts takes at most {MAX_POINTS} limits");
    anyhow::ensure!(
        flags.buffers.len() <= MAX_POINTS,
        "--buffers takes at most {MAX_POINTS} buffers"
    );
    let mut search = Search::start(&flags.search);
    let inputs = &flags.day.inputs();
    let output = shell::destination(flags.search.output.as_ref(), inputs, "a tradeoff", &["json"])?;
    let report = shell::destination(flags.report.as_ref(), inputs, "a report", &["html", "htm"])?;
    let loaded = match flags.buffers.iter().max_by_key(|buffer| buffer.places()) {
        Some(largest) => flags.day.load_with_buffer(Some(largest.to_string()))?,
        None => flags.day.load()?,
    };
    let days = with_each_buffer(flags, &loaded)?;
    let mut settings = Settings::default();
    settings.coats = loaded.coat.into();
    settings.seed = flags.search.seed;
    settings.threads = flags.search.run.threads;
    let points = search.run(
        |value| value.to_string(),
        |budget, observer| match days[..] {
            [] => tradeoff(&loaded.instance, &flags.shifts, &settings, budget, observer),
            _ => buffer_tradeoff(&days, &settings, budget, observer),
        },
    )?;
    let points = points.map_err(|error| flags.day.solve_error(error))?;

    // The whole run counts as proved only if the result under every limit is.
    let results = points.iter().map(|point| &point.solved);
    // The run has a valid result if any point has. If none has, the last says why.
    let decisive = results
        .clone()
        .rfind(|solved| solved.plan.is_some())
        .unwrap_or(&points[points.len() - 1].solved);
    let unproved = results
        .clone()
        .rfind(|solved| solved.status() != Status::Optimal && solved.impossible.is_none());
    let is_unproved = unproved.is_some() && decisive.plan.is_some();
    let ending = Ending {
        method: settings.method.to_string(),
        status: if is_unproved { Status::Feasible } else { decisive.status() },
        stop: unproved.map_or(Stop::Optimal, |solved| solved.stop),
        iterations: results.map(|solved| solved.iterations).sum(),
        evaluations: 0,
        reason: decisive
            .plan
            .is_none()
            .then(|| summary::why_no_plan(&loaded, decisive).to_string()),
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
    let is_of_buffers = rows.iter().any(|row| row.buffer.is_some());
    let width = rows.iter().map(|row| row.limit.len()).fold(9, usize::max);
    let mut row = |[limit, cost, bound, moved]: [&str; 4], [places, thumb, store]: [&str; 3]| {
        let row = format!(
            "{limit:>width$}{cost:>10}{bound:>13}{moved:>14}{places:>8}{thumb:>15}{store:>14}"
        );
        writeln!(out, "{}", row.trim_end())
    };
    let unit = if problem.is_priced() { "Cost" } else { "Switches" };
    if is_of_buffers {
        row(
            ["Buffer", unit, "Lower bound", "Orders moved"],
            ["Places", "Rule of thumb", "Store needed"],
        )?;
    } else {
        row(["Max shift", unit, "Lower bound", "Orders moved"], [""; 3])?;
    }
    if let Some(given) = problem.given_colors() {
        row(["as given", &problem.cost(given).to_string(), "", ""], [""; 3])?;
    }
    for TradeoffPoint { limit, plan, lower_bound, buffer } in rows {
        let cost = plan.map_or("no plan".into(), |(cost, _)| cost.to_string());
        let places = cell(buffer.map(|own| own.places));
        let thumb = cell(buffer.map(|own| own.rule_of_thumb));
        let store = cell(buffer.and_then(|own| own.store_needed));
        row(
            [limit, &cost, &cell(*lower_bound), &cell(plan.map(|(_, moved)| moved))],
            [&places, &thumb, &store],
        )?;
    }
    if is_of_buffers {
        writeln!(
            out,
            "The rule of thumb counts switches, makes no trades and keeps none of the plant's rules."
        )?;
    }
    Ok(())
}

fn cell(figure: Option<impl ToString>) -> String {
    figure.map_or(String::new(), |figure| figure.to_string())
}
