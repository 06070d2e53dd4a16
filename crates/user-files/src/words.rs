//! Reads files that consist of numbers separated by white space.

use crate::diagnostic::Fault;
use crate::error::excerpt;

/// The number of a line, and one word on it.
pub type Word<'a> = (usize, &'a str);

/// The words of these numbered lines.
pub fn words<'a>(
    lines: impl Iterator<Item = (usize, &'a str)> + Clone,
) -> impl Iterator<Item = Word<'a>> + Clone {
    lines.flat_map(|(at, line)| line.split_whitespace().map(move |word| (at, word)))
}

/// Reads a word as a number of `things`, which must be from 1 to `limit`.
pub fn count((line, word): Word, things: &str, limit: usize) -> Result<usize, Fault> {
    word.parse().ok().filter(|count| (1..=limit).contains(count)).ok_or_else(|| {
        let word = excerpt(word);
        let range = format!("from 1 to the limit of {limit}");
        Fault::on_line(line, format!("the number of {things} is {word:?}; it must be {range}"))
    })
}

/// Fails unless the file has the numbers that the header on `line` promises.
pub fn check_length(line: usize, found: usize, promised: usize) -> Result<(), Fault> {
    let cause = format_args!("this calls for {promised} numbers, and the file has {found}");
    if found == promised { Ok(()) } else { Err(Fault::on_line(line, cause)) }
}

/// The index of the `wanted` problem in a file that holds `count` problems. `wanted` counts from 1, and
/// may be left out if there is only one.
pub fn pick(wanted: Option<usize>, count: usize) -> Result<usize, Fault> {
    match wanted {
        None if count == 1 => Ok(0),
        None => Err(Fault::new(format_args!("the file holds {count} problems"))
            .with_hint("pick one with --problem")),
        Some(number) if (1..=count).contains(&number) => Ok(number - 1),
        Some(number) => Err(Fault::new(format_args!(
            "there is no problem {number}; the file holds {count}, counted from 1"
        ))),
    }
}
