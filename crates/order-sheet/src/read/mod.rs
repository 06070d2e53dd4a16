//! Reads the orders below a header, in steps. Each step takes what the one before returned, and gives
//! roles in the [`Layout`] to the columns that it reads. `request.rs` finds the header.

mod attributes;
mod body;
mod clock;
mod groups;
mod key_columns;
mod layout;
mod other_columns;
mod positions;
mod request;
mod row_kind;
mod sequence;
mod side_tables;
mod vehicles;
mod windows;

use user_files::internal::table::{Header, Table};
use user_files::internal::{Diagnostic, Fault};

use self::layout::Layout;
pub use self::request::Request;
use self::windows::Windows;
use crate::sheet::OrderSheet;

/// Reads the cars below `header`. What the user should know of the reading goes to `notes`.
pub fn read(
    table: Table,
    header: Header,
    request: &Request,
    notes: &mut Vec<Diagnostic>,
) -> Result<OrderSheet, Fault> {
    let sheet = table.sheet.as_ref().map(|sheet| sheet.name.clone());
    let orders = if request.is_renault(&header) {
        vehicles::read(table, header, request.options)
    } else {
        notes.extend(request.warn_of_earlier_list(&table, &header));
        read_list(Layout::new(table, header, request), request, notes)
    };
    orders.map_err(|fault| fault.in_sheet(sheet))
}

fn read_list(
    mut layout: Layout,
    request: &Request,
    notes: &mut Vec<Diagnostic>,
) -> Result<OrderSheet, Fault> {
    // Which columns belong to the list, and which of them are the model, the color and the order.
    side_tables::exclude(&mut layout);
    key_columns::assign(&mut layout, request)?;
    // Which rows are cars, and what they say of each order.
    let body = body::classify(&layout)?;
    let orders = attributes::read(&mut layout, body)?;
    // The places in line order, and which of them each order may take. A plan is held to the windows of
    // its day, so its own are not read.
    let placed = sequence::sort(&mut layout, orders)?;
    let windows =
        if request.is_plan { Windows::new() } else { windows::read(&mut layout, &placed)? };
    // Which of the remaining columns stay in place.
    other_columns::settle(&mut layout, &placed.sequence);

    notes.append(&mut layout.notes);
    let empty = OrderSheet::new(layout.table, layout.header, layout.columns, &[]);
    let lines = placed.sequence.lines.names;
    let days = placed.sequence.days.names;
    Ok(OrderSheet { places: placed.places, lines, days, windows, ..empty })
}
