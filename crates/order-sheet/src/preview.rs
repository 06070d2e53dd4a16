//! The first rows of a sheet and what its columns are taken for, even if the sheet cannot be read.

use std::collections::BTreeMap;

use user_files::internal::excerpt;
use user_files::internal::table::{Header, Row, Search, Source};

use crate::read::{Request, read};
use crate::role::{ReadOptions, Role};

/// The rows below the header that a preview shows.
const ROWS: usize = 6;
const MAX_COLUMNS: usize = 200;

/// The start of a sheet, for a user to check how it is read.
#[derive(Debug, Default)]
pub struct Preview {
    /// The sheets of a workbook.
    pub sheets: Vec<String>,
    /// The one that is read.
    pub sheet: Option<String>,
    /// Each column's header, its role, and whether it stays in place.
    pub columns: Vec<(String, Option<Role>, bool)>,
    /// The cells of some rows, by the row's number from 1.
    pub rows: BTreeMap<usize, Vec<String>>,
}

impl Preview {
    /// The first rows of a file's orders, and the row numbered `also`. What cannot be read is left empty.
    pub fn new(bytes: Vec<u8>, options: &ReadOptions, also: Option<usize>) -> Self {
        let mut preview = Self::default();
        // Filling stops at the first error, which the caller gets from reading the day.
        preview.fill(bytes, &Request::day(options), also);
        preview
    }

    fn fill(&mut self, bytes: Vec<u8>, request: &Request, also: Option<usize>) -> Option<()> {
        let notes = &mut Vec::new();
        let source = Source::new(bytes, notes).ok()?;
        self.sheets = source.sheets().ok()?;
        match request.search(&source, notes).ok()? {
            Search::Missing(heads) => {
                let table = request.largest_table(&heads)?;
                self.show(request, table.rows, &table.header, None);
            }
            Search::Found(table, header) => {
                self.sheet = table.sheet.as_ref().map(|sheet| sheet.name.clone());
                self.show(request, &table.rows, &header, also);
                let columns = read(table, header, request, notes).ok()?.columns;
                for (column, (_, role, stays)) in self.columns.iter_mut().enumerate() {
                    *role = columns.role(column);
                    *stays = !columns.travels(column);
                }
            }
        }
        Some(())
    }

    /// Takes the rows, and the roles that the headers alone suggest.
    fn show(&mut self, request: &Request, rows: &[Row], header: &Header, also: Option<usize>) {
        let headers = header.names.iter().take(MAX_COLUMNS);
        self.columns = headers.map(|name| (name.clone(), None, false)).collect();
        for (role, candidates) in request.candidates(header) {
            let count = request.options.named(role).map_or(1, |names| names.len());
            for candidate in candidates.iter().take(count) {
                if let Some((_, own, _)) = self.columns.get_mut(candidate.column) {
                    own.get_or_insert(role);
                }
            }
        }
        let body = header.row + 1..rows.len();
        let also = also.and_then(|number| number.checked_sub(1)).filter(|row| body.contains(row));
        for row in body.filter(|&row| !rows[row].is_blank()).take(ROWS).chain(also) {
            let cells =
                (0..self.columns.len()).map(|column| excerpt(rows[row].cell(column).trim()));
            self.rows.insert(row + 1, cells.collect());
        }
    }
}
