//! Headings that divide a list into days or lines, such as "Tuesday", "17.03.2027" and "Booth 2".

use std::collections::BTreeMap;

use user_files::internal::Diagnostic;
use user_files::internal::table::{Moment, find_date};

use super::body::{Body, warn_of_rows};
use super::groups::{Groups, is_line_name};
use super::layout::Layout;
use super::row_kind::RowKind;
use crate::columns::Confidence;
use crate::role::Role;
use crate::words::{begins_with_word, beside_word, is_word, word_key};

/// A heading stands within the first cells of its row, of which this many are searched.
const HEADING_CELLS: usize = 3;
/// A text with more words is a remark, even if it names a weekday or a line.
const MAX_WORDS: usize = 6;
/// A heading with more words than this beside its date may be a remark that only mentions the date.
const MAX_WORDS_BESIDE_DATE: usize = 3;
/// The word for a line and its name are at most this many words, as in "Paint line North".
const MAX_LINE_WORDS: usize = 3;

/// What the heading of a day or a line says, in a form that is equal for two headings of the same one.
pub(super) fn key(role: Role, text: &str) -> Option<String> {
    let words =
        Vec::from_iter(text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()));
    // Without its year, only a date that stands alone is one, since "Batch 1/3" is not.
    let date_alone = || Moment::read_any_order(text)?.day.filter(|_| count_words(text) == 0);
    if role == Role::Day
        && let Some(date) = find_date(text).or_else(date_alone)
    {
        return Some(date.to_string());
    }
    if words.is_empty() || count_words(text) > MAX_WORDS {
        return None;
    }
    if role == Role::Day {
        let is_number =
            |rest: &String| !rest.is_empty() && rest.chars().all(|c| c.is_ascii_digit());
        let weekday = begins_with_word("weekday", words[0]).then(|| word_key(words[0]));
        // Two weeks can each have a Monday, which their dates then tell apart.
        let is_of_the_day =
            |word: &&&str| !begins_with_word("line", word) && !is_word("place", word);
        let date =
            words.iter().take_while(is_of_the_day).flat_map(|word| word.matches(char::is_numeric));
        let weekday = weekday.map(|name| name + &String::from_iter(date));
        return weekday.or_else(|| beside_word("day", text).into_iter().find(is_number));
    }
    let phrases = (1..=MAX_LINE_WORDS).flat_map(|length| words.windows(length));
    let names = phrases.filter_map(|phrase| {
        // Within one word only a number can follow, as in "Line2". Otherwise "Lines" would be the line S.
        let is_name = |rest: &String| {
            let is_word = phrase.iter().any(|word| word_key(word) == *rest);
            !rest.is_empty() && (is_word || rest.contains(char::is_numeric)) && is_line_name(rest)
        };
        let name = beside_word("line", &phrase.concat()).into_iter().find(is_name)?;
        Some((word_key(&phrase.concat()).starts_with(&name), name))
    });
    // A name after the word wins over one before it, which in "17.03.2027 Booth 1" is the year.
    names.min_by_key(|&(is_before, _)| is_before).map(|(_, name)| name)
}

/// The number of words in a text, apart from its numbers.
fn count_words(text: &str) -> usize {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).count()
}

/// Whether a text is the heading of a day or of a line.
pub(super) fn is_known(text: &str) -> bool {
    key(Role::Day, text).or_else(|| key(Role::Line, text)).is_some()
}

/// The days or the lines of the list. Headings give them, unless a column has given some `by_column`. A
/// column such as "Date" that has only one value yields to the headings.
pub(super) fn or_column(
    layout: &mut Layout,
    body: &Body,
    role: Role,
    by_column: Option<Groups>,
) -> Option<Groups> {
    if by_column.as_ref().is_some_and(|groups| groups.names.len() > 1) {
        return by_column;
    }
    let unnamed = format!("the first {role}");
    let groups = groups(layout, body, role, &unnamed);
    let [first, second, ..] = &groups.names[..] else { return by_column };
    let count = groups.names.len();
    if let Some(column) = layout.columns.of(role)
        && layout.columns.confidence(role) != Confidence::Doubtful
    {
        let name = layout.header.quoted(column);
        let cause = format!(
            "headings such as {second:?} name {count} {role}s, but {name} has only one, so orders trade across them"
        );
        let hint = format!("if the headings are right, add --column {role}=");
        layout.notes.push(Diagnostic::warning(cause).with_hint(hint));
        return by_column;
    }
    layout.columns.roles.remove(&role);
    let cause = format!(
        "headings such as {second:?} divide the list into {count} {role}s, and orders trade only within them"
    );
    // The later headings may only be remarks if the first rows have none, or if they say much more.
    let most_words = count_words(first).max(MAX_WORDS_BESIDE_DATE);
    let is_doubtful = *first == unnamed
        || role == Role::Day && groups.names.iter().any(|name| count_words(name) > most_words);
    layout.notes.push(if is_doubtful {
        Diagnostic::warning(cause)
    } else {
        Diagnostic::note(cause)
    });
    Some(groups)
}

/// The cars by the heading of a day or a line that they stand under. Those above the first are `unnamed`.
fn groups(layout: &Layout, body: &Body, role: Role, unnamed: &str) -> Groups {
    let others =
        body.others.iter().filter(|(_, kind)| matches!(kind, RowKind::Remark | RowKind::Footer));
    let mut headings = BTreeMap::new();
    for row in (0..layout.header.first_row()).chain(others.map(|(&row, _)| row)) {
        // A footer's date says when the list was printed.
        if layout.cells(row).any(|(_, text)| begins_with_word("footer", &text)) {
            continue;
        }
        let cells = Vec::from_iter(
            layout.cells(row).take(HEADING_CELLS).map(|(_, text)| text.into_owned()),
        );
        // The word and the name can stand in two cells.
        let joined = cells.join(" ");
        headings.extend(
            cells
                .into_iter()
                .chain([joined])
                .find(|text| key(role, text).is_some())
                .map(|text| (row, text)),
        );
    }
    let label = |&row: &usize| headings.range(..row).next_back().map_or(unnamed, |(_, text)| text);
    Groups::by(&Vec::from_iter(body.cars.iter().map(label)), |text| key(role, text))
}

/// Warns of the headings between cars that name no day, line or shift, since they may be meant to divide
/// the list. Unless it `has_days`, so may a total that names a day.
pub(super) fn warn_of_unknown(layout: &mut Layout, body: &Body, has_days: bool) {
    let (Some(&first), Some(&last)) = (body.cars.first(), body.cars.last()) else { return };
    let text =
        |row| Vec::from_iter(layout.cells(row).take(HEADING_CELLS).map(|(_, text)| text)).join(" ");
    let is_unknown = |&row: &usize| {
        let text = text(row);
        let is_shift = text.split(' ').any(|word| !beside_word("place", word).is_empty());
        text.contains(char::is_alphabetic) && !is_known(&text) && !is_shift
    };
    let names_a_day = |&row: &usize| {
        let text = text(row);
        !has_days
            && (find_date(&text).is_some() || text.split(' ').any(|word| is_word("weekday", word)))
    };
    let between_cars = |wanted| {
        body.others
            .range(first..last)
            .filter(move |&(_, &kind)| kind == wanted)
            .map(|(&row, _)| row)
    };
    let remarks = Vec::from_iter(between_cars(RowKind::Remark).filter(is_unknown));
    let totals = Vec::from_iter(between_cars(RowKind::Total).filter(names_a_day));
    let cause = "orders trade across headings that name no day or line";
    layout.notes.extend(warn_of_rows(cause, &remarks));
    let cause =
        "orders trade across the totals of days, since no column or heading names their days";
    layout.notes.extend(warn_of_rows(cause, &totals));
}
