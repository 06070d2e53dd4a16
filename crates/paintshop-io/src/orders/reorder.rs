//! Carries a plan out on the table: orders of one model trade places.

use std::collections::HashMap;

use paintshop_model::{Instance, Plan};

use super::Orders;
use super::spelling::clean;
use crate::table::Table;

impl Orders {
    /// The table with its cars in line order, painted as `plan` says. `instance` is the problem
    /// that the plan solves, with this table's colors in place.
    pub(crate) fn reordered(&self, instance: &Instance, plan: &Plan) -> Option<Table> {
        let given = instance.given().filter(|given| given.colors().len() == self.cars.len())?;
        let mut targets = self.cars.clone();
        targets.sort_unstable();
        let mut table = self.table.clone();
        for (place, order) in sources(instance, given, plan).into_iter().enumerate() {
            let (place_row, order_row) = (self.cars[place], self.cars[order]);
            let width = self
                .staying
                .iter()
                .map(|column| column + 1)
                .fold(self.table.rows[order_row].len(), usize::max);
            let cell = |column| {
                self.table.cell(
                    if self.staying.contains(&column) { place_row } else { order_row },
                    column,
                )
            };
            table.rows[targets[place]] = (0..width).map(cell).collect();
        }
        Some(table)
    }

    /// The row of an order here that `other` does not hold as often. None if the two tables have
    /// different columns, and so cannot be compared.
    pub(crate) fn first_missing_from(&self, other: &Self) -> Option<usize> {
        if self.order(self.header) != other.order(other.header) {
            return None;
        }
        let mut left: HashMap<_, i64> = HashMap::new();
        other.cars.iter().for_each(|&row| *left.entry(other.order(row)).or_default() += 1);
        self.cars.iter().copied().find(|&row| {
            let count = left.entry(self.order(row)).or_default();
            *count -= 1;
            *count < 0
        })
    }

    /// The cells of a row that travel with it, and are not empty.
    fn order(&self, row: usize) -> Vec<(usize, std::borrow::Cow<'_, str>)> {
        let cells = self.table.rows[row].iter().map(clean).enumerate();
        cells.filter(|(column, text)| !self.staying.contains(column) && !text.is_empty()).collect()
    }
}

/// For each place in the line, the order that goes there. An order whose place keeps its color
/// stays, and the others of a model and color keep their sequence: the fewest orders move, by the
/// least distance in all.
fn sources(instance: &Instance, given: &Plan, plan: &Plan) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..instance.car_count()).collect();
    let changed_by = |plan_of: &Plan| {
        let mut cars: Vec<usize> = (0..instance.car_count())
            .filter(|&car| given.colors()[car] != plan.colors()[car])
            .collect();
        cars.sort_by_key(|&car| (instance.sequence()[car], plan_of.colors()[car]));
        cars
    };
    changed_by(plan)
        .into_iter()
        .zip(changed_by(given))
        .for_each(|(place, order)| sources[place] = order);
    sources
}
