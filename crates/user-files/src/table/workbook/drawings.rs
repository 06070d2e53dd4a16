//! Moves what is drawn over a sheet: pictures, charts, controls and the boxes of notes.

use super::attachments::Attachments;
use super::xml::{self, Element};

/// A drawing is measured in English metric units, and the height of a row in points.
const UNITS_PER_POINT: f64 = 12_700.0;
const DEFAULT_ROW_POINTS: f64 = 15.0;
/// A picture belongs to one row if it is at most this many times as high.
const MAX_HEIGHT_IN_ROWS: f64 = 1.75;

impl Attachments<'_> {
    /// A picture or a shape within one row goes where that row's cell goes. Anything larger, and any
    /// chart or control, stays where it is on the sheet.
    pub(super) fn anchor(&self, anchor: &Element) -> Option<String> {
        let from = anchor.child("from")?;
        let (top, column) = (from.child_number("row")?, from.child_number("col")?);
        let is_picture = anchor.child("pic").or_else(|| anchor.child("sp")).is_some();
        let owner = self.row_of_middle(anchor).filter(|_| is_picture);
        let moved = |row: usize| match owner {
            Some(owner) => (row + self.moves.destination(owner, column)).saturating_sub(owner),
            None => row + self.moves.shifted(top) - top,
        };
        let corner = |corner: &Element| {
            let row = moved(corner.child_number("row")?).to_string();
            Some(corner.with(
                &[],
                &xml::replace(corner.inner, "row", |own| Some(own.with_text(&row))).ok()?,
            ))
        };
        let inner = xml::replace_each(anchor.inner, |name| name == "from" || name == "to", corner);
        Some(anchor.with(&[], &inner.ok()?))
    }

    /// The row in which the middle of a drawing lies, unless the drawing is much higher than that row.
    fn row_of_middle(&self, anchor: &Element) -> Option<usize> {
        let from = anchor.child("from")?;
        let top = from.child_number("row")?;
        // Both edges are measured from the upper edge of the row `top`.
        let upper = from.child_number("rowOff").unwrap_or(0) as f64;
        let lower = match anchor.child("to") {
            Some(to) => {
                let bottom = to.child_number("row").filter(|&row| row <= top + 2)?;
                let rows: f64 = (top..bottom).map(|row| self.height(row)).sum();
                rows + to.child_number("rowOff").unwrap_or(0) as f64
            }
            None => upper + anchor.child("ext")?.number("cy")? as f64,
        };
        let row = top + usize::from(upper.midpoint(lower) > self.height(top));
        (lower - upper <= MAX_HEIGHT_IN_ROWS * self.height(row)).then_some(row)
    }

    fn height(&self, row: usize) -> f64 {
        let points = self.rows.get(&row).and_then(|row| row.get("ht")?.parse().ok());
        UNITS_PER_POINT * points.unwrap_or(DEFAULT_ROW_POINTS)
    }

    /// A shape in the older drawing format, which notes and form controls use. A note names its cell, and
    /// goes where that goes.
    pub(super) fn legacy_shape(&self, shape: &Element) -> Option<String> {
        // Each corner is a column, an offset, a row and an offset.
        let anchor = shape.child("Anchor").map(|anchor| anchor.text()).unwrap_or_default();
        let corners =
            Vec::from_iter(anchor.split(',').map_while(|own| own.trim().parse::<u32>().ok()));
        let (from, to) = match shape.child_number("Row").zip(shape.child_number("Column")) {
            Some((row, column)) => (row, self.moves.destination(row, column)),
            None => corners.get(2).map(|&top| (top as usize, self.moves.shifted(top as usize)))?,
        };
        let change = |own: &Element| {
            Some(own.with_text(&match own.name() {
                "Row" => to.to_string(),
                "Anchor" if corners.len() == 8 => {
                    let moved = |(index, &number): (usize, &u32)| match index % 4 {
                        2 => (number as usize + to).saturating_sub(from).to_string(),
                        _ => number.to_string(),
                    };
                    Vec::from_iter(corners.iter().enumerate().map(moved)).join(", ")
                }
                "Anchor" => return None,
                _ => self.in_position(&own.text(), true),
            }))
        };
        let wanted = |name: &str| ["Row", "Anchor", "FmlaLink", "FmlaRange"].contains(&name);
        Some(shape.with(&[], &xml::replace_each(shape.inner, wanted, change).ok()?))
    }
}
