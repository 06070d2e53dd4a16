//! Reads OpenDocument spreadsheets (OASIS OpenDocument 1.3, part 3, section 9.1).
//!
//! calamine reads them too, but it holds each sheet as a full rectangle, and does not tell merged
//! cells, hidden rows or the leading zeros of an order number.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;

use calamine::{DataRef, ExcelDateTime, ExcelDateTimeType};

use super::cells::{Cells, FORMATS, Size, Tab, Workbook, content, number_text, style_of_moment};
use super::package::Package;
use super::reference::MAX_SHEET_COLUMNS;
use super::xml::{self, Element};
use crate::diagnostic::Fault;
use crate::table::moment::day_number;
use crate::table::rows::{Area, Sheet, Table, Value};

pub(super) struct Ods {
    content: String,
    /// Each sheet, and where its XML is in the content.
    sheets: Vec<(Tab, Range<usize>)>,
    /// The names of the styles that strike their text out.
    striking_styles: HashSet<String>,
    file_bytes: usize,
}

impl Ods {
    pub(super) fn open(package: &mut Package, file_bytes: usize) -> Result<Self, Fault> {
        let manifest = "META-INF/manifest.xml";
        if package.has(manifest) && package.text(manifest)?.contains("encryption-data") {
            return Err(Fault::new("it has a password; save it without one"));
        }
        let content = package.text("content.xml")?;
        let mut sheets = Vec::new();
        let mut hiding_styles = HashSet::new();
        let mut striking_styles = HashSet::new();
        for element in xml::each(&content, |name| name == "style" || name == "table") {
            let element = element?;
            let name = element.get("name").unwrap_or_default().into_owned();
            if element.name() == "table" {
                let style = element.get("style-name").unwrap_or_default();
                let is_visible = !hiding_styles.contains(&*style);
                sheets.push((Tab { name, is_visible }, element.span));
            } else if let Some(properties) = element.child("table-properties")
                && properties.get("display").is_some_and(|shown| shown == "false")
            {
                hiding_styles.insert(name);
            } else if let Some(properties) = element.child("text-properties")
                && properties.get("text-line-through-style").is_some_and(|line| line != "none")
            {
                striking_styles.insert(name);
            }
        }
        Ok(Self { content, sheets, striking_styles, file_bytes })
    }
}

impl Workbook for Ods {
    fn sheets(&self) -> Vec<Tab> {
        self.sheets.iter().map(|(tab, _)| tab.clone()).collect()
    }

    fn read(&mut self, name: &str, max_rows: usize) -> Result<Table, Fault> {
        let found = self.sheets.iter().find(|(tab, _)| tab.name == name);
        let span = found.map_or(0..0, |(_, span)| span.clone());
        let mut cells = Cells::new(self.file_bytes);
        let mut sheet = Sheet::new(name, &FORMATS);
        let mut next = 0;
        for element in xml::each(&self.content[span], |name| name == "table-row") {
            let element = element?;
            let rows = repeated(&element, "number-rows-repeated", &mut next);
            if rows.start >= max_rows {
                break;
            }
            let filled =
                filled_cells(&element, rows.start, &mut sheet.merges, &self.striking_styles)?;
            // Empty rows pad a sheet to its full height, and are passed over at once.
            let Some(width) = filled.last().map(|cell| cell.columns.end) else { continue };
            // A few bytes can repeat a cell without end, so the claim is checked before any is stored.
            let rows = rows.start..rows.end.min(max_rows);
            if width > MAX_SHEET_COLUMNS {
                let cause = format_args!(
                    "it has more than {MAX_SHEET_COLUMNS} columns, which is the limit"
                );
                return Err(Fault::in_row(rows.start, cause));
            }
            let last_typed = filled.iter().rfind(|cell| !matches!(cell.value, Value::Text));
            let values = last_typed.map_or(0, |cell| cell.columns.end);
            let text_bytes = filled.iter().map(|cell| cell.columns.len() * cell.text.len()).sum();
            cells.check_room(
                rows.end - 1,
                Size { cells: width, values, text_bytes },
                rows.len(),
            )?;
            for row in rows {
                for Filled { columns, text, value, is_struck } in &filled {
                    columns.clone().try_for_each(|column| cells.put(row, column, text, *value))?;
                    sheet.struck_cells.extend(is_struck.then_some((row, columns.start)));
                }
                let is_hidden = element.get("visibility").is_some_and(|state| state != "visible");
                sheet.hidden_rows.extend(is_hidden.then_some(row));
            }
        }
        cells.finish(sheet)
    }
}

/// The rows or columns from `next` on that an element stands for.
fn repeated(element: &Element, attribute: &str, next: &mut usize) -> Range<usize> {
    let start = *next;
    *next = start.saturating_add(element.number(attribute).unwrap_or(1).max(1));
    start..*next
}

/// A cell that is not empty.
struct Filled<'a> {
    /// The columns that it is repeated in.
    columns: Range<usize>,
    text: Cow<'a, str>,
    value: Value,
    is_struck: bool,
}

/// The cells of a row that are not empty, each with the columns that repeat it.
fn filled_cells<'a>(
    element: &Element<'a>,
    row: usize,
    merges: &mut Vec<Area>,
    striking_styles: &HashSet<String>,
) -> Result<Vec<Filled<'a>>, Fault> {
    let mut filled = Vec::new();
    let mut next = 0;
    for cell in xml::each(element.inner, |name| name.ends_with("table-cell")) {
        let cell = cell?;
        let columns = repeated(&cell, "number-columns-repeated", &mut next);
        let (text, value) = read_cell(&cell)?;
        if text.is_empty() && !matches!(value, Value::Unknown) {
            continue;
        }
        let rows = repeated(&cell, "number-rows-spanned", &mut { row });
        merges.extend((rows.len() > 1).then(|| Area { rows, columns: columns.clone() }));
        let is_struck = !striking_styles.is_empty()
            && cell.get("style-name").is_some_and(|style| striking_styles.contains(&*style));
        filled.push(Filled { columns, text, value, is_struck });
    }
    Ok(filled)
}

/// A cell's text and its typed value.
fn read_cell<'a>(cell: &Element<'a>) -> Result<(Cow<'a, str>, Value), Fault> {
    let mut lines = Vec::new();
    // A note on the cell has paragraphs of its own, which this passes over.
    for part in xml::each(cell.inner, |name| name == "p" || name == "annotation") {
        let part = part?;
        let space = |name: &str| if ["s", "tab", "line-break"].contains(&name) { " " } else { "" };
        lines.extend((part.name() == "p").then(|| xml::plain_text(part.inner, space)));
    }
    let shown = Cow::from(lines.join("\n"));
    let days = match (cell.get("date-value"), cell.get("time-value")) {
        (Some(text), _) => date(&text),
        (_, time) => time.and_then(|time| duration(&time)),
    };
    Ok(if cell.get_all("value-type").any(|kind| kind == "error") {
        (shown, Value::Failed)
    } else if let Some(days) = days {
        let moment =
            DataRef::DateTime(ExcelDateTime::new(days, ExcelDateTimeType::DateTime, false));
        let (text, value) = content(&moment, style_of_moment(days), "", 0.0);
        (text.into_owned().into(), value)
    } else if cell.get("boolean-value").is_some() {
        let value = cell.is_true("boolean-value");
        (if value { "TRUE" } else { "FALSE" }.into(), Value::Bool(value))
    } else if let Some(number) = cell.get("value").and_then(|text| text.parse::<f64>().ok()) {
        // A number that is shown with leading zeros, as an order number often is, is kept as text.
        let has_zeros = shown.len() > 1 && shown.starts_with('0') && shown.parse::<u64>().is_ok();
        if has_zeros && number.fract() == 0.0 {
            (shown, Value::Text)
        } else {
            (number_text(number, "General").into(), Value::Number(number, 0))
        }
    } else if lines.is_empty() && cell.get("formula").is_some() && cell.get("value-type").is_none()
    {
        (shown, Value::Unknown)
    } else {
        (cell.get("string-value").filter(|text| !text.is_empty()).unwrap_or(shown), Value::Text)
    })
}

/// Reads `2027-03-16T06:12:00`, or the date alone, in days as Excel counts them.
fn date(text: &str) -> Option<f64> {
    let mut parts = text.trim().split(['-', 'T', 'Z', ' ', ':']).map(str::parse::<f64>);
    let [year, month, day, hours, minutes, seconds] =
        std::array::from_fn(|_| parts.next().and_then(Result::ok).unwrap_or(0.0));
    let day = day_number(year as u32, month as u64, day as u64)?;
    Some(day as f64 + (3600.0 * hours + 60.0 * minutes + seconds) / 86_400.0)
}

/// Reads a duration such as `PT06H12M00S`, in days.
fn duration(text: &str) -> Option<f64> {
    let (hours, rest) = text.strip_prefix("PT")?.split_once('H')?;
    let (minutes, seconds) = rest.strip_suffix('S')?.split_once('M')?;
    let [hours, minutes, seconds] = [hours, minutes, seconds].map(|part| part.parse::<f64>().ok());
    Some((3600.0 * hours? + 60.0 * minutes? + seconds?) / 86_400.0)
}
