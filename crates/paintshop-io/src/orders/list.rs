//! An order list: a row for each car, with its model and its color.

use paintshop_model::InstanceBuilder;

use super::header::{COLOR, FILLER, LOCKED, MODEL, POSITION};
use super::spelling::{Spellings, clean, fold};
use super::{Header, Reading, position};
use crate::error::Fault;
use crate::table::Table;

pub(super) fn read(
    table: &Table,
    header: &Header,
    mut rows: Vec<usize>,
    notes: &mut Vec<String>,
) -> Result<Reading, Fault> {
    let (model, color) = (header.required(MODEL)?, header.required(COLOR)?);
    let (position, filler, locked) =
        (header.optional(POSITION)?, header.optional(FILLER)?, header.optional(LOCKED)?);
    if let Some(position) = position {
        rows = position::sort(table, header, position, rows)?;
    }
    let mut builder = InstanceBuilder::default();
    let [mut models, mut colors, mut fillers] = <[Spellings; 3]>::default();
    for &row in &rows {
        header.filled(table, row, model)?;
        header.filled(table, row, color)?;
        if locked.is_some_and(|locked| {
            !["", "0", "no", "false"].contains(&fold(table.cell(row, locked)).as_str())
        }) {
            return Err(Fault::in_row(
                row,
                "this car is locked, and no method can keep a car in place",
            ));
        }
        let color = colors.unify(table.cell(row, color));
        builder
            .add_order(models.unify(table.cell(row, model)), color)
            .map_err(|error| Fault::in_row(row, error))?;
        if let Some(filler) =
            filler.map(|filler| table.cell(row, filler)).filter(|cell| !clean(cell).is_empty())
        {
            builder
                .set_filler(color, fillers.unify(filler))
                .map_err(|error| Fault::in_row(row, error))?;
        }
    }
    models.report("model", notes);
    colors.report("color", notes);
    fillers.report("filler", notes);
    Ok((builder.build()?, rows, position.into_iter().collect()))
}
