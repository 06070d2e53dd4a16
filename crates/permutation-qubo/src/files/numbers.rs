//! The numbers of a file, each with its line.

use user_files::{Fault, excerpt};
pub(super) use user_files::{Word, check_length, count, words};

/// A distance, flow or time.
pub(super) fn whole((line, word): Word) -> Result<i32, Fault> {
    let as_float = || {
        word.parse::<f64>()
            .ok()
            .filter(|&value| value == f64::from(value as i32))
            .map(|value| value as i32)
    };
    word.parse().ok().or_else(as_float).filter(|&value| value >= 0).ok_or_else(|| {
        Fault::on_line(
            line,
            format_args!("{:?} is not a whole number from 0 to {}", excerpt(word), i32::MAX),
        )
    })
}
