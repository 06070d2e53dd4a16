//! Rows of cells, and how they were stored.

mod delimited;
mod formula;

use csv::StringRecord;

pub(crate) use self::delimited::Dialect;

/// Every row of a file, empty ones and titles too, so that an index is a spreadsheet's row number
/// less 1 and the file can be written back as it was.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub(crate) rows: Vec<StringRecord>,
    pub(crate) dialect: Dialect,
}

impl Table {
    /// The cell's text; empty past the end of its row.
    pub(crate) fn cell(&self, row: usize, column: usize) -> &str {
        self.rows[row].get(column).unwrap_or("")
    }
}

/// Rows as a plain CSV file in which no text can run as a formula.
pub fn to_csv(rows: impl IntoIterator<Item = Vec<String>>) -> Vec<u8> {
    Table { rows: rows.into_iter().map(StringRecord::from).collect(), dialect: Dialect::PLAIN }
        .to_delimited()
}
