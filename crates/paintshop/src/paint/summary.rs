//! The result as a person reads it.

use std::cmp::Ordering;
use std::io::{self, Write};

use paintshop_model::{Instance, Plan};
use paintshop_solver::Solved;

const LINE_WIDTH: usize = 80;
/// Runs past this many lines are counted and not listed, so that the result stays on one screen.
const MAX_LINES: usize = 12;

pub(super) fn write(instance: &Instance, solved: &Solved, out: &mut dyn Write) -> io::Result<()> {
    let sizes = [
        (instance.car_count(), "car"),
        (instance.model_count(), "model"),
        (instance.color_count(), "color"),
    ];
    writeln!(out, "{}", sizes.map(|(number, noun)| count(number as u64, noun)).join(", "))?;
    let Some(plan) = &solved.plan else {
        return writeln!(out, "No valid plan was found; allow more time, or use --method auto");
    };
    writeln!(
        out,
        "{}\n",
        headline(instance, plan, solved.lower_bound.map(|bound| bound.value() as u64))
    )?;
    write_runs(instance, plan, out)
}

/// "317 switches, down from 463; no plan has fewer than 301".
pub(super) fn headline(instance: &Instance, plan: &Plan, lower_bound: Option<u64>) -> String {
    let switches = plan.switches();
    let before = instance.given().map(Plan::switches).map_or(String::new(), |given| match switches
        .cmp(&given)
    {
        Ordering::Less => format!(", down from {given}"),
        Ordering::Equal => ", as before".into(),
        Ordering::Greater => format!(", up from {given}"),
    });
    let bound = match lower_bound {
        Some(bound) if bound == switches => "; proved optimal: no plan has fewer".into(),
        Some(bound) => format!("; no plan has fewer than {bound}"),
        None => String::new(),
    };
    format!("{}{before}{bound}", count(switches, "switch"))
}

fn write_runs(instance: &Instance, plan: &Plan, out: &mut dyn Write) -> io::Result<()> {
    let total = plan.runs().count();
    writeln!(out, "{} of color, in line order:", count(total as u64, "run"))?;
    let mut runs = plan
        .runs()
        .map(|(color, cars)| format!("{} x{cars}", printable(instance.color_name(color))))
        .peekable();
    for _ in 0..MAX_LINES {
        let Some(mut line) = runs.next() else { return Ok(()) };
        while let Some(run) =
            runs.next_if(|run| line.chars().count() + run.chars().count() + 5 <= LINE_WIDTH)
        {
            line = format!("{line}, {run}");
        }
        writeln!(out, "  {line}{}", if runs.peek().is_some() { "," } else { "" })?;
    }
    match runs.count() {
        0 => Ok(()),
        left => writeln!(out, "  and {left} more; -o plan.csv writes the whole plan"),
    }
}

/// A name in which no character can steer the terminal.
pub(super) fn printable(name: &str) -> String {
    name.replace(char::is_control, "\u{fffd}")
}

fn count(number: u64, noun: &str) -> String {
    let ending = match number {
        1 => "",
        _ if noun.ends_with("ch") => "es",
        _ => "s",
    };
    format!("{number} {noun}{ending}")
}
