//! The numbers of a file, each with its line.

use user_files::internal::{Fault, excerpt};
pub(super) use user_files::internal::{Word, check_length, count, words};

/// A distance, flow or time.
pub(super) fn whole((line, word): Word) -> Result<i32, Fault> {
    // Some files write whole numbers as floats, such as 1.2e3.
    let is_whole = |&value: &f64| value == f64::from(value as i32);
    let as_float = || word.parse().ok().filter(is_whole).map(|value| value as i32);
    let cause = || format!("{:?} is not a whole number from 0 to {}", excerpt(word), i32::MAX);
    let number = word.parse().ok().or_else(as_float).filter(|&value| value >= 0);
    number.ok_or_else(|| Fault::on_line(line, cause()))
}
