//! Builds the instance for a sheet of orders, and a new sheet for a plan.

use std::collections::HashSet;

use order_sheet::internal::{MAX_CARS, OrderSheet, Place, is_no_roof};
use order_sheet::{ReadOptions, Role};
use paintshop_model::internal::set_day_starts;
use paintshop_model::{Color, Instance, InstanceBuilder, Plan};
use user_files::internal::table::{Spellings, fold};
use user_files::internal::{Diagnostic, Fault};

const _: () = assert!(MAX_CARS == Instance::MAX_CARS);

/// The model of every order in a list that may be reordered, where any order can take any place, or that needs no model.
const ANY_MODEL: &str = "any model";

/// The instance's color that `name` is a spelling of, whatever its case and spacing.
pub fn color_named(instance: &Instance, name: &str) -> Option<Color> {
    let folded = fold(name);
    instance
        .color_named(name)
        .or_else(|| instance.colors().find(|&color| fold(instance.color_name(color)) == folded))
}

/// A model's name with the line and day of a place. Orders trade only within their line and day, so the
/// instance has a separate model for each.
pub(crate) fn model_in_part(sheet: &OrderSheet, place: usize, model: &str) -> String {
    format!("{model} ({})", sheet.part_name(sheet.places[place].part))
}

/// The instance, and how many models it has if lines and days are not told apart.
pub(crate) fn instance_of(
    sheet: &OrderSheet,
    options: &ReadOptions,
    notes: &mut Vec<Diagnostic>,
) -> Result<(Instance, usize), Fault> {
    let OrderSheet { table, header, columns, places, .. } = sheet;
    let color =
        columns.of(Role::Color).ok_or_else(|| Fault::new("there is no column of colors"))?;
    if options.two_tone && columns.of(Role::Roof).is_none() {
        let fault = Fault::in_row(header.row, "two-tone cars need a column for the roof's color");
        return Err(fault.with_hint("--column roof=HEADER names it"));
    }
    if options.reorder && sheet.is_renault {
        let warning = Diagnostic::warning("reordering a Renault day keeps none of its ratios");
        notes.push(warning.with_hint("`car-sequencing solve` does"));
    }
    if options.buffer && sheet.is_renault {
        let warning = Diagnostic::warning(
            "a buffer reorders the bodies of a Renault day, and keeps none of its ratios",
        );
        notes.push(warning.with_hint(
            "a [[rule]] can state each, or a store after the booth can restore the order",
        ));
    }
    let mut builder = InstanceBuilder::default();
    let mut models = HashSet::new();
    let mut colors = Spellings::default();
    let mut fillers = Spellings::default();
    sheet.each_model(notes, &mut |car, model| {
        let Place { row, part, is_locked } = places[car];
        let in_row = |error| Fault::in_row(row, error);
        header.filled(table, row, color)?;
        if let Some(roof) = sheet.cell(car, Role::Roof).filter(|roof| !is_no_roof(roof)) {
            builder.set_roof(car, colors.unify(&roof)).map_err(in_row)?;
        }
        let color = colors.unify(table.cell(row, color));
        if car > 0 && part.line != places[car - 1].part.line {
            builder.start_line(car).map_err(in_row)?;
        }
        if !models.contains(model) {
            models.insert(model.to_owned());
        }
        let model = if options.reorder || columns.model.is_empty() { ANY_MODEL } else { model };
        let model = if sheet.has_parts() { &model_in_part(sheet, car, model) } else { model };
        builder.add_order(model, color).map_err(in_row)?;
        if let Some(filler) = columns.of(Role::Filler)
            && !header.value(table, row, filler)?.is_empty()
        {
            builder.set_filler(color, fillers.unify(table.cell(row, filler))).map_err(in_row)?;
        }
        if is_locked {
            builder.lock(car, color).map_err(in_row)?;
        }
        Ok(())
    })?;
    sheet.windows.iter().for_each(|(&order, places)| builder.set_window(order, places.clone()));
    sheet.lanes.iter().for_each(|(&car, &lane)| builder.set_lane(car, lane));
    set_day_starts(&mut builder, sheet.parts().iter().skip(1).map(|day| day.start).collect());
    colors.report("color", notes);
    fillers.report("filler", notes);
    Ok((builder.build()?, models.len()))
}

/// A new order list, for a day that did not come from one.
pub(crate) fn sheet_of(instance: &Instance, plan: &Plan) -> OrderSheet {
    let mut rows = vec![["position", "model", "color", "paint line"].map(String::from).to_vec()];
    for (line, cars) in instance.lines().enumerate() {
        for car in cars {
            let body = plan.schedule().map_or(car, |schedule| schedule.bodies()[car]);
            let model = instance.model_name(instance.sequence()[body]).into();
            let color = instance.color_name(plan.colors()[car]).into();
            rows.push(vec![(car + 1).to_string(), model, color, (line + 1).to_string()]);
        }
    }
    if instance.lines().len() == 1 {
        rows.iter_mut().for_each(|row| _ = row.pop());
    }
    OrderSheet::of_rows(rows)
}
