//! Writes orders into places: from the order that each place gets to the rows of the new table.

use std::collections::BTreeMap;

use user_files::internal::table::{Arrangement, NewRow};

use crate::role::Role;
use crate::sheet::OrderSheet;

impl OrderSheet {
    /// The rows of the table in which place `i` has the order from place `sources[i]`. Each day of each
    /// line keeps its rows, and fills them in line order.
    pub fn arrangement(&self, sources: &[usize]) -> Arrangement {
        let row_of = |place: usize| self.places[place].row;
        // For each part, the places of each of its rows.
        let places = Vec::from_iter(0..self.places.len());
        let mut parts: BTreeMap<_, Vec<&[usize]>> = BTreeMap::new();
        for row in places.chunk_by(|&a, &b| row_of(a) == row_of(b)) {
            parts.entry(self.places[row[0]].part).or_default().push(row);
        }
        let mut new_rows = Vec::new();
        for rows in parts.values() {
            let mut targets = Vec::from_iter(rows.iter().map(|row| row_of(row[0])));
            targets.sort_unstable();
            for (row, target) in rows.iter().zip(targets) {
                // A row of several cars is split where they come from different orders.
                for cars in row.chunk_by(|&a, &b| row_of(sources[a]) == row_of(sources[b])) {
                    let count = (cars.len() < row.len()).then_some(cars.len());
                    let order = row_of(sources[cars[0]]);
                    new_rows.push(NewRow { target, place: row_of(cars[0]), order, count });
                }
            }
        }
        new_rows.sort_by_key(|row| row.target);
        Arrangement {
            rows: new_rows,
            columns: self.columns.belongs.clone(),
            count_column: self.columns.of(Role::Quantity),
            read_columns: (0..self.header.names.len())
                .filter(|&column| self.columns.is_read(column))
                .collect(),
        }
    }
}
