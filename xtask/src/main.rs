//! The project's chores, run as `cargo xtask`.

mod tidy;

use std::process::ExitCode;

use clap::Parser;

/// The project's chores.
#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Task {
    /// Check the layering of the crates against docs/architecture.md
    Tidy,
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Tidy => tidy::run(),
    };
    result.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}
