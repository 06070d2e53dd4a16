//! Reports the names in a table of costs that are no color of the day. A plant's table has colors that
//! today lacks, but a misspelt name would drop its cost or its ban without a word.

use std::collections::BTreeSet;

use paintshop_model::Instance;
use user_files::internal::table::{fold, is_misspelling};
use user_files::internal::{Diagnostic, Fault, excerpt};

use super::layout::Colors;

/// A message lists this many names.
const MAX_LISTED: usize = 10;
/// This many names are compared with the day's colors for a misspelling.
const MAX_COMPARED: usize = 1000;

/// Fails if none of the table's `names` is a color of the day. A name that is nearly one gets a warning,
/// and the others a note.
pub(super) fn report(
    day: &Instance,
    colors: &Colors,
    names: &BTreeSet<String>,
    notes: &mut Vec<Diagnostic>,
) -> Result<(), Fault> {
    let names = names.iter().filter(|name| !name.is_empty());
    let (known, unknown): (Vec<_>, Vec<_>) =
        names.partition(|name| colors.contains_key(&fold(name)));
    let list =
        |names: &mut dyn Iterator<Item = &str>| Vec::from_iter(names.take(MAX_LISTED).map(excerpt));
    let own_names = || day.colors().map(|color| day.color_name(color));
    if unknown.is_empty() {
        return Ok(());
    }
    if known.is_empty() && day.color_count() > 1 {
        let [found, wanted] =
            [list(&mut unknown.iter().map(|name| name.as_str())), list(&mut own_names())];
        return Err(Fault::new(format!(
            "none of its colors {found:?} is one of the day's, which are {wanted:?}"
        )));
    }
    let mut absent = Vec::new();
    for (index, name) in unknown.into_iter().enumerate() {
        let is_compared = index < MAX_COMPARED;
        let meant =
            is_compared.then(|| own_names().find(|own| is_misspelling(name, own))).flatten();
        match meant {
            Some(meant) => {
                let cause = format!(
                    "the costs name {:?}, which no car has, so they do not hold for {meant:?}",
                    excerpt(name)
                );
                notes.push(Diagnostic::warning(cause + "; if that color is meant, spell it so"));
            }
            None => absent.push(name.as_str()),
        }
    }
    if !absent.is_empty() {
        let more =
            absent.len().checked_sub(MAX_LISTED + 1).map(|more| format!(" and {} more", more + 1));
        let names = list(&mut absent.into_iter());
        notes.push(Diagnostic::note(format!(
            "the costs also name colors that no car has: {names:?}{}",
            more.unwrap_or_default()
        )));
    }
    Ok(())
}
