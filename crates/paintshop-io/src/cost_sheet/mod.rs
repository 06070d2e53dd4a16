//! A sheet of changeover costs: a matrix with a row for each color before and a column for each
//! color after, unless its corner says otherwise, or a list of from, to and a number.

mod direction;
mod layout;
mod unmatched;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use order_sheet::internal::is_word;
use paintshop_model::{Color, Cost, Instance, InstanceBuilder, InstanceError};
use serde::Serialize;
use user_files::internal::table::{
    Row, Scope, Search, Source, Table, clean, fold, grouped_number, plain_number,
};
use user_files::internal::{Diagnostic, Encoding, Fault, FileError, decode, excerpt, read_and};

use self::layout::{Cell, Colors, Contents, Layout, split_unit};

/// What an error calls the text of costs that a plant file or a request holds, in place of a file's name.
pub const COST_TABLE: &str = "the table of costs";

/// One entry of a table of costs.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Changeover {
    /// The color before.
    pub from: String,
    /// The color after.
    pub to: String,
    /// None if the change is forbidden.
    pub cost: Option<f64>,
}

/// `instance` with the costs in a CSV or TSV file or a workbook. Colors are matched whatever their case,
/// and those that the day lacks are passed over, with a note. A cell `x` forbids its change. Notes for the user
/// are added to `notes`.
pub fn with_costs(
    instance: Instance,
    path: &Path,
    sheet: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<Instance, FileError> {
    let mut diagnostics = Vec::new();
    let result = apply_cost_file(&instance, path, sheet, &mut diagnostics);
    notes.extend(diagnostics.iter().map(ToString::to_string));
    result
}

pub(crate) fn apply_cost_file(
    instance: &Instance,
    path: &Path,
    sheet: Option<&str>,
    notes: &mut Vec<Diagnostic>,
) -> Result<Instance, FileError> {
    read_and(path, |bytes| apply_cost_sheet(instance, &Source::new(bytes, notes)?, sheet, notes))
}

/// A file of costs as CSV text, which a plant file can hold. Of a workbook, it is the named `sheet`, or else the one
/// that looks like costs, or else the one that is not empty.
pub fn cost_table(name: &Path, bytes: Vec<u8>, sheet: Option<&str>) -> Result<String, FileError> {
    let scope = Scope { sheet, ..Scope::default() };
    let rank = |rows: &[Row]| (rows.len() > 1).then(|| ((), u32::from(Layout::is_likely(rows))));
    let read = || match Source::new(bytes, &mut Vec::new())? {
        Source::Text(text, _) => Ok(text),
        book => match book.find_best(scope, rank, &mut Vec::new())? {
            Search::Found(table, ()) => Ok(decode(&table.to_delimited())?.0.into()),
            Search::Missing(_) => Err(Fault::new("it is empty")),
        },
    };
    read().map_err(|fault: Fault| fault.in_file(name))
}

/// Every entry in the `text` of a table of costs, sorted by its colors. Those that the `day` has are spelled as
/// there. None if any entry cannot be read.
pub(crate) fn entries(day: &Instance, text: &str) -> Option<Vec<Changeover>> {
    let source = &Source::Text(text.into(), Encoding::UTF_8);
    let notes = &mut Vec::new();
    let (table, layout, colors) = find_table(day, source, None, notes).ok()?;
    let names = layout.contents(&table, &colors, notes).ok()?.names;

    // Only a day's own colors are read, so the table is read again for a day that has them all.
    let mut builder = InstanceBuilder::default();
    let mut seen = HashSet::new();
    let own_names = day.colors().map(|color| day.color_name(color));
    for name in own_names.chain(names.iter().map(String::as_str)) {
        if !name.is_empty() && seen.insert(fold(name)) {
            builder.add_order("any", name).ok()?;
        }
    }
    // With a default, an empty cell is left out.
    builder.set_default_cost(Cost::ONE);
    let all = &builder.build().ok()?;
    let (table, layout, colors) = find_table(all, source, None, notes).ok()?;
    let Contents { cells, only_forbids, .. } = layout.contents(&table, &colors, notes).ok()?;
    let costs = BTreeMap::from_iter(read_costs(&table, all, cells, only_forbids, notes).ok()?);
    let changes = costs.into_iter().filter(|((from, to), _)| from != to);
    let entry = |((from, to), cost): ((Color, Color), Option<Cost>)| Changeover {
        from: all.color_name(from).into(),
        to: all.color_name(to).into(),
        cost: cost.map(Cost::value),
    };
    Some(changes.map(entry).collect())
}

/// The table that has the costs of an instance's colors, its layout, and those colors.
fn find_table(
    instance: &Instance,
    source: &Source,
    sheet: Option<&str>,
    notes: &mut Vec<Diagnostic>,
) -> Result<(Table, Layout, Colors), Fault> {
    let colors: Colors =
        instance.colors().map(|color| (fold(instance.color_name(color)), color)).collect();
    let layout = |rows: &[Row]| Some((Layout::find(rows, &colors)?, 0));
    let search = source.find_best(
        Scope { sheet, sheet_flag: Some("--costs-sheet"), header_row: 0 },
        layout,
        notes,
    )?;
    let Search::Found(table, layout) = search else {
        let names = instance.colors().take(10).map(|color| instance.color_name(color));
        let colors = format!("the day's colors, such as {:?}", Vec::from_iter(names));
        return Err(Fault::new(format!("no row names {colors}, or the columns from, to and cost")));
    };
    Ok((table, layout, colors))
}

pub(crate) fn apply_cost_sheet(
    instance: &Instance,
    source: &Source,
    sheet: Option<&str>,
    notes: &mut Vec<Diagnostic>,
) -> Result<Instance, Fault> {
    let (table, layout, colors) = find_table(instance, source, sheet, notes)?;
    let mut read = || {
        let Contents { cells, names, only_forbids } = layout.contents(&table, &colors, notes)?;
        unmatched::report(instance, &colors, &names, notes)?;
        read_costs(&table, instance, cells, only_forbids, notes)
    };
    let costs = read().map_err(|fault| table.locate(fault))?;
    let name = |color| instance.color_name(color);
    let named = costs.iter().map(|(&(from, to), &cost)| (name(from), name(to), cost));
    let mut builder = InstanceBuilder::from(instance.clone());
    builder.set_costs(named.clone().filter_map(|(from, to, cost)| Some((from, to, cost?))))?;
    builder
        .set_forbidden(named.filter_map(|(from, to, cost)| cost.is_none().then_some((from, to))));
    Ok(builder.build()?)
}

/// The cost of each changeover that has a cell, or `None` for one that is forbidden.
fn read_costs(
    table: &Table,
    instance: &Instance,
    cells: Vec<Cell>,
    only_forbids: bool,
    notes: &mut Vec<Diagnostic>,
) -> Result<HashMap<(Color, Color), Option<Cost>>, Fault> {
    let has_default = instance.default_cost().is_some();
    let mut costs = HashMap::new();
    let mut rounded = false;
    let mut first_unit = None;
    let read_cell = |Cell { from, to, row, column }| {
        let [before, after] = [from, to].map(|color| instance.color_name(color));
        let fault = |what: &str| {
            Fault::in_row(row, format_args!("the cost from {before:?} to {after:?} {what}"))
        };
        let text = clean(table.cell(row, column));
        let (figure, unit) = split_unit(&text);
        let is_empty = ["", "-", "–"].contains(&figure) && !table.is_uncomputed(row, column);
        let is_forbidden = is_word("forbidden", &text);
        if from == to && (is_empty || is_forbidden) || text.is_empty() && is_empty && has_default {
            return Ok(());
        }
        if is_forbidden {
            // Forbidding a change wins over a cost that another cell gives it.
            costs.insert((from, to), None);
            return Ok(());
        }
        // The accounting format shows 0 as a dash beside the currency.
        let figure = if is_empty && !unit.is_empty() { "0" } else { figure };
        let number = read_number(table, row, column, figure).map_err(|what| fault(&what))?;
        if !unit.is_empty() && *first_unit.get_or_insert_with(|| fold(unit)) != fold(unit) {
            return Err(fault(&format!("is {text:?}, in another unit than the costs before it")));
        }
        let cost = Cost::new(number).ok_or_else(|| {
            fault(&format!("is {text}; it must be from 0 to {}", Cost::MAX_CHANGEOVER))
        })?;
        if from == to && cost != Cost::ZERO {
            return Err(fault("must be 0 or empty, since keeping a color is no changeover"));
        }
        if costs.entry((from, to)).or_insert(Some(cost)).is_some_and(|earlier| earlier != cost) {
            return Err(fault("appears twice, with different values"));
        }
        rounded |= (cost.value() - number).abs() > 1e-9;
        Ok(())
    };
    Fault::fail_on_any(cells.into_iter().map(read_cell).filter_map(Result::err))?;
    notes.extend(rounded.then(|| Diagnostic::note("costs are rounded to four decimal places")));
    // A table that only forbids changes leaves every other change a plain switch.
    let needs_all =
        !has_default && (costs.is_empty() && !only_forbids || costs.values().any(Option::is_some));
    let is_missing = |pair: &(Color, Color)| !costs.contains_key(pair);
    if needs_all && let Some((from, to)) = instance.possible_changeovers().find(is_missing) {
        let [from, to] = [from, to].map(|color| instance.color_name(color).into());
        let hint = "--default-cost gives one to every pair that is left out";
        return Err(Fault::new(InstanceError::NoCost { from, to }).with_hint(hint));
    }
    Ok(costs)
}

/// The number in a cell, or the end of a sentence that says why it has none.
fn read_number(table: &Table, row: usize, column: usize, text: &str) -> Result<f64, String> {
    if let Some(number) = table.value(row, column).number() {
        return Ok(number);
    } else if table.is_uncomputed(row, column) {
        return Err("is a formula without a saved result; recalculate and save the file".into());
    }
    // A file with commas between its cells has the point for a decimal mark.
    let has_decimal_point =
        table.sheet.is_none() && table.dialect.separator == b',' && !text.contains(',');
    match (plain_number(text), grouped_number(text)) {
        _ if text.is_empty() => Err("is empty".into()),
        (Some(plain), Some(grouped)) if plain != grouped && !has_decimal_point => Err(format!(
            "is {text:?}, which could be {plain} or {grouped}; write it without grouping, or with another number of decimals"
        )),
        (plain, _) => plain.ok_or_else(|| format!("is {:?}, which is not a number", excerpt(text))),
    }
}
