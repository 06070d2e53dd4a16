//! The result as a person reads it.

use std::collections::BTreeSet;
use std::io::{self, Write};

use paintshop_io::internal::{
    BufferFields, Loaded, NamedRestriction, RuleFields, counted, headline, moved, savings,
};
use paintshop_model::{Color, Instance};
use paintshop_solver::internal::impossible_in_words;
use paintshop_solver::{Conflict, Impossible, Solved};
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
    if let Some(savings) = savings(&loaded.day, problem, plan) {
        writeln!(out, "{}", savings.sentence())?;
    }
    if let Some(moves) = plan.moves() {
        writeln!(out, "{}", moved(moves))?;
    }
    let of_buffer = BufferFields::new(problem, Some(plan)).map(|fields| fields.lines());
    for line in of_buffer.into_iter().flatten().chain(RuleFields::new(loaded, plan.moves()).lines())
    {
        writeln!(out, "{line}")?;
    }
    if !solved.is_least_late {
        writeln!(out, "It is not proved that no plan is less late")?;
    }
    if let Some(fault) = loaded.fault_as_given() {
        writeln!(out, "{fault}")?;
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
    let models = loaded.model_count().map(|models| (models, "model"));
    let sizes = [Some((problem.car_count(), "car")), models, Some((colors.len(), "color"))];
    let parts = [(problem.lines().len(), "line"), (loaded.day_count(), "day")];
    let parts = parts.into_iter().filter(|&(number, _)| number > 1);
    let sizes =
        sizes.into_iter().flatten().chain(parts).map(|(number, noun)| counted(number as u64, noun));
    sizes.collect::<Vec<_>>().join(", ")
}

/// The proof that no plan exists, with the day's own names for its orders and places.
pub fn why_impossible(loaded: &Loaded, solved: &Solved) -> Option<String> {
    let reason = solved.impossible.as_ref()?;
    Some(impossible_in_words(reason, &|car| loaded.order_name(car), &|car| loaded.place_name(car)))
}

/// Says why there is no plan: it is proved that none exists, or the search found none.
pub fn why_no_plan(loaded: &Loaded, solved: &Solved) -> Diagnostic {
    let rules = rules_at_fault(loaded, solved);
    let not_found = "No valid plan was found in the time";
    match why_impossible(loaded, solved) {
        Some(reason) => Diagnostic::new(format!("Proved impossible: {reason}{rules}")),
        None if rules.is_empty() => {
            Diagnostic::new(not_found).with_hint("one may exist, so allow more with --time-limit")
        }
        None => Diagnostic::new(format!(
            "{not_found}; one may exist, so allow more with --time-limit{rules}"
        )),
    }
}

/// The rules that collide, or that the search could not keep, each with what would ease it. Each line begins with
/// a line break. It is empty if no such rules are known.
pub fn rules_at_fault(loaded: &Loaded, solved: &Solved) -> String {
    let (heading, rules) = match &solved.conflict {
        None => ("The closest sequence still broke:", &solved.unmet),
        Some(Conflict { rules, .. }) if rules.len() == 1 => ("This cannot hold:", rules),
        Some(Conflict { rules, is_minimal: true, .. }) => {
            ("These cannot hold together, but can without any one of them:", rules)
        }
        Some(Conflict { rules, .. }) => {
            ("These cannot hold together; with more time, some might be ruled out:", rules)
        }
    };
    let line = |own: NamedRestriction| {
        format!("  - {}; to ease it, {}", printable(&own.meaning), own.remedy)
    };
    let mut lines = Vec::from_iter(loaded.name_restrictions(rules).into_iter().map(line));
    if lines.is_empty() {
        return String::new();
    }
    if solved.impossible == Some(Impossible::Bodies)
        && !loaded.read_options().reorder
        && loaded.problem().buffer().is_none()
    {
        lines.push("If the bodies are not built yet, add --reorder".into());
    }
    format!("\n{heading}\n{}", lines.join("\n"))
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
