//! Keeps text from being run as a formula when a spreadsheet opens a CSV file.

use std::borrow::Cow;

/// Puts an apostrophe before text that a spreadsheet would take for a formula.
pub(super) fn escape(cell: &str) -> Cow<'_, str> {
    if looks_like_formula(cell) { format!("'{cell}").into() } else { cell.into() }
}

/// Undoes [`escape`].
pub(super) fn unescape(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(cell)
}

/// The text of a cell such as `="00417"`, a formula that only gives that text.
pub(super) fn quoted_text(cell: &str) -> Option<&str> {
    cell.trim().strip_prefix("=\"")?.strip_suffix('"').filter(|text| !text.contains('"'))
}

/// A signed number or a row of dashes is no formula.
fn looks_like_formula(cell: &str) -> bool {
    let mut characters = cell.trim_start().chars();
    match characters.next() {
        Some('=' | '@') => true,
        Some('+' | '-') => {
            !characters.all(|c| c.is_ascii_digit() || " .,%".contains(c))
                && cell.contains(|c| c != '-')
        }
        _ => false,
    }
}
