//! Tables with one row for each car: order lists, and Renault's `vehicles.txt`.

mod header;
mod list;
mod position;
mod renault;
mod reorder;
mod spelling;

use paintshop_model::Instance;

pub(crate) use self::header::{Header, find_header, missing_header};
pub(crate) use self::spelling::fold;
use crate::error::Fault;
use crate::table::Table;

/// A table of orders, and where in it the cars are.
#[derive(Clone, Debug)]
pub(crate) struct Orders {
    table: Table,
    header: usize,
    /// The row of each car, in line order.
    cars: Vec<usize>,
    /// The columns that describe a place in the line, and so stay when orders trade places.
    staying: Vec<usize>,
}

impl Orders {
    /// Reads the cars below `header`. What the user should know of the reading goes to `notes`.
    pub(crate) fn read(
        table: Table,
        header: &Header,
        notes: &mut Vec<String>,
    ) -> Result<(Instance, Self), Fault> {
        let rows = header.body(&table)?;
        let (instance, cars, staying) = if header.is_renault() {
            renault::read(&table, header, rows)?
        } else {
            list::read(&table, header, rows, notes)?
        };
        Ok((instance, Self { table, header: header.row, cars, staying }))
    }
}

/// An instance, the row of each of its cars, and the columns that stay.
type Reading = (Instance, Vec<usize>, Vec<usize>);
