//! `cargo xtask experiment`: finds the runs that a folder still lacks, and makes or submits them.

use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::{Args, value_parser};

use crate::config::Config;
use crate::grid::{Grid, Run};
use crate::progress::{duration, say};
use crate::runner::{Ending, Runner};
use crate::store::{self, Writer};
use crate::{provenance, report, slurm};

/// Run the experiment that a config describes, or resume it
#[derive(Args)]
#[command(after_help = "Examples:
  cargo xtask experiment configs/mcmcpsp.toml
  cargo xtask experiment configs/mcpsp.toml --profile paper --dry-run
  cargo xtask experiment configs/mcpsp.toml --profile paper --slurm
  cargo xtask experiment configs/hybrid.toml --data ~/instances")]
pub(crate) struct Flags {
    /// The experiment, in TOML
    config: PathBuf,
    /// One of the config's profiles; paper is the protocol itself [default: quick]
    #[arg(long, value_name = "NAME")]
    profile: Option<String>,
    /// The folder for records and the report [default: results/CONFIG-PROFILE]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The folder that the config's files are in [default: the config's own]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Print the number of runs and the time that they need, and stop
    #[arg(long)]
    dry_run: bool,
    /// Submit the missing runs as a Slurm job array
    #[arg(long, conflicts_with_all = ["jobs", "threads"])]
    slurm: bool,
    /// The threads of each run [default: the config's, or the cores divided by the jobs]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// How many runs go on at once
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=1024))]
    jobs: u16,
}

pub(crate) fn run(flags: &Flags) -> anyhow::Result<Ending> {
    let config = Config::read(&flags.config)?;
    let jobs = usize::from(flags.jobs);
    let wanted = flags.threads.map(usize::from).or(config.threads);
    let local_threads = wanted.unwrap_or((provenance::cores() / jobs).max(1));
    let threads = if flags.slurm { config.slurm.cores } else { local_threads };
    let mut setup = config.setup(&flags.config, flags.profile.as_deref(), threads)?;
    if let Some(data) = &flags.data {
        setup.folder = std::path::absolute(data)?;
    }
    let stem = flags.config.file_stem().unwrap_or_default().display();
    let name = format!("{stem}-{}", setup.profile.replace(['/', '\\'], "-"));
    let out = flags.out.clone().unwrap_or_else(|| Path::new("results").join(name));
    let grid = Grid::new(setup).with_context(|| flags.config.display().to_string())?;

    let missing = store::missing(&grid, &out)?;
    let time = duration(missing.iter().map(Run::seconds).sum::<f64>() / jobs as f64);
    say(format_args!("{}\n{}", grid.experiment.title, grid.experiment.profile_line()));
    let runs = grid.experiment.runs;
    let left = missing.len();
    say(format!("{runs} runs on {threads} threads each; {left} to do, which need at most {time}"));
    if flags.dry_run {
        return Ok(Ending::Complete);
    }
    std::fs::create_dir_all(&out).with_context(|| out.display().to_string())?;
    if !missing.is_empty() {
        // This file's lock keeps other commands out of the folder. One may have added records before
        // we got it, so the missing runs are found again below.
        let writer = Writer::open(out.join("records.jsonl"))?;
        if flags.slurm {
            return slurm::submit(&grid, &config.slurm, &out).map(|()| Ending::Complete);
        }
        let runner = Runner { grid: &grid, commit: provenance::commit(), jobs };
        if runner.run_all(&store::missing(&grid, &out)?, writer)? == Ending::Interrupted {
            say("Interrupted; the same command resumes");
            return Ok(Ending::Interrupted);
        }
    }
    report::write(&out).map(|()| Ending::Complete)
}
