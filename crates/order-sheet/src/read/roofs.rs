//! Finds the column of the roofs' colors. It has its role only if the same booth paints the roofs.

use std::collections::{BTreeSet, HashSet};

use user_files::internal::table::fold;
use user_files::internal::{Diagnostic, excerpt};

use super::layout::Layout;
use super::request::{Candidate, Request};
use super::row_kind::is_placeholder;
use crate::columns::Confidence::Doubtful;
use crate::role::Role;
use crate::words::is_word;

/// A message lists this many colors.
const MAX_LISTED: usize = 8;

/// Whether a cell of that column says that the car has one color.
pub fn is_no_roof(cell: &str) -> bool {
    let is_only_signs =
        !cell.contains(char::is_alphanumeric) && !cell.contains('?') && !is_word("yes", cell);
    is_only_signs || cell == "0" || is_word("no", cell) || is_word("no_roof", cell)
}

pub(super) fn read(layout: &mut Layout, request: &Request, rows: &[usize]) {
    let mut candidates = layout.free_candidates(Role::Roof);
    let Some(color) = layout.columns.of(Role::Color).filter(|_| !candidates.is_empty()) else {
        return;
    };
    // "Roof" can also say glass or steel, so it must have a color of the bodies.
    let bodies = HashSet::<String>::from_iter(layout.texts(color, rows).into_iter().map(fold));
    let has_colors =
        |column| layout.texts(column, rows).iter().any(|cell| bodies.contains(&fold(cell)));
    candidates.retain(|one| one.confidence != Doubtful || has_colors(one.column));
    let [roof, ref others @ ..] = candidates[..] else { return };
    let name = layout.header.quoted(roof.column);
    if !request.options.two_tone {
        if !layout.texts(roof.column, rows).into_iter().all(is_no_roof) {
            let note =
                Diagnostic::note(format!("the roofs' colors in {name} do not count as switches"));
            layout.notes.push(note.with_hint("if the same booth paints them, add --two-tone"));
        }
        return;
    }
    layout.columns.set(Role::Roof, roof.column, roof.confidence);
    check_colors(layout, roof, &bodies, rows);
    for other in others {
        if !layout.determines(roof.column, other.column, rows) {
            let other = layout.header.quoted(other.column);
            let warning = Diagnostic::warning(format!(
                "{name} is taken for the roof, and not {other}, which differs"
            ));
            layout
                .notes
                .push(warning.with_hint(format!("--column roof={other} chooses the other")));
        }
    }
}

/// A mark such as "yes" is no color. A color that none of the `bodies` has may be a word for no roof, so it is reported.
fn check_colors(layout: &mut Layout, roof: Candidate, bodies: &HashSet<String>, rows: &[usize]) {
    let mut faults = Vec::from_iter(layout.values(roof.column, rows).err());
    let mut own_colors = BTreeSet::new();
    for (&row, cell) in rows.iter().zip(layout.texts(roof.column, rows)) {
        let word = fold(cell);
        if bodies.contains(&word) || is_no_roof(cell) {
            continue;
        } else if is_placeholder(&word) || is_word("yes", cell) || ["x", "1"].contains(&&*word) {
            faults.push(layout.fault(row, roof.column, "which is no color"));
        } else {
            own_colors.insert(format!("{:?}", excerpt(cell)));
        }
    }
    layout.mistakes.extend(faults);
    if !own_colors.is_empty() {
        let colors = Vec::from_iter(own_colors.into_iter().take(MAX_LISTED)).join(", ");
        let cause = format!(
            "roofs are painted in colors that no body has: {colors}; leave the cell of a car of one color empty"
        );
        layout.notes.push(if roof.confidence == Doubtful {
            Diagnostic::warning(cause)
        } else {
            Diagnostic::note(cause)
        });
    }
}
