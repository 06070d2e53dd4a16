//! Tables with one row for each car: order lists, and Renault's `vehicles.txt`.

pub(crate) mod header;
mod list;
pub(crate) mod position;
pub(crate) mod renault;
mod reorder;
mod spelling;

use paintshop_model::{Instance, Plan};
use user_files::Fault;

pub(crate) use self::header::{Header, Wanted};
pub(crate) use self::renault::batch_limit;
pub use self::spelling::color_named;
pub(crate) use self::spelling::{Spellings, clean, fold};
use crate::table::Table;

/// A table of orders, and where in it the cars are.
#[derive(Clone, Debug)]
pub(crate) struct Orders {
    pub(crate) table: Table,
    pub(crate) header: usize,
    pub(crate) color_column: usize,
    /// The row of each car, in line order.
    pub(crate) cars: Vec<usize>,
    /// The columns that describe a place in the line, and so stay when orders trade places.
    staying: Vec<usize>,
    /// In a Renault file, the color of the last car of the day before.
    pub(crate) last_color_before: Option<String>,
}

/// What a reader finds below a header.
struct Reading {
    instance: Instance,
    cars: Vec<usize>,
    staying: Vec<usize>,
    last_color_before: Option<String>,
}

impl Orders {
    /// Reads the cars below `header`. What the user should know of the reading goes to `notes`.
    pub(crate) fn read(
        table: Table,
        header: &Header,
        wanted: &Wanted,
        notes: &mut Vec<String>,
    ) -> Result<(Instance, Self), Fault> {
        let mut read = || {
            let color = header.required(&wanted.color)?;
            let rows = header.body(&table, color)?;
            let read = if wanted.is_renault(header) { renault::read } else { list::read };
            Ok((color, read(&table, header, wanted, rows, notes)?))
        };
        let (color_column, Reading { instance, cars, staying, last_color_before }) =
            read().map_err(|fault: Fault| table.locate(fault))?;
        Ok((
            instance,
            Self { table, header: header.row, color_column, cars, staying, last_color_before },
        ))
    }

    /// A new order list, for a day that did not come from one.
    pub(crate) fn of_plan(instance: &Instance, plan: &Plan) -> Self {
        let cars = instance.sequence().iter().zip(plan.colors()).zip(1usize..);
        let rows = cars.map(|((&model, &color), position)| {
            vec![
                position.to_string(),
                instance.model_name(model).into(),
                instance.color_name(color).into(),
            ]
        });
        let table = Table::plain(
            std::iter::once(["position", "model", "color"].map(String::from).to_vec()).chain(rows),
        );
        Self {
            table,
            header: 0,
            color_column: 2,
            cars: (1..=instance.car_count()).collect(),
            staying: vec![0],
            last_color_before: None,
        }
    }
}
