//! Reads the orders below a header, in steps. Each step takes what the one before returned, and gives
//! roles in the [`Layout`] to the columns that it reads. `find.rs` finds the header.
//!
//! Evidence that is not used is reported. Where several columns fit a role, they are combined in the way
//! that restricts the plan most, or else the likeliest is taken and a warning names the other. A few bad
//! cells never switch a role off: they are errors, and one message lists them all.

mod attributes;
mod body;
mod clock;
mod ditto;
mod find;
mod groups;
mod heading_text;
mod headings;
mod key_columns;
mod lanes;
mod layout;
mod likely_roles;
mod names;
mod other_columns;
mod positions;
mod request;
mod roofs;
mod row_kind;
mod row_lists;
mod sequence;
mod side_tables;
mod sort;
mod status;
mod time_ranges;
mod times;
mod two_rows;
mod vehicles;
mod windows;

use user_files::internal::table::{Header, Table};
use user_files::internal::{Diagnostic, Fault};

use self::lanes::LaneOfPlace;
use self::layout::Layout;
pub use self::request::Request;
pub use self::roofs::is_no_roof;
use self::sequence::Placed;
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
        notes.extend(request.notes_on_header(&table, &header));
        read_list(Layout::new(table, header, request), request, notes)
    };
    orders.map_err(|fault| fault.in_sheet(sheet))
}

fn read_list(
    mut layout: Layout,
    request: &Request,
    notes: &mut Vec<Diagnostic>,
) -> Result<OrderSheet, Fault> {
    let result = run_steps(&mut layout, request);
    Fault::fail_on_any(layout.mistakes.into_iter().chain(result.as_ref().err().cloned()))?;
    let (placed, windows, lanes) = result?;
    notes.append(&mut layout.notes);
    let empty = OrderSheet::new(layout.table, layout.header, layout.columns, &[]);
    let lines = placed.sequence.lines.names;
    let days = placed.sequence.days.names;
    Ok(OrderSheet { places: placed.places, lines, days, windows, lanes, ..empty })
}

/// A step returns an error only if the later ones cannot do without it. Otherwise it adds to the layout's
/// mistakes.
fn run_steps(
    layout: &mut Layout,
    request: &Request,
) -> Result<(Placed, Windows, LaneOfPlace), Fault> {
    // Which columns belong to the list, and which of them are the model, the color and the order.
    side_tables::exclude(layout);
    key_columns::assign(layout, request)?;
    // Which rows are cars, and what they say of each order.
    let body = body::classify(layout, request)?;
    ditto::resolve(layout, &body.cars);
    let orders = attributes::read(layout, body)?;
    names::read(layout, request, &orders.body.cars);
    roofs::read(layout, request, &orders.body.cars);
    // The places in line order, and which of them each order may take. A plan is held to the windows of
    // its day, so its own are not read.
    let painted = orders.painted.clone();
    let placed = sort::sort(layout, orders)?;
    let lanes = lanes::read(layout, &placed.places, &painted);
    let windows = if request.is_plan { Windows::new() } else { windows::read(layout, &placed) };
    // Which of the remaining columns stay in place.
    other_columns::settle(layout, &placed.sequence);
    Ok((placed, windows, lanes))
}
