//! The result as a person reads it.

use std::collections::BTreeSet;
use std::io::{self, Write};

use paintshop_io::internal::{Loaded, counted, headline, moved};
use paintshop_model::{Color, Instance, Plan, PlanError};
use paintshop_solver::{Impossible, Solved};
use user_files::internal::{Diagnostic, printable};

/// The characters that a row of runs may take: 80 columns, less the indent and the commas.
const ROW_WIDTH: usize = 75;
/// Runs past this many rows are counted and not listed, so that the result stays on one screen.
const MAX_ROWS: usize = 12;

/// Writes the size of the day, the figures of the plan, and its runs.
pub fn write(loaded: &Loaded, solved: &Solved, out: &mut dyn Write) -> io::Result<()> {
    let problem = loaded.problem();
    writeln!(out, "{}", size(loaded))?;
    let Some(plan) = &solved.plan else { return Ok(()) };
    writeln!(out, "{}", headline(loaded, plan, solved.lower_bound))?;
    if let Some(moves) = plan.moves() {
        writeln!(out, "{}", moved(moves))?;
    }
    match problem.given_colors().and_then(|given| Plan::check(problem, given.to_vec()).err()) {
        Some(PlanError::Window { position }) => {
            writeln!(out, "As given, {} is outside its limits", loaded.order_name(position - 1))?;
        }
        Some(broken) => writeln!(out, "The colors in place break a rule: {broken}")?,
        None => {}
    }
    for (line, cars) in problem.lines().enumerate() {
        writeln!(out)?;
        if problem.lines().len() > 1 {
            let name = loaded.line_names().get(line).map(|name| printable(name));
            write!(out, "{}: ", name.unwrap_or((line + 1).to_string()))?;
        }
        write_runs(problem, &plan.colors()[cars], out)?;
    }
    Ok(())
}

/// The size of the day, such as "240 cars, 6 models, 7 colors", with its lines and days if there
/// are several.
pub fn size(loaded: &Loaded) -> String {
    let problem = loaded.problem();
    let colors: BTreeSet<_> = problem.quotas().iter().map(|&(color, _)| color).collect();
    let sizes =
        [(problem.car_count(), "car"), (loaded.model_count(), "model"), (colors.len(), "color")];
    let parts = [(problem.lines().len(), "line"), (loaded.day_count(), "day")];
    let parts = parts.into_iter().filter(|&(number, _)| number > 1);
    let sizes = sizes.into_iter().chain(parts).map(|(number, noun)| counted(number as u64, noun));
    sizes.collect::<Vec<_>>().join(", ")
}

/// Says why there is no plan: it is proved that none exists, or the search found none.
pub fn why_no_plan(loaded: &Loaded, solved: &Solved) -> Diagnostic {
    let note = |cars| format!(" (the longest run allowed is {cars})");
    let longest_run = loaded.problem().max_run().map(note).unwrap_or_default();
    match &solved.impossible {
        Some(reason @ (Impossible::Locked { .. } | Impossible::Collision { .. })) => {
            let reason = reason.naming_orders(|car| loaded.order_name(car));
            Diagnostic::new(format!("Proved impossible: {reason}"))
        }
        Some(reason) => Diagnostic::new(format!("Proved impossible: {reason}{longest_run}")),
        None => Diagnostic::new(format!("No valid plan was found in the time{longest_run}"))
            .with_hint("one may exist, so allow more with --time-limit"),
    }
}

/// Lists the runs along the `colors` of one paint line.
fn write_runs(instance: &Instance, colors: &[Color], out: &mut dyn Write) -> io::Result<()> {
    let runs = colors.chunk_by(|a, b| a == b);
    let total = runs.clone().count();
    writeln!(out, "{} of color, in line order:", counted(total as u64, "run"))?;
    let mut runs = runs
        .map(|run| format!("{} x{}", printable(instance.color_name(run[0])), run.len()))
        .peekable();
    for _ in 0..MAX_ROWS {
        let Some(mut row) = runs.next() else { return Ok(()) };
        while let Some(run) =
            runs.next_if(|run| row.chars().count() + run.chars().count() <= ROW_WIDTH)
        {
            row = format!("{row}, {run}");
        }
        writeln!(out, "  {row}{}", if runs.peek().is_some() { "," } else { "" })?;
    }
    match runs.count() {
        0 => Ok(()),
        left => writeln!(out, "  and {left} more; -o plan.csv writes the whole plan"),
    }
}
