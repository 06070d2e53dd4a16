//! A header over two rows. An upper cell can span several columns, as "Color" does over "Interior" and
//! "Exterior", and a column without such a group has its name in only one of the rows.

use strum::IntoEnumIterator;
use user_files::internal::table::{Header, Row, clean};

use crate::role::Role;
use crate::words::{Entry, Match, Variants};

/// The header that the row `lower` and the one above it make together; none if either is unlike a header.
/// `is_lower_a_header` says whether the lower row names a model and a color by itself.
pub(super) fn header(rows: &[Row], lower: usize, is_lower_a_header: bool) -> Option<Header> {
    let pair @ [top, bottom] = [rows.get(lower.checked_sub(1)?)?, rows.get(lower)?];
    let has_number =
        |row: &Row| row.filled_cells().any(|(_, text)| text.starts_with(char::is_numeric));
    if top.is_blank() || bottom.is_blank() || pair.into_iter().any(has_number) {
        return None;
    }
    // A workbook repeats the text of a cell that is merged over both rows.
    let own = |column| {
        Some(clean(bottom.cell(column)))
            .filter(|text| !text.is_empty() && *text != clean(top.cell(column)))
    };
    let is_spanned = |column| clean(top.cell(column)).is_empty() && own(column).is_some();
    // Above a header that names every column, the upper row may be a title such as "Booth, North".
    let may_be_title =
        is_lower_a_header && top.filled_cells().all(|(column, _)| own(column).is_some());
    if top.filled_cells().count() < 2 && !may_be_title {
        return None;
    }
    let mut group = String::new();
    let mut names = Vec::new();
    for column in 0..top.cells.len().max(bottom.cells.len()) {
        if !is_spanned(column) {
            group = clean(top.cell(column)).into();
        }
        names.push(match own(column) {
            Some(own) => match known_name(&group, &own) {
                Some(known) => known,
                // No title says "Locked" or "Latest", and to drop such a header would drop a rule.
                None if may_be_title && !is_spanned(column) && names_a_rule(&group) => {
                    format!("{group} ({own})")
                }
                None if may_be_title || group.is_empty() => own.into(),
                None if is_spanned(column) || is_spanned(column + 1) => format!("{group} {own}"),
                // The lower cell is a unit or an explanation, and the upper one keeps its meaning.
                None => format!("{group} ({own})"),
            },
            None => std::mem::take(&mut group),
        });
    }
    Some(Header::of_two_rows(names, pair, lower))
}

/// Whether the upper row has a cell over a group of columns, and one over an empty cell.
pub(super) fn are_interlocked([top, bottom]: [&Row; 2]) -> bool {
    let is_empty = |row: &Row, column| clean(row.cell(column)).is_empty();
    let is_own = |column| !is_empty(bottom, column) && bottom.cell(column) != top.cell(column);
    top.filled_cells().any(|(column, _)| !is_own(column))
        && top
            .filled_cells()
            .any(|(column, _)| is_own(column) && is_own(column + 1) && is_empty(top, column + 1))
}

/// Whether a text is the usual header of a column that restricts where orders may go.
fn names_a_rule(text: &str) -> bool {
    let variants = Variants::of(text);
    [Role::Locked, Role::Status, Role::Earliest, Role::Latest, Role::Due]
        .iter()
        .filter_map(|role| variants.entry_in(&role.to_string()))
        .any(|entry| !entry.is_doubtful && entry.how != Match::Part)
}

/// The usual header that a column's `own` word makes with that of the `group` above it, or by itself.
fn known_name(group: &str, own: &str) -> Option<String> {
    let entry = |text: &str| -> Option<Entry> {
        let variants = Variants::of(text);
        Role::iter().filter_map(|role| variants.entry_in(&role.to_string())).min()
    };
    let is_known = |text: &String| entry(text).is_some_and(|entry| entry.how != Match::Part);
    let together = [format!("{group} {own}"), format!("{own} {group}")].into_iter().find(is_known);
    let alone = entry(own).filter(|entry| !entry.is_doubtful).map(|_| own.into());
    together.filter(|_| !group.is_empty()).or(alone)
}
