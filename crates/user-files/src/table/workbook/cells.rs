//! What the readers of all kinds of workbook share. They collect a sheet cell by cell, so that empty
//! areas take no memory.

use std::borrow::Cow;

use calamine::{DataRef, ExcelDateTime, SheetType, SheetVisible::Visible};
use csv::StringRecord;

use super::package::MAX_UNPACKED_BYTES;
use super::xml::damaged;
use crate::diagnostic::Fault;
use crate::table::rows::{Dialect, MAX_CELLS, MAX_ROWS, Row, Sheet, Table, Value};

/// The days between Excel's two epochs.
const DAYS_TO_1904: f64 = 1462.0;
/// The first day past Excel's calendar.
const YEAR_10000: f64 = 2_958_466.0;
/// The number formats of a workbook whose own are not read: plain, a time, a date, and both.
pub(super) const FORMATS: [&str; 4] =
    ["General", "[hh]:mm:ss", "yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss"];

/// A sheet may take this much memory, and so many bytes more for each byte of its file. A real sheet
/// takes about ten times its file, but a few bytes can claim millions of repeated or empty cells.
const BASE_MEMORY: usize = 192 << 20;
const MEMORY_PER_FILE_BYTE: usize = 32;
/// The memory of a row without its cells, and of a cell without its text and its typed value.
const ROW_MEMORY: usize = 128;
const CELL_MEMORY: usize = size_of::<usize>();

/// An open workbook of any kind.
pub(in crate::table) trait Workbook {
    fn sheets(&self) -> Vec<Tab>;

    /// The first `max_rows` of a sheet. A formula is read as its saved result.
    fn read(&mut self, name: &str, max_rows: usize) -> Result<Table, Fault>;
}

/// A sheet as the workbook lists it.
#[derive(Clone)]
pub(in crate::table) struct Tab {
    pub name: String,
    pub is_visible: bool,
}

/// What some cells add to a sheet.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub(super) cells: usize,
    /// How many of the cells need room for a typed value.
    pub(super) values: usize,
    pub(super) text_bytes: usize,
}

impl Size {
    /// This size with `other` added so many `times`.
    fn plus(self, other: Self, times: usize) -> Self {
        let sum = |own: usize, other: usize| own.saturating_add(other.saturating_mul(times));
        Self {
            cells: sum(self.cells, other.cells),
            values: sum(self.values, other.values),
            text_bytes: sum(self.text_bytes, other.text_bytes),
        }
    }
}

/// The cells of a sheet so far.
pub(super) struct Cells {
    rows: Vec<Row>,
    size: Size,
    max_memory: usize,
}

impl Cells {
    /// An empty sheet of a file that has this many bytes.
    pub(super) fn new(file_bytes: usize) -> Self {
        let max_memory =
            BASE_MEMORY.saturating_add(file_bytes.saturating_mul(MEMORY_PER_FILE_BYTE));
        Self { rows: Vec::new(), size: Size::default(), max_memory }
    }

    /// Adds a cell to the right of the others in its row.
    pub(super) fn put(
        &mut self,
        row: usize,
        column: usize,
        text: &str,
        value: Value,
    ) -> Result<(), Fault> {
        if text.is_empty() && !matches!(value, Value::Unknown) {
            return Ok(());
        }
        let filled = self.rows.get(row).map_or(0, |row| row.cells.len());
        let gap =
            column.checked_sub(filled).ok_or_else(|| damaged("its cells are out of order"))?;
        self.make_room(
            row,
            Size { cells: gap.saturating_add(1), values: 0, text_bytes: text.len() },
        )?;
        self.rows[row].cells.extend(std::iter::repeat_n("", gap).chain([text]));
        if matches!(value, Value::Text) { Ok(()) } else { self.put_value(row, column, value) }
    }

    /// Sets the typed value of a cell, and leaves its text.
    pub(super) fn put_value(
        &mut self,
        row: usize,
        column: usize,
        value: Value,
    ) -> Result<(), Fault> {
        let width = self.rows.get(row).map_or(0, |row| row.values.len());
        self.make_room(
            row,
            Size { values: (column + 1).saturating_sub(width), ..Size::default() },
        )?;
        let values = &mut self.rows[row].values;
        values.resize(width.max(column + 1), Value::Text);
        values[column] = value;
        Ok(())
    }

    /// Counts new cells against the limits, and adds rows up to `row`.
    fn make_room(&mut self, row: usize, added: Size) -> Result<(), Fault> {
        self.check_room(row, added, 1)?;
        self.size = self.size.plus(added, 1);
        if row >= self.rows.len() {
            // The row before is complete, and gives back what it reserved while it grew.
            if let Some(Row { cells, values }) = self.rows.last_mut() {
                let mut exact = StringRecord::with_capacity(cells.as_slice().len(), cells.len());
                exact.extend(&*cells);
                *cells = exact;
                values.shrink_to_fit();
            }
            self.rows.resize_with(row + 1, Row::default);
        }
        Ok(())
    }

    /// Fails if the sheet would be past a limit with cells of this size added so many `times`, the last
    /// of them in `row`. Many cells can share one long text, so the unpacked size does not bound their sum.
    pub(super) fn check_room(&self, row: usize, added: Size, times: usize) -> Result<(), Fault> {
        let Size { cells, values, text_bytes } = self.size.plus(added, times);
        let cause = if row >= MAX_ROWS
            || cells.max(values) > MAX_CELLS
            || text_bytes as u64 > MAX_UNPACKED_BYTES
        {
            "the sheet is past the limit on rows, cells or text".into()
        } else if row * ROW_MEMORY + cells * CELL_MEMORY + values * size_of::<Value>() + text_bytes
            > self.max_memory
        {
            let limit = self.max_memory >> 20;
            format!(
                "the sheet needs more than {limit} MiB of memory, which is the limit for a file of its size"
            )
        } else {
            return Ok(());
        };
        Err(Fault::in_row(row.min(MAX_ROWS), cause))
    }

    /// Builds the table. A cell that is merged over several rows is copied to each that is not empty.
    pub(super) fn finish(mut self, sheet: Sheet) -> Result<Table, Fault> {
        for merge in &sheet.merges {
            let top = merge.rows.start;
            let column = merge.columns.start;
            let Some(first) = self.rows.get(top) else { continue };
            let text = first.cell(column).to_owned();
            let value = first.value(column);
            for row in top + 1..merge.rows.end.min(self.rows.len()) {
                // The whole row is copied, so counting all of it also bounds the time.
                let cells = self.rows[row].cells.len().max(column + 1);
                let values = (column + 1).saturating_sub(self.rows[row].values.len());
                self.make_room(row, Size { cells, values, text_bytes: text.len() })?;
                if !self.rows[row].cells.is_empty() && !text.is_empty() {
                    self.rows[row].set(column, &text, value);
                }
            }
        }
        Ok(Table::new(self.rows, Dialect::PLAIN, Some(sheet)))
    }
}

/// The sheets that hold cells, and not charts or macros.
pub(super) fn worksheets(sheets: &[calamine::Sheet]) -> Vec<Tab> {
    let worksheets = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    worksheets
        .map(|own| Tab { name: own.name.clone(), is_visible: own.visible == Visible })
        .collect()
}

/// The days to add to a workbook's dates so that they count from 1900.
pub(super) fn epoch(is_1904: bool) -> f64 {
    if is_1904 { DAYS_TO_1904 } else { 0.0 }
}

/// Which of the [`FORMATS`] shows a date or a time, given in days.
pub(super) fn style_of_moment(days: f64) -> u32 {
    match days {
        ..1.0 => 1,
        _ if days.fract() == 0.0 => 2,
        _ => 3,
    }
}

/// A cell's text and its typed value.
pub(super) fn content<'a>(
    data: &'a DataRef,
    style: u32,
    format: &str,
    epoch: f64,
) -> (Cow<'a, str>, Value) {
    let number = |number: f64| (number_text(number, format).into(), Value::Number(number, style));
    match data {
        DataRef::Empty => ("".into(), Value::Text),
        DataRef::SharedString(text) => ((*text).into(), Value::Text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            (text.into(), Value::Text)
        }
        DataRef::Error(error) => (error.to_string().into(), Value::Failed),
        DataRef::Bool(value) => (if *value { "TRUE" } else { "FALSE" }.into(), Value::Bool(*value)),
        DataRef::Int(value) => number(*value as f64),
        DataRef::Float(value) => number(*value),
        DataRef::DateTime(moment) => match moment.as_f64() {
            days if !(0.0..YEAR_10000).contains(&days) => number(days),
            days if moment.is_duration() || days < 1.0 => {
                (time_text(days).into(), Value::Moment(days, style))
            }
            days => (date_text(moment).into(), Value::Moment(days + epoch, style)),
        },
    }
}

/// A number to Excel's 15 digits, with the leading zeros that a format such as `000000` shows.
pub(super) fn number_text(number: f64, format: &str) -> String {
    if number.fract() != 0.0 {
        return format!("{number:.14e}").parse().unwrap_or(number).to_string();
    }
    let width = if format.bytes().all(|byte| byte == b'0') { format.len().min(255) } else { 0 };
    format!("{number:0width$}")
}

fn time_text(days: f64) -> String {
    let seconds = (days * 86_400.0).round() as u64;
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

fn date_text(moment: &ExcelDateTime) -> String {
    let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
    let text = format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}");
    text.trim_end_matches(" 00:00:00").to_owned()
}
