//! Tells from the labels of a table of costs which colors come before a changeover and which after.

use order_sheet::internal::{Variants, is_word, word_key};
use user_files::internal::table::Table;
use user_files::internal::{Diagnostic, excerpt};

const MAX_LABEL_BYTES: usize = 80;
/// In a title, two words that belong together are at most this far apart, as in "from the row".
const MAX_WORDS_APART: usize = 2;
const DOWN: [char; 4] = ['↓', '⬇', '▼', '⇩'];
const RIGHT: [char; 5] = ['→', '➡', '►', '▶', '⇨'];

/// One end of a changeover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    From,
    To,
}

impl End {
    /// The end that a label such as "To", "from_colour" or "Color de destino" names.
    pub(super) fn of(label: &str) -> Option<Self> {
        let key = (label.len() < MAX_LABEL_BYTES).then(|| word_key(label))?;
        let is_color = |rest: &str| {
            // Spanish and French put "de" or "la" between the two words.
            let stems = [rest, rest.trim_end_matches("de"), rest.trim_start_matches("la")];
            let is_known = |stem: &str| Variants::of(stem).is_in("color") || is_word("affix", stem);
            rest.is_empty() || stems.into_iter().any(is_known)
        };
        let names = |list| {
            let mut splits = key.char_indices().map(|(at, _)| key.split_at(at));
            splits.any(|(a, b)| is_word(list, a) && is_color(b) || is_word(list, b) && is_color(a))
        };
        if names("from") { Some(Self::From) } else { names("to").then_some(Self::To) }
    }
}

/// Whether the rows of a matrix are the colors after. The corner says so as "to \\ from" or with
/// arrows, or the word "from" stands above the columns and "to" beside the rows, or a title says it.
pub(super) fn is_transposed(
    table: &Table,
    row: usize,
    column: usize,
    notes: &mut Vec<Diagnostic>,
) -> bool {
    let corner = table.cell(row, column);
    let is_mark = |c: char| "\\/|\n＼／>".contains(c) || DOWN.contains(&c) || RIGHT.contains(&c);
    let label = |part: &str| End::of(part.split(['(', '[']).next()?);
    let ends: Vec<End> = corner.split(is_mark).filter_map(label).collect();
    let above = row
        .checked_sub(1)
        .and_then(|above| table.rows[above].cells.iter().skip(column + 1).find_map(End::of));
    let left = column.checked_sub(1);
    let beside = left.and_then(|left| (row..row + 2).find_map(|at| End::of(table.cell(at, left))));
    let is_transposed = match (&ends[..], corner.find(DOWN).zip(corner.find(RIGHT))) {
        (&[first, second], Some((down, right))) if first != second => {
            (first == End::To) == (down < right)
        }
        // Over a diagonal, the upper line is pushed to the right and names the columns.
        (&[first, second], None)
            if first != second && corner.contains('\n') && !corner.contains(['\\', '/']) =>
        {
            (first == End::From && corner.starts_with([' ', '\u{3000}']))
                || (first == End::To && corner.contains("\n "))
        }
        (&[End::To, End::From], None) => true,
        (&[End::From, ..], _) => false,
        _ => match (above, beside) {
            (Some(End::From), _) | (_, Some(End::To)) => true,
            (None, None) if let Some(end) = end_of_rows_in_title(table, row, notes) => {
                end == End::To
            }
            (None, None) if ends == [End::To] => {
                let guess =
                    format!("the corner {:?} is taken to name the columns", excerpt(corner));
                let advice = "write to \\ from if it names the rows";
                notes.push(Diagnostic::warning(format!("{guess}; {advice}")));
                false
            }
            _ => false,
        },
    };
    if is_transposed {
        let layout = "its rows are the colors after and its columns the colors before";
        notes.push(Diagnostic::note(format!("as the table of costs says, {layout}")));
    }
    is_transposed
}

/// A word of a title that speaks of the matrix.
#[derive(Clone, Copy, PartialEq)]
enum Word {
    Rows,
    Columns,
    End(End),
}

/// The end that the rows of a matrix stand for, if a cell down to its first `row` ends in words such as
/// "rows: next color, columns: previous color" or "from (rows) to (columns)". A title that speaks of rows
/// and columns in other words gets a warning.
fn end_of_rows_in_title(table: &Table, row: usize, notes: &mut Vec<Diagnostic>) -> Option<End> {
    let word = |text: &str| {
        let lists = [("rows", Word::Rows), ("columns", Word::Columns)];
        let direction = lists.into_iter().find(|(list, _)| is_word(list, text));
        direction.map(|(_, word)| word).or_else(|| End::of(text).map(Word::End))
    };
    let mut unread = None;
    for (index, title) in table.rows[..=row].iter().enumerate() {
        let texts = title.cells.iter().flat_map(|cell| cell.split(|c: char| !c.is_alphabetic()));
        let texts = texts.filter(|text| !text.is_empty()).enumerate();
        let words = Vec::from_iter(texts.filter_map(|(at, text)| Some((at, word(text)?))));
        if let Some(end) = end_of_rows(&words) {
            return Some(end);
        }
        let has = |wanted| words.iter().any(|&(_, word)| word == wanted);
        if has(Word::Rows) && has(Word::Columns) {
            unread = Some(index);
        }
    }
    let cause =
        "the title of the costs is not understood, and their rows are taken for the colors before";
    let advice = "write from \\ to in the corner if that is right, and to \\ from if not";
    notes.extend(unread.map(|row| Diagnostic::warning(format!("{cause}; {advice}")).with_row(row)));
    None
}

/// The end beside the word for the rows, if the last four `words` are two pairs of a direction and an end.
/// Each word comes with its index in the title.
fn end_of_rows(words: &[(usize, Word)]) -> Option<End> {
    let &[a, b, c, d] = words.last_chunk()?;
    let end_of = |direction| {
        [[a, b], [b, a], [c, d], [d, c]].into_iter().find_map(|pair| match pair {
            [(at, own), (end_at, Word::End(end))] if own == direction => {
                (at.abs_diff(end_at) <= MAX_WORDS_APART).then_some(end)
            }
            _ => None,
        })
    };
    let of_columns = end_of(Word::Columns)?;
    end_of(Word::Rows).filter(|&of_rows| of_rows != of_columns)
}
