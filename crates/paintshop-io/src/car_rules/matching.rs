//! Which of a sheet's orders a rule counts.

use std::collections::HashMap;

use indexmap::IndexMap;
use order_sheet::internal::{OrderSheet, is_word};
use user_files::internal::table::{fold, is_misspelling, plain_number};
use user_files::internal::{Diagnostic, Fault, excerpt};

use super::table::Filter;

/// A message lists this many of a column's values.
const MAX_LISTED: usize = 8;

/// A column's values, each once in its [`key`] with its first spelling, and the value of each order.
pub(super) struct ColumnValues {
    pub(super) names: IndexMap<String, String>,
    pub(super) of_order: Vec<u32>,
}

/// The form in which values are compared: as names are, and a number such as 1.0 without its empty decimals.
fn key(cell: &str) -> String {
    let text = fold(cell);
    match text.split_once(['.', ',']) {
        Some((whole, decimals))
            if ["0", "00"].contains(&decimals) && plain_number(whole).is_some() =>
        {
            whole.into()
        }
        _ => text,
    }
}

/// The value that is the same number with decimals, since a plant file's 4.50 arrives as 4.5.
fn with_same_fraction(names: &IndexMap<String, String>, value: &str) -> Option<usize> {
    let number = plain_number(value).filter(|number| number.fract() != 0.0)?;
    names.keys().position(|name| plain_number(name) == Some(number))
}

fn says_yes(cell: &str) -> bool {
    is_word("yes", cell) || ["x", "1"].contains(&&*key(cell))
}

impl ColumnValues {
    /// Fails if a cell is a formula without a real result.
    pub(super) fn of(sheet: &OrderSheet, column: usize) -> Result<Self, Fault> {
        let mut values = Self { names: IndexMap::new(), of_order: Vec::new() };
        let mut numbers = HashMap::new();
        for place in &sheet.places {
            let cell = sheet.header.value(&sheet.table, place.row, column)?;
            let number = numbers.entry(cell).or_insert_with_key(|cell| {
                let entry = values.names.entry(key(cell));
                let number = entry.index() as u32;
                entry.or_insert_with(|| cell.to_string());
                number
            });
            values.of_order.push(*number);
        }
        Ok(values)
    }

    /// The group of each order, if each value but the empty one is a group.
    pub(super) fn groups(&self) -> Vec<Option<u32>> {
        let empty = self.names.get_index_of("").map(|index| index as u32);
        let group = |&value: &u32| match empty {
            Some(empty) if value >= empty => value.checked_sub(1).filter(|_| value > empty),
            _ => Some(value),
        };
        self.of_order.iter().map(group).collect()
    }
}

/// Finds columns and their values for the rules of one sheet.
pub(super) struct Matcher<'a> {
    pub(super) sheet: &'a OrderSheet,
    /// The columns that were read so far.
    pub(super) columns: HashMap<usize, ColumnValues>,
}

/// Why a rule does not fit a sheet.
pub(super) enum Misfit {
    OfRule(String),
    OfSheet(Fault),
}

impl From<String> for Misfit {
    fn from(cause: String) -> Self {
        Self::OfRule(cause)
    }
}

impl Matcher<'_> {
    /// The values of the column with this name, which must belong to the orders, or else to the place.
    pub(super) fn column(
        &mut self,
        name: &str,
        is_of_orders: bool,
    ) -> Result<&ColumnValues, Misfit> {
        let OrderSheet { header, columns, .. } = self.sheet;
        let column = self.sheet.column_named(name)?;
        let name = header.quoted(column);
        match (columns.travels(column), is_of_orders) {
            (false, true) => {
                Err(format!("{name} belongs to the place on the line, and not to the order").into())
            }
            (true, false) => Err(format!(
                "{name} moves with its order; if it belongs to the place, add it to place_columns"
            )
            .into()),
            _ => Ok(match self.columns.entry(column) {
                std::collections::hash_map::Entry::Occupied(known) => known.into_mut(),
                std::collections::hash_map::Entry::Vacant(new) => {
                    new.insert(ColumnValues::of(self.sheet, column).map_err(Misfit::OfSheet)?)
                }
            }),
        }
    }

    /// Whether each order matches a filter. `notes` gets each value that no car has, and each that may be mistyped.
    pub(super) fn matches(
        &mut self,
        Filter(filter): &Filter,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Vec<bool>, Misfit> {
        let mut matches = vec![true; self.sheet.places.len()];
        for (column, wanted) in filter {
            let ColumnValues { names, of_order } = self.column(column, true)?;
            let column = excerpt(column);
            let mut is_wanted = vec![false; names.len()];
            for value in &wanted.0 {
                match names.get_index_of(&key(value)).or_else(|| with_same_fraction(names, value)) {
                    Some(index) => is_wanted[index] = true,
                    None => {
                        let known = Vec::from_iter(
                            names
                                .values()
                                .take(MAX_LISTED)
                                .map(|own| format!("{:?}", excerpt(own))),
                        );
                        let more = if names.len() > MAX_LISTED { " and more" } else { "" };
                        notes.push(Diagnostic::note(format!(
                            "no car has {:?} under {column:?}, which has {}{more}",
                            excerpt(value),
                            known.join(", ")
                        )));
                    }
                }
            }
            // A list of many values, such as order numbers, is not searched for typing errors.
            let others = names
                .values()
                .zip(&is_wanted)
                .filter(|&(_, &is_wanted)| !is_wanted && wanted.0.len() <= MAX_LISTED);
            let is_alike = |name: &str, value: &String| {
                let is_missing = !names.contains_key(&key(value));
                is_misspelling(name, value) || is_missing && says_yes(name) && says_yes(value)
            };
            let mut alike = others.filter_map(|(name, _)| {
                Some((name, wanted.0.iter().find(|value| is_alike(name, value))?))
            });
            notes.extend(alike.next().map(|(name, value)| {
                let (name, value) = (excerpt(name), excerpt(value));
                Diagnostic::warning(format!(
                    "{name:?} under {column:?} is not counted, though it looks like {value:?}"
                ))
            }));
            matches
                .iter_mut()
                .zip(of_order)
                .for_each(|(own, &value)| *own &= is_wanted[value as usize]);
        }
        Ok(matches)
    }
}
