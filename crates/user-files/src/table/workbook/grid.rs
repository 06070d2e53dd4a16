//! Finds the rows, cells and formulas in the XML of a worksheet. A row or cell without an address
//! follows the one before it.

use std::collections::{BTreeMap, HashMap};

use super::package::MAX_UNPACKED_BYTES;
use super::xml::{self, Element, damaged};
use super::{reference, terms};
use crate::diagnostic::Fault;
use crate::table::rows::Area;

/// Each row, with its number from 0.
pub(super) fn rows(sheet: &str) -> Result<Vec<(usize, Element<'_>)>, Fault> {
    // A drawing's anchor, which follows the cells, has an element of the same name.
    let end = sheet.rfind("sheetData").unwrap_or(0);
    let end = sheet[..end].rfind('<').unwrap_or(0);
    let rows = xml::each(&sheet[..end], |name| name == "row");
    numbered(rows, usize::MAX, |row| row.number("r")?.checked_sub(1))
}

/// Each cell of a row before the column `end`, with its column.
pub(super) fn cells<'a>(row: &Element<'a>, end: usize) -> Result<Vec<(usize, Element<'a>)>, Fault> {
    let cells = xml::each(row.inner, |name| name == "c");
    numbered(cells, end, |cell| Some(reference::area(&cell.get("r")?)?.columns.start))
}

fn numbered<'a>(
    elements: impl Iterator<Item = Result<Element<'a>, Fault>>,
    end: usize,
    number: impl Fn(&Element) -> Option<usize>,
) -> Result<Vec<(usize, Element<'a>)>, Fault> {
    let mut all: Vec<(usize, Element)> = Vec::new();
    for element in elements {
        let element = element?;
        let own = number(&element).unwrap_or(all.last().map_or(0, |(last, _)| last + 1));
        if own >= end {
            break;
        }
        all.push((own, element));
    }
    Ok(all)
}

/// The text that follows the last of the sheet's `rows`.
pub(super) fn tail<'a>(sheet: &'a str, rows: &[(usize, Element)]) -> &'a str {
    &sheet[rows.last().map_or(0, |(_, row)| row.span.end)..]
}

/// The merged cells that a sheet's [`tail`] lists.
pub(super) fn merges(tail: &str) -> Result<Vec<Area>, Fault> {
    let merges = xml::find(tail, "mergeCell")?;
    Ok(merges.iter().filter_map(|merge| reference::area(&merge.get("ref")?)).collect())
}

/// A quick test that lets most rows skip parsing.
pub(super) fn may_hold_formulas(xml: &str) -> bool {
    xml.contains("<f") || xml.contains(":f")
}

/// A cell's formula.
pub(super) struct Formula<'a> {
    pub(super) element: Element<'a>,
    /// Its text, with the references of a shared formula adjusted to this cell.
    pub(super) text: String,
    /// Its saved result, as it stands in the XML.
    pub(super) result: Option<&'a str>,
}

impl Formula<'_> {
    /// The cells that it fills, if it is an array formula.
    pub(super) fn array(&self) -> Option<Area> {
        let is_shared = self.element.get("si").is_some();
        if is_shared { None } else { reference::area(&self.element.get("ref")?) }
    }
}

/// Every formula, by row and column.
pub(super) type Formulas<'a> = BTreeMap<(usize, usize), Formula<'a>>;

pub(super) fn formulas<'a>(rows: &[(usize, Element<'a>)]) -> Result<Formulas<'a>, Fault> {
    let mut formulas = Formulas::new();
    each_formula(rows, |row, column, formula| _ = formulas.insert((row, column), formula))?;
    Ok(formulas)
}

/// Calls `visit` with the row, the column, the cell and its formula. Excel writes a formula that was
/// filled down only once, and lets the other cells share it.
pub(super) fn each_formula<'a>(
    rows: &[(usize, Element<'a>)],
    mut visit: impl FnMut(usize, usize, Formula<'a>),
) -> Result<(), Fault> {
    let mut shared = HashMap::new();
    let mut bytes = 0;
    for (row, element) in rows.iter().filter(|(_, row)| may_hold_formulas(row.inner)) {
        for (column, cell) in cells(element, usize::MAX)? {
            let formula = may_hold_formulas(cell.inner).then(|| cell.child("f")).flatten();
            let Some(element) = formula else { continue };
            let mut text = element.text().into_owned();
            if let Some(group) = element.number("si") {
                if !text.is_empty() {
                    shared.insert(group, (text.clone(), *row, column));
                } else if let Some((first, top, left)) = shared.get(&group) {
                    text = copied(first, row.wrapping_sub(*top), column.wrapping_sub(*left));
                }
            }
            bytes += text.len() as u64;
            if bytes > MAX_UNPACKED_BYTES {
                return Err(damaged("its formulas are past the limit on text"));
            }
            visit(*row, column, Formula { element, text, result: result(&cell) });
        }
    }
    Ok(())
}

/// A formula as it reads when copied `down` rows and `right` columns, which wrap around if negative.
fn copied(formula: &str, down: usize, right: usize) -> String {
    terms::map(formula, |reference| {
        for corner in reference.corners() {
            for (index, by) in [(&mut corner.row, down), (&mut corner.column, right)] {
                if let Some(index) = index.as_mut().filter(|index| !index.is_absolute) {
                    index.at = index.at.saturating_add_signed(by.cast_signed());
                }
            }
        }
    })
}

/// The saved result of a cell's formula. An empty one counts only where the result is text.
fn result<'a>(cell: &Element<'a>) -> Option<&'a str> {
    let is_text = || cell.get("t").is_some_and(|kind| kind == "str");
    let saved = cell.child("v").or_else(|| cell.child("is"));
    saved.map(|value| value.inner).filter(|value| !value.is_empty() || is_text())
}
