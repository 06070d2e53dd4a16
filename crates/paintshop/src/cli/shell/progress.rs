//! The progress bar, on stderr and only if that is a terminal.

use std::sync::Mutex;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use qubo_core::{Budget, Observer};

/// The width of the bar in characters.
const BAR_WIDTH: usize = 30;

/// Runs `search` with an observer that shows and logs its best value. `show` formats that value.
pub(crate) fn with_progress<T>(
    budget: &Budget,
    show: impl Fn(f64) -> String + Sync,
    search: impl FnOnce(Observer) -> T,
) -> T {
    let clock = budget.clone();
    let time = move |_: &ProgressState, out: &mut dyn std::fmt::Write| {
        let elapsed = clock.elapsed().as_secs_f64();
        let _ = match clock.time_limit().map(|limit| limit.as_secs_f64()) {
            Some(limit) => {
                let filled = ((elapsed / limit * BAR_WIDTH as f64) as usize).min(BAR_WIDTH);
                write!(out, "[{:BAR_WIDTH$}] {elapsed:.1} of {limit} s", "=".repeat(filled))
            }
            None => write!(out, "{elapsed:.1} s"),
        };
    };
    let style =
        ProgressStyle::with_template("{spinner} {time}  {msg}").expect("the template is valid");
    // Log lines would be printed in the middle of the bar.
    let bar = if tracing::enabled!(tracing::Level::INFO) {
        ProgressBar::hidden()
    } else {
        ProgressBar::new_spinner()
    };
    bar.set_style(style.with_key("time", time));
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(100));
    }

    let lowest = Mutex::new(f64::INFINITY);
    let result = search(&|value| {
        let mut lowest = lowest.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        if value < *lowest {
            *lowest = value;
            tracing::debug!("{}", show(value));
            bar.set_message(show(value));
        }
    });
    bar.finish_and_clear();
    result
}
