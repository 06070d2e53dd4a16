//! Relocates everything outside the cells that names a cell. [`Kind::of`] lists each such element, and
//! says whether it goes with its cells or stays in position.

use std::collections::HashMap;

use super::reference;
use super::relocation::{Follow, Relocation};
use super::terms;
use super::xml::{self, Element};
use crate::diagnostic::Fault;
use crate::table::arrangement::Belongs;
use crate::table::rows::Area;

/// The elements that name cells nest this deep: a table, its filter, its sorting, and a key of that.
const MAX_DEPTH: usize = 4;
/// A format or a drop-down list for more orders than this is one of the list, and stays in position.
const MAX_ORDERS_OF_RULE: usize = 100;

/// How an element names cells.
#[derive(Clone, Copy)]
enum Kind {
    /// These attributes are ranges or formulas, which stay in position and grow with added rows.
    Attributes(&'static [&'static str]),
    /// Its text is such a range or formula.
    Text,
    /// It is a note on one cell, and goes with that.
    Note,
    /// It is a link on some cells, and goes with each of them.
    Link,
    /// It is a conditional format or a validation: some ranges, and formulas for their first cell.
    Rule,
    Merges,
    PageBreaks,
    /// It is the cache of a pivot table, which may have the list for its source.
    PivotCache,
    Anchor,
    LegacyShape,
}

impl Kind {
    fn of(element: &str) -> Option<Self> {
        Some(match element {
            "dimension" | "table" | "autoFilter" | "sortState" | "sortCondition" | "location" => {
                Self::Attributes(&["ref"])
            }
            "ignoredError" | "protectedRange" => Self::Attributes(&["sqref"]),
            "cellWatch" | "inputCells" => Self::Attributes(&["r"]),
            "formControlPr" => Self::Attributes(&["fmlaLink", "fmlaRange"]),
            "controlPr" => Self::Attributes(&["linkedCell", "listFillRange"]),
            "f" | "sqref" | "definedName" | "calculatedColumnFormula" | "totalsRowFormula" => {
                Self::Text
            }
            "comment" | "threadedComment" => Self::Note,
            "hyperlink" => Self::Link,
            "conditionalFormatting" | "dataValidation" => Self::Rule,
            "mergeCells" => Self::Merges,
            "rowBreaks" => Self::PageBreaks,
            "pivotCacheDefinition" => Self::PivotCache,
            "oneCellAnchor" | "twoCellAnchor" | "anchor" => Self::Anchor,
            "ClientData" => Self::LegacyShape,
            _ => return None,
        })
    }
}

pub(super) struct Attachments<'a> {
    pub(super) moves: &'a Relocation<'a>,
    /// The merges of the new sheet.
    pub(super) merges: &'a [Area],
    /// The rows of the old sheet, by number.
    pub(super) rows: &'a HashMap<usize, &'a Element<'a>>,
}

impl Attachments<'_> {
    /// Some XML other than a sheet's rows, with all that names the list's cells relocated. `is_on_sheet`
    /// says whether it belongs to the list's sheet, so that a range without a sheet's name lies there.
    pub(super) fn relocated(&self, text: &str, is_on_sheet: bool) -> Result<String, Fault> {
        self.nested(text, is_on_sheet, 1)
    }

    fn nested(&self, text: &str, is_on_sheet: bool, depth: usize) -> Result<String, Fault> {
        let wanted = |name: &str| depth <= MAX_DEPTH && Kind::of(name).is_some();
        xml::replace_each(text, wanted, |element| match Kind::of(element.name())? {
            Kind::Attributes(names) => {
                let values = Vec::from_iter(names.iter().filter_map(|&name| {
                    Some((name, self.in_position(&element.get(name)?, is_on_sheet)))
                }));
                let changes =
                    Vec::from_iter(values.iter().map(|(name, value)| (*name, Some(&**value))));
                Some(
                    element
                        .with(&changes, &self.nested(element.inner, is_on_sheet, depth + 1).ok()?),
                )
            }
            Kind::Text => with_formula(element, |text| self.in_position(text, is_on_sheet)),
            Kind::Link => self.link(element, is_on_sheet),
            Kind::Rule => self.rule(element, is_on_sheet),
            Kind::PivotCache => self.pivot_cache(element),
            _ if !is_on_sheet => None,
            Kind::Note => {
                let moved = self.moves.formula(&element.get("ref")?, true, Follow::Content);
                Some(element.with_attribute("ref", &moved))
            }
            Kind::Merges => Some(self.merge_list(element)),
            Kind::PageBreaks => {
                // A break is known by the number of rows above it.
                let moved = |own: &Element| {
                    let above =
                        own.number("id").filter(|&rows| rows <= reference::MAX_SHEET_ROWS)?;
                    Some(own.with_attribute("id", &self.moves.shifted(above).to_string()))
                };
                Some(element.with(&[], &xml::replace(element.inner, "brk", moved).ok()?))
            }
            Kind::Anchor => self.anchor(element),
            Kind::LegacyShape => self.legacy_shape(element),
        })
    }

    /// A range or a formula that stays in position.
    pub(super) fn in_position(&self, text: &str, is_on_sheet: bool) -> String {
        if self.moves.adds_rows() {
            self.moves.formula(text, is_on_sheet, Follow::Position)
        } else {
            text.into()
        }
    }

    fn merge_list(&self, list: &Element) -> String {
        let merge =
            |area: &Area| format!("<{}mergeCell ref=\"{}\"/>", list.prefix(), area.address());
        let inner: String = self.merges.iter().map(merge).collect();
        // The list may not be empty.
        if inner.is_empty() { inner } else { list.with(&[("count", None)], &inner) }
    }

    /// One link for each area that its cells go to. Where it leads stays in position.
    fn link(&self, link: &Element, is_on_sheet: bool) -> Option<String> {
        let area = reference::area(&link.get("ref")?)?;
        let location = link.get("location").map(|own| self.in_position(&own, is_on_sheet));
        let areas = if is_on_sheet { self.moves.image(&area) } else { vec![area] };
        let copy = |area: &Area| {
            let changes = [
                ("ref", Some(&*area.address())),
                ("location", location.as_deref()),
                ("xr:uid", None),
            ];
            link.with(&changes, link.inner)
        };
        Some(areas.iter().map(copy).collect())
    }

    /// A rule's formulas are written for the first cell of its ranges, and each other cell reads them as
    /// if they were copied there. So their relative rows move just as far as that first cell does.
    fn rule(&self, rule: &Element, is_on_sheet: bool) -> Option<String> {
        let ranges = rule.get("sqref").or_else(|| Some(rule.child("sqref")?.text()))?;
        let old = Vec::from_iter(ranges.split_whitespace().filter_map(reference::area));
        let is_on_list =
            is_on_sheet && old.iter().any(|area| area.overlaps_rows(&self.moves.changed));
        let top = |areas: &[Area]| areas.iter().map(|area| area.rows.start).min();
        let old_top = top(&old)?;
        let (ranges, new_top) = if is_on_list && self.is_rule_of_orders(rule, &old, old_top) {
            let mut new = Vec::from_iter(old.iter().flat_map(|area| self.moves.image(area)));
            new.sort_by_key(|area| area.rows.start);
            (Vec::from_iter(new.iter().map(Area::address)).join(" "), top(&new)?)
        } else {
            (self.in_position(&ranges, is_on_sheet), self.moves.shifted(old_top))
        };
        let moved = |text: &str| {
            if !is_on_list {
                return self.in_position(text, is_on_sheet);
            }
            terms::map(text, |reference| {
                let Some(ends) = reference.rows() else { return };
                if reference.points_into(self.moves.sheet, true) {
                    self.moves.relocate(reference, Follow::Position);
                }
                let rows = reference.corners().filter_map(|corner| corner.row.as_mut());
                for (row, old) in rows.zip(ends).filter(|(_, old)| !old.is_absolute) {
                    row.at = (old.at + new_top).saturating_sub(old_top);
                }
            })
        };
        // The newer kind of rule has its ranges in a child, and each formula in a further element.
        let is_formula = |name: &str| ["formula", "formula1", "formula2", "f"].contains(&name);
        let change = |own: &Element| match own.name() {
            "sqref" => Some(own.with_text(&ranges)),
            _ if own.child("f").is_none() => with_formula(own, moved),
            _ => Some(
                own.with(&[], &xml::replace(own.inner, "f", |own| with_formula(own, moved)).ok()?),
            ),
        };
        let inner =
            xml::replace_each(rule.inner, |name| is_formula(name) || name == "sqref", change);
        Some(rule.with(&[("sqref", rule.get("sqref").map(|_| &*ranges))], &inner.ok()?))
    }

    /// Whether a format or a validation is about the cells of a few orders, and does not compare them with
    /// other rows. A validation of all but a few is one too, since those may have their own, and a cell can
    /// have only one.
    fn is_rule_of_orders(&self, rule: &Element, areas: &[Area], top: usize) -> bool {
        let arrangement = self.moves.arrangement;
        let columns = &areas[0].columns;
        let orders: usize =
            areas.iter().map(|area| arrangement.rows_in(area.rows.clone()).len()).sum();
        let formulas = xml::each(rule.inner, |name| name.starts_with("formula") || name == "f");
        let mut formulas =
            formulas.map_while(Result::ok).map(|own| xml::plain_text(own.inner, |_| ""));
        let others = arrangement.rows.len().saturating_sub(orders);
        let has_few = orders <= MAX_ORDERS_OF_RULE && orders < others;
        let lacks_few =
            rule.name() == "dataValidation" && (1..=MAX_ORDERS_OF_RULE).contains(&others);
        // With no column of its own, every reference to another row counts as a comparison.
        let no_column = usize::MAX;
        (has_few || lacks_few)
            && areas.iter().all(|area| area.columns == *columns)
            && self.moves.column_runs(columns).len() == 1
            && arrangement.belongs(columns.start) == Belongs::Order
            && !formulas
                .any(|text| terms::reads_other_rows(&text, self.moves.sheet, top, no_column))
    }

    /// A pivot table keeps a copy of its source, so one that may read the list is refreshed on opening.
    fn pivot_cache(&self, cache: &Element) -> Option<String> {
        let source = cache.child("worksheetSource")?;
        let is_on_sheet = source
            .get("sheet")
            .is_none_or(|name| name.to_lowercase() == self.moves.sheet.to_lowercase());
        // A source in another workbook has the id of the link to it.
        if !is_on_sheet || source.get("id").is_some() {
            return None;
        }
        let grown = |own: &Element| {
            Some(own.with_attribute("ref", &self.in_position(&own.get("ref")?, true)))
        };
        let inner = xml::replace(cache.inner, "worksheetSource", grown).ok()?;
        Some(cache.with(&[("refreshOnLoad", Some("1"))], &inner))
    }
}

/// An element that holds a formula, with that formula changed; none if it stays the same.
fn with_formula(element: &Element, change: impl Fn(&str) -> String) -> Option<String> {
    let text = element.text();
    let changed = change(&text);
    (changed != text && !text.contains("</")).then(|| element.with_text(&changed))
}
