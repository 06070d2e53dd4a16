//! Rewrites a workbook with the rows of one sheet rearranged. Only that sheet's XML and what points
//! into it are changed, so charts, styles and all else come back byte for byte.

use super::package::Package;
use super::reference::MAX_SHEET_ROWS;
use super::relocation::Relocation;
use super::rewrite::Rewriter;
use super::threads::join;
use super::{grid, xml};
use crate::diagnostic::Fault;
use crate::table::arrangement::Arrangement;
use crate::table::rows::{Sheet, Table, address};

const WITH_MACROS: &str = "application/vnd.ms-excel.sheet.macroEnabled.main+xml";
const WITHOUT_MACROS: &str =
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml";

impl Table {
    /// The workbook that this table was read from, with its rows rearranged. Returns `None` unless that
    /// was an .xlsx or .xlsm file, and a fault if it cannot be patched. Other changes go to `notes`.
    pub fn patch_workbook(
        &self,
        arrangement: &Arrangement,
        as_xlsm: bool,
        notes: &mut Vec<String>,
    ) -> Option<Result<Vec<u8>, Fault>> {
        let sheet = self.sheet.as_ref()?;
        let mut package = Package::open(sheet.original.as_ref()?).ok()?;
        let moves = Relocation::new(arrangement, &sheet.name);
        let mut patch = || {
            if !moves.changed.is_empty() {
                self.rearrange(sheet, &moves, &mut package, notes)?;
            }
            set_macro_support(&mut package, as_xlsm, notes)
        };
        Some(patch().and_then(|()| package.save()))
    }

    fn rearrange(
        &self,
        sheet: &Sheet,
        moves: &Relocation,
        package: &mut Package,
        notes: &mut Vec<String>,
    ) -> Result<(), Fault> {
        let main = package.main_part()?;
        let part = package.sheet_part(&sheet.name)?;
        let text = package.text(&part)?;
        let rows = grid::rows(&text)?;
        let fits = rows.last().is_some_and(|last| last.0 < MAX_SHEET_ROWS);
        if !fits || !rows.is_sorted_by(|a, b| a.0 < b.0) {
            return Err(Fault::new("its rows are out of order"));
        }
        let rewriter = Rewriter::new(self, &sheet.merges, moves, &rows)?;
        let (upper, lower) = rows.split_at(rows.len() / 2);
        let (upper, lower) =
            join(|| rewriter.write(&text, upper), || rewriter.write(&text, lower))?;
        let before = moves.adjust_outside_rows(&text[..rows[0].1.span.start], &[])?;
        let after = moves.adjust_outside_rows(grid::tail(&text, &rows), &rewriter.unmerged)?;
        package.set(&part, [before, upper.xml, lower.xml, after].concat())?;
        moves.adjust_other_parts(package, &part)?;

        // The chain lists the cells with formulas, and Excel builds it anew if it is missing.
        package.remove(&main, "calcChain")?;
        // A script that cannot compute formulas saves 0 for each and asks for a recalculation. If all the
        // results are really 0, that request would make our reader distrust them.
        let has_zero = upper.has_zero_result || lower.has_zero_result;
        if !has_zero || upper.has_other_result || lower.has_other_result {
            package.edit(&main, request_recalculation)?;
        }
        let unmerged =
            rewriter.unmerged.iter().map(|own| address(own.rows.start, own.columns.start));
        let cause = "merged cells are split where their orders now differ";
        notes.extend(note_on_cells(cause, &Vec::from_iter(unmerged)));
        let cause =
            "formulas that read other rows cannot move, so the plan has their results instead";
        let replaced = [upper.replaced_formulas, lower.replaced_formulas].concat();
        notes.extend(note_on_cells(cause, &replaced));
        Ok(())
    }
}

/// A note that counts the cells at these addresses and names the first, unless there are none.
fn note_on_cells(cause: &str, cells: &[String]) -> Option<String> {
    let first = cells.first()?;
    Some(format!("{cause} ({} in all, the first at {first})", cells.len()))
}

/// Makes the workbook's main part ask for every formula to be computed when the file is opened.
fn request_recalculation(main: &str) -> Result<String, Fault> {
    if !xml::find(main, "calcPr")?.is_empty() {
        return xml::replace(main, "calcPr", |own| Some(own.with_attribute("fullCalcOnLoad", "1")));
    }
    // The schema fixes the order of the elements, and the settings follow these.
    let earlier = ["sheets", "functionGroups", "externalReferences", "definedNames"];
    let last = xml::each(main, |name| earlier.contains(&name)).map_while(Result::ok).last();
    let Some(last) = last else { return Ok(main.into()) };
    let (before, after) = main.split_at(last.span.end);
    Ok(format!("{before}<{}calcPr fullCalcOnLoad=\"1\"/>{after}", last.prefix()))
}

/// Excel refuses a workbook whose extension does not say whether it may hold macros.
fn set_macro_support(
    package: &mut Package,
    as_xlsm: bool,
    notes: &mut Vec<String>,
) -> Result<(), Fault> {
    let main = package.main_part()?;
    if !as_xlsm && package.remove(&main, "vbaProject")? {
        let cause =
            "an .xlsx file cannot hold the workbook's macros; name the plan .xlsm to keep them";
        notes.push(cause.into());
    }
    let kind = if as_xlsm { WITH_MACROS } else { WITHOUT_MACROS };
    package.edit("[Content_Types].xml", |text| {
        xml::replace(text, "Override", |entry| {
            let is_main = entry.get("PartName")?.trim_start_matches('/') == main;
            (is_main && entry.get("ContentType")? != kind)
                .then(|| entry.with_attribute("ContentType", kind))
        })
    })
}
