//! The paint shop's commands.

mod check;
mod day;
mod export;
mod generate;
mod methods;
#[cfg(feature = "cli")]
mod serve;
#[cfg(not(feature = "cli"))]
mod serve_missing;
mod solve;
mod tradeoff;

use clap::Parser;
use paintshop_solver::{Method, Settings};

pub use self::methods::{khot_tabu, maintain_color, rpmts, scatter_search};
#[cfg(not(feature = "cli"))]
use self::serve_missing as serve;
use crate::cli::shell::{self, one_of};

/// Fewer color switches in the paint booth, with the same cars in the same order.
#[derive(Parser)]
#[command(name = "paintshop", version)]
#[command(after_help = "Examples:
  paintshop solve day.csv -o plan.csv
  paintshop check day.csv plan.csv")]
enum Command {
    /// Find a plan with few color switches
    #[command(after_help = "Examples:
  paintshop solve day.csv -o plan.csv
  paintshop solve day.xlsx --coat both --max-run 25 -o plan.xlsx --report plan.html
  paintshop solve vehicles.txt --method ss-1-hot-k-hot-capped --time-limit 10 --json")]
    Solve {
        #[command(flatten)]
        flags: solve::Flags,
        /// How to search
        #[arg(long, value_name = "NAME", default_value_t = Method::Auto, value_parser = one_of(Method::all()))]
        method: Method,
    },
    Check(check::Flags),
    Tradeoff(tradeoff::Flags),
    Serve(serve::Flags),
    Generate(generate::Flags),
    Export(export::Flags),
}

/// The `paintshop` command.
pub fn paintshop() -> u8 {
    shell::run(|command| match command {
        Command::Solve { flags, method } => solve::run(&flags, Settings::default(), |_| method),
        Command::Check(flags) => check::run(&flags),
        Command::Tradeoff(flags) => tradeoff::run(&flags),
        Command::Serve(flags) => serve::run(&flags),
        Command::Generate(flags) => generate::run(&flags),
        Command::Export(flags) => export::run(&flags),
    })
}
