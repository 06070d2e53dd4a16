//! Writes a plan as an order list, once its content has been read back and checked.

use std::borrow::Cow;
use std::collections::HashMap;

use order_sheet::internal::OrderSheet;
use paintshop_model::{Color, Instance, Moves, Plan};
use user_files::internal::table::Arrangement;
use user_files::internal::{Diagnostic, Fault, FileError, OutputFile, check_extension};

use crate::plan_file::read_back;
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
    /// without any gets delimited text. The content is read back and checked before it replaces anything.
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
        let notes = write_content(file, |extension| self.plan_file(instance, plan, extension))?;
        Ok(notes.iter().map(ToString::to_string).collect())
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

    /// The content of the plan's file, and notes for the user on how it was written. If the day is a
    /// list, it fails unless checking that content gives the plan again.
    pub(crate) fn plan_file(
        &self,
        instance: &Instance,
        plan: &Plan,
        extension: &str,
    ) -> Result<(Vec<u8>, Vec<Diagnostic>), Fault> {
        let mut notes = Vec::new();
        let (orders, sources) = self.sheet_and_sources(instance, plan);
        let bytes = self.content(&orders, &sources, (instance, plan), extension, &mut notes)?;
        let failure = match read_back(bytes.clone(), self, instance) {
            Ok(found) if found.colors() == plan.colors() => return Ok((bytes, notes)),
            Ok(_) => "its colors are in another order".into(),
            Err(mismatch) => mismatch.to_string(),
        };
        if let Cow::Borrowed(_) = orders {
            let cause = format!(
                "the plan is not written, since it would not pass its own check: {failure}"
            );
            return Err(Fault::new(cause));
        }
        // A new list has one row for each car and nothing else, so it is right. But an instance can have
        // names that a list cannot, such as "Total", or two that differ only in case.
        notes.push(Diagnostic::warning(format!(
            "the list is written, but cannot be checked against its day: {failure}"
        )));
        Ok((bytes, notes))
    }

    /// The bytes of the list in which each place has the order from its `sources`.
    fn content(
        &self,
        orders: &OrderSheet,
        sources: &[usize],
        (instance, plan): (&Instance, &Plan),
        extension: &str,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Vec<u8>, Fault> {
        let arrangement = orders.arrangement(sources);
        if !extension.starts_with("xls") {
            let mut table = orders.table.rearranged(&arrangement);
            match (extension, table.dialect.separator) {
                ("tsv", _) => table.dialect.separator = b'\t',
                ("csv", b'\t') if self.is_tsv => table.dialect.separator = b',',
                _ => {}
            }
            if matches!(extension, "csv" | "tsv") {
                table.dialect.column_starts.clear();
            }
            return Ok(table.to_delimited());
        }
        let patched = orders.table.patch_workbook(&arrangement, extension == "xlsm", notes);
        let loss = "the plan has only the values of the list's sheet";
        match patched {
            Some(Ok(bytes)) => return Ok(bytes),
            Some(Err(why)) if extension == "xlsm" => {
                let cause = format!("the workbook cannot be kept, since {}", why.in_words());
                return Err(Fault::new(cause).with_hint("a plan named .xlsx has the list's values"));
            }
            None if extension == "xlsm" => return Err(Fault::new(NOT_AS_XLSM)),
            Some(Err(why)) => {
                let cause =
                    format!("the workbook cannot be kept, since {}; {loss}", why.in_words());
                *notes = vec![Diagnostic::warning(cause)];
            }
            None if orders.table.sheet.is_none() => {}
            None => notes.push(Diagnostic::note(format!(
                "{loss}; a day that is saved as .xlsx comes back whole"
            ))),
        }
        // Each color cell is filled with the color that it names, also in a plan for the filler coat.
        let (instance, colors) = match (&self.orders, self.instance().given_colors()) {
            (Some(own), Some(given)) if std::ptr::eq(own, orders) => (self.instance(), given),
            _ => (instance, plan.colors()),
        };
        new_workbook(orders, &arrangement, instance, colors)
    }
}

/// Writes what `content` gives for the file's extension, and returns its notes.
pub(crate) fn write_content(
    file: &OutputFile,
    content: impl FnOnce(&str) -> Result<(Vec<u8>, Vec<Diagnostic>), Fault>,
) -> Result<Vec<Diagnostic>, FileError> {
    check_extension(file, "a plan", Day::PLAN_EXTENSIONS)?;
    let (bytes, notes) = content(&file.extension()).map_err(|fault| fault.in_file(file.path()))?;
    file.write(|out| out.write_all(&bytes))?;
    Ok(notes)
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
