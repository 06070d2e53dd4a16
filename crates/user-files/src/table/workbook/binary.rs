//! Reads Excel's binary workbooks, .xls and .xlsb: their values and merged cells.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, DataRef, Range, Reader, Xls, XlsError, Xlsb};

use super::cells::{Cells, FORMATS, Tab, Workbook, content, epoch, style_of_moment, worksheets};
use crate::diagnostic::Fault;
use crate::table::rows::{Area, Sheet, Table, Value};

/// How the record begins in which LibreOffice Calc signs an .xls file (MS-XLS 2.4.349, WriteAccess).
const SAVED_BY_CALC: &[u8] = b"\x5c\x00\x70\x00\x04\x00\x00Calc ";

pub(super) struct Binary<'a> {
    book: Book<'a>,
    bytes: &'a [u8],
}

enum Book<'a> {
    Xls(Box<Xls<Cursor<&'a [u8]>>>),
    Xlsb(Box<Xlsb<Cursor<&'a [u8]>>>),
}

fn unreadable(cause: impl Display) -> Fault {
    Fault::new(format_args!("it is not a readable Excel workbook ({cause}); save it as .xlsx"))
}

/// calamine trusts the lengths that these formats state, and can panic on a damaged file.
fn catch_panic<T>(read: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err(unreadable("it is damaged")))
}

impl<'a> Binary<'a> {
    pub(super) fn xls(bytes: &'a [u8]) -> Result<Self, Fault> {
        // The directory of a compound file has an entry of 128 bytes for each stream, which begins with its name.
        let has_stream = |name: &str| {
            let name: Vec<u8> = name.encode_utf16().flat_map(u16::to_le_bytes).collect();
            bytes.chunks(128).any(|entry| entry.starts_with(&name))
        };
        let locked = || Fault::new("it has a password; save it as .xlsx without one");
        catch_panic(|| match Xls::new(Cursor::new(bytes)) {
            Ok(book) => Ok(Self { book: Book::Xls(Box::new(book)), bytes }),
            Err(XlsError::Password) => Err(locked()),
            Err(_) if has_stream("EncryptedPackage") => Err(locked()),
            Err(_) if has_stream("WordDocument") => {
                Err(Fault::new("it is a Word document; save the list as .xlsx or .csv"))
            }
            Err(error) => Err(unreadable(error)),
        })
    }

    pub(super) fn xlsb(bytes: &'a [u8]) -> Result<Self, Fault> {
        let book = catch_panic(|| Xlsb::new(Cursor::new(bytes)).map_err(unreadable))?;
        Ok(Self { book: Book::Xlsb(Box::new(book)), bytes })
    }
}

impl Workbook for Binary<'_> {
    fn sheets(&self) -> Vec<Tab> {
        match &self.book {
            Book::Xls(book) => worksheets(book.sheets_metadata()),
            Book::Xlsb(book) => worksheets(book.sheets_metadata()),
        }
    }

    fn read(&mut self, name: &str, max_rows: usize) -> Result<Table, Fault> {
        let mut cells = Cells::new(self.bytes.len());
        let mut placeholders = Vec::new();
        let mut put = |row: usize, column: usize, data: &DataRef, is_1904| {
            let style =
                if let DataRef::DateTime(at) = data { style_of_moment(at.as_f64()) } else { 0 };
            let (text, value) = content(data, style, "General", epoch(is_1904));
            if row < max_rows { cells.put(row, column, &text, value) } else { Ok(()) }
        };
        let merges = catch_panic(|| match &mut self.book {
            Book::Xls(book) => {
                let is_1904 = book.has_1904_epoch();
                let range = book.worksheet_range(name).map_err(unreadable)?;
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, data) in range.used_cells() {
                    put(top as usize + row, left as usize + column, &borrowed(data), is_1904)?;
                }
                if self.bytes.windows(SAVED_BY_CALC.len()).any(|bytes| bytes == SAVED_BY_CALC) {
                    let formulas = book.worksheet_formula(name).map_err(unreadable)?;
                    placeholders = lookups_saved_as_zero(&range, &formulas);
                }
                book.merge_cells_by_sheet_name(name).map_err(unreadable)
            }
            Book::Xlsb(book) => {
                let is_1904 = book.has_1904_epoch();
                let merges = book.merge_cells_by_sheet_name(name).map_err(unreadable)?;
                let mut reader = book.worksheet_cells_reader(name).map_err(unreadable)?;
                while let Some(cell) = reader.next_cell().map_err(unreadable)? {
                    let (row, column) = cell.get_position();
                    put(row as usize, column as usize, cell.get_value(), is_1904)?;
                }
                Ok(merges)
            }
        })?;
        for (row, column) in placeholders.into_iter().filter(|&(row, _)| row < max_rows) {
            cells.put_value(row, column, Value::Unknown)?;
        }
        let merges = merges.iter().map(|merge| Area {
            rows: merge.start.0 as usize..merge.end.0 as usize + 1,
            columns: merge.start.1 as usize..merge.end.1 as usize + 1,
        });
        cells.finish(Sheet { merges: merges.collect(), ..Sheet::new(name, &FORMATS) })
    }
}

/// LibreOffice saves 0 for a text that a formula has looked up, so such a result is not known. A column
/// in which some lookup gives another number holds numbers, and its zeros are real.
fn lookups_saved_as_zero(values: &Range<Data>, formulas: &Range<String>) -> Vec<(usize, usize)> {
    let (top, left) = formulas.start().unwrap_or_default();
    let is_lookup =
        |formula: &str| ["LOOKUP(", "INDEX(", "!"].iter().any(|own| formula.contains(own));
    let mut zeros = Vec::new();
    let mut columns_of_numbers = HashSet::new();
    for (row, column, _) in formulas.used_cells().filter(|(.., formula)| is_lookup(formula)) {
        let (row, column) = (top as usize + row, left as usize + column);
        match values.get_value((row as u32, column as u32)) {
            Some(Data::Float(0.0) | Data::Int(0)) => zeros.push((row, column)),
            Some(Data::Float(_) | Data::Int(_)) => _ = columns_of_numbers.insert(column),
            _ => {}
        }
    }
    zeros.retain(|(_, column)| !columns_of_numbers.contains(column));
    zeros
}

fn borrowed(data: &Data) -> DataRef<'_> {
    match data {
        Data::Empty => DataRef::Empty,
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::Bool(value) => DataRef::Bool(*value),
        Data::DateTime(moment) => DataRef::DateTime(*moment),
        Data::Error(error) => DataRef::Error(error.clone()),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
            DataRef::SharedString(text)
        }
    }
}
