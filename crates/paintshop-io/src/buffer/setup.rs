//! Puts the buffer that the options describe before a day's booth.

use order_sheet::internal::OrderSheet;
use paintshop_model::{Buffer, Coat, Instance, InstanceBuilder, InstanceError};
use user_files::internal::{Diagnostic, Fault};

use crate::Day;
use crate::options::RuleOptions;

/// The buffer of some options, if they have one.
pub(crate) fn of_options(options: &RuleOptions) -> Result<Option<Buffer>, Fault> {
    let Some(text) = &options.buffer else {
        let others = [("--fill", options.fill.is_some()), ("--no-trades", options.no_trades)];
        return match others.into_iter().find(|&(_, is_set)| is_set) {
            Some((flag, _)) => {
                Err(Fault::new(format!("{flag} needs a buffer")).with_hint("--buffer names one"))
            }
            None => Ok(None),
        };
    };
    if options.reorder {
        let cause = "--buffer and --reorder cannot be combined: bodies that are not built yet need no sorting";
        return Err(Fault::new(cause));
    }
    if options.coat() == Ok(Coat::Sequential) {
        return Err(Fault::new("--buffer and --coat sequential cannot be combined")
            .with_hint("--coat both plans both coats"));
    }
    let mut buffer = text.parse::<Buffer>().map_err(Fault::new)?;
    if let Some(bodies) = options.fill {
        buffer = buffer.with_fill(bodies).map_err(Fault::new)?;
    }
    Ok(Some(if options.no_trades { buffer.without_trades() } else { buffer }))
}

/// The `instance` of a `day` with a `buffer`, or as it is if there is none.
pub(crate) fn apply(
    buffer: Option<Buffer>,
    instance: Instance,
    day: &Day,
    notes: &mut Vec<Diagnostic>,
) -> Result<Instance, Fault> {
    let Some(buffer) = buffer else { return Ok(instance) };
    let sheet = day
        .orders
        .as_ref()
        .ok_or_else(|| Fault::new("it is not an order list, which a buffer needs"))?;
    if let Some(&column) =
        sheet.columns.model.iter().find(|&&column| !sheet.columns.travels(column))
    {
        let name = sheet.header.quoted(column);
        return Err(Fault::new(format!(
            "{name} is the model, so with a buffer it cannot stay in place"
        )));
    }
    if let [places] = buffer.lanes()
        && *places > 1
    {
        let note = Diagnostic::note("no body can pass another in a single lane");
        notes.push(
            note.with_hint(format!("a store from which any car can leave is written {places}x1")),
        );
    }
    if !day.options.place_columns.is_empty() {
        let note = Diagnostic::note(
            "the columns of the place stay with the place at the booth, and do not follow a body",
        );
        notes.push(note.with_hint("--buffer-moves says which body comes where"));
    }
    with_buffer(instance, buffer, sheet)
}

/// The instance of a `sheet` with this buffer. An error about a car names its row.
pub(crate) fn with_buffer(
    instance: Instance,
    buffer: Buffer,
    sheet: &OrderSheet,
) -> Result<Instance, Fault> {
    let mut builder = InstanceBuilder::from(instance);
    builder.set_buffer(buffer);
    builder.build().map_err(|error| match &error {
        InstanceError::Buffer(cause) if let Some(position) = cause.position() => {
            let fault = Fault::in_row(sheet.places[position - 1].row, cause);
            sheet.table.locate(
                fault.with_hint(
                    "if the column does not say where cars stand now, add --column lane=",
                ),
            )
        }
        _ => error.into(),
    })
}
