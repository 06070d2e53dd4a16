//! `paintshop export`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use paintshop_model::{Color, Formulation, Instance, Keep, Problem};
use qubo_core::{Budget, Weight};
use qubo_io::{Format, Labels};
use user_files::internal::printable;

use super::day::DayFlags;
use crate::cli::shell::{self, Exit, one_of};

/// Write the day as a QUBO for another solver
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  paintshop export day.json --format coo -o day.coo
  paintshop export day.csv --coat filler --format qbsolv --penalty 5")]
pub(super) struct Flags {
    #[command(flatten)]
    day: DayFlags,
    /// The file format: the expanded matrix for qbsolv or for dimod (coo), or the objective with the constraints as rows (lp)
    #[arg(long, value_parser = one_of([Format::Qbsolv, Format::Coo, Format::Lp]))]
    format: Format,
    /// The weight of each constraint: ub, mqc, vlm, momc, moc or a number [default: the switches of Maintain Color]
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    penalty: Option<Weight>,
    /// A separate weight for the rule that each car has one color, which only mcmcpsp has [default: --penalty]
    #[arg(long, value_name = "P", value_parser = shell::positive)]
    one_hot_penalty: Option<f64>,
    /// Which QUBO to write [default: mcpsp for two colors, else mcmcpsp]
    #[arg(long, value_enum)]
    formulation: Option<Qubo>,
    /// Write to this file [default: stdout]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Qubo {
    /// One variable for each pair of cars of a binary paint shop
    Binary,
    /// One variable for each car; two colors
    Mcpsp,
    /// One variable for each car and color
    Mcmcpsp,
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let output = shell::any_destination(flags.output.as_ref(), &flags.day.inputs())?;
    let loaded = flags.day.load()?;
    let instance = loaded.problem();
    let problem = match flags.formulation {
        Some(Qubo::Binary) => Problem::Binary,
        Some(Qubo::Mcpsp) => Problem::Mcpsp,
        Some(Qubo::Mcmcpsp) => Problem::Mcmcpsp,
        None => Keep::NoHot.problem(instance),
    };
    anyhow::ensure!(
        flags.one_hot_penalty.is_none() || problem == Problem::Mcmcpsp,
        "--one-hot-penalty needs --formulation mcmcpsp; the others have no 1-hot constraints"
    );
    if flags.format == Format::Lp && (flags.penalty.is_some() || flags.one_hot_penalty.is_some()) {
        shell::tell("note: an LP file keeps its constraints as rows, so the penalty is not in it");
    }
    let formulate = |penalty| {
        let one_hot = flags.one_hot_penalty.unwrap_or(penalty);
        Formulation::with_weights(instance, problem, penalty, one_hot)
            .map_err(|error| flags.day.error(error))
    };
    let penalty = match flags.penalty {
        None => paintshop_solver::default_penalty(instance, &Budget::start()),
        Some(Weight::Fixed(number)) => number,
        Some(rule) => formulate(1.0).map(|unit| rule.resolve(|| unit.model().weights()))?,
    };
    let formulation = formulate(penalty)?;
    let model = formulation.model();
    shell::write_model(model, &Labels::default(), flags.format, &flags.day.file, output.as_ref())?;
    shell::tell(legend(instance, problem, &formulation));
    Ok(Exit::Success)
}

/// What the variables mean. It stays out of the file, where a name could be read as syntax.
fn legend(instance: &Instance, problem: Problem, formulation: &Formulation) -> String {
    let name = |color| printable(instance.color_name(color));
    let color_of_one = || name(formulation.bit_colors()[1]);
    match problem {
        Problem::Binary => {
            format!("variable m is 1 if the first car of model m has the color {}", color_of_one())
        }
        Problem::Mcpsp => format!("variable i is 1 if car i has the color {}", color_of_one()),
        _ => {
            let numbered = |color: Color| format!("{} {}", color.index(), name(color));
            let colors = Vec::from_iter(instance.colors().map(numbered)).join(", ");
            let width = instance.color_count();
            format!("variable {width} * i + j is 1 if car i has color j: {colors}")
        }
    }
}
