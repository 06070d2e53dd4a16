//! What every step of reading works on: a table, its header, and the roles of its columns. A header
//! proposes a role, and the column's values decide whether it gets it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use user_files::internal::table::{Belongs, Header, Table};
use user_files::internal::{Diagnostic, Fault, excerpt};

use super::request::{Candidate, Candidates, Request};
use crate::columns::{Columns, Confidence};
use crate::role::Role;

/// A column has a role in spite of cells that cannot be read if they are at most one in this many.
const CELLS_PER_MISTAKE: usize = 3;

/// Why a column does not get a role.
pub(super) enum Rejection {
    /// It seems to mean something else. This is an error only if the header is sure.
    OtherMeaning(Fault),
    /// It seems to have the role, and one of its cells is wrong. This is an error unless the header is
    /// doubtful.
    BadCell(Fault),
}

impl From<Fault> for Rejection {
    fn from(fault: Fault) -> Self {
        Self::BadCell(fault)
    }
}

/// Rejects a column because it seems to mean something else.
pub(super) fn reject<T>(reason: &str) -> Result<T, Rejection> {
    Err(Rejection::OtherMeaning(Fault::new(reason)))
}

pub(super) struct Layout {
    pub(super) table: Table,
    pub(super) header: Header,
    pub(super) candidates: Candidates,
    /// The roles that have been given so far.
    pub(super) columns: Columns,
    /// A warning for each column that was refused a role. It is shown if the column gets no other.
    pub(super) rejected: BTreeMap<usize, Diagnostic>,
    /// What the user should know of the reading so far.
    pub(super) notes: Vec<Diagnostic>,
}

impl Layout {
    pub(super) fn new(table: Table, header: Header, request: &Request) -> Self {
        let candidates = request.candidates(&header);
        let columns = Columns::new(&header);
        Self { table, header, candidates, columns, rejected: BTreeMap::new(), notes: Vec::new() }
    }

    /// Gives a role to its likeliest column that `read` accepts, and returns what was read.
    pub(super) fn assign<T>(
        &mut self,
        role: Role,
        read: impl Fn(&Self, Candidate) -> Result<T, Rejection>,
    ) -> Result<Option<T>, Fault> {
        use Confidence::{Sure, Usual};
        use Rejection::{BadCell, OtherMeaning};

        let mut candidates = self.candidates[&role].clone();
        candidates.retain(|one| one.confidence == Sure || self.columns.role(one.column).is_none());
        if let [first, second @ Candidate { confidence: Sure, .. }, ..] = candidates[..] {
            return Err(self.header.ambiguous(first.column, second.column, &role.to_string()));
        }
        for candidate @ Candidate { column, confidence, .. } in candidates {
            match (read(self, candidate), confidence) {
                (Ok(values), _) => {
                    self.columns.set(role, column, confidence);
                    return Ok(Some(values));
                }
                (Err(OtherMeaning(fault)), Sure) | (Err(BadCell(fault)), Sure | Usual) => {
                    return Err(fault);
                }
                (Err(OtherMeaning(fault) | BadCell(fault)), _) => {
                    let name = self.header.quoted(column);
                    let cause =
                        format!("{name} is not taken for the role {role}: {}", fault.in_words());
                    let hint = format!("if it has that role, add --column {role}={name}");
                    let warning = Diagnostic::warning(cause).with_hint(hint);
                    self.rejected.entry(column).or_insert(warning);
                }
            }
        }
        Ok(None)
    }

    /// Warns if a role was given on the evidence of the values alone.
    pub(super) fn warn_of_guess(&mut self, role: Role, meaning: &str) {
        let Some(&(column, Confidence::Doubtful)) = self.columns.roles.get(&role) else { return };
        let cause = format!("{} is taken for {meaning}", self.header.quoted(column));
        let hint = format!("if that is wrong, add --column {role}=");
        self.notes.push(Diagnostic::warning(cause).with_hint(hint));
    }

    /// Whether a column's header could stand for one of these roles.
    pub(super) fn could_be(&self, roles: &[Role], column: usize) -> bool {
        roles.iter().flat_map(|role| &self.candidates[role]).any(|one| one.column == column)
    }

    /// The cells of a row that are not empty and not in a side table, each with its column.
    pub(super) fn cells(&self, row: usize) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
        let cells = self.table.rows[row].filled_cells();
        cells.filter(|(column, _)| self.columns.belongs.get(*column) != Some(&Belongs::Sheet))
    }

    /// The cells of a column in these rows, trimmed and unchecked.
    pub(super) fn texts(&self, column: usize, rows: &[usize]) -> Vec<&str> {
        rows.iter().map(|&row| self.table.cell(row, column).trim()).collect()
    }

    /// The cells of a column in these rows; an error if one is a formula without a real result.
    pub(super) fn values(&self, column: usize, rows: &[usize]) -> Result<Vec<Cow<'_, str>>, Fault> {
        rows.iter().map(|&row| self.header.value(&self.table, row, column)).collect()
    }

    /// Whether a column has a formula without a saved result in one of these rows.
    pub(super) fn has_uncomputed(&self, column: usize, rows: &[usize]) -> bool {
        rows.iter().any(|&row| self.table.is_uncomputed(row, column))
    }

    /// Each cell as `parse` reads it. A few cells that it cannot read are mistakes, and many show that
    /// the column means something else. `complain` gives the fault of a row.
    pub(super) fn parse_all<T>(
        &self,
        column: usize,
        rows: &[usize],
        parse: impl Fn(&str) -> Option<T>,
        complain: &dyn Fn(usize) -> Fault,
    ) -> Result<Vec<T>, Rejection> {
        let cells = self.values(column, rows)?;
        let values = Vec::from_iter(cells.iter().map(|cell| parse(cell)));
        let Some(first_bad) = values.iter().position(Option::is_none) else {
            return Ok(values.into_iter().flatten().collect());
        };
        let bad = values.iter().filter(|value| value.is_none()).count();
        let are_few =
            CELLS_PER_MISTAKE * bad <= cells.iter().filter(|cell| !cell.is_empty()).count();
        let fault = complain(rows[first_bad]);
        Err(if are_few { Rejection::BadCell(fault) } else { Rejection::OtherMeaning(fault) })
    }

    /// What is wrong with a cell: `the due date is "soon", which is not a date or a time (order 731)`.
    pub(super) fn fault(&self, row: usize, column: usize, complaint: &str) -> Fault {
        let text = excerpt(self.table.cell(row, column).trim());
        self.header.fault(&self.table, row, column, &format!("is {text:?}, {complaint}"))
    }
}
