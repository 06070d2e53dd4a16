//! Names several rows in one message.

use user_files::internal::Diagnostic;

/// A note lists this many rows.
const MAX_LISTED: usize = 8;

/// A warning that lists some rows, unless there are none.
pub(super) fn warn_of_rows(cause: &str, rows: &[usize]) -> Option<Diagnostic> {
    let &first = rows.first()?;
    Some(Diagnostic::warning(format!("{cause}: {}", list_rows(rows))).with_row(first))
}

/// "row 3", or "rows 3, 9 and 12".
pub(super) fn list_rows(rows: &[usize]) -> String {
    let mut numbers = Vec::from_iter(rows.iter().take(MAX_LISTED).map(|row| (row + 1).to_string()));
    numbers.extend((rows.len() > MAX_LISTED).then(|| format!("{} more", rows.len() - MAX_LISTED)));
    match &numbers[..] {
        [first @ .., last] if !first.is_empty() => format!("rows {} and {last}", first.join(", ")),
        _ => format!("row {}", numbers.concat()),
    }
}
