//! `permutation-qubo solve`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use permutation_qubo::{Kind, Method, Problem, Settings, SolveError, Solved, Tuner};
use qubo_core::Stop;
use serde_json::json;
use user_files::{FileError, OutputFile};

use super::flags::{QuboFlags, Source};
use crate::cli::shell::{self, Ending, Exit, Search, SearchFlags, one_of, positive};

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
    /// The Digital Annealer's first temperature, as a multiple of the penalty weight vlm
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
    /// The QUBO solver's method for a cluster
    #[arg(long, value_name = "NAME", default_value_t = Settings::default().cluster_solver, help_heading = "Hybrid")]
    #[arg(value_parser = one_of(qubo_solver::Method::ALL.iter().copied()))]
    cluster_solver: qubo_solver::Method,
    /// Do not scale a cluster's distances
    #[arg(long, help_heading = "Hybrid")]
    no_scaling: bool,
    /// Stop after joining the clusters' solutions, as Goh et al. do
    #[arg(long, help_heading = "Hybrid")]
    no_refine: bool,
}

impl Flags {
    fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.method = self.method;
        settings.seed = self.search.seed;
        settings.threads = self.search.run.threads;
        settings.penalty = self.qubo.penalty;
        settings.encoding = self.qubo.encoding;
        settings.temperature = self.temperature;
        settings.cluster_size = self.cluster_size;
        settings.tuner = self.tuner;
        settings.trials = self.trials;
        settings.cluster_solver = self.cluster_solver;
        settings.scaling = !self.no_scaling;
        settings.refine = !self.no_refine;
        settings
    }

    /// The files to write, checked before the search.
    fn destinations(&self, kind: Kind) -> Result<Vec<OutputFile>, FileError> {
        let (what, extensions): (_, &[&str]) = match kind {
            Kind::Tsp => ("a tour", &["json", "tour", "sln", "svg"]),
            Kind::FlowShop => ("a schedule", &["json", "sln", "svg"]),
            _ => ("an assignment", &["json", "sln"]),
        };
        if let (Kind::Qap, Some(path)) = (kind, &self.report) {
            return Err(FileError::new(path, "only a tour or a flow shop schedule has a picture"));
        }
        let inputs = std::slice::from_ref(&self.source.file);
        let output = shell::destination(self.search.output.as_ref(), inputs, what, extensions)?;
        let report = shell::destination(self.report.as_ref(), inputs, "a picture", &["svg"])?;
        Ok(output.into_iter().chain(report).collect())
    }
}

pub(super) fn run(flags: &Flags) -> anyhow::Result<Exit> {
    let mut search = Search::start(&flags.search);
    let settings = flags.settings();
    let problem = flags.source.read()?;
    let files = flags.destinations(problem.kind())?;
    let solved = search.run(
        |value| format!("objective {value}"),
        |budget, observer| permutation_qubo::solve(&problem, &settings, budget, observer),
    )?;
    let solved = solved.map_err(|error| match error {
        SolveError::Formulation(_) | SolveError::Misfit(..) => {
            FileError::new(&flags.source.file, error).into()
        }
        _ => anyhow::Error::from(error),
    })?;

    let Solved { status, stop, iterations, evaluations, .. } = solved;
    let method = flags.method.to_string();
    let reason = solved.objective.is_none().then(|| match stop {
        Stop::TimeLimit | Stop::Interrupted => {
            "No permutation was found in the time; allow more, or raise --penalty".into()
        }
        _ => "The best solution found is not a permutation; raise --penalty".into(),
    });
    let ending = Ending { method, status, stop, iterations, evaluations, reason };
    let permutation = solved.permutation.as_deref();
    let write = |file: &OutputFile| {
        file.write(|out| match file.extension().as_str() {
            "tour" => problem.write_tour(permutation.unwrap_or_default(), out),
            "sln" => problem.write_sln(permutation.unwrap_or_default(), out),
            _ => problem.write_picture(&solved, out),
        })
    };
    let fields = json!({ "objective": solved.objective, "permutation": permutation });
    search.finish(&ending, fields, &files, write, |out| summary(&problem, &solved, out))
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
    let proof = shell::proof(solved.status);
    write!(out, "{measure} {objective} ({proof})\n{items}, from 1 to {}:", problem.size())?;
    permutation.iter().take(MAX_ITEMS).try_for_each(|item| write!(out, " {}", item + 1))?;
    let more = if permutation.len() > MAX_ITEMS { " ... (--json or -o gives all)" } else { "" };
    writeln!(out, "{more}")
}
