//! Runs a grid as Slurm job arrays.
//!
//! Each submission has a numbered folder under `slurm/` with a copy of this program, its list of
//! tasks and their logs, so that editing the config or rebuilding cannot change a queued job.

mod site;

use std::collections::HashSet;
use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::path::Path;

use anyhow::{Context, ensure};
use serde::{Deserialize, Serialize};
use user_files::OutputFile;

use crate::config::{Setup, Slurm};
use crate::grid::{Grid, Run};
use crate::progress::say;
use crate::provenance;
use crate::record::Key;
use crate::runner::{Ending, Runner};
use crate::store::{Writer, missing};

const LIST: &str = "submission.json";
const SCRIPT: &str = "#!/bin/sh\nexec ./harness task \"$SLURM_ARRAY_TASK_ID\"\n";

#[derive(Serialize, Deserialize)]
struct Submission {
    version: u32,
    number: usize,
    /// Unique, so that the queue can be asked about this submission alone.
    job_name: String,
    fingerprint: String,
    commit: String,
    setup: Setup,
    tasks: Vec<Vec<Key>>,
}

impl Submission {
    fn read(folder: &Path) -> anyhow::Result<Self> {
        let path = folder.join(LIST);
        let read = || anyhow::Ok(serde_json::from_slice(&fs::read(&path)?)?);
        read().with_context(|| path.display().to_string())
    }
}

/// Submits the runs that have neither a record nor a task that is waiting or running.
pub(crate) fn submit(grid: &Grid, slurm: &Slurm, out: &Path) -> anyhow::Result<()> {
    let limit = site::array_limit()?.min(slurm.max_tasks);
    let folder_of = |number: usize| out.join("slurm").join(number.to_string());
    let mut queued = HashSet::new();
    let mut number = 1;
    while folder_of(number).join(LIST).exists() {
        let earlier = Submission::read(&folder_of(number))?;
        let live = site::live_tasks(&earlier.job_name)?;
        let is_other_config =
            !live.is_empty() && earlier.fingerprint != grid.experiment.fingerprint;
        let cause = "has tasks from another config in the queue; give another --out";
        ensure!(!is_other_config, "{} {cause}", out.display());
        let tasks = live.into_iter().filter_map(|task| earlier.tasks.get(task));
        queued.extend(tasks.flatten().cloned());
        number += 1;
    }
    // The records are read after the queue, so that a task which ends in between is not repeated.
    let (waiting, runs): (Vec<Run>, Vec<Run>) =
        missing(grid, out)?.into_iter().partition(|run| queued.contains(&run.key()));
    if !waiting.is_empty() {
        say(format_args!("{} runs are already in the queue", waiting.len()));
    }
    if !runs.is_empty() {
        let folder = folder_of(number);
        let count = runs.len();
        let tasks = pack(runs, slurm.task_seconds, limit);
        let job = submit_tasks(grid, slurm, &folder, number, &tasks)
            .inspect_err(|_| drop(fs::remove_dir_all(&folder)))?;
        let array = format!("job {job}, an array of {} tasks", tasks.len());
        say(format_args!("Submitted {count} runs as {array}; logs go to {}", folder.display()));
    }
    say("When the queue is empty, the same command submits what failed, or else draws the report");
    Ok(())
}

fn submit_tasks(
    grid: &Grid,
    slurm: &Slurm,
    folder: &Path,
    number: usize,
    tasks: &[(f64, Vec<Run>)],
) -> anyhow::Result<String> {
    let submission = Submission {
        version: 1,
        number,
        job_name: format!("paintshop-{:016x}", RandomState::new().hash_one(folder)),
        fingerprint: grid.experiment.fingerprint.clone(),
        commit: provenance::commit(),
        setup: grid.setup.clone(),
        tasks: tasks.iter().map(|(_, runs)| runs.iter().map(Run::key).collect()).collect(),
    };
    fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
    fs::copy(std::env::current_exe()?, folder.join("harness"))
        .with_context(|| folder.display().to_string())?;
    OutputFile::new(&folder.join("task.sh"), &[])?.write(|out| out.write_all(SCRIPT.as_bytes()))?;
    OutputFile::new(&folder.join(LIST), &[])?
        .write(|out| Ok(serde_json::to_writer(out, &submission)?))?;
    let longest = tasks.iter().map(|&(seconds, _)| seconds).fold(0.0, f64::max);
    // A task may take a tenth longer than its runs, and five minutes to start.
    let minutes = (1.1 * longest / 60.0) as u64 + 5;
    site::submit_array(folder, &submission.job_name, tasks.len(), minutes, slurm)
}

/// Deals the runs, longest first, each to the task that has the fewest seconds so far.
fn pack(mut runs: Vec<Run>, task_seconds: f64, limit: usize) -> Vec<(f64, Vec<Run>)> {
    let wanted = (runs.iter().map(Run::seconds).sum::<f64>() / task_seconds).ceil() as usize;
    let mut tasks = vec![(0.0f64, Vec::new()); wanted.clamp(1, limit.min(runs.len()))];
    runs.sort_by(|a, b| b.seconds().total_cmp(&a.seconds()));
    for run in runs {
        let shortest = tasks.iter_mut().min_by(|a, b| a.0.total_cmp(&b.0));
        let (seconds, packed) = shortest.expect("there is a task");
        *seconds += run.seconds();
        packed.push(run);
    }
    tasks.retain(|(_, runs)| !runs.is_empty());
    tasks
}

/// Makes the runs of one task that have no record yet. The working directory is the submission's.
pub(crate) fn run_task(index: usize) -> anyhow::Result<Ending> {
    let submission = Submission::read(Path::new("."))?;
    let out = Path::new("../..");
    let grid = Grid::new(submission.setup)?;
    let is_unchanged = grid.experiment.fingerprint == submission.fingerprint;
    ensure!(is_unchanged, "an instance file has changed since this job was submitted");
    let task = submission.tasks.get(index).context("the submission has no such task")?;
    let keys: HashSet<&Key> = task.iter().collect();
    let writer = Writer::open(out.join(format!("slurm-{}-{index}.jsonl", submission.number)))?;
    let mut runs = missing(&grid, out)?;
    runs.retain(|run| keys.contains(&run.key()));
    Runner { grid: &grid, commit: submission.commit, jobs: 1 }.run_all(&runs, writer)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_of_a_submission_opens_and_gives_the_same_grid() {
        let submission: Submission =
            serde_json::from_str(include_str!("../../tests/fixtures/submission-v1.json")).unwrap();
        let grid = Grid::new(submission.setup).unwrap();
        assert_eq!(grid.experiment.fingerprint, submission.fingerprint);
        assert_eq!(grid.runs().map(|run| run.key()).collect::<Vec<_>>(), submission.tasks.concat());
    }
}
