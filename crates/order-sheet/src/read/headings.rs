//! Headings that divide a list into days or lines, such as "Tuesday", "17.03.2027" and "Booth 2".

use std::collections::BTreeMap;

use user_files::internal::Diagnostic;
use user_files::internal::table::find_date;

use super::body::Body;
use super::groups::Groups;
use super::heading_text::{count_words, is_known, key};
use super::layout::Layout;
use super::row_kind::RowKind;
use super::row_lists::warn_of_rows;
use crate::columns::Confidence;
use crate::role::Role;
use crate::words::{begins_with_word, beside_word, is_word};

/// A heading stands within the first cells of its row, of which this many are searched.
const HEADING_CELLS: usize = 3;
/// A heading with more words than this beside its date may be a remark that only mentions the date.
const MAX_WORDS_BESIDE_DATE: usize = 3;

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
        Diagnostic::warning(cause).with_hint("if these rows are no headings, delete them")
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
