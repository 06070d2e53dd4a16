//! The cells that a formula reads, which spreadsheets call its precedents. It can name them by their
//! address, by a defined name, or as a part of a table.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::package::Package;
use super::reference::{self, MAX_SHEET_COLUMNS, MAX_SHEET_ROWS, Reference};
use super::terms::{self, Argument, Term};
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
/// Further functions that take whole ranges in all their arguments.
const RANGE_FUNCTIONS: [&str; 10] = [
    "SUBTOTAL",
    "AGGREGATE",
    "MEDIAN",
    "ROWS",
    "COLUMNS",
    "CONCAT",
    "TEXTJOIN",
    "UNIQUE",
    "AND",
    "OR",
];
/// A formula that leads through more defined names than this may read anything.
const MAX_NAMES: usize = 32;

/// How a formula names an area, which says what the area is once the formula has moved.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    /// By an address in its own text, which is relocated.
    Address,
    /// By a defined name or a table's column, which stays in position.
    Name,
    /// As `[#This Row]` of a table, which is always the formula's own row.
    OwnRow,
}

/// One area that a formula reads.
pub(super) struct Precedent {
    /// The sheets that it lies on, by their place among the tabs.
    pub(super) sheets: RangeInclusive<usize>,
    pub(super) reference: Reference,
    pub(super) naming: Naming,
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
    /// The formula of each defined name, and the sheet that it is defined for, if not for all.
    defined: HashMap<(String, Option<usize>), String>,
    tables: HashMap<String, NamedTable>,
}

impl Names {
    /// `sheets` has the name and the part of each sheet.
    pub(super) fn read(package: &mut Package, sheets: &[(String, String)]) -> Result<Self, Fault> {
        let mut names = Self::default();
        let main = package.main_part()?;
        let lower =
            |element: &xml::Element, name| element.get(name).unwrap_or_default().to_lowercase();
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
        let workbook = package.text(&main)?;
        let tabs = xml::find(&workbook, "sheet")?;
        for name in xml::find(&workbook, "definedName")? {
            let tab = name.number("localSheetId").and_then(|index| tabs.get(index));
            let scope = tab.and_then(|tab| names.sheets.get(&lower(tab, "name")).copied());
            names.defined.insert((lower(&name, "name"), scope), name.text().into());
        }
        Ok(names)
    }

    /// What a formula in this row of a sheet reads.
    pub(super) fn precedents(&self, formula: &str, sheet: usize, row: usize) -> Precedents {
        let mut found = Precedents::default();
        // The formula, and then those of its names, each with the argument that the name stands in.
        let mut texts = vec![(formula, Argument::default())];
        let mut next = 0;
        while let Some(&(text, outer)) = texts.get(next).filter(|_| next <= MAX_NAMES) {
            let is_in_name = next > 0;
            terms::each(text, |term, argument| {
                let argument = if argument.function.is_empty() { outer } else { argument };
                let (sheets, reference, naming) = match term {
                    Term::Function(name) => {
                        found.has_own_row |= ["ROW", "CELL", "SINGLE"].contains(&name);
                        found.has_unknown |= ["INDIRECT", "ANCHORARRAY"].contains(&name);
                        // A defined name can be a function, written with LAMBDA.
                        texts.extend(self.formula_of(name, sheet).map(|text| (text, argument)));
                        return;
                    }
                    Term::Reference(reference, _) => {
                        let Some(sheets) = self.sheets_of(&reference, sheet) else { return };
                        // In a name, a row without `$` counts from the cell that uses the name.
                        let is_relative = reference
                            .rows()
                            .is_some_and(|ends| ends.iter().any(|end| !end.is_absolute));
                        found.has_unknown |= is_in_name && is_relative;
                        (sheets, reference, if is_in_name { Naming::Name } else { Naming::Address })
                    }
                    Term::Name(name, scope) => {
                        let scope =
                            scope.and_then(|own| self.sheets.get(&own.to_lowercase()).copied());
                        let formula = self.formula_of(name, scope.unwrap_or(sheet));
                        texts.extend(formula.map(|text| (text, argument)));
                        let Some(table) = self.tables.get(&name.to_lowercase()) else { return };
                        table.part("", row)
                    }
                    Term::TablePart(name, brackets) => {
                        let Some(table) = self.tables.get(&name.to_lowercase()) else { return };
                        table.part(brackets, row)
                    }
                };
                found.add(sheets, reference, naming, argument);
            });
            next += 1;
        }
        found.has_unknown |= next < texts.len();
        found
    }

    /// The formula that a defined name stands for on a sheet.
    fn formula_of(&self, name: &str, sheet: usize) -> Option<&str> {
        if self.defined.is_empty() {
            return None;
        }
        let in_scope = |scope| self.defined.get(&(name.to_lowercase(), scope));
        Some(in_scope(Some(sheet)).or_else(|| in_scope(None))?)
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
        naming: Naming,
        argument @ Argument { function, .. }: Argument,
    ) {
        // A range where one value is expected stands for its cell in the formula's own row.
        self.has_own_row |= !takes_range(argument) && reference.area().rows.len() > 1;
        if function == "OFFSET" {
            let whole_sheet = Area { rows: 0..MAX_SHEET_ROWS, columns: 0..MAX_SHEET_COLUMNS };
            reference = Reference::to(None, &whole_sheet, true);
        }
        let is_aggregated = AGGREGATES.contains(&function);
        self.areas.push(Precedent { sheets, reference, naming, is_aggregated });
    }
}

/// Whether an argument is known to be read as a whole range. If it is not known, the formula is taken to
/// depend on its row, and so keeps its value in any case.
fn takes_range(Argument { function, index, is_operand }: Argument) -> bool {
    match function {
        // Only these compute with whole ranges. In MAX(A:A*2), the operator takes one cell of its range.
        "SUMPRODUCT" | "FILTER" => true,
        _ if is_operand => false,
        "INDEX" | "OFFSET" | "COUNTIF" | "LARGE" | "SMALL" => index == 0,
        "VLOOKUP" | "HLOOKUP" | "MATCH" | "XMATCH" | "RANK" => index == 1,
        "LOOKUP" | "XLOOKUP" => index == 1 || index == 2,
        "WORKDAY" | "NETWORKDAYS" => index == 2,
        "SUMIF" | "AVERAGEIF" | "COUNTIFS" => index % 2 == 0,
        "SUMIFS" | "AVERAGEIFS" | "MINIFS" | "MAXIFS" => index == 0 || index % 2 == 1,
        _ => AGGREGATES.contains(&function) || RANGE_FUNCTIONS.contains(&function),
    }
}

impl NamedTable {
    /// The sheet and the cells that the `brackets` of a formula in `row` select, and how they name them.
    /// If in doubt, it is all the table's rows or columns.
    fn part(&self, brackets: &str, row: usize) -> (RangeInclusive<usize>, Reference, Naming) {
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
            if is_own_row { Naming::OwnRow } else { Naming::Name },
        )
    }
}
