//! The flags of every solver command.

use std::fmt::Display;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, RangedI64ValueParser, TypedValueParser};
use qubo_core::Budget;

#[derive(Args, Debug)]
pub(crate) struct RunFlags {
    /// Stop after this much wall-clock time; fractions are allowed
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N", value_parser = RangedI64ValueParser::<usize>::new().range(1..=1024))]
    pub(crate) threads: Option<usize>,
    /// Print one JSON object and nothing else
    #[arg(long)]
    pub(crate) json: bool,
}

impl RunFlags {
    /// The budget of the time limit, whose clock starts now.
    pub(crate) fn budget(&self) -> Budget {
        self.time_limit.map_or_else(Budget::start, |limit| Budget::start().with_time_limit(limit))
    }
}

#[derive(Args, Debug)]
pub(crate) struct SearchFlags {
    #[command(flatten)]
    pub(crate) run: RunFlags,
    /// Stop after this much work, in the method's own unit; unlike a time limit, this gives the same result each time
    #[arg(long, value_name = "N")]
    pub(super) iterations: Option<u64>,
    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
    /// Write the solution to this file; the extension picks the format
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, 0 or more, such as 2 or 0.5")
}

pub(crate) fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number > 0.0)
        .ok_or("expected a number above 0")
}

/// Parses the displayed name of one of `values`. Clap then lists the names, and suggests the
/// nearest for a mistyped one.
pub(crate) fn one_of<T>(values: impl IntoIterator<Item = T>) -> impl TypedValueParser<Value = T>
where
    T: Display + Copy + Send + Sync + 'static,
{
    let values: Vec<T> = values.into_iter().collect();
    PossibleValuesParser::new(values.iter().map(T::to_string)).try_map(move |name| {
        values.iter().copied().find(|value| value.to_string() == name).ok_or("unknown name")
    })
}
