//! Rewrites a workbook with the rows of one sheet rearranged. Only that sheet's XML, what points into it,
//! and the settings for recalculation and macros are changed. All else comes back byte for byte.

use std::collections::{BTreeSet, HashMap};

use super::attachments::Attachments;
use super::grid::{self, Formulas};
use super::merges::Merges;
use super::package::Package;
use super::precedents::Names;
use super::recalculation::{Fate, Fates, Recalculation};
use super::reference::MAX_SHEET_ROWS;
use super::relocation::Relocation;
use super::rewrite::{CellWriter, RowWriter};
use super::threads::join;
use super::visibility::Visibility;
use super::xml::{self, Element, damaged};
use crate::diagnostic::{Diagnostic, Fault};
use crate::table::arrangement::{Arrangement, Belongs};
use crate::table::rows::{Sheet, Table, address};

const WITH_MACROS: &str = "application/vnd.ms-excel.sheet.macroEnabled.main+xml";
const WITHOUT_MACROS: &str =
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml";
/// The most cells that a workbook's array formulas may fill.
const MAX_ARRAY_CELLS: usize = 5_000_000;
/// The kinds of part that a sheet links to, and that name its cells.
const LINKED_PARTS: [&str; 7] =
    ["comments", "threadedComment", "vmlDrawing", "drawing", "table", "pivotTable", "ctrlProp"];
/// The folders of the parts that can name the cells of any sheet.
const SHARED_FOLDERS: [&str; 2] = ["charts/", "pivotcache/pivotcachedefinition"];

impl Table {
    /// The workbook that this table was read from, with its rows rearranged. Returns `None` unless that
    /// was an .xlsx or .xlsm file, and a fault if it cannot be patched. Other changes go to `notes`.
    pub fn patch_workbook(
        &self,
        arrangement: &Arrangement,
        as_xlsm: bool,
        notes: &mut Vec<Diagnostic>,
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
        notes: &mut Vec<Diagnostic>,
    ) -> Result<(), Fault> {
        // Read every sheet, since any formula can read the list.
        let mut tabs = package.sheet_parts()?;
        tabs.retain(|(_, part)| package.has(part));
        let list = tabs.iter().position(|(name, _)| *name == sheet.name);
        let list = list.ok_or_else(|| damaged("a sheet has no part"))?;
        let texts: Vec<String> =
            tabs.iter().map(|(_, part)| package.text(part)).collect::<Result<_, _>>()?;
        let read_rows = |(sheet, text)| {
            let text: &String = text;
            if sheet == list || grid::may_hold_formulas(text) {
                grid::rows(text)
            } else {
                Ok(Vec::new())
            }
        };
        let rows: Vec<_> = texts.iter().enumerate().map(read_rows).collect::<Result<_, _>>()?;
        let mut formulas: Vec<_> =
            rows.iter().map(|rows| grid::formulas(rows)).collect::<Result<_, _>>()?;
        // A result that the reader took for a script's placeholder is none.
        for (&(row, column), formula) in &mut formulas[list] {
            formula.result.take_if(|_| self.is_uncomputed(row, column));
        }
        check_rows(&rows[list], moves)?;
        check_arrays(&formulas, list, moves)?;

        // Decide what becomes of the merges, the formulas and the hidden rows.
        let merges = Merges::new(self, &sheet.merges, moves)?;
        let names = Names::read(package, &tabs)?;
        let fates = Recalculation {
            table: self,
            moves,
            merges: &merges,
            names: &names,
            formulas: &formulas,
            list,
        }
        .fates();
        let tables = package.linked_texts(&tabs[list].1, "table")?;
        let filters =
            tables.iter().map(String::as_str).chain([grid::tail(&texts[list], &rows[list])]);
        let visibility = Visibility::new(self, moves.arrangement, &Vec::from_iter(filters))?;

        // Write the list's sheet, and then what refers to it.
        let by_number = HashMap::from_iter(rows[list].iter().map(|(number, row)| (*number, row)));
        let attachments = Attachments { moves, merges: &merges.areas, rows: &by_number };
        let cells = |sheet| CellWriter {
            moves,
            fates: &fates,
            sheet,
            is_list: sheet == list,
            formulas: &formulas[sheet],
        };
        let writer = RowWriter {
            cells: cells(list),
            merges: &merges,
            visibility: &visibility,
            rows: &by_number,
        };
        let (upper, lower) = rows[list].split_at(rows[list].len() / 2);
        let (upper, lower) =
            join(|| writer.write(&texts[list], upper), || writer.write(&texts[list], lower))?;
        let around = |sheet: usize, new_rows: &[&str]| {
            let (text, rows) = (&texts[sheet], &rows[sheet]);
            let head = &text[..rows.first().map_or(0, |(_, row)| row.span.start)];
            let [head, tail] =
                [head, grid::tail(text, rows)].map(|xml| attachments.relocated(xml, sheet == list));
            Ok::<_, Fault>([&[&*head?], new_rows, &[&*tail?]].concat().concat())
        };
        package.set(&tabs[list].1, around(list, &[&upper.xml, &lower.xml])?)?;
        for (sheet, (_, part)) in tabs.iter().enumerate().filter(|&(sheet, _)| sheet != list) {
            if moves.adds_rows()
                || fates.of.range((sheet, 0, 0)..(sheet + 1, 0, 0)).next().is_some()
            {
                package.set(part, around(sheet, &[&cells(sheet).rows_in_place(&rows[sheet])?])?)?;
            }
        }
        relocate_other_parts(package, &tabs[list].1, &attachments)?;
        // A script that cannot compute formulas saves 0 for each and asks for a recalculation. If all the
        // results are really 0, that request would make our reader distrust them.
        let has_other_result = upper.has_other_result || lower.has_other_result;
        let has_only_zeros = (upper.has_zero_result || lower.has_zero_result) && !has_other_result;
        request_recalculation(package, !has_only_zeros)?;

        let undone = merges.undone.iter().map(|own| (own.rows.start, own.columns.start));
        notes.extend(on_cells(
            Diagnostic::note("merged cells are split where their orders now differ"),
            undone,
        ));
        notes.extend(notes_on_formulas(&fates, &tabs));
        if upper.has_unfiltered_row || lower.has_unfiltered_row {
            notes.push(Diagnostic::note(
                "the filter is on both orders and places, so apply it again in the plan",
            ));
        }
        if tables.iter().any(|table| table.contains("\"queryTable\""))
            || !package.linked_texts(&tabs[list].1, "queryTable")?.is_empty()
        {
            notes.push(Diagnostic::warning(
                "a query fills the list, and refreshing it would undo the plan",
            ));
        }
        Ok(())
    }
}

fn check_rows(rows: &[(usize, Element)], moves: &Relocation) -> Result<(), Fault> {
    let fits = rows.last().is_some_and(|&(last, _)| {
        last < MAX_SHEET_ROWS && moves.shifted(last + 1) <= MAX_SHEET_ROWS
    });
    if fits && rows.is_sorted_by(|a, b| a.0 < b.0) {
        return Ok(());
    }
    Err(Fault::new("its rows are out of order, or too many"))
}

/// Fails if an array formula fills cells that move apart, since it cannot be split.
fn check_arrays(formulas: &[Formulas], list: usize, moves: &Relocation) -> Result<(), Fault> {
    let arrays = |sheet: usize| formulas[sheet].values().filter_map(grid::Formula::array);
    let sizes =
        (0..formulas.len()).flat_map(arrays).map(|area| area.rows.len() * area.columns.len());
    if sizes.fold(0, usize::saturating_add) > MAX_ARRAY_CELLS {
        return Err(Fault::new("its array formulas fill too many cells"));
    }
    for area in arrays(list).filter(|area| area.overlaps_rows(&moves.changed)) {
        let runs = moves.column_runs(&area.columns);
        let is_moving = moves.adds_rows()
            || runs.iter().any(|run| moves.is_moving(moves.arrangement.belongs(run.start)));
        let is_in_list = moves.arrangement.belongs(area.columns.start) != Belongs::Sheet;
        if is_moving && (area.rows.len() > 1 || runs.len() > 1 && is_in_list) {
            let at = address(area.rows.start, area.columns.start);
            return Err(Fault::new(format_args!("the array formula in {at} fills rows that move")));
        }
    }
    Ok(())
}

/// Relocates the parts that belong to the list's `sheet`, and the workbook's names, charts and pivot caches.
fn relocate_other_parts(
    package: &mut Package,
    sheet: &str,
    attachments: &Attachments,
) -> Result<(), Fault> {
    let links =
        package.relations(sheet)?.into_iter().filter(|link| LINKED_PARTS.contains(&&*link.kind));
    for part in BTreeSet::from_iter(links.map(|link| link.part)) {
        package.edit(&part, |text| attachments.relocated(text, true))?;
    }
    let mut shared = SHARED_FOLDERS.map(|folder| package.parts_in(folder)).concat();
    shared.push(package.main_part()?);
    shared.iter().try_for_each(|part| package.edit(part, |text| attachments.relocated(text, false)))
}

fn notes_on_formulas(fates: &Fates, tabs: &[(String, String)]) -> impl Iterator<Item = Diagnostic> {
    let cells = |fate| {
        fates
            .of
            .iter()
            .filter(move |&(_, &own)| own == fate)
            .map(|(&(_, row, column), _)| (row, column))
    };
    let replaced =
        Diagnostic::note("the plan has the results of formulas that would now read other cells")
            .with_hint("a column that --place-columns names is computed anew for each place");
    let redirected = Diagnostic::note(
        "formulas without a saved result now refer to the rows that their orders came from",
    );
    let lost = Diagnostic::warning(
        "formulas without a saved result will give other values in the plan; recalculate and save the day first",
    );
    let incomplete = fates.incomplete_sheets.first().map(|&sheet| {
        let name = &tabs[sheet].0;
        Diagnostic::warning(format!("the sheet {name:?} reads single rows of the list, and so leaves out those that splitting adds"))
    });
    let notes = [(replaced, Fate::Replaced), (redirected, Fate::Redirected), (lost, Fate::Lost)];
    let other_counts = on_cells(
        Diagnostic::warning(
            "results that replace formulas are for the quantities that their rows had before",
        ),
        fates.for_other_counts.iter().copied(),
    );
    let notes = notes.map(|(note, fate)| on_cells(note, cells(fate)));
    notes.into_iter().chain([other_counts, incomplete]).flatten()
}

/// The note with the number of these cells and the address of the first, unless there are none.
fn on_cells(
    mut note: Diagnostic,
    mut cells: impl Iterator<Item = (usize, usize)>,
) -> Option<Diagnostic> {
    let (row, column) = cells.next()?;
    note.cause +=
        &format!(" ({} in all, the first at {})", cells.count() + 1, address(row, column));
    Some(note.with_row(row))
}

/// Makes the spreadsheet compute every formula when the file is opened. Unless the request `is_explicit`,
/// the results are only marked as those of an older version, which Excel also computes again.
fn request_recalculation(package: &mut Package, is_explicit: bool) -> Result<(), Fault> {
    let main = package.main_part()?;
    // The chain lists the cells with formulas, and Excel builds it anew if it is missing.
    package.remove(&main, "calcChain")?;
    let (name, value) = if is_explicit { ("fullCalcOnLoad", "1") } else { ("calcId", "0") };
    package.edit(&main, |text| {
        if !xml::find(text, "calcPr")?.is_empty() {
            let changes = [("fullCalcOnLoad", None), (name, Some(value))];
            return xml::replace(text, "calcPr", |own| Some(own.with(&changes, own.inner)));
        }
        // The schema fixes the order of the elements, and the settings follow these.
        let earlier = ["sheets", "functionGroups", "externalReferences", "definedNames"];
        let last = xml::each(text, |name| earlier.contains(&name)).map_while(Result::ok).last();
        let Some(last) = last else { return Ok(text.into()) };
        let (before, after) = text.split_at(last.span.end);
        Ok(format!("{before}<{}calcPr {name}=\"{value}\"/>{after}", last.prefix()))
    })
}

/// Excel refuses a workbook whose extension does not say whether it may hold macros.
fn set_macro_support(
    package: &mut Package,
    as_xlsm: bool,
    notes: &mut Vec<Diagnostic>,
) -> Result<(), Fault> {
    let main = package.main_part()?;
    if !as_xlsm && package.remove(&main, "vbaProject")? {
        let cause =
            "an .xlsx file cannot hold the workbook's macros; name the plan .xlsm to keep them";
        notes.push(Diagnostic::warning(cause));
    }
    package.set_content_type(&main, if as_xlsm { WITH_MACROS } else { WITHOUT_MACROS })
}
