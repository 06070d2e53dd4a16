//! Shows how far an experiment is: a bar on a terminal, and else a line now and then.

use std::fmt::Display;
use std::io::Write;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::grid::Run;

const LINE_INTERVAL: Duration = Duration::from_secs(30);

pub(crate) struct Progress {
    /// It clears its line when it is dropped.
    bar: ProgressBar,
    last_line: Instant,
    done: usize,
    total: usize,
    seconds_left: f64,
    jobs: usize,
}

impl Progress {
    pub(crate) fn new(runs: &[Run], jobs: usize) -> Self {
        let seconds_left: f64 = runs.iter().map(Run::seconds).sum();
        let style = ProgressStyle::with_template("{spinner} [{bar:30}] {msg}")
            .expect("the template is valid");
        let bar =
            ProgressBar::new((1e3 * seconds_left) as u64).with_style(style.progress_chars("=> "));
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(250));
        }
        let progress =
            Self { bar, last_line: Instant::now(), done: 0, total: runs.len(), seconds_left, jobs };
        progress.bar.set_message(progress.message());
        progress
    }

    pub(crate) fn finish(&mut self, run: &Run) {
        self.done += 1;
        self.seconds_left -= run.seconds();
        self.bar.inc((1e3 * run.seconds()) as u64);
        self.bar.set_message(self.message());
        if self.bar.is_hidden() && self.last_line.elapsed() >= LINE_INTERVAL {
            self.last_line = Instant::now();
            say(self.message());
        }
    }

    fn message(&self) -> String {
        let left = duration(self.seconds_left / self.jobs as f64);
        format!("{} of {} runs, at most {left} left", self.done, self.total)
    }
}

pub(crate) fn duration(seconds: f64) -> String {
    match seconds.max(0.0) {
        seconds @ ..100.0 => format!("{seconds:.1} seconds"),
        ..6000.0 => format!("{:.1} minutes", seconds / 60.0),
        _ => format!("{:.1} hours", seconds / 3600.0),
    }
}

/// Prints a line. An experiment goes on if nobody reads it.
pub(crate) fn say(line: impl Display) {
    let _ = writeln!(std::io::stdout(), "{line}");
}
