//! Reads and writes text whose cells are separated by commas, semicolons, tabs or bars, or are
//! aligned with spaces.

use csv::{ReaderBuilder, StringRecord};

use super::rows::{Dialect, HEAD_ROWS, MAX_CELLS, MAX_ROWS, Row, Table, Value};
use super::{fixed_width, formula};
use crate::diagnostic::Fault;
use crate::text::{Encoding, line_ends, lines};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// A header is looked for within this many bytes.
const HEAD_BYTES: usize = 1 << 20;
/// Appended as a last row. If it does not come out as one, a quote was left open and swallowed it.
const END_MARK: &str = "\0";

impl Dialect {
    /// The dialects that `text` could be in: the one that it declares, or one for each separator and
    /// for each way to see columns in it.
    pub(super) fn candidates(text: &str, encoding: Encoding) -> Vec<Self> {
        let (first_line, rest) = text.split_at(text.find(['\r', '\n']).unwrap_or(text.len()));
        let line_end = ["\r\n", "\r"].into_iter().find(|end| rest.starts_with(end)).unwrap_or("\n");
        let declared = match first_line.trim_start_matches('"').as_bytes().first_chunk::<5>() {
            Some([key @ .., separator @ ..=0x7f]) if key.eq_ignore_ascii_case(b"sep=") => {
                Some(*separator)
            }
            _ => None,
        };
        let declares_separator = declared.is_some();
        let separators = if declares_separator { declared.as_slice() } else { &SEPARATORS };
        let dialect = |separator, column_starts| Self {
            separator,
            column_starts,
            declares_separator,
            line_end,
            encoding,
        };
        let mut dialects = Vec::from_iter(separators.iter().map(|&own| dialect(own, Vec::new())));
        if !declares_separator {
            let layouts = fixed_width::layouts(&text[..text.floor_char_boundary(HEAD_BYTES)]);
            dialects.extend(layouts.into_iter().map(|starts| dialect(b',', starts)));
        }
        dialects
    }

    /// The first rows, numbered as [`read`](Self::read) numbers them.
    pub(super) fn head(&self, text: &str, rows: usize) -> Vec<Row> {
        let text =
            &text[..text.floor_char_boundary(HEAD_BYTES.saturating_mul(rows.div_ceil(HEAD_ROWS)))];
        if self.column_starts.is_empty() {
            self.rows(text).take(rows).collect()
        } else {
            self.aligned_rows(text).take(rows).collect()
        }
    }

    pub(super) fn read(self, text: &str) -> Result<Table, Fault> {
        let too_many = |what, limit| {
            Fault::new(format_args!("it has more than {limit} {what}, which is the limit"))
        };
        if line_ends(text) > MAX_ROWS {
            return Err(too_many("lines", MAX_ROWS));
        }
        let cells = match self.column_starts.len() {
            0 => text.bytes().filter(|&byte| byte == self.separator).count(),
            columns => columns * line_ends(text),
        };
        if cells > MAX_CELLS {
            return Err(too_many("cells", MAX_CELLS));
        }
        if !self.column_starts.is_empty() {
            return Ok(Table::new(self.aligned_rows(text).collect(), self, None));
        }
        let last_end = if text.ends_with(['\r', '\n']) { "" } else { "\n" };
        let mut rows: Vec<_> = self.rows(&[text, last_end, END_MARK].concat()).collect();
        if rows.pop().is_none_or(|last| last.cells != [END_MARK][..]) {
            return Err(Fault::in_row(rows.len(), "a quote opens here and is never closed"));
        }
        Ok(Table::new(rows, self, None))
    }

    fn aligned_rows(&self, text: &str) -> impl Iterator<Item = Row> {
        lines(text).map(|(_, line)| unescaped(fixed_width::cells(line, &self.column_starts).into()))
    }

    /// The records, and an empty one for each blank line, which the `csv` crate passes over.
    fn rows(&self, text: &str) -> impl Iterator<Item = Row> {
        let mut options = ReaderBuilder::new();
        options.delimiter(self.separator).has_headers(false).flexible(true);
        let is_line_end = |c| matches!(c, '\r' | '\n');
        // Reading valid UTF-8 from memory, with rows of any length, cannot fail.
        options.from_reader(text.as_bytes()).into_records().flatten().flat_map(move |record| {
            let (before, after) =
                text.split_at(record.position().map_or(0, |at| at.byte() as usize));
            // The line ends around the start of a record tell how many blank lines were skipped.
            let gap_start = before.trim_end_matches(is_line_end).len();
            let gap = &text[gap_start..text.len() - after.trim_start_matches(is_line_end).len()];
            let blank_lines = line_ends(gap).saturating_sub(usize::from(gap_start > 0));
            std::iter::repeat_with(Row::default).take(blank_lines).chain([unescaped(record)])
        })
    }
}

/// The row of a record, without the marks that keep a spreadsheet from taking text for something else.
fn unescaped(record: StringRecord) -> Row {
    if !record.as_slice().contains(['\'', '=']) {
        return Row { cells: record, values: Vec::new() };
    }
    let mut row = Row::default();
    for (column, cell) in record.iter().enumerate() {
        let quoted = formula::quoted_text(cell);
        row.cells.push_field(quoted.unwrap_or_else(|| formula::unescape(cell)));
        if quoted.is_some() {
            row.values.resize(column, Value::Text);
            row.values.push(Value::Quoted);
        }
    }
    row
}

impl Table {
    /// The table as the bytes of a file in its dialect.
    pub fn to_delimited(&self) -> Vec<u8> {
        let Dialect { separator, declares_separator, line_end, encoding, ref column_starts } =
            self.dialect;
        let separator = char::from(separator);
        let mut text =
            if declares_separator { format!("sep={separator}{line_end}") } else { String::new() };
        for row in &self.rows[usize::from(declares_separator)..] {
            let cells =
                row.cells.iter().enumerate().map(|(column, cell)| match row.value(column) {
                    Value::Quoted => format!("=\"{cell}\"").into(),
                    _ => formula::escape(cell),
                });
            if column_starts.is_empty() {
                for (column, cell) in cells.enumerate() {
                    text.extend((column > 0).then_some(separator));
                    // Exports write ="00417" without further quotes, and so does the plan.
                    let needs_quotes =
                        cell.contains('"') && !matches!(row.value(column), Value::Quoted);
                    if needs_quotes || cell.contains([separator, '\r', '\n']) {
                        text.extend(["\"", &cell.replace('"', "\"\""), "\""]);
                    } else {
                        text.push_str(&cell);
                    }
                }
            } else {
                text += &fixed_width::line(cells, column_starts);
            }
            text.push_str(line_end);
        }
        // Without a byte-order mark, Excel would misread the accents of a list that came from it.
        if self.sheet.is_some() && !text.is_ascii() {
            text.insert(0, '\u{feff}');
        }
        encoding.encode(&text)
    }
}

/// Rows as a plain CSV file in which no text can run as a formula.
pub fn to_csv(rows: impl IntoIterator<Item = Vec<String>>) -> Vec<u8> {
    Table::plain(rows).to_delimited()
}
