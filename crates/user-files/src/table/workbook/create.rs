//! Writes a table as a new workbook with one sheet (ECMA-376 part 1, section 18). Text is always written
//! as text, so none of it can become a formula.

use std::fmt::Write as _;
use std::io::{Cursor, Write as _};

use indexmap::IndexSet;
use zip::ZipWriter;

use super::package::{COMPRESSION, MAX_UNPACKED_BYTES};
use super::reference::{MAX_SHEET_COLUMNS, MAX_SHEET_ROWS};
use crate::diagnostic::Fault;
use crate::table::rows::{Table, Value, address};

/// The most characters that Excel allows in a cell, and in the name of a sheet.
const MAX_TEXT: usize = 32_767;
const MAX_SHEET_NAME: usize = 31;
/// A column is as wide as its longest text in this many rows, counted from the header.
const MEASURED_ROWS: usize = 1000;
/// The numbers below this one stand for Excel's built-in number formats.
const FIRST_CUSTOM_FORMAT: usize = 164;

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#;
const MAIN: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const LINKS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006";
const TYPES: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml";

/// How a cell looks. Colors are 0xRRGGBB.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Style<'a> {
    number_format: Option<&'a str>,
    is_bold: bool,
    /// The color of its background, and that of its text.
    colors: Option<(u32, u32)>,
}

impl Table {
    /// The bytes of an .xlsx file, with the `header` row bold and frozen. `colors` takes a row and a
    /// column, and may give that cell a color for its background and one for its text.
    pub fn to_workbook(
        &self,
        header: usize,
        colors: impl Fn(usize, usize) -> Option<(u32, u32)>,
    ) -> Result<Vec<u8>, Fault> {
        // A cell names its text and its style by number, and style 0 is the default.
        let mut texts = IndexSet::new();
        let mut styles = IndexSet::from([Style::default()]);
        let skipped = usize::from(self.dialect.declares_separator);
        let mut rows = String::new();
        let mut widths = vec![0];
        let mut last_column = 0;
        for (index, row) in self.rows.iter().enumerate().skip(skipped) {
            let mut cells = String::new();
            for (column, text) in row.cells.iter().enumerate().filter(|cell| !cell.1.is_empty()) {
                check_limits(index - skipped, column, text)?;
                let value = match row.value(column) {
                    Value::Text if self.sheet.is_none() => guess(text),
                    value => value,
                };
                let (kind, content) = match value {
                    Value::Number(number, _) | Value::Moment(number, _) if number.is_finite() => {
                        ("n", number)
                    }
                    Value::Bool(value) => ("b", f64::from(value)),
                    _ => ("s", texts.insert_full(text).0 as f64),
                };
                let colors = colors(index, column);
                let number_format = self.number_format(value);
                let style = Style { number_format, is_bold: index == header, colors };
                let (s, _) = styles.insert_full(style);
                let at = address(index - skipped, column);
                write!(cells, r#"<c r="{at}" s="{s}" t="{kind}"><v>{content}</v></c>"#)?;
                last_column = last_column.max(column);
                if (header..header + MEASURED_ROWS).contains(&index) {
                    widths.resize(widths.len().max(column + 1), 0);
                    widths[column] = text.chars().count().max(widths[column]);
                }
            }
            if !cells.is_empty() {
                write!(rows, r#"<row r="{}">{cells}</row>"#, index - skipped + 1)?;
            }
            if rows.len() as u64 > MAX_UNPACKED_BYTES {
                let limit = MAX_UNPACKED_BYTES >> 20;
                let cause = format!("the list exceeds the limit of {limit} MiB for a workbook");
                return Err(Fault::new(cause).with_hint("write it as .csv"));
            }
        }
        let last_row = self.rows.iter().rposition(|row| !row.cells.as_slice().is_empty());
        let last_cell = address(last_row.unwrap_or(header) - skipped, last_column);
        let sheet = sheet_xml(rows, &last_cell, &widths, header - skipped + 1);
        let name = self.sheet.as_ref().map(|sheet| sheet.name.as_str());
        let name = name.filter(|name| is_sheet_name(name)).unwrap_or("Plan");
        assemble(name, &sheet, &styles_xml(&styles), &texts_xml(&texts))
    }

    fn number_format(&self, value: Value) -> Option<&str> {
        let (Value::Number(_, style) | Value::Moment(_, style)) = value else { return None };
        let code = self.sheet.as_ref()?.formats.get(style as usize)?;
        (!code.is_empty() && code != "General").then_some(code)
    }
}

/// Text from a CSV file is a number only if a spreadsheet would show it just so: `12.5`, not `007`.
fn guess(text: &str) -> Value {
    let number = text.parse().ok().filter(|number: &f64| {
        text.len() <= 11 && number.is_finite() && text != "-0" && number.to_string() == text
    });
    number.map_or(Value::Text, |number| Value::Number(number, 0))
}

fn check_limits(row: usize, column: usize, text: &str) -> Result<(), Fault> {
    let limit = if row >= MAX_SHEET_ROWS || column >= MAX_SHEET_COLUMNS {
        format!("{MAX_SHEET_ROWS} rows and {MAX_SHEET_COLUMNS} columns")
    } else if text.encode_utf16().count() > MAX_TEXT {
        format!("{MAX_TEXT} characters in a cell")
    } else {
        return Ok(());
    };
    Err(Fault::new(format_args!("the list exceeds Excel's limit of {limit}; write it as .csv")))
}

/// Whether Excel allows a sheet to have this name.
fn is_sheet_name(name: &str) -> bool {
    (1..=MAX_SHEET_NAME).contains(&name.encode_utf16().count())
        && !name.contains(['*', '?', ':', '[', ']', '\\', '/', '\0'])
        && name.trim_matches('\'') == name
}

/// Escapes text for XML. A character that XML cannot hold is written as `_x001B_`, so an underscore that
/// would be read as the start of such a code is itself written as one.
fn escape(text: &str) -> String {
    let is_code = |rest: &[u8]| match rest.first_chunk::<7>() {
        Some([b'_', b'x', digits @ .., b'_']) => digits.iter().all(u8::is_ascii_hexdigit),
        _ => false,
    };
    let mut out = String::new();
    for (at, character) in text.char_indices() {
        let is_illegal =
            matches!(character, '\0'..='\u{8}' | '\u{b}'..' ' | '\u{fffe}' | '\u{ffff}');
        if is_illegal || is_code(&text.as_bytes()[at..]) {
            out += &format!("_x{:04X}_", u32::from(character));
        } else {
            out.push(character);
        }
    }
    quick_xml::escape::escape(out).into_owned()
}

/// The worksheet, whose first `frozen` rows stay in view. `widths` counts characters.
fn sheet_xml(mut rows: String, last_cell: &str, widths: &[usize], frozen: usize) -> String {
    let columns = String::from_iter(widths.iter().zip(1..).map(|(width, n)| {
        // The fraction is the padding that Excel counts as part of a column's width.
        let width = (width + 3).min(60);
        format!(r#"<col min="{n}" max="{n}" width="{width}.7109375" customWidth="1"/>"#)
    }));
    let below = address(frozen, 0);
    let head = format!(
        r#"<worksheet xmlns="{MAIN}"><dimension ref="A1:{last_cell}"/>
        <sheetViews><sheetView tabSelected="1" workbookViewId="0">
        <pane ySplit="{frozen}" topLeftCell="{below}" activePane="bottomLeft" state="frozen"/>
        <selection pane="bottomLeft"/></sheetView></sheetViews>
        <cols>{columns}</cols><sheetData>"#
    );
    // The rows can take hundreds of megabytes, so they are not copied.
    rows.insert_str(0, &head);
    rows + "</sheetData></worksheet>"
}

/// The style sheet, in which each style names its number format, its font and its fill by number.
fn styles_xml(styles: &IndexSet<Style>) -> String {
    let mut formats = IndexSet::new();
    let mut fonts = IndexSet::new();
    let mut fills = IndexSet::new();
    let styles = String::from_iter(styles.iter().map(|style| {
        let (fill, text_color) = style.colors.unzip();
        let format = style.number_format.map(|code| formats.insert_full(code).0);
        let format = format.map_or(0, |number| FIRST_CUSTOM_FORMAT + number);
        let (font, _) = fonts.insert_full((style.is_bold, text_color));
        // Excel reserves the first two fills.
        let fill = fill.map_or(0, |rgb| 2 + fills.insert_full(rgb).0);
        format!(
            r#"<xf numFmtId="{format}" fontId="{font}" fillId="{fill}" borderId="0" xfId="0"
            applyNumberFormat="1" applyFont="1" applyFill="1"/>"#
        )
    }));
    let formats =
        String::from_iter(formats.iter().zip(FIRST_CUSTOM_FORMAT..).map(|(code, id)| {
            format!(r#"<numFmt numFmtId="{id}" formatCode="{}"/>"#, escape(code))
        }));
    let fonts = String::from_iter(fonts.into_iter().map(|(is_bold, text_color)| {
        let bold = if is_bold { "<b/>" } else { "" };
        let color =
            text_color.map_or(String::new(), |rgb| format!(r#"<color rgb="FF{rgb:06X}"/>"#));
        format!(r#"<font>{bold}<sz val="11"/>{color}<name val="Calibri"/><family val="2"/></font>"#)
    }));
    let fills = String::from_iter(fills.iter().map(|rgb| {
        let color = format!(r#"<fgColor rgb="FF{rgb:06X}"/>"#);
        format!(r#"<fill><patternFill patternType="solid">{color}</patternFill></fill>"#)
    }));
    format!(
        r#"<styleSheet xmlns="{MAIN}"><numFmts>{formats}</numFmts><fonts>{fonts}</fonts>
        <fills><fill><patternFill patternType="none"/></fill>
        <fill><patternFill patternType="gray125"/></fill>{fills}</fills>
        <borders><border><left/><right/><top/><bottom/><diagonal/></border></borders>
        <cellStyleXfs><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
        <cellXfs>{styles}</cellXfs>
        <cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>"#
    )
}

/// The list of shared texts, which the cells name by number.
fn texts_xml(texts: &IndexSet<&str>) -> String {
    let item = |text: &&str| format!(r#"<si><t xml:space="preserve">{}</t></si>"#, escape(text));
    format!(r#"<sst xmlns="{MAIN}">{}</sst>"#, String::from_iter(texts.iter().map(item)))
}

/// Packs the sheet, its styles and its texts with the parts that tell a reader where to find them.
fn assemble(name: &str, sheet: &str, styles: &str, texts: &str) -> Result<Vec<u8>, Fault> {
    let types = format!(
        r#"<Types xmlns="{PACKAGE}/content-types">
        <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
        <Override PartName="/xl/workbook.xml" ContentType="{TYPES}.sheet.main+xml"/>
        <Override PartName="/xl/worksheets/sheet1.xml" ContentType="{TYPES}.worksheet+xml"/>
        <Override PartName="/xl/styles.xml" ContentType="{TYPES}.styles+xml"/>
        <Override PartName="/xl/sharedStrings.xml" ContentType="{TYPES}.sharedStrings+xml"/></Types>"#
    );
    let package_links = format!(
        r#"<Relationships xmlns="{PACKAGE}/relationships">
        <Relationship Id="rId1" Type="{LINKS}/officeDocument" Target="xl/workbook.xml"/></Relationships>"#
    );
    let workbook_links = format!(
        r#"<Relationships xmlns="{PACKAGE}/relationships">
        <Relationship Id="rId1" Type="{LINKS}/worksheet" Target="worksheets/sheet1.xml"/>
        <Relationship Id="rId2" Type="{LINKS}/styles" Target="styles.xml"/>
        <Relationship Id="rId3" Type="{LINKS}/sharedStrings" Target="sharedStrings.xml"/></Relationships>"#
    );
    let name = escape(name);
    let workbook = format!(
        r#"<workbook xmlns="{MAIN}" xmlns:r="{LINKS}"><bookViews><workbookView/></bookViews>
        <sheets><sheet name="{name}" sheetId="1" r:id="rId1"/></sheets></workbook>"#
    );
    let parts = [
        ("[Content_Types].xml", types.as_str()),
        ("_rels/.rels", &package_links),
        ("xl/_rels/workbook.xml.rels", &workbook_links),
        ("xl/workbook.xml", &workbook),
        ("xl/worksheets/sheet1.xml", sheet),
        ("xl/styles.xml", styles),
        ("xl/sharedStrings.xml", texts),
    ];
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (part, xml) in parts {
        archive.start_file(part, COMPRESSION)?;
        write!(archive, "{DECLARATION}\n{xml}")?;
    }
    Ok(archive.finish()?.into_inner())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_that_xml_cannot_hold_is_written_as_excel_writes_it() {
        assert_eq!(escape("a<b\r\n\u{1b}\tü"), "a&lt;b_x000D_\n_x001B_\tü");
        assert_eq!(escape("_x0041_ _x004_ _x00G1_"), "_x005F_x0041_ _x004_ _x00G1_");
    }

    #[test]
    fn a_table_that_excel_cannot_hold_is_refused() {
        let write = |row: Vec<String>| Table::plain([row]).to_workbook(0, |_, _| None);
        assert!(write(vec!["a".repeat(32_767)]).is_ok());
        assert!(write(vec!["a".repeat(32_768)]).is_err());
        assert!(write(vec!["a".into(); 16_384]).is_ok());
        assert!(write(vec!["a".into(); 16_385]).is_err());
    }
}
