//! Updates what refers to the cells of a sheet. Notes, links and merges move with their cells, and ranges
//! of every kind grow with the rows that are added.

use super::package::Package;
use super::reference;
use super::relocation::Relocation;
use super::xml::{self, Element};
use crate::diagnostic::Fault;
use crate::table::rows::Area;

/// Elements of a sheet and its tables that name a range, and the attribute that they name it in.
const RANGES: [(&str, &str); 9] = [
    ("dimension", "ref"),
    ("table", "ref"),
    ("autoFilter", "ref"),
    ("sortState", "ref"),
    ("sortCondition", "ref"),
    ("conditionalFormatting", "sqref"),
    ("dataValidation", "sqref"),
    ("ignoredError", "sqref"),
    ("protectedRange", "sqref"),
];
/// Elements of any part whose text can refer to the sheet.
const FORMULAS: [&str; 6] = ["f", "formula", "formula1", "formula2", "definedName", "sqref"];

impl Relocation<'_> {
    /// The sheet's XML before or after its rows, without the `unmerged` merges.
    pub(super) fn adjust_outside_rows(
        &self,
        text: &str,
        unmerged: &[Area],
    ) -> Result<String, Fault> {
        let unmerged: std::collections::HashSet<&Area> = unmerged.iter().collect();
        let text = xml::replace(text, "mergeCells", |list| {
            let mut merges = xml::find(list.inner, "mergeCell").ok()?;
            let area = |merge: &Element| reference::area(&merge.get("ref")?);
            merges.retain(|merge| area(merge).is_some_and(|area| !unmerged.contains(&area)));
            let inner: String =
                merges.iter().filter_map(|merge| self.with_moved_address(merge)).collect();
            // The list may not be empty.
            Some(if inner.is_empty() { inner } else { list.with(&[("count", None)], &inner) })
        })?;
        let text = xml::replace(&text, "hyperlink", |link| self.with_moved_address(link))?;
        self.with_added_rows(&text, true)
    }

    /// Moves the notes of the sheet in `part`, and adjusts the references to it in other parts.
    pub(super) fn adjust_other_parts(
        &self,
        package: &mut Package,
        part: &str,
    ) -> Result<(), Fault> {
        for link in package.relations(part)? {
            let move_notes =
                |text: &str, name| xml::replace(text, name, |note| self.with_moved_address(note));
            let move_boxes =
                |text: &str| xml::replace(text, "ClientData", |own| self.move_note_box(own));
            match link.kind.as_str() {
                "comments" => package.edit(&link.part, |text| move_notes(text, "comment"))?,
                kind @ "threadedComment" => {
                    package.edit(&link.part, |text| move_notes(text, kind))?
                }
                "vmlDrawing" => package.edit(&link.part, move_boxes)?,
                "table" => package.edit(&link.part, |text| self.with_added_rows(text, true))?,
                _ => {}
            }
        }
        if self.adds_rows() {
            let mut others =
                [package.parts_in("worksheets/"), package.parts_in("charts/")].concat();
            others.push(package.main_part()?);
            for other in others.iter().filter(|other| !other.eq_ignore_ascii_case(part)) {
                package.edit(other, |text| self.with_added_rows(text, false))?;
            }
        }
        Ok(())
    }

    fn with_moved_address(&self, element: &Element) -> Option<String> {
        Some(element.with_attribute("ref", &self.moved_address(&element.get("ref")?)))
    }

    /// The box that shows a note names the note's cell, and the rows that the box covers.
    fn move_note_box(&self, shape: &Element) -> Option<String> {
        let number = |name| shape.child(name)?.text().trim().parse::<u32>().ok();
        let from = number("Row")? as usize;
        let to = self.destination(from, number("Column")? as usize);
        let inner = xml::replace(shape.inner, "Row", |row| Some(row.with_text(&to.to_string())));
        let inner = xml::replace(&inner.ok()?, "Anchor", |anchor| {
            // Each corner is a column, an offset, a row and an offset.
            let moved = |(index, number): (usize, &str)| {
                let number = number.trim().parse::<u32>().ok()? as usize;
                let is_row = index % 4 == 2;
                Some(if is_row { (number + to).saturating_sub(from) } else { number }.to_string())
            };
            let numbers: Option<Vec<String>> =
                anchor.text().split(',').enumerate().map(moved).collect();
            Some(anchor.with_text(&numbers?.join(", ")))
        });
        Some(shape.with(&[], &inner.ok()?))
    }

    fn with_added_rows(&self, text: &str, is_on_sheet: bool) -> Result<String, Fault> {
        let mut text = text.to_owned();
        if !self.adds_rows() {
            return Ok(text);
        }
        let ranges: &[_] = if is_on_sheet { &RANGES } else { &[] };
        for (name, attribute) in ranges {
            text = xml::replace(&text, name, |element| {
                let adjusted = self.adjusted(&element.get(attribute)?, true, None);
                Some(element.with_attribute(attribute, &adjusted))
            })?;
        }
        for name in FORMULAS {
            text = xml::replace(&text, name, |element| {
                let adjusted = || self.adjusted(&element.text(), is_on_sheet, None);
                (!element.inner.contains('<')).then(|| element.with_text(&adjusted()))
            })?;
        }
        Ok(text)
    }
}
