//! A new sequence for the rows of a list, in which some columns move and others stay.

use std::ops::Range;

use super::rows::{Row, Table, Value};

/// What the cells of a column describe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Belongs {
    /// They describe the order, and move with it.
    Order,
    /// They describe the place on the line, as a sequence number does, and stay there.
    Place,
    /// They are no part of the list, like a small table beside it, and stay in their rows.
    Sheet,
}

/// A row of the new table, given as the old rows that its cells come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NewRow {
    /// The row that it replaces. Several new rows split that row.
    pub target: usize,
    /// The row that gives the cells of the place.
    pub place: usize,
    /// The row that gives the cells of the order.
    pub order: usize,
    /// The number of cars, if it is not that of the place.
    pub count: Option<usize>,
}

impl NewRow {
    /// A row that stays as it is.
    pub fn unmoved(row: usize) -> Self {
        Self { target: row, place: row, order: row, count: None }
    }
}

/// How a list is rearranged. A row that is no new row's target stays as it is.
#[derive(Clone, Debug, Default)]
pub struct Arrangement {
    /// In the order of their targets.
    pub rows: Vec<NewRow>,
    /// What each column describes. Any further ones belong to the order.
    pub columns: Vec<Belongs>,
    /// The column that says how many cars a row stands for.
    pub count_column: Option<usize>,
    /// The columns that the list is read by. Their formulas keep their results, also in the places.
    pub read_columns: Vec<usize>,
}

impl Arrangement {
    /// Moves the content of row `rows[sources[i]]` to the i-th of `rows` from the top. The cells in
    /// the `staying` columns come from `rows[i]` instead.
    pub fn permutation(rows: &[usize], sources: &[usize], staying: &[usize]) -> Self {
        let mut targets = rows.to_vec();
        targets.sort_unstable();
        let new_rows = (0..sources.len()).map(|at| NewRow {
            target: targets[at],
            place: rows[at],
            order: rows[sources[at]],
            count: None,
        });
        let columns = (0..staying.iter().max().map_or(0, |last| last + 1))
            .map(|column| if staying.contains(&column) { Belongs::Place } else { Belongs::Order });
        Self { rows: new_rows.collect(), columns: columns.collect(), ..Self::default() }
    }

    /// What the cells of a column describe.
    pub fn belongs(&self, column: usize) -> Belongs {
        self.columns.get(column).copied().unwrap_or(Belongs::Order)
    }

    /// The old row that gives a new row its cell in `column`.
    pub fn source(&self, new_row: &NewRow, column: usize) -> usize {
        match self.belongs(column) {
            Belongs::Order => new_row.order,
            Belongs::Place => new_row.place,
            Belongs::Sheet => new_row.target,
        }
    }

    /// The row of each new row in the new table, where every split pushes the rows below it down.
    pub fn row_numbers(&self) -> impl Iterator<Item = usize> {
        self.rows.iter().scan((None, 0), |(previous, added), new_row| {
            *added += usize::from(previous.replace(new_row.target) == Some(new_row.target));
            Some(new_row.target + *added)
        })
    }

    pub(super) fn rows_in(&self, rows: Range<usize>) -> &[NewRow] {
        let index = |row| self.rows.partition_point(|new_row| new_row.target < row);
        &self.rows[index(rows.start)..index(rows.end)]
    }
}

impl Table {
    /// The table under an arrangement.
    pub fn rearranged(&self, arrangement: &Arrangement) -> Self {
        let mut rows = Vec::with_capacity(self.rows.len());
        for (number, row) in self.rows.iter().enumerate() {
            let new_rows = arrangement.rows_in(number..number + 1);
            if new_rows.is_empty() {
                rows.push(row.clone());
            }
            for (at, new_row) in new_rows.iter().enumerate() {
                rows.push(self.row_of(arrangement, new_row, at > 0));
            }
        }
        Self::new(rows, self.dialect.clone(), self.sheet.clone())
    }

    /// Builds one new row. It `is_added` if it is the second or a later part of a row that is split.
    fn row_of(&self, arrangement: &Arrangement, new_row: &NewRow, is_added: bool) -> Row {
        let nothing = Row::default();
        let source = |column| match arrangement.belongs(column) {
            Belongs::Sheet if is_added => &nothing,
            _ => &self.rows[arrangement.source(new_row, column)],
        };
        let sources = [new_row.order, new_row.place, new_row.target];
        let longest = sources.iter().map(|&row| self.rows[row].cells.len()).fold(0, usize::max);
        let has_cell = |&column: &usize| column < source(column).cells.len();
        let width = (0..longest).rfind(has_cell).map_or(0, |at| at + 1);
        let typed = sources.iter().map(|&row| self.rows[row].values.len()).fold(0, usize::max);
        let mut row = Row {
            cells: (0..width).map(|column| source(column).cell(column)).collect(),
            values: (0..typed.min(width)).map(|column| source(column).value(column)).collect(),
        };
        if let Some((column, count)) = arrangement.count_column.zip(new_row.count) {
            row.set(column, &count.to_string(), Value::Number(count as f64, 0));
        }
        row
    }
}
