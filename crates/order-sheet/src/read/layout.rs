//! What every step of reading works on: a table, its header, and the roles of its columns. A header
//! proposes a role, and the column's values decide whether it gets it.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use strum::IntoEnumIterator;
use user_files::internal::table::{Belongs, Header, Table, fold, is_null};
use user_files::internal::{Diagnostic, Fault, excerpt};

use super::request::{Candidate, Candidates, Request};
use crate::columns::{Columns, Confidence};
use crate::role::Role;

/// This many cells that cannot be read are mistakes, however few others are filled.
const FEW_CELLS: usize = 2;

/// Why a column does not get a role.
pub(super) enum Rejection {
    /// It seems to mean something else. This is an error only if the header is sure.
    OtherMeaning(Fault),
    /// It seems to have the role, and some of its cells are wrong. This is always an error, since
    /// the role must not lapse because of a few cells.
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
    /// The roles for which the user has named a column, or has said that there is none.
    pub(super) named_roles: Vec<Role>,
    /// The roles that have been given so far.
    pub(super) columns: Columns,
    /// A warning for each column that was refused a role, or may have been meant for one. It is shown if the
    /// column gets no other.
    pub(super) rejected: BTreeMap<usize, Diagnostic>,
    /// What the user should know of the reading so far.
    pub(super) notes: Vec<Diagnostic>,
    /// The errors so far. Reading goes on after them, so that one message can list them all.
    pub(super) mistakes: Vec<Fault>,
    /// Whether the table is a plan. What is doubtful in a plan was already weighed in its day.
    pub(super) is_plan: bool,
    /// Whether the bodies go through a buffer, so that a place no longer keeps its body.
    pub(super) has_buffer: bool,
}

impl Layout {
    pub(super) fn new(table: Table, header: Header, request: &Request) -> Self {
        let candidates = request.candidates(&header);
        let columns = Columns::new(&header);
        Self {
            table,
            header,
            candidates,
            named_roles: Role::iter()
                .filter(|&role| request.options.named(role).is_some())
                .collect(),
            columns,
            rejected: BTreeMap::new(),
            notes: Vec::new(),
            mistakes: Vec::new(),
            is_plan: request.is_plan,
            has_buffer: request.options.buffer,
        }
    }

    /// Gives a role to its likeliest column that `read` accepts, and returns what was read.
    pub(super) fn assign<T>(
        &mut self,
        role: Role,
        read: impl Fn(&Self, Candidate) -> Result<T, Rejection>,
    ) -> Result<Option<T>, Fault> {
        let candidates = self.free_candidates(role);
        let mut sure = candidates.iter().filter(|one| one.confidence == Confidence::Sure);
        if let Some((first, second)) = sure.next().zip(sure.next()) {
            return Err(self.header.ambiguous(first.column, second.column, &role.to_string()));
        }
        for candidate in candidates {
            let result = read(self, candidate);
            if let Some(values) = self.decide(role, candidate, result)? {
                return Ok(Some(values));
            }
        }
        Ok(None)
    }

    /// Gives a role to every column that `read` accepts, and returns what was read of each. Errors are
    /// added to the `mistakes`.
    pub(super) fn assign_all<T>(
        &mut self,
        role: Role,
        read: impl Fn(&Self, Candidate) -> Result<T, Rejection>,
    ) -> Vec<T> {
        let mut all = Vec::new();
        for candidate in self.free_candidates(role) {
            let result = self.decide(role, candidate, read(self, candidate));
            all.extend(self.record_error(result));
        }
        all
    }

    /// What a step has read; nothing if it failed, and then its error is added to the `mistakes`.
    pub(super) fn record_error<T>(&mut self, result: Result<Option<T>, Fault>) -> Option<T> {
        result.map_err(|fault| self.mistakes.push(fault)).ok()?
    }

    /// The columns that could have a role, and have no other yet.
    pub(super) fn free_candidates(&self, role: Role) -> Vec<Candidate> {
        let mut candidates = self.candidates[&role].clone();
        candidates.retain(|one| {
            one.confidence == Confidence::Sure || self.columns.role(one.column).is_none()
        });
        candidates
    }

    /// Gives a column the role, warns that it does not get it, or fails.
    fn decide<T>(
        &mut self,
        role: Role,
        Candidate { column, confidence, .. }: Candidate,
        result: Result<T, Rejection>,
    ) -> Result<Option<T>, Fault> {
        let name = self.header.quoted(column);
        match result {
            Ok(values) => {
                self.columns.set(role, column, confidence);
                Ok(Some(values))
            }
            Err(Rejection::OtherMeaning(fault)) if confidence != Confidence::Sure => {
                let reason = Fault { others: Vec::new(), hint: None, ..fault }.in_words();
                let warning = Diagnostic::warning(format!(
                    "{name} is not taken for the role {role}: {reason}"
                ));
                let hint = format!(
                    "if it has that role, add --column {role}={name}, and if not, --column {role}="
                );
                self.rejected.entry(column).or_insert(warning.with_hint(hint));
                Ok(None)
            }
            Err(Rejection::BadCell(fault))
                if confidence != Confidence::Sure && fault.hint.is_none() =>
            {
                Err(fault
                    .with_hint(format!("if {name} means something else, add --column {role}=")))
            }
            Err(Rejection::OtherMeaning(fault) | Rejection::BadCell(fault)) => Err(fault),
        }
    }

    /// Says how the columns of a role are combined, if there are several.
    pub(super) fn note_combined(&mut self, role: Role, how: &str) {
        let names =
            Vec::from_iter(self.columns.all_of(role).iter().map(|&at| self.header.quoted(at)));
        if names.len() > 1 {
            self.notes.push(Diagnostic::note(format!(
                "{} are read together: {how}",
                names.join(" and ")
            )));
        }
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
        rows.iter()
            .map(|&row| self.table.cell(row, column).trim())
            .map(|text| if is_null(text) { "" } else { text })
            .collect()
    }

    /// Whether rows with the same value in column `given` always have the same value in `other`. Rows in
    /// which either is empty say nothing.
    pub(super) fn determines(&self, given: usize, other: usize, rows: &[usize]) -> bool {
        let mut value_of = HashMap::new();
        let pairs =
            rows.iter().map(|&row| [given, other].map(|column| fold(self.table.cell(row, column))));
        pairs
            .filter(|pair| !pair.contains(&String::new()))
            .all(|[given, other]| *value_of.entry(given).or_insert_with(|| other.clone()) == other)
    }

    /// The cells of a column in these rows; an error if any is a formula without a real result.
    pub(super) fn values(&self, column: usize, rows: &[usize]) -> Result<Vec<Cow<'_, str>>, Fault> {
        let mut faults = Vec::new();
        let value = |&row: &usize| {
            self.header.value(&self.table, row, column).map_err(|fault| faults.push(fault)).ok()
        };
        let values = rows.iter().filter_map(value).collect();
        Fault::fail_on_any(faults).map(|()| values)
    }

    /// The [`values`](Self::values) of a candidate. One with a doubtful header is passed over if most of
    /// them are not known.
    pub(super) fn values_of(
        &self,
        one: Candidate,
        rows: &[usize],
    ) -> Result<Vec<Cow<'_, str>>, Rejection> {
        self.values(one.column, rows).map_err(|fault| {
            let bad_cells = 1 + fault.others.len();
            let is_unknown = one.confidence == Confidence::Doubtful && 2 * bad_cells > rows.len();
            if is_unknown { Rejection::OtherMeaning(fault) } else { Rejection::BadCell(fault) }
        })
    }

    /// Whether a column has a formula without a saved result in one of these rows.
    pub(super) fn has_uncomputed(&self, column: usize, rows: &[usize]) -> bool {
        rows.iter().any(|&row| self.table.is_uncomputed(row, column))
    }

    /// Each of the `cells` of a candidate as `parse` reads it. Those that it cannot read are mistakes,
    /// unless they are many and outnumber the others: then the column means something else. `complain` gives
    /// the fault of a row.
    pub(super) fn parse_all<T>(
        one: Candidate,
        cells: &[Cow<str>],
        rows: &[usize],
        parse: impl Fn(&str) -> Option<T>,
        complain: &dyn Fn(usize) -> Fault,
    ) -> Result<Vec<T>, Rejection> {
        let values = Vec::from_iter(cells.iter().map(|cell| parse(cell)));
        let bad = Vec::from_iter((0..rows.len()).filter(|&at| values[at].is_none()));
        let good = cells.iter().filter(|cell| !cell.is_empty()).count().saturating_sub(bad.len());
        let are_few =
            bad.len() <= good || bad.len() <= FEW_CELLS && one.confidence != Confidence::Doubtful;
        if !are_few && one.confidence != Confidence::Sure {
            return Err(Rejection::OtherMeaning(complain(rows[bad[0]])));
        }
        Fault::fail_on_any(bad.iter().map(|&at| complain(rows[at])))?;
        Ok(values.into_iter().flatten().collect())
    }

    /// What is wrong with a cell: `the due date is "soon", which is not a date or a time (order 731)`.
    pub(super) fn fault(&self, row: usize, column: usize, complaint: &str) -> Fault {
        let text = excerpt(self.table.cell(row, column).trim());
        self.header.fault(&self.table, row, column, &format!("is {text:?}, {complaint}"))
    }
}
