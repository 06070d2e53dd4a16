//! Reads .xlsx and .xlsm. The values come from calamine. What it does not tell comes from the
//! sheet's XML: hidden rows, merged cells, formulas without a result, and the ranges that are referred to.

use std::collections::HashMap;
use std::io::Cursor;
use std::sync::Arc;

use calamine::{Font, Reader};

use super::cells::{Cells, Tab, Workbook, content, epoch, worksheets};
use super::package::Package;
use super::threads::join;
use super::xml::damaged;
use super::{grid, reference, terms, xml};
use crate::diagnostic::Fault;
use crate::table::rows::{Area, FormulaCell, Sheet, Table, Value};

pub(super) struct Xlsx<'a> {
    bytes: &'a Arc<Vec<u8>>,
    book: calamine::Xlsx<Cursor<&'a [u8]>>,
}

impl<'a> Xlsx<'a> {
    pub(super) fn open(bytes: &'a Arc<Vec<u8>>) -> Result<Self, Fault> {
        Ok(Self { bytes, book: calamine::Xlsx::new(Cursor::new(&bytes[..])).map_err(damaged)? })
    }

    /// A sheet's cells, and what their styles say.
    fn values(&mut self, name: &str, max_rows: usize) -> Result<(Cells, Sheet), Fault> {
        let epoch = epoch(self.book.has_1904_epoch());
        let mut reader = self.book.worksheet_cells_reader(name).map_err(damaged)?;
        let formats = reader.styles().iter().map(|style| style.number_format.as_ref());
        let formats: Vec<String> =
            formats.map(|own| own.map_or("General", |own| &own.format_code).into()).collect();
        let fonts = reader.styles().iter().map(|style| style.font.as_ref());
        let strikes = Vec::from_iter(fonts.map(|own| own.is_some_and(Font::has_strikethrough)));
        let mut struck_cells = Vec::new();
        let mut cells = Cells::new(self.bytes.len());
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            let (row, column) = cell.get_position();
            if row as usize >= max_rows {
                break;
            }
            let format = formats.get(style).map_or("", String::as_str);
            let (text, value) = content(cell.get_value(), style as u32, format, epoch);
            cells.put(row as usize, column as usize, &text, value)?;
            if strikes.get(style) == Some(&true) && !text.is_empty() {
                struck_cells.push((row as usize, column as usize));
            }
        }
        Ok((cells, Sheet { formats, struck_cells, ..Sheet::default() }))
    }
}

impl Workbook for Xlsx<'_> {
    fn sheets(&self) -> Vec<Tab> {
        worksheets(self.book.sheets_metadata())
    }

    fn read(&mut self, name: &str, max_rows: usize) -> Result<Table, Fault> {
        let bytes = self.bytes;
        let mut sheet = Sheet::new(name, &[]);
        // The two passes over a large sheet take about equally long. The search for a header needs only one.
        let is_whole = max_rows == usize::MAX;
        let scan = || if is_whole { scan_xml(bytes, &mut sheet) } else { Ok(Vec::new()) };
        let ((mut cells, Sheet { formats, struck_cells, .. }), unknown) =
            join(|| self.values(name, max_rows), scan)?;
        for (row, column) in unknown {
            cells.put_value(row, column, Value::Unknown)?;
        }
        cells.finish(Sheet { formats, struck_cells, ..sheet })
    }
}

/// Fills in what the XML says of the sheet, and returns the cells whose results are not known.
fn scan_xml(bytes: &Arc<Vec<u8>>, sheet: &mut Sheet) -> Result<Vec<(usize, usize)>, Fault> {
    let mut package = Package::open(bytes)?;
    let main = package.main_part()?;
    let part = package.sheet_part(&sheet.name)?;
    let text = package.text(&part)?;
    let rows = grid::rows(&text)?;
    sheet.original = Some(bytes.clone());
    sheet.merges = grid::merges(grid::tail(&text, &rows))?;
    let hidden = rows.iter().filter(|(_, row)| row.is_true("hidden"));
    sheet.hidden_rows = hidden.map(|&(number, _)| number).collect();

    let mut unknown = Vec::new();
    let mut has_real_result = false;
    let mut readers = HashMap::<Area, usize>::new();
    grid::each_formula(&rows, |row, column, formula| {
        let reads_other_rows = terms::reads_other_rows(&formula.text, &sheet.name, row, column);
        for area in absolute_areas(&formula.text, &sheet.name, true) {
            *readers.entry(area).or_default() += 1;
        }
        sheet.formulas.push(FormulaCell { row, column, reads_other_rows });
        match formula.result {
            Some(result) => has_real_result |= result != "0",
            None => unknown.push((row, column)),
        }
    })?;
    sheet
        .constants
        .extend(readers.into_iter().filter(|&(_, count)| count > 1).map(|(area, _)| area));
    let main = package.text(&main)?;
    for name in xml::find(&main, "definedName")? {
        // The built-in names are those of the print area, the filter and the like.
        if !name.get("name").is_some_and(|name| name.starts_with("_xlnm.")) {
            sheet.constants.extend(absolute_areas(&name.text(), &sheet.name, false));
        }
    }
    for rule in xml::find(grid::tail(&text, &rows), "formula1")? {
        sheet.choices.extend(absolute_areas(
            &xml::plain_text(rule.inner, |_| ""),
            &sheet.name,
            true,
        ));
    }
    for table in package.linked_texts(&part, "table")? {
        let tables = xml::find(&table, "table")?;
        sheet.tables.extend(tables.iter().filter_map(|table| reference::area(&table.get("ref")?)));
    }

    // A script that cannot compute formulas saves 0 for each, and asks for a recalculation.
    let settings = xml::find(&main, "calcPr")?;
    if !has_real_result && settings.iter().any(|settings| settings.is_true("fullCalcOnLoad")) {
        unknown = sheet.formulas.iter().map(|cell| (cell.row, cell.column)).collect();
    }
    Ok(unknown)
}

/// The areas of `sheet` that a formula names with `$` before their rows.
fn absolute_areas(formula: &str, sheet: &str, is_on_sheet: bool) -> Vec<Area> {
    let mut areas = Vec::new();
    if formula.contains('$') {
        terms::each_reference(formula, |reference, _| {
            let is_absolute =
                reference.rows().is_some_and(|ends| ends.iter().all(|end| end.is_absolute));
            if is_absolute && reference.points_into(sheet, is_on_sheet) {
                areas.push(reference.area());
            }
        });
    }
    areas
}
