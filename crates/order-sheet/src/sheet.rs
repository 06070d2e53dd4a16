//! A sheet that has been read: its places in line order, and the order that stands in each.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use user_files::internal::table::{Belongs, Header, Spellings, Table, clean};
use user_files::internal::{Diagnostic, Fault, excerpt};

use crate::columns::{Columns, Confidence};
use crate::renault::has_option;
use crate::role::Role;

/// The most cars that a sheet's quantities may add up to.
pub const MAX_CARS: usize = 1_000_000;

/// One day of one line, as indices into the sheet's names. Orders trade only within a part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Part {
    /// An index into [`OrderSheet::lines`].
    pub line: usize,
    /// An index into [`OrderSheet::days`].
    pub day: usize,
}

/// One place on the line, and the order that stands there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    /// Its row of the table, from 0. Several places share a row that has a quantity.
    pub row: usize,
    /// Its line and day.
    pub part: Part,
    /// Whether the order must keep this place.
    pub is_locked: bool,
}

/// A table of orders. An order goes by the index of the place that it stands in.
#[derive(Clone, Debug)]
pub struct OrderSheet {
    /// Every row of the file.
    pub table: Table,
    /// The row that names the columns.
    pub header: Header,
    /// What the columns mean.
    pub columns: Columns,
    /// In line order, one line after another.
    pub places: Vec<Place>,
    /// The name of each line; one empty name if the sheet has no lines.
    pub lines: Vec<String>,
    /// The name of each day; one empty name if the sheet has no days.
    pub days: Vec<String>,
    /// The places that an order may take, for each order whose columns limit them.
    pub windows: BTreeMap<usize, Range<usize>>,
    /// The lane of a buffer, from 0, for each place whose car already stands in one.
    pub lanes: BTreeMap<usize, usize>,
    /// Whether the model's columns are Renault's options.
    pub is_renault: bool,
    /// In a Renault file, the color of the last car of the day before.
    pub previous_color: Option<String>,
}

impl OrderSheet {
    /// One line and one day, with a place for each of `rows`.
    pub(crate) fn new(table: Table, header: Header, columns: Columns, rows: &[usize]) -> Self {
        Self {
            table,
            header,
            columns,
            places: rows.iter().map(|&row| Place { row, ..Place::default() }).collect(),
            lines: vec![String::new()],
            days: vec![String::new()],
            windows: BTreeMap::new(),
            lanes: BTreeMap::new(),
            is_renault: false,
            previous_color: None,
        }
    }

    /// A new sheet. Its first row is the header, and its first columns are the position, the model and
    /// the color.
    pub fn of_rows(rows: Vec<Vec<String>>) -> Self {
        let table = Table::plain(rows);
        let header = Header::of(&table.rows[0], 0);
        let mut columns = Columns { model: vec![1], ..Columns::new(&header) };
        columns.set(Role::Position, 0, Confidence::Sure);
        columns.set(Role::Color, 2, Confidence::Sure);
        let rows = Vec::from_iter(1..table.rows.len());
        Self::new(table, header, columns, &rows)
    }

    /// The cell of a place's row in the column of a role.
    pub fn cell(&self, place: usize, role: Role) -> Option<Cow<'_, str>> {
        Some(clean(self.table.cell(self.places[place].row, self.columns.of(role)?)))
    }

    /// The one column with this header, apart from any beside the list. The error says why there is none.
    pub fn column_named(&self, name: &str) -> Result<usize, String> {
        let mut columns = self.header.matching(&[name]);
        columns.retain(|&column| self.columns.belongs.get(column) != Some(&Belongs::Sheet));
        match columns[..] {
            [only] => Ok(only),
            [] => Err(self.header.lacks(name).cause),
            [..] => Err(format!("the list has several columns {:?}", excerpt(name))),
        }
    }

    /// The cells that travel with the order in a place and are not empty, each with its column.
    pub fn order(&self, place: usize) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
        let cells = self.table.rows[self.places[place].row].filled_cells();
        cells.filter(|(column, _)| self.columns.travels(*column))
    }

    /// What a message calls the order in a place: "order K3092 (row 11, Seq 2050)", or "the order in row 11".
    pub fn name(&self, place: usize) -> String {
        let place_name = self.place_name(place);
        match self.cell(place, Role::Order).filter(|name| !name.is_empty()) {
            Some(name) => format!("order {} ({place_name})", excerpt(&name).escape_debug()),
            None => format!("the order in {place_name}"),
        }
    }

    /// A place as the sheet shows it: "row 11, Seq 2050", or "row 11".
    pub fn place_name(&self, place: usize) -> String {
        let row = self.places[place].row + 1;
        match self.columns.of(Role::Position).zip(self.cell(place, Role::Position)) {
            Some((column, number)) if !number.is_empty() => {
                let position = excerpt(&format!("{} {number}", self.header.names[column]));
                format!("row {row}, {}", position.escape_debug())
            }
            _ => format!("row {row}"),
        }
    }

    /// Whether the sheet has more than one line or day.
    pub fn has_parts(&self) -> bool {
        self.lines.len() > 1 || self.days.len() > 1
    }

    /// The line and the day of a part, as far as the sheet has several: "L1, 2027-03-16".
    pub fn part_name(&self, Part { line, day }: Part) -> String {
        match (self.lines.len(), self.days.len()) {
            (2.., 2..) => format!("{}, {}", self.lines[line], self.days[day]),
            (2.., _) => self.lines[line].clone(),
            (_, 2..) => self.days[day].clone(),
            _ => String::new(),
        }
    }

    /// Calls `visit` with each place and the name of its model. Spellings of one name are merged, and
    /// `notes` says so.
    pub fn each_model(
        &self,
        notes: &mut Vec<Diagnostic>,
        visit: &mut dyn FnMut(usize, &str) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let Self { table, header, columns, .. } = self;
        let mut spellings = vec![Spellings::default(); columns.model.len()];
        let mut model = String::new();
        for (place, &Place { row, .. }) in self.places.iter().enumerate() {
            model.replace_range(.., if self.is_renault { "options " } else { "" });
            for (index, (&column, spellings)) in
                columns.model.iter().zip(&mut spellings).enumerate()
            {
                if self.is_renault {
                    model.push(if has_option(table, header, row, column)? { '1' } else { '0' });
                } else if columns.model.len() == 1 {
                    header.filled(table, row, column)?;
                    model.push_str(spellings.unify(table.cell(row, column)));
                } else {
                    // Among several columns, an empty cell is an option that the car lacks.
                    let is_empty = header.value(table, row, column)?.is_empty();
                    let text = if is_empty { "" } else { spellings.unify(table.cell(row, column)) };
                    // A cell's own slashes are doubled, so that different cells never join to one name.
                    model.extend([if index == 0 { "" } else { " / " }, &text.replace('/', "//")]);
                }
            }
            visit(place, &model)?;
        }
        spellings.iter().for_each(|spellings| spellings.report("model", notes));
        Ok(())
    }

    /// The model in each place.
    pub fn models(&self) -> Result<Vec<String>, Fault> {
        let mut models = Vec::with_capacity(self.places.len());
        self.each_model(&mut Vec::new(), &mut |_, model| {
            models.push(model.to_owned());
            Ok(())
        })?;
        Ok(models)
    }

    /// Fails at the first car that lacks its model or color, if the sheet has a column for that.
    pub fn check_cells(&self) -> Result<(), Fault> {
        self.each_model(&mut Vec::new(), &mut |place, _| match self.columns.of(Role::Color) {
            Some(color) => self.header.filled(&self.table, self.places[place].row, color).map(drop),
            None => Ok(()),
        })
    }
}
