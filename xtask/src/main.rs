//! The project's own tasks, run as `cargo xtask`.

mod tidy;

use std::ffi::OsString;
use std::process::{Command, ExitCode};

use clap::{Args, Parser};

/// The project's own tasks.
#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Task {
    /// Run the experiment that a config describes, or resume it
    Experiment(Forwarded),
    /// Redraw an experiment's tables and figures from its records
    Report(Forwarded),
    /// Refit the parameters of a default method on a folder of instances
    Tune(Forwarded),
    /// Train the learned tuner of the hybrid framework
    Train(Forwarded),
    /// Check the layers of docs/contributor/architecture.md, import circles, and what each crate hides
    Tidy,
}

#[derive(Args)]
#[command(disable_help_flag = true)]
struct Forwarded {
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<OsString>,
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Experiment(rest) => harness("experiment", &rest),
        Task::Report(rest) => harness("report", &rest),
        Task::Tune(rest) => harness("tune", &rest),
        Task::Train(rest) => harness("train", &rest),
        Task::Tidy => tidy::run(),
    };
    result.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}

/// Builds the harness optimized and runs it. Naming a binary and not a package keeps the features of the
/// whole workspace, so this shares its build with `cargo build --release`.
fn harness(command: &str, rest: &Forwarded) -> anyhow::Result<ExitCode> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.args(["run", "--release", "--bin", "bench-harness", "--", command]).args(&rest.arguments);
    // The harness takes this process's place, so that a signal cannot leave it running.
    #[cfg(unix)]
    return Err(std::os::unix::process::CommandExt::exec(&mut cargo).into());
    #[cfg(not(unix))]
    Ok(ExitCode::from(cargo.status()?.code().unwrap_or(1) as u8))
}
