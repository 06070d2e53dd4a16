//! Reads Renault's `vehicles.txt`, from the ROADEF 2005 challenge. The day is the rows with the last
//! date, and we take cars with equal options to be one model.

use user_files::internal::Fault;
use user_files::internal::table::{Belongs, Header, Table};

use crate::columns::{Columns, Confidence};
use crate::renault::{COLOR, DATE, IDENT, RANK, is_named_option, split_days};
use crate::role::{ReadOptions, Role};
use crate::sheet::OrderSheet;

pub(super) fn read(
    table: Table,
    header: Header,
    options: &ReadOptions,
) -> Result<OrderSheet, Fault> {
    let mut chosen = options.columns.keys();
    if let Some(role) = chosen.find(|role| !matches!(role, Role::Model | Role::Color)) {
        let cause =
            format!("it is a Renault file, in which no column can be chosen for the role {role}");
        return Err(Fault::new(cause));
    }
    let color = header.required(&options.named(Role::Color).unwrap_or(COLOR.into()))?;
    let mut columns = Columns::new(&header);
    columns.set(Role::Color, color, Confidence::Sure);
    for (role, names) in [(Role::Day, DATE), (Role::Position, RANK), (Role::Order, IDENT)] {
        columns.set(role, header.required(names)?, Confidence::Sure);
    }
    let rows = header.body(&table, color)?;
    columns.model = match options.named(Role::Model) {
        Some(names) => {
            names.iter().map(|name| header.required(&[name])).collect::<Result<_, _>>()?
        }
        None => option_columns(&table, &header, &columns, &rows),
    };
    for name in &options.place_columns {
        let column = header.optional(&[name])?.ok_or_else(|| header.lacks(name))?;
        columns.set_belongs(column, Belongs::Place);
    }
    let (before, today) = split_days(&table, &header, &rows)?;
    let previous_color = before.last().map(|&row| header.filled(&table, row, color));
    let previous_color = previous_color.transpose()?.map(String::from);
    let sheet = OrderSheet::new(table, header, columns, &today);
    Ok(OrderSheet { is_renault: true, previous_color, ..sheet })
}

/// All named columns without a role. Where the options have Renault's own names, any other column that
/// is not all 0 and 1 is a remark.
fn option_columns(table: &Table, header: &Header, columns: &Columns, rows: &[usize]) -> Vec<usize> {
    let mut options =
        Vec::from_iter(header.named_columns().filter(|&at| columns.role(at).is_none()));
    let is_binary = |at| rows.iter().all(|&row| ["0", "1"].contains(&table.cell(row, at).trim()));
    if options.iter().any(|&column| is_named_option(header, column)) {
        options.retain(|&column| is_named_option(header, column) || is_binary(column));
    }
    options
}
