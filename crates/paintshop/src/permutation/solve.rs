//! `permutation-qubo solve`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use permutation_qubo::{Kind, Method, Problem, Settings, SolveError, Solved, Tuner};
use qubo_core::{Status, Stop};
use serde::Serialize;
use user_files::{FileError, OutputFile};

use super::{QuboFlags, Source};
use crate::shell::{self, Common, Exit, SearchFlags, one_of, positive};

/// The summary lists at most this many items.
const MAX_ITEMS: usize = 60;

/// Find a good permutation
#[derive(Args, Debug)]
#[command(after_help = "Examples:
  permutation-qubo solve berlin52.tsp -o berlin52.tour --report tour.svg
  permutation-qubo solve had12.dat --method digital-annealer --penalty moc --json")]
pub(super) struct Flags {
    #[command(flatten)]
    source: Source,
    /// How to search
    #[arg(long, value_name = "NAME", default_value_t = Method::Auto, value_parser = one_of(Method::ALL.iter().copied()))]
    method: Method,
    #[command(flatten)]
    search: SearchFlags,
    /// Draw the tour with its clusters, or a Gantt chart
    #[arg(long, value_name = "PICTURE.svg")]
    report: Option<PathBuf>,
    #[command(flatten)]
    qubo: QuboFlags,
    /// The Digital Annealer's first temperature, in units of VLM
    #[arg(long, value_name = "T", default_value_t = Settings::default().temperature, value_parser = positive, help_heading = "QUBO")]
    temperature: f64,
    /// The most cities or jobs in a cluster
    #[arg(long, value_name = "N", default_value_t = Settings::default().cluster_size, help_heading = "Hybrid")]
    cluster_size: usize,
    /// How a cluster's penalty weights are chosen
    #[arg(long, default_value_t = Tuner::Tpe, value_parser = one_of(Tuner::ALL.iter().copied()), help_heading = "Hybrid")]
    tuner: Tuner,
    /// The most weights tried for a cluster
    #[arg(long, value_name = "N", default_value_t = Settings::default().trials, help_heading = "Hybrid")]
    trials: usize,
    /// The QUBO solver's method
    #[arg(long, value_name = "NAME", default_value_t = Settings::default().cluster_solver, help_heading = "Hybrid")]
    #[arg(value_parser = one_of(qubo_solver::Method::ALL.iter().copied()))]
    cluster_solver: qubo_solver::Method,
    /// Leave a cluster's distances as they are
    #[arg(long, help_heading = "Hybrid")]
    no_scaling: bool,
    /// Stop after stitching, as the paper does
    #[arg(long, help_heading = "Hybrid")]
    no_refine: bool,
}

impl Flags {
    fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        (settings.method, settings.seed, settings.threads) =
            (self.method, self.search.seed, self.search.threads.map(usize::from));
        (settings.penalty, settings.encoding, settings.temperature) =
            (self.qubo.penalty, self.qubo.encoding, self.temperature);
        (settings.cluster_size, settings.tuner, settings.trials) =
            (self.cluster_size, self.tuner, self.trials);
        (settings.cluster_solver, settings.scaling, settings.refine) =
            (self.cluster_solver, !self.no_scaling, !self.no_refine);
        settings
    }

    /// The files to write, checked before the search.
    fn destinations(&self, kind: Kind) -> Result<Vec<OutputFile>, FileError> {
        let (what, extensions): (_, &[&str]) = match kind {
            Kind::Tsp => ("a tour", &["json", "tour", "sln", "svg"]),
            Kind::FlowShop => ("a schedule", &["json", "sln", "svg"]),
            _ => ("an assignment", &["json", "sln"]),
        };
        let destination = |path: &Path, what, extensions| {
            shell::destination(path, std::slice::from_ref(&self.source.file), what, extensions)
        };
        let report = self.report.iter().map(|path| match kind {
            Kind::Qap => {
                Err(FileError::new(path, "only a tour or a flow shop schedule has a picture"))
            }
            _ => destination(path, "a picture", &["svg"]),
        });
        self.search
            .output
            .iter()
            .map(|path| destination(path, what, extensions))
            .chain(report)
            .collect()
    }
}

/// Scripts rely on these names: add to them, never rename one.
#[derive(Serialize)]
struct SolveResult<'a> {
    #[serde(flatten)]
    common: Common,
    objective: Option<i64>,
    /// Why there is no permutation.
    reason: Option<&'static str>,
    permutation: Option<&'a [usize]>,
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let (budget, settings) = (flags.search.budget(), flags.settings());
    let problem = Problem::read(&flags.source.file)?;
    let files = flags.destinations(problem.kind())?;

    let interrupt = shell::catch_interrupt()?;
    let budget = budget.with_interrupt(interrupt.clone());
    let solved = shell::with_progress(
        &budget,
        |value| format!("objective {value}"),
        |observer| permutation_qubo::solve(&problem, &settings, &budget, observer),
    );
    let solved = solved.map_err(|error| match error {
        SolveError::Formulation(_) | SolveError::Misfit(..) => {
            FileError::new(&flags.source.file, error).into()
        }
        _ => anyhow::Error::from(error),
    })?;
    let result = SolveResult {
        common: Common::new(
            flags.method,
            settings.seed,
            solved.status,
            solved.stop,
            [solved.iterations, solved.evaluations],
            &budget,
        ),
        objective: solved.objective,
        reason: solved.objective.is_none().then_some(match solved.stop {
            Stop::TimeLimit | Stop::Interrupted => {
                "No permutation was found in the time; allow more, or raise --penalty"
            }
            _ => "The lowest energy found is no permutation; raise --penalty",
        }),
        permutation: solved.permutation.as_deref(),
    };

    // The result is printed even if a file cannot be written, so that the search is not lost.
    let written = result
        .permutation
        .into_iter()
        .flat_map(|permutation| files.iter().map(move |file| (permutation, file)))
        .try_for_each(|(permutation, file)| {
            file.write(|out| match file.extension().as_str() {
                "json" => shell::write_json(&result, out),
                "tour" => problem.write_tour(permutation, out),
                "sln" => problem.write_sln(permutation, out),
                _ => problem.write_picture(&solved, out),
            })
        });
    if flags.search.json {
        shell::print(|out| shell::write_json(&result, out))?;
        result.reason.iter().for_each(shell::tell);
    } else {
        shell::print(|out| {
            result
                .reason
                .map_or(Ok(()), |reason| writeln!(out, "{reason}"))
                .and_then(|()| summary(&problem, &solved, out))
        })?;
        result.common.tell_time();
    }
    written?;
    Ok(Exit::after_search(solved.objective.is_some(), &interrupt))
}

fn summary(problem: &Problem, solved: &Solved, out: &mut dyn Write) -> io::Result<()> {
    let Some((permutation, objective)) = solved.permutation.as_ref().zip(solved.objective) else {
        return Ok(());
    };
    let (measure, items) = match problem.kind() {
        Kind::Tsp => ("Tour length", "Cities in order"),
        Kind::FlowShop => ("Makespan", "Jobs in order"),
        _ => ("Cost", "Each facility's place"),
    };
    let proof =
        if solved.status == Status::Optimal { "proved optimal" } else { "not proved optimal" };
    write!(out, "{measure} {objective} ({proof})\n{items}, from 1 to {}:", problem.size())?;
    permutation.iter().take(MAX_ITEMS).try_for_each(|item| write!(out, " {}", item + 1))?;
    writeln!(
        out,
        "{}",
        if permutation.len() > MAX_ITEMS { " ... (--json or -o gives all)" } else { "" }
    )
}
