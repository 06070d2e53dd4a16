//! The numbers of a file, each with its line.

use user_files::{Fault, excerpt};

/// A word, after its line.
pub(super) type Word<'a> = (usize, &'a str);

pub(super) fn words<'a>(
    lines: impl Iterator<Item = (usize, &'a str)> + Clone,
) -> impl Iterator<Item = Word<'a>> + Clone {
    lines.flat_map(|(at, line)| line.split_whitespace().map(move |word| (at, word)))
}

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

/// A number of things, from 1 to `limit`.
pub(super) fn count((line, word): Word, things: &str, limit: usize) -> Result<usize, Fault> {
    word.parse().ok().filter(|count| (1..=limit).contains(count)).ok_or_else(|| {
        Fault::on_line(
            line,
            format_args!(
                "the number of {things} is {:?}; it must be from 1 to the limit of {limit}",
                excerpt(word)
            ),
        )
    })
}

/// Fails unless the file has the numbers that the header on `line` promises.
pub(super) fn check_length(line: usize, found: usize, promised: usize) -> Result<(), Fault> {
    if found == promised {
        return Ok(());
    }
    Err(Fault::on_line(
        line,
        format_args!("this calls for {promised} numbers, and the file has {found}"),
    ))
}
