//! Reads and writes text whose cells are separated by commas, semicolons, tabs or bars.

use csv::ReaderBuilder;

use super::formula;
use super::rows::{Dialect, HEAD_ROWS, MAX_CELLS, MAX_ROWS, Row, Table};
use crate::diagnostic::Fault;
use crate::text::{Encoding, line_ends};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// A header is looked for within this many bytes.
const HEAD_BYTES: usize = 1 << 20;
/// Appended as a last row. If it does not come out as one, a quote was left open and swallowed it.
const END_MARK: &str = "\0";

impl Dialect {
    /// The dialects that `text` could be in: the one that it declares, or one for each separator.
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
        let dialect = |&separator| Self { separator, declares_separator, line_end, encoding };
        separators.iter().map(dialect).collect()
    }

    /// The first rows, numbered as [`read`](Self::read) numbers them.
    pub(super) fn head(self, text: &str) -> Vec<Row> {
        let text = &text[..text.floor_char_boundary(HEAD_BYTES)];
        self.rows(text).take(HEAD_ROWS).collect()
    }

    pub(super) fn read(self, text: &str) -> Result<Table, Fault> {
        let too_many = |what, limit| {
            Fault::new(format_args!("it has more than {limit} {what}, which is the limit"))
        };
        if line_ends(text) > MAX_ROWS {
            return Err(too_many("lines", MAX_ROWS));
        }
        if text.bytes().filter(|&byte| byte == self.separator).count() > MAX_CELLS {
            return Err(too_many("cells", MAX_CELLS));
        }
        let last_end = if text.ends_with(['\r', '\n']) { "" } else { "\n" };
        let mut rows: Vec<_> = self.rows(&[text, last_end, END_MARK].concat()).collect();
        if rows.pop().is_none_or(|last| last.cells != [END_MARK][..]) {
            return Err(Fault::in_row(rows.len(), "a quote opens here and is never closed"));
        }
        Ok(Table { rows, dialect: self, sheet: None })
    }

    /// The records, and an empty one for each blank line, which the `csv` crate passes over.
    fn rows(self, text: &str) -> impl Iterator<Item = Row> {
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
            let cells = if record.as_slice().contains('\'') {
                record.iter().map(formula::unescape).collect()
            } else {
                record
            };
            let row = Row { cells, values: Vec::new() };
            std::iter::repeat_with(Row::default).take(blank_lines).chain([row])
        })
    }
}

impl Table {
    /// The table as the bytes of a file in its dialect.
    pub fn to_delimited(&self) -> Vec<u8> {
        let Dialect { separator, declares_separator, line_end, encoding } = self.dialect;
        let separator = char::from(separator);
        let mut text =
            if declares_separator { format!("sep={separator}{line_end}") } else { String::new() };
        for row in &self.rows[usize::from(declares_separator)..] {
            for (column, cell) in row.cells.iter().map(formula::escape).enumerate() {
                text.extend((column > 0).then_some(separator));
                if cell.contains([separator, '"', '\r', '\n']) {
                    text.extend(["\"", &cell.replace('"', "\"\""), "\""]);
                } else {
                    text.push_str(&cell);
                }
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
