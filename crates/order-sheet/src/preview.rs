//! The first rows of a sheet and what its columns are taken for, even if the sheet cannot be read.

use std::collections::BTreeMap;

use user_files::internal::excerpt;
use user_files::internal::table::{Header, Row, Scope, Search, Source};

use crate::read::{Request, read};
use crate::role::{ReadOptions, Role};

/// The rows below the header that a preview shows.
const ROWS: usize = 6;
/// The columns that it shows.
pub const MAX_PREVIEW_COLUMNS: usize = 200;
/// A header can be chosen among this many rows, each of which is shown by its first cells.
const HEADER_CHOICES: usize = 100;
const CELLS_OF_CHOICE: usize = 5;

/// The start of a sheet, for a user to check how it is read.
#[derive(Debug, Default)]
pub struct Preview {
    /// The sheets of a workbook.
    pub sheets: Vec<String>,
    /// The one that is read.
    pub sheet: Option<String>,
    /// The number of the header's row, from 1.
    pub header_row: Option<usize>,
    /// The first cells of each row that could be chosen as the header, by the row's number.
    pub header_choices: BTreeMap<usize, Vec<String>>,
    /// The headers that the options name and the table lacks.
    pub missing_columns: Vec<String>,
    /// Each column's header, its role, and whether it stays in place.
    pub columns: Vec<(String, Option<Role>, bool)>,
    /// The cells of some rows, by the row's number from 1.
    pub rows: BTreeMap<usize, Vec<String>>,
}

impl Preview {
    /// The first rows of a file's orders, and the rows with the numbers `also`. What cannot be read is left empty.
    pub fn new(bytes: Vec<u8>, options: &ReadOptions, also: &[usize]) -> Self {
        let mut preview = Self::default();
        // Filling stops at the first error, which the caller gets from reading the day.
        preview.fill(bytes, &Request::day(options), also);
        preview
    }

    fn fill(&mut self, bytes: Vec<u8>, request: &Request, also: &[usize]) -> Option<()> {
        let notes = &mut Vec::new();
        let source = Source::new(bytes, notes).ok()?;
        self.sheets = source.sheets().ok()?;
        let Ok(Search::Found(table, header)) = request.search(&source, notes) else {
            return self.show_largest_table(&source, request);
        };
        self.sheet = table.sheet.as_ref().map(|sheet| sheet.name.clone());
        self.show(request, &table.rows, &header, also);
        let columns = read(table, header, request, notes).ok()?.columns;
        for (column, (_, role, stays)) in self.columns.iter_mut().enumerate() {
            *role = columns.role(column);
            *stays = !columns.travels(column);
        }
        Some(())
    }

    /// Where no list of orders is found, or several are, the largest table is the likeliest to be it.
    fn show_largest_table(&mut self, source: &Source, request: &Request) -> Option<()> {
        let sheet = request.options.sheet.as_deref();
        let scope =
            Scope { sheet, header_row: request.options.header_row.unwrap_or(0), sheet_flag: None };
        let nothing = |_: &[Row]| None::<((), u32)>;
        let Search::Missing(heads) = source.find_best(scope, nothing, &mut Vec::new()).ok()? else {
            return None;
        };
        let table = request.largest_table(&heads)?;
        // A workbook has one head for each sheet that was searched.
        let index = heads.iter().position(|head| std::ptr::eq(&head[..], table.rows))?;
        self.sheet = sheet.map(String::from).or_else(|| self.sheets.get(index).cloned());
        self.show(request, table.rows, &table.header, &[]);
        Some(())
    }

    /// Takes the rows, and the roles that the headers alone suggest.
    fn show(&mut self, request: &Request, rows: &[Row], header: &Header, also: &[usize]) {
        let headers = header.names.iter().take(MAX_PREVIEW_COLUMNS);
        self.columns = headers.map(|name| (name.clone(), None, false)).collect();
        for (role, candidates) in request.candidates(header) {
            let count = request.options.named(role).map_or(1, |names| names.len());
            for candidate in candidates.iter().take(count) {
                if let Some((_, own, _)) = self.columns.get_mut(candidate.column) {
                    own.get_or_insert(role);
                }
            }
        }
        self.header_row = Some(header.row + 1);
        for (number, row) in (1..).zip(rows).take(HEADER_CHOICES).filter(|(_, row)| !row.is_blank())
        {
            let cells = row.filled_cells().take(CELLS_OF_CHOICE).map(|(_, text)| excerpt(&text));
            self.header_choices.insert(number, cells.collect());
        }
        let ReadOptions { model_columns, columns, place_columns, .. } = request.options;
        let named = model_columns.iter().chain(columns.values()).chain(place_columns);
        let is_missing = |name: &&String| !name.trim().is_empty() && !header.has(&[name]);
        self.missing_columns = named.filter(is_missing).cloned().collect();
        let body = header.row + 1..rows.len();
        let also =
            also.iter().filter_map(|number| number.checked_sub(1)).filter(|row| body.contains(row));
        for row in body.clone().filter(|&row| !rows[row].is_blank()).take(ROWS).chain(also) {
            let cells =
                (0..self.columns.len()).map(|column| excerpt(rows[row].cell(column).trim()));
            self.rows.insert(row + 1, cells.collect());
        }
    }
}
