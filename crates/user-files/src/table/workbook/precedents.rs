//! The cells that a formula reads, which spreadsheets call its precedents. It can name them by their
//! address, by a defined name, or as a part of a table.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::package::Package;
use super::reference::{self, MAX_SHEET_COLUMNS, MAX_SHEET_ROWS, Reference};
use super::terms::{self, Term};
use super::xml;
use crate::diagnostic::Fault;
use crate::table::rows::Area;

/// The functions whose result does not depend on the order of a range's rows.
const AGGREGATES: [&str; 15] = [
    "SUM",
    "SUMIF",
    "SUMIFS",
    "COUNT",
    "COUNTA",
    "COUNTBLANK",
    "COUNTIF",
    "COUNTIFS",
    "AVERAGE",
    "AVERAGEIF",
    "AVERAGEIFS",
    "MIN",
    "MAX",
    "MINIFS",
    "MAXIFS",
];
/// A formula that leads through more defined names than this may read anything.
const MAX_NAMES: usize = 32;

/// One area that a formula reads.
pub(super) struct Precedent {
    /// The sheets that it lies on, by their place among the tabs.
    pub(super) sheets: RangeInclusive<usize>,
    pub(super) reference: Reference,
    /// Whether the reference stands in a defined name or a table, and so does not move with the formula.
    pub(super) is_named: bool,
    /// Whether it is only summed, counted or the like.
    pub(super) is_aggregated: bool,
}

/// All that the result of a formula depends on.
#[derive(Default)]
pub(super) struct Precedents {
    pub(super) areas: Vec<Precedent>,
    /// Whether it depends on the number of the formula's own row.
    pub(super) has_own_row: bool,
    /// Whether it can read any cell, as `INDIRECT` does.
    pub(super) has_unknown: bool,
}

/// A range that is formatted as a table.
struct NamedTable {
    sheet: usize,
    area: Area,
    /// The name of each column, in lower case.
    columns: Vec<String>,
}

/// What a workbook's formulas can refer to, by names in lower case.
#[derive(Default)]
pub(super) struct Names {
    sheets: HashMap<String, usize>,
    /// The formulas of a defined name. Each sheet can have its own.
    defined: HashMap<String, Vec<String>>,
    tables: HashMap<String, NamedTable>,
}

impl Names {
    /// `sheets` has the name and the part of each sheet.
    pub(super) fn read(package: &mut Package, sheets: &[(String, String)]) -> Result<Self, Fault> {
        let mut names = Self::default();
        let main = package.main_part()?;
        let lower =
            |element: &xml::Element, name| element.get(name).unwrap_or_default().to_lowercase();
        for name in xml::find(&package.text(&main)?, "definedName")? {
            names.defined.entry(lower(&name, "name")).or_default().push(name.text().into());
        }
        for (sheet, (name, part)) in sheets.iter().enumerate() {
            names.sheets.insert(name.to_lowercase(), sheet);
            for text in package.linked_texts(part, "table")? {
                let Some(table) = xml::find(&text, "table")?.pop() else { continue };
                let Some(area) = table.get("ref").and_then(|own| reference::area(&own)) else {
                    continue;
                };
                let columns = xml::find(table.inner, "tableColumn")?;
                let columns = columns.iter().map(|column| lower(column, "name")).collect();
                names
                    .tables
                    .insert(lower(&table, "displayName"), NamedTable { sheet, area, columns });
            }
        }
        Ok(names)
    }

    /// What a formula in this row of a sheet reads.
    pub(super) fn precedents(&self, formula: &str, sheet: usize, row: usize) -> Precedents {
        let mut found = Precedents::default();
        // The formula, and then those of its names, each with the function that the name stands in.
        let mut texts = vec![(formula, "")];
        let mut next = 0;
        while let Some(&(text, outer)) = texts.get(next).filter(|_| next <= MAX_NAMES) {
            let is_in_name = next > 0;
            terms::each(text, |term, function| {
                let function = if function.is_empty() { outer } else { function };
                let (sheets, reference, is_named) = match term {
                    Term::Function(name) => {
                        found.has_own_row |= ["ROW", "CELL", "SINGLE"].contains(&name);
                        found.has_unknown |= ["INDIRECT", "ANCHORARRAY"].contains(&name);
                        return;
                    }
                    Term::Reference(reference, _) => {
                        let Some(sheets) = self.sheets_of(&reference, sheet) else { return };
                        // In a name, a row without `$` counts from the cell that uses the name.
                        let is_relative = reference
                            .rows()
                            .is_some_and(|ends| ends.iter().any(|end| !end.is_absolute));
                        found.has_unknown |= is_in_name && is_relative;
                        (sheets, reference, is_in_name)
                    }
                    Term::Name(name) => {
                        let formulas = self.defined.get(&name.to_lowercase()).into_iter().flatten();
                        texts.extend(formulas.take(MAX_NAMES + 1).map(|text| (&**text, function)));
                        let Some(table) = self.tables.get(&name.to_lowercase()) else { return };
                        table.part("", row)
                    }
                    Term::TablePart(name, brackets) => {
                        let Some(table) = self.tables.get(&name.to_lowercase()) else { return };
                        table.part(brackets, row)
                    }
                };
                found.add(sheets, reference, is_named, function);
            });
            next += 1;
        }
        found.has_unknown |= next < texts.len();
        found
    }

    /// None if the reference points into another workbook.
    fn sheets_of(&self, reference: &Reference, own: usize) -> Option<RangeInclusive<usize>> {
        let Some(name) = &reference.sheet else { return Some(own..=own) };
        let (first, last) = name.split_once(':').unwrap_or((name, name));
        let index = |name: &str| self.sheets.get(&name.to_lowercase()).copied();
        Some(index(first)?..=index(last)?)
    }
}

impl Precedents {
    fn add(
        &mut self,
        sheets: RangeInclusive<usize>,
        mut reference: Reference,
        is_named: bool,
        function: &str,
    ) {
        // A range where one value is expected stands for its cell in the formula's own row.
        self.has_own_row |=
            ["", "IF", "IFERROR"].contains(&function) && reference.area().rows.len() > 1;
        if function == "OFFSET" {
            let whole_sheet = Area { rows: 0..MAX_SHEET_ROWS, columns: 0..MAX_SHEET_COLUMNS };
            reference = Reference::to(None, &whole_sheet, true);
        }
        let is_aggregated = AGGREGATES.contains(&function);
        self.areas.push(Precedent { sheets, reference, is_named, is_aggregated });
    }
}

impl NamedTable {
    /// The sheet and the cells that the `brackets` of a formula in `row` select, and whether those stay
    /// the same when the formula moves. If in doubt, it is all the table's rows or columns.
    fn part(&self, brackets: &str, row: usize) -> (RangeInclusive<usize>, Reference, bool) {
        let brackets = brackets.to_lowercase();
        let items = Vec::from_iter(brackets.split(['[', ']', '@']));
        let is_own_row = items.contains(&"#this row") || brackets.starts_with("[@");
        let named = items.iter().filter_map(|item| self.columns.iter().position(|own| own == item));
        let named = named.map(|index| self.area.columns.start + index);
        let columns = match named.clone().min().zip(named.max()) {
            Some((first, last)) => first..last + 1,
            None => self.area.columns.clone(),
        };
        let rows = if is_own_row { row..row + 1 } else { self.area.rows.clone() };
        (
            self.sheet..=self.sheet,
            Reference::to(None, &Area { rows, columns }, !is_own_row),
            !is_own_row,
        )
    }
}
