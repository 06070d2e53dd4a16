//! Asks Slurm about the site and the queue, and hands it a job array.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, ensure};

use crate::config::Slurm;

/// The most tasks that the site allows in one array.
pub(super) fn array_limit() -> anyhow::Result<usize> {
    let limit = parse_array_limit(&output(Command::new("scontrol").args(["show", "config"]))?);
    limit.filter(|&limit| limit > 0).context("this Slurm site allows no job arrays (MaxArraySize)")
}

/// Indices run below `MaxArraySize`, and a site may limit the count further with `max_array_tasks`.
fn parse_array_limit(config: &str) -> Option<usize> {
    let value = |key: &str| {
        config
            .lines()
            .find_map(|line| line.strip_prefix(key)?.trim().strip_prefix('='))
            .map(str::trim)
    };
    let parameters = value("SchedulerParameters").unwrap_or("").split(',');
    let counts =
        parameters.filter_map(|parameter| parameter.strip_prefix("max_array_tasks=")?.parse().ok());
    counts.chain([value("MaxArraySize")?.parse().ok()?]).min()
}

/// The states in which a task will never run again, from "Job state codes" in squeue(1). Slurm adds
/// states now and then, and a task in any other one counts as live, since running it twice is worse
/// than waiting for it.
const ENDED: [&str; 10] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "REVOKED",
    "TIMEOUT",
];

/// The indices of the tasks with this job name that have not ended, held ones included.
pub(super) fn live_tasks(name: &str) -> anyhow::Result<Vec<usize>> {
    let mut squeue = Command::new("squeue");
    squeue.args(["--noheader", "--all", "--array", "--states=all", "--format=%K %T"]);
    squeue.arg(format!("--name={name}"));
    // A user's own defaults for squeue could hide tasks.
    for filter in
        ["SQUEUE_ACCOUNT", "SQUEUE_LICENSES", "SQUEUE_PARTITION", "SQUEUE_QOS", "SQUEUE_USERS"]
    {
        squeue.env_remove(filter);
    }
    Ok(parse_live_tasks(&output(&mut squeue)?))
}

/// Each line of the queue is a task's index and its state.
fn parse_live_tasks(queue: &str) -> Vec<usize> {
    let tasks = queue.lines().filter_map(|line| line.trim().split_once(' '));
    let live = tasks.filter(|(_, state)| !ENDED.contains(&state.trim()));
    live.filter_map(|(index, _)| index.parse().ok()).collect()
}

/// Submits `folder`'s `task.sh` and returns the job's number. Names from the config go to `sbatch`
/// as arguments and never into the script, so no shell reads them.
pub(super) fn submit_array(
    folder: &Path,
    name: &str,
    tasks: usize,
    minutes: u64,
    slurm: &Slurm,
) -> anyhow::Result<String> {
    let mut sbatch = Command::new("sbatch");
    sbatch.current_dir(folder);
    sbatch.args(["--parsable", "--nodes=1", "--ntasks=1", "--output=task-%a.log"]);
    sbatch.args([format!("--job-name={name}"), format!("--array=0-{}", tasks - 1)]);
    sbatch.args([format!("--cpus-per-task={}", slurm.cores), format!("--time={minutes}")]);
    sbatch.args(slurm.partition.iter().map(|partition| format!("--partition={partition}")));
    sbatch.args(slurm.account.iter().map(|account| format!("--account={account}")));
    Ok(output(sbatch.arg("task.sh"))?.trim().split(';').next().unwrap_or("").into())
}

fn output(command: &mut Command) -> anyhow::Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.output().with_context(|| {
        format!("cannot run Slurm's {program}; is this a cluster's login node?")
    })?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{program} failed: {}", errors.trim());
    Ok(String::from_utf8_lossy(&output.stdout).into())
}

#[cfg(test)]
mod tests {
    #[test]
    fn held_tasks_and_unknown_states_are_live() {
        let queue = "0 COMPLETED\n1 REQUEUE_HOLD\n2 RESV_DEL_HOLD\n3 SPECIAL_EXIT\n4 TIMEOUT\n5 STAGE_OUT\n6 NEW";
        assert_eq!(super::parse_live_tasks(queue), [1, 2, 3, 5, 6]);
    }

    #[test]
    fn the_array_limit_is_the_lower_of_the_size_and_the_count() {
        let size = "MaxArraySize            = 1001\n";
        assert_eq!(super::parse_array_limit(size), Some(1001));
        assert_eq!(
            super::parse_array_limit(&format!(
                "{size}SchedulerParameters = bf_continue,max_array_tasks=50"
            )),
            Some(50)
        );
    }
}
