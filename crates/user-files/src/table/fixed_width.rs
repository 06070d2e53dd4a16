//! Text whose columns are aligned with spaces, as a database query or a report prints them.

use std::borrow::Cow;
use std::ops::Range;

use super::rows::HEAD_ROWS;
use crate::text::lines;

/// This many lines are tried as the header.
const MAX_LAYOUTS: usize = 5;
/// A longer line is no header.
const MAX_LINE_BYTES: usize = 2000;

/// The ways to see columns in the start of a text, each as the characters at which they start.
pub(super) fn layouts(text: &str) -> Vec<Vec<usize>> {
    let head = lines(text).take(HEAD_ROWS).filter(|(_, line)| line.len() <= MAX_LINE_BYTES);
    let head: Vec<Vec<char>> = head.map(|(_, line)| line.chars().collect()).collect();
    let is_rule = |line: &[char]| line.iter().all(|c| "-= ".contains(*c));
    // A rule of dashes shows the columns best. Without one, two spaces divide the words of the header.
    let mut guides = Vec::from_iter(
        (0..head.len()).map(|at| (at, words(&head[at], if is_rule(&head[at]) { 1 } else { 2 }))),
    );
    guides.retain(|(_, words)| words.len() > 1);
    guides.sort_by_key(|&(at, _)| !is_rule(&head[at]));
    let mut layouts = Vec::new();
    for (at, words) in guides.into_iter().take(MAX_LAYOUTS) {
        // A column starts after the place between two words at which the most lines below have a space.
        let spaces = |&place: &usize| {
            head[at..].iter().filter(|line| line.get(place).is_none_or(|&c| c == ' ')).count()
        };
        let gaps = words
            .array_windows()
            .filter_map(|[left, right]| (left.end..right.start).max_by_key(spaces));
        let starts = Vec::from_iter([0].into_iter().chain(gaps.map(|gap| gap + 1)));
        if !layouts.contains(&starts) {
            layouts.push(starts);
        }
    }
    layouts
}

/// Where the words of a line stand, if at least `spaces` spaces divide them.
fn words(line: &[char], spaces: usize) -> Vec<Range<usize>> {
    let filled = Vec::from_iter((0..line.len()).filter(|&at| line[at] != ' '));
    filled.chunk_by(|a, b| b - a <= spaces).map(|word| word[0]..word[word.len() - 1] + 1).collect()
}

/// The cells of a line. One that does not keep to the columns, such as a title, is a single cell.
pub(super) fn cells<'a>(line: &'a str, starts: &[usize]) -> Vec<&'a str> {
    let mut offsets = line.char_indices().map(|(offset, _)| offset);
    let widths = starts.array_windows().map(|[start, next]| next - start);
    offsets.next();
    let cuts = widths.map(|width| offsets.nth(width - 1).unwrap_or(line.len()));
    let cuts = Vec::from_iter([0].into_iter().chain(cuts).chain([line.len()]));
    let cells = Vec::from_iter(cuts.array_windows().map(|&[start, end]| line[start..end].trim()));
    let is_aligned = cuts[1..].iter().all(|&cut| cut == line.len() || line[..cut].ends_with(' '));
    // Wide characters, or a value that is too long, push the later cells of a line aside.
    let spaced = Vec::from_iter(line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()));
    if spaced.len() == starts.len() && !(is_aligned && cells.iter().all(|cell| !cell.is_empty())) {
        spaced
    } else if is_aligned {
        cells
    } else {
        vec![line]
    }
}

/// A line with each cell at the start of its column.
pub(super) fn line<'a>(cells: impl Iterator<Item = Cow<'a, str>>, starts: &[usize]) -> String {
    let mut line = String::new();
    for (cell, &start) in cells.zip(starts).filter(|(cell, _)| !cell.is_empty()) {
        let length = line.chars().count();
        let spaces = if length < start || length == 0 { start - length } else { 2 };
        line.extend(std::iter::repeat_n(" ", spaces).chain([&*cell]));
    }
    line
}
