//! Renault's `vehicles.txt`, from the ROADEF 2005 challenge. The day is the rows of the last date,
//! and we take cars with equal options to be one model.

use paintshop_model::InstanceBuilder;

use super::header::{COLOR, DATE, IDENT, RANK};
use super::{Header, Reading, position};
use crate::error::{Fault, excerpt};
use crate::table::Table;

pub(super) fn read(table: &Table, header: &Header, rows: Vec<usize>) -> Result<Reading, Fault> {
    let [date, rank, ident, color] = [DATE, RANK, IDENT, COLOR].map(|names| header.required(names));
    let (date, rank, ident, color) = (date?, rank?, ident?, color?);
    let is_option = |column: &usize| {
        ![date, rank, ident, color].contains(column) && !header.columns[*column].0.is_empty()
    };
    let mut options: Vec<usize> = (0..header.columns.len()).filter(is_option).collect();
    // Where the options have Renault's own names, a column that is not all 0 and 1 is a remark.
    let is_named = |column: &usize| {
        ["hprc", "lprc"].iter().any(|start| header.columns[*column].1.starts_with(start))
    };
    if options.iter().any(is_named) {
        options.retain(|column| {
            is_named(column)
                || rows.iter().all(|&row| ["0", "1"].contains(&table.cell(row, *column).trim()))
        });
    }

    let dates: Vec<_> =
        rows.iter().map(|&row| read_date(table, header, row, date)).collect::<Result<_, _>>()?;
    let today = rows.iter().zip(&dates).filter({
        let last = dates.iter().max();
        move |(_, date)| Some(*date) == last
    });
    let rows = position::sort(table, header, rank, today.map(|(&row, _)| row).collect())?;

    let mut builder = InstanceBuilder::default();
    for &row in &rows {
        let mut model = String::from("options ");
        for &option in &options {
            let value = header.filled(table, row, option)?;
            let number = position::number(&value);
            if number != Some(0.0) && number != Some(1.0) {
                let cause = format_args!(
                    "the option {:?} is {:?}; it must be 0 or 1",
                    header.columns[option].0,
                    excerpt(&value)
                );
                return Err(Fault::in_row(row, cause));
            }
            model.push(if number == Some(1.0) { '1' } else { '0' });
        }
        builder
            .add_order(&model, &header.filled(table, row, color)?)
            .map_err(|error| Fault::in_row(row, error))?;
    }
    Ok((builder.build()?, rows, vec![date, rank]))
}

/// The year, the week and the day of the week.
fn read_date(table: &Table, header: &Header, row: usize, column: usize) -> Result<[u32; 3], Fault> {
    let text = header.filled(table, row, column)?;
    let numbers: Option<Vec<u32>> = text.split([' ', '-']).map(|part| part.parse().ok()).collect();
    numbers
        .and_then(|numbers| <[u32; 3]>::try_from(numbers).ok())
        .filter(|date| date[0] > 1000)
        .ok_or_else(|| {
            Fault::in_row(
                row,
                format_args!(
                    "the date {:?} is not a year, week and day, such as \"2003 38 2\"",
                    excerpt(&text)
                ),
            )
        })
}
