//! Reads .xlsx and .xlsm. The values come from calamine. What it does not tell comes from the
//! sheet's XML: hidden rows, merged cells, and formulas without a result.

use std::io::Cursor;
use std::sync::Arc;

use calamine::Reader;

use super::cells::{Cells, Tab, Workbook, content, epoch, worksheets};
use super::package::Package;
use super::threads::join;
use super::xml::damaged;
use super::{grid, reference, xml};
use crate::diagnostic::Fault;
use crate::table::rows::{FormulaCell, Sheet, Table};

pub(super) struct Xlsx<'a> {
    bytes: &'a Arc<Vec<u8>>,
    book: calamine::Xlsx<Cursor<&'a [u8]>>,
}

impl<'a> Xlsx<'a> {
    pub(super) fn open(bytes: &'a Arc<Vec<u8>>) -> Result<Self, Fault> {
        Ok(Self { bytes, book: calamine::Xlsx::new(Cursor::new(&bytes[..])).map_err(damaged)? })
    }

    /// A sheet's cells, and the workbook's number formats.
    fn values(&mut self, name: &str, max_rows: usize) -> Result<(Cells, Vec<String>), Fault> {
        let epoch = epoch(self.book.has_1904_epoch());
        let mut reader = self.book.worksheet_cells_reader(name).map_err(damaged)?;
        let formats = reader.styles().iter().map(|style| style.number_format.as_ref());
        let formats: Vec<String> =
            formats.map(|own| own.map_or("General", |own| &own.format_code).into()).collect();
        let mut cells = Cells::default();
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            let (row, column) = cell.get_position();
            if row as usize >= max_rows {
                break;
            }
            let format = formats.get(style).map_or("", String::as_str);
            let (text, value) = content(cell.get_value(), style as u32, format, epoch);
            cells.put(row as usize, column as usize, &text, value)?;
        }
        Ok((cells, formats))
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
        let ((mut cells, formats), unknown) = join(|| self.values(name, max_rows), scan)?;
        unknown.into_iter().try_for_each(|(row, column)| cells.put_unknown(row, column))?;
        cells.finish(Sheet { formats, ..sheet })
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
    grid::each_formula(&rows, |row, column, cell, formula| {
        let reads_other_rows = reference::reads_other_rows(&formula.text, &sheet.name, row);
        sheet.formulas.push(FormulaCell { row, column, reads_other_rows });
        match grid::result(cell) {
            Some(result) => has_real_result |= result != "0",
            None => unknown.push((row, column)),
        }
    })?;
    // A script that cannot compute formulas saves 0 for each, and asks for a recalculation.
    let main = package.text(&main)?;
    let settings = xml::find(&main, "calcPr")?;
    if !has_real_result && settings.iter().any(|settings| settings.is_true("fullCalcOnLoad")) {
        unknown = sheet.formulas.iter().map(|cell| (cell.row, cell.column)).collect();
    }
    Ok(unknown)
}
