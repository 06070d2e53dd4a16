//! Rows of cells, and how they were stored.

mod delimited;
mod formula;
mod number;
mod source;
mod workbook;
mod workbook_writer;

use csv::StringRecord;
use paintshop_model::Instance;

pub(crate) use self::delimited::Dialect;
pub(crate) use self::number::{grouped_number, plain_number};
pub(crate) use self::source::{Search, Source};

/// A header is looked for among this many rows.
const HEAD_ROWS: usize = 100;
/// Twice the cars, for files with an empty row after each.
const MAX_ROWS: usize = 2 * Instance::MAX_CARS + 1000;
const MAX_CELLS: usize = 50_000_000;

/// Every row of a file, empty ones and titles too, so that an index is a spreadsheet's row number
/// less 1 and the file can be written back as it was.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub(crate) rows: Vec<Row>,
    pub(crate) dialect: Dialect,
    /// Where it came from a workbook.
    pub(crate) sheet: Option<Sheet>,
}

#[derive(Clone, Debug)]
pub(crate) struct Sheet {
    pub(crate) name: String,
    /// The workbook's number formats, by style.
    formats: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    /// Each cell as text.
    pub(crate) cells: StringRecord,
    /// In a workbook, what each cell holds besides.
    pub(crate) values: Vec<Value>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Value {
    #[default]
    Text,
    /// A number or a date, and its style.
    Number(f64, u32),
    Bool(bool),
}

impl Row {
    /// The cell's text; empty past the end of the row.
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or("")
    }

    pub(crate) fn value(&self, column: usize) -> Value {
        self.values.get(column).copied().unwrap_or_default()
    }

    /// This row, but with `other`'s cells in `columns`.
    pub(crate) fn with_cells_of(&self, other: &Self, columns: &[usize]) -> Self {
        let width = columns.iter().map(|column| column + 1).fold(self.cells.len(), usize::max);
        let source = |column| if columns.contains(&column) { other } else { self };
        let typed = if self.values.is_empty() && other.values.is_empty() { 0 } else { width };
        Self {
            cells: (0..width).map(|column| source(column).cell(column)).collect(),
            values: (0..typed).map(|column| source(column).value(column)).collect(),
        }
    }
}

impl From<StringRecord> for Row {
    fn from(cells: StringRecord) -> Self {
        Self { cells, values: Vec::new() }
    }
}

impl Table {
    /// The same fault, on this table's sheet if it has one.
    pub(crate) fn locate(&self, fault: user_files::Fault) -> user_files::Fault {
        match &self.sheet {
            Some(sheet) => fault.in_sheet(&sheet.name),
            None => fault,
        }
    }

    /// A new table of text.
    pub(crate) fn plain<T: AsRef<str>>(rows: impl IntoIterator<Item = Vec<T>>) -> Self {
        let rows = rows.into_iter().map(|cells| StringRecord::from(cells).into()).collect();
        Self { rows, dialect: Dialect::PLAIN, sheet: None }
    }

    pub(crate) fn cell(&self, row: usize, column: usize) -> &str {
        self.rows[row].cell(column)
    }
}

/// Rows as a plain CSV file in which no text can run as a formula.
pub fn to_csv(rows: impl IntoIterator<Item = Vec<String>>) -> Vec<u8> {
    Table::plain(rows).to_delimited()
}
