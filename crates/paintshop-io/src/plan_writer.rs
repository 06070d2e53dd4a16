//! Writes a plan as an order list.

use std::borrow::Cow;
use std::collections::HashMap;

use order_sheet::internal::OrderSheet;
use paintshop_model::{Color, Instance, Moves, Plan};
use user_files::internal::table::Arrangement;
use user_files::internal::{Fault, FileError, OutputFile, check_extension};

use crate::sheet_instance::sheet_of;
use crate::swatch::Swatch;
use crate::{Day, Role};

const NOT_AS_XLSM: &str =
    "only a workbook that is kept whole can be written as .xlsm; name it .xlsx";

impl Day {
    /// The extensions that [`write_plan`](Self::write_plan) takes.
    pub const PLAN_EXTENSIONS: &[&str] = &["csv", "tsv", "txt", "xlsx", "xlsm"];

    /// Writes `plan` as an order list. If the day came from one, it is that list in its own layout
    /// and encoding, with orders of the same model having traded places. A workbook comes back whole.
    ///
    /// `instance` is the problem that the plan solves: this day's, or one derived from it. A
    /// file whose extension is none of [`PLAN_EXTENSIONS`](Self::PLAN_EXTENSIONS) is refused, and one
    /// without any gets delimited text.
    pub fn write_plan(
        &self,
        instance: &Instance,
        plan: &Plan,
        file: &OutputFile,
    ) -> Result<(), FileError> {
        self.write_plan_with_notes(instance, plan, file).map(drop)
    }

    /// Like [`write_plan`](Self::write_plan), and returns what the user should know of the writing,
    /// such as a part of a workbook that could not be kept.
    pub fn write_plan_with_notes(
        &self,
        instance: &Instance,
        plan: &Plan,
        file: &OutputFile,
    ) -> Result<Vec<String>, FileError> {
        check_extension(file, "a plan", Self::PLAN_EXTENSIONS)?;
        let content = self.plan_file(instance, plan, &file.extension());
        let (bytes, notes) = content.map_err(|fault| fault.in_file(file.path()))?;
        file.write(|out| out.write_all(&bytes))?;
        Ok(notes)
    }

    /// The day's orders, or else a new list, and for each place the order that the plan puts there.
    pub(crate) fn sheet_and_sources(
        &self,
        instance: &Instance,
        plan: &Plan,
    ) -> (Cow<'_, OrderSheet>, Vec<usize>) {
        if let Some(orders) = &self.orders
            && orders.places.len() == instance.car_count()
            && let Some(moves) = Moves::of(instance, plan)
        {
            return (Cow::Borrowed(orders), moves.sources().to_vec());
        }
        (Cow::Owned(sheet_of(instance, plan)), (0..instance.car_count()).collect())
    }

    /// The content of the plan's file, and notes for the user on how it was written.
    pub(crate) fn plan_file(
        &self,
        instance: &Instance,
        plan: &Plan,
        extension: &str,
    ) -> Result<(Vec<u8>, Vec<String>), Fault> {
        let (orders, sources) = self.sheet_and_sources(instance, plan);
        let arrangement = orders.arrangement(&sources);
        if !extension.starts_with("xls") {
            let mut table = orders.table.rearranged(&arrangement);
            match (extension, table.dialect.separator) {
                ("tsv", _) => table.dialect.separator = b'\t',
                ("csv", b'\t') if self.is_tsv => table.dialect.separator = b',',
                _ => {}
            }
            return Ok((table.to_delimited(), Vec::new()));
        }
        let mut notes = Vec::new();
        let patched = orders.table.patch_workbook(&arrangement, extension == "xlsm", &mut notes);
        let mut notes = Vec::from_iter(notes.iter().map(ToString::to_string));
        let loss = "the plan has only the values of the list's sheet";
        match patched {
            Some(Ok(bytes)) => return Ok((bytes, notes)),
            _ if extension == "xlsm" => return Err(Fault::new(NOT_AS_XLSM)),
            Some(Err(why)) => {
                notes.push(format!("the workbook cannot be kept, since {}; {loss}", why.in_words()))
            }
            None if orders.table.sheet.is_none() => {}
            None => notes.push(format!("{loss}; a day that is saved as .xlsx comes back whole")),
        }
        // Each color cell is filled with the color that it names, also in a plan for the filler coat.
        let (instance, colors) = match (&orders, self.instance().given_colors()) {
            (Cow::Borrowed(_), Some(given)) => (self.instance(), given),
            _ => (instance, plan.colors()),
        };
        Ok((new_workbook(&orders, &arrangement, instance, colors)?, notes))
    }
}

/// A new workbook, in which each order's color cell is filled with its color. `colors` has the color of
/// the order in each place of `orders`.
fn new_workbook(
    orders: &OrderSheet,
    arrangement: &Arrangement,
    instance: &Instance,
    colors: &[Color],
) -> Result<Vec<u8>, Fault> {
    let swatches = Swatch::of_colors(instance);
    let color_in_row: HashMap<_, _> =
        orders.places.iter().map(|place| place.row).zip(colors).collect();
    let new_colors = arrangement.rows.iter().map(|row| color_in_row[&row.order]);
    let color_in_new_row: HashMap<_, _> = arrangement.row_numbers().zip(new_colors).collect();
    orders.table.rearranged(arrangement).to_workbook(orders.header.row, |row, column| {
        if Some(column) != orders.columns.of(Role::Color) {
            return None;
        }
        let swatch = swatches[color_in_new_row.get(&row)?.index()];
        Some((swatch.fill(), swatch.text_color()))
    })
}
