//! How every binary starts: its flags, the logs, and the exit code.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::sync::OnceLock;

use clap::{ArgAction, Args, Command, FromArgMatches, Parser};
use clap_complete::Shell;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use super::{Exit, print, tell};

/// The command line. A program that embeds the commands, as the Python package does, sets it first.
pub(crate) static ARGUMENTS: OnceLock<Vec<OsString>> = OnceLock::new();

// A doc comment here would replace each command's own description.
#[derive(Args)]
#[command(next_help_heading = None)]
struct GlobalFlags {
    /// Log to stderr; give it twice for more detail. RUST_LOG overrides it
    #[arg(short, long, action = ArgAction::Count, global = true, display_order = 900)]
    verbose: u8,
    /// Print a script that completes this command's flags in a shell
    #[arg(long, value_name = "SHELL", display_order = 901)]
    completions: Option<Shell>,
}

/// Parses the command line and runs `command`. Its error becomes a message and an exit code.
pub(crate) fn run<C: Parser>(command: impl FnOnce(C) -> anyhow::Result<Exit>) -> u8 {
    let arguments = ARGUMENTS.get_or_init(|| std::env::args_os().collect());
    let mut definition = GlobalFlags::augment_args(C::command());
    // Completions need none of a command's required arguments, so they are looked for first.
    let global_only = GlobalFlags::augment_args(Command::new("")).try_get_matches_from(arguments);
    let matches = match global_only {
        Ok(matches) if matches.contains_id("completions") => matches,
        _ => definition.clone().get_matches_from(arguments),
    };
    let GlobalFlags { verbose, completions } =
        GlobalFlags::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    start_logs(verbose);
    let outcome = match completions {
        Some(shell) => print_completions(shell, &mut definition),
        None => command(C::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())),
    };
    let exit = outcome.unwrap_or_else(|error| {
        tell(format_args!("error: {error:#}"));
        Exit::BadInput
    });
    exit as u8
}

fn print_completions(shell: Shell, definition: &mut Command) -> anyhow::Result<Exit> {
    let name = definition.get_name().to_owned();
    let mut script = Vec::new();
    clap_complete::generate(shell, definition, name, &mut script);
    print(|out| out.write_all(&script)).map(|()| Exit::Success)
}

fn start_logs(verbose: u8) {
    let level =
        [LevelFilter::WARN, LevelFilter::INFO, LevelFilter::DEBUG][usize::from(verbose.min(2))];
    let from_env = std::env::var("RUST_LOG").ok().filter(|text| !text.is_empty());
    let filter = from_env.and_then(|text| text.parse().ok());
    tracing_subscriber::fmt()
        .with_max_level(LevelFilter::TRACE)
        .with_writer(io::stderr)
        .with_ansi(io::stderr().is_terminal())
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .log_internal_errors(false)
        .finish()
        .with(filter.unwrap_or_else(|| Targets::new().with_default(level)))
        .init();
}
