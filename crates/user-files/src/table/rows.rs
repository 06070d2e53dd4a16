//! Rows of cells, and how they were stored.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use csv::StringRecord;

use super::spelling::clean;
use crate::diagnostic::Fault;
use crate::text::Encoding;

/// A header is looked for among this many rows.
pub(super) const HEAD_ROWS: usize = 100;
/// Room for a million rows with an empty one after each, and for titles.
pub(super) const MAX_ROWS: usize = 2_001_000;
pub(super) const MAX_CELLS: usize = 50_000_000;

/// Every row of a file, empty ones and titles too, so that an index is a spreadsheet's row number
/// less 1 and the file can be written back as it was.
#[derive(Clone, Debug)]
pub struct Table {
    /// The rows, starting with the first of the file.
    pub rows: Vec<Row>,
    /// How it is written as text.
    pub dialect: Dialect,
    /// The sheet that it was read from, if the file was a workbook.
    pub sheet: Option<Sheet>,
    /// For the row and column of each cell that was [copied down](Self::copy_down), the row that it is from.
    pub copies: BTreeMap<(usize, usize), usize>,
}

/// A sheet of a workbook.
#[derive(Clone, Debug, Default)]
pub struct Sheet {
    /// The name on its tab.
    pub name: String,
    /// The workbook's number formats, by style.
    pub(super) formats: Vec<String>,
    /// The rows that are hidden or filtered out, from the top.
    pub hidden_rows: Vec<usize>,
    /// The row and the column of each cell whose text is struck out.
    pub struck_cells: Vec<(usize, usize)>,
    /// The ranges that are formatted as tables.
    pub tables: Vec<Area>,
    /// The ranges that drop-down lists offer.
    pub choices: Vec<Area>,
    /// The ranges that have a name, or that several formulas refer to with `$`.
    pub constants: Vec<Area>,
    /// The cells that hold formulas.
    pub(super) formulas: Vec<FormulaCell>,
    pub(super) merges: Vec<Area>,
    /// The bytes of the file, if it is an .xlsx or .xlsm workbook, which can be patched.
    pub(super) original: Option<Arc<Vec<u8>>>,
}

impl Sheet {
    pub(super) fn new(name: &str, formats: &[&str]) -> Self {
        let formats = formats.iter().copied().map(String::from).collect();
        Self { name: name.into(), formats, ..Self::default() }
    }
}

/// A cell with a formula.
#[derive(Clone, Copy, Debug)]
pub struct FormulaCell {
    /// Its row, from 0.
    pub row: usize,
    /// Its column, from 0.
    pub column: usize,
    /// Whether it depends on where its row stands among the others, as `=A4+1` does.
    pub reads_other_rows: bool,
}

/// A rectangle of cells.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Area {
    /// Its rows, from 0.
    pub rows: Range<usize>,
    /// Its columns, from 0.
    pub columns: Range<usize>,
}

impl Area {
    pub(super) fn cell(row: usize, column: usize) -> Self {
        Self { rows: row..row + 1, columns: column..column + 1 }
    }

    /// Its name in a spreadsheet, such as B7 or B7:D9.
    pub(super) fn address(&self) -> String {
        let first = address(self.rows.start, self.columns.start);
        let last = address(self.rows.end - 1, self.columns.end - 1);
        if first == last { first } else { format!("{first}:{last}") }
    }

    pub(super) fn overlaps_rows(&self, rows: &Range<usize>) -> bool {
        self.rows.start < rows.end && rows.start < self.rows.end
    }
}

/// The name of a column: A to Z, then AA, AB and so on.
pub(super) fn column_letters(column: usize) -> String {
    let mut letters = if column < 26 { String::new() } else { column_letters(column / 26 - 1) };
    letters.push(char::from(b'A' + (column % 26) as u8));
    letters
}

/// A cell's name in a spreadsheet, such as B7.
pub(super) fn address(row: usize, column: usize) -> String {
    column_letters(column) + &(row + 1).to_string()
}

/// One row of a table.
#[derive(Clone, Debug, Default)]
pub struct Row {
    /// Each cell as text.
    pub cells: StringRecord,
    /// The typed value of each cell. Cells past the end of this list are text.
    pub values: Vec<Value>,
}

/// What a cell holds.
#[derive(Clone, Copy, Debug, Default)]
pub enum Value {
    /// Its text and nothing more.
    #[default]
    Text,
    /// Text that a CSV file has as `="00417"`, so that a spreadsheet does not make a number of it.
    Quoted,
    /// A number, and its style.
    Number(f64, u32),
    /// A date or a time, in days as Excel counts them, and its style.
    Moment(f64, u32),
    /// True or false.
    Bool(bool),
    /// An error value, such as `#N/A`.
    Failed,
    /// A formula whose result was not saved.
    Unknown,
}

impl Value {
    /// The number that it is, if it is one or a date.
    pub fn number(self) -> Option<f64> {
        match self {
            Self::Number(number, _) | Self::Moment(number, _) => Some(number),
            _ => None,
        }
    }
}

impl Row {
    /// The cell's text; empty past the end of the row.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or("")
    }

    /// The cell's typed value.
    pub fn value(&self, column: usize) -> Value {
        self.values.get(column).copied().unwrap_or_default()
    }

    /// The cells that are not empty, [`clean`]ed, each with its column.
    pub fn filled_cells(&self) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
        self.cells.iter().map(clean).enumerate().filter(|(_, text)| !text.is_empty())
    }

    /// Whether no cell holds anything.
    pub fn is_blank(&self) -> bool {
        self.filled_cells().next().is_none()
    }

    /// Replaces one cell.
    pub fn set(&mut self, column: usize, text: &str, value: Value) {
        let width = self.cells.len().max(column + 1);
        self.cells = (0..width).map(|at| if at == column { text } else { self.cell(at) }).collect();
        self.values.resize(self.values.len().max(column + 1), Value::Text);
        self.values[column] = value;
    }
}

impl Table {
    pub(super) fn new(rows: Vec<Row>, dialect: Dialect, sheet: Option<Sheet>) -> Self {
        Self { rows, dialect, sheet, copies: BTreeMap::new() }
    }

    /// The same fault, on this table's sheet if it has one.
    pub fn locate(&self, fault: Fault) -> Fault {
        fault.in_sheet(self.sheet.as_ref().map(|sheet| sheet.name.clone()))
    }

    /// A new table of text.
    pub fn plain<T: AsRef<str>>(rows: impl IntoIterator<Item = Vec<T>>) -> Self {
        let rows = rows.into_iter().map(|cells| Row { cells: cells.into(), values: Vec::new() });
        Self::new(rows.collect(), Dialect::PLAIN, None)
    }

    /// A cell's text; empty past the end of its row.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.rows.get(row).map_or("", |row| row.cell(column))
    }

    /// A cell's typed value. A formula without one can lie below the last row.
    pub fn value(&self, row: usize, column: usize) -> Value {
        self.rows.get(row).map_or(Value::Text, |row| row.value(column))
    }

    /// Whether a cell is a formula whose result was not saved.
    pub fn is_uncomputed(&self, row: usize, column: usize) -> bool {
        matches!(self.value(row, column), Value::Unknown)
    }

    /// Gives the cells in these sorted `columns` of a row the content of those in row `from`, as ditto
    /// marks ask for. A rearranged table has that content too.
    pub fn copy_down(&mut self, from: usize, row: usize, columns: &[usize]) {
        let source =
            |column| &self.rows[if columns.binary_search(&column).is_ok() { from } else { row }];
        let typed = self.rows[from].values.len().max(self.rows[row].values.len());
        self.rows[row] = Row {
            cells: (0..self.rows[row].cells.len())
                .map(|column| source(column).cell(column))
                .collect(),
            values: (0..typed).map(|column| source(column).value(column)).collect(),
        };
        for &column in columns {
            let first = self.copies.get(&(from, column)).copied().unwrap_or(from);
            self.copies.insert((row, column), first);
        }
    }

    /// The cells that hold formulas.
    pub fn formulas(&self) -> &[FormulaCell] {
        self.sheet.as_ref().map_or(&[], |sheet| &sheet.formulas)
    }
}

/// How a table is stored as text.
#[derive(Clone, Debug)]
pub struct Dialect {
    /// What stands between two cells.
    pub separator: u8,
    /// In text whose columns are aligned with spaces, the character at which each starts. Otherwise empty.
    pub column_starts: Vec<usize>,
    /// Whether the first row is Excel's `sep=` line.
    pub(super) declares_separator: bool,
    pub(super) line_end: &'static str,
    pub(super) encoding: Encoding,
}

impl Dialect {
    pub(super) const PLAIN: Self = Self {
        separator: b',',
        column_starts: Vec::new(),
        declares_separator: false,
        line_end: "\n",
        encoding: Encoding::UTF_8,
    };
}
