//! Finds the cells of a sheet that hold the costs.

use std::collections::{BTreeSet, HashMap, HashSet};

use order_sheet::internal::{begins_with_word, is_word};
use paintshop_model::Color;
use user_files::internal::table::{Header, Row, Table, clean, fold, plain_number};
use user_files::internal::{Diagnostic, Fault};

use super::direction::{End, is_transposed};

/// The names of a matrix's rows are looked for in this many columns, where the day's colors are not known.
const MAX_LABEL_COLUMNS: usize = 3;

/// The day's colors, by their folded names.
pub(super) type Colors = HashMap<String, Color>;

/// The cell that holds the cost of one changeover.
pub(super) struct Cell {
    pub(super) from: Color,
    pub(super) to: Color,
    pub(super) row: usize,
    pub(super) column: usize,
}

/// What a table of costs holds.
pub(super) struct Contents {
    /// The cell of each changeover between the day's colors.
    pub(super) cells: Vec<Cell>,
    /// Every name of a color, whether the day has it or not.
    pub(super) names: BTreeSet<String>,
    /// Whether it is a list in which every row forbids its change.
    pub(super) only_forbids: bool,
}

pub(super) enum Layout {
    Matrix(Header),
    /// A list whose header names these columns as the colors before and after.
    List(Header, [usize; 2]),
    /// A list with colors in these columns, and no header that says which comes first.
    UnlabeledList(Header, [usize; 2]),
}

impl Layout {
    /// The layout is decided by the first row that heads a list, or names two of the day's colors
    /// (one, if the day has one).
    pub(super) fn find(rows: &[Row], colors: &Colors) -> Option<Self> {
        let colors_in = |row: &Row| -> Vec<usize> {
            (0..row.cells.len()).filter(|&at| colors.contains_key(&fold(row.cell(at)))).collect()
        };
        Header::all(rows).find_map(|header| {
            let end = |end| header.names.iter().position(|name| End::of(name) == Some(end));
            let row = &rows[header.row];
            let named = colors_in(row);
            let is_number = |at: usize| plain_number(&clean(row.cell(at))).is_some();
            match (end(End::From).zip(end(End::To)), &named[..]) {
                (Some((from, to)), []) if header.named_columns().count() > 2 => {
                    Some(Self::List(header, [from, to]))
                }
                // Two names of colors and a number are a row of a list, whatever its header says.
                (_, &[from, to])
                    if !is_number(from)
                        && !is_number(to)
                        && row.cells.iter().any(is_cost)
                        && rows[header.row + 1..].iter().any(|row| colors_in(row) == named) =>
                {
                    Some(Self::UnlabeledList(Header::of(&rows[0], 0), [from, to]))
                }
                _ => (named.len() >= colors.len().min(2)).then_some(Self::Matrix(header)),
            }
        })
    }

    /// Whether some rows look like costs, before any day's colors are known: a header has the columns from and to, or
    /// two of its cells come again in one column below it.
    pub(super) fn is_likely(rows: &[Row]) -> bool {
        Header::all(rows).any(|header| {
            let has_end = |end| header.names.iter().any(|name| End::of(name) == Some(end));
            let names: HashSet<String> =
                header.named_columns().map(|at| fold(&header.names[at])).collect();
            let labels_rows = |column: usize| {
                let labels: HashSet<String> =
                    rows[header.row + 1..].iter().map(|row| fold(row.cell(column))).collect();
                labels.intersection(&names).filter(|name| !is_cost(name)).nth(1).is_some()
            };
            let is_matrix = (0..header.names.len().min(MAX_LABEL_COLUMNS)).any(labels_rows);
            has_end(End::From) && has_end(End::To) || is_matrix
        })
    }

    pub(super) fn contents(
        &self,
        table: &Table,
        colors: &Colors,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Contents, Fault> {
        let color = |name: &str| colors.get(&fold(name)).copied();
        let (header, [from, to], mut rows) = match self {
            Self::Matrix(header) => return matrix(table, header, &color, notes),
            Self::List(header, ends) => (header, *ends, header.body(table, ends[0])?),
            Self::UnlabeledList(header, ends) => (header, *ends, (0..table.rows.len()).collect()),
        };
        let pair = |row| color(table.cell(row, from)).zip(color(table.cell(row, to)));
        let all_rows = rows.clone();
        rows.retain(|&row| pair(row).is_some());
        let column = cost_column(
            table,
            header,
            [from, to],
            if rows.is_empty() { &all_rows } else { &rows },
        )?;
        // Titles and remarks have no cost.
        let entries =
            Vec::from_iter(all_rows.into_iter().filter(|&row| is_cost(table.cell(row, column))));
        let names = entries
            .iter()
            .flat_map(|&row| [from, to].map(|at| clean(table.cell(row, at)).into_owned()));
        let only_forbids = !entries.is_empty()
            && entries.iter().all(|&row| is_word("forbidden", table.cell(row, column)));
        if let Self::UnlabeledList(..) = self {
            let ends = format!("the color in column {} to the one in column {}", from + 1, to + 1);
            notes.push(Diagnostic::warning(format!("the costs are read as a list from {ends}")));
        }
        let cell = |row| pair(row).map(|(from, to)| Cell { from, to, row, column });
        Ok(Contents {
            cells: rows.into_iter().filter_map(cell).collect(),
            names: names.collect(),
            only_forbids,
        })
    }
}

/// The figure in a cell, and the currency or unit beside it, as in "12,50 €", "$8" or "3 min".
pub(super) fn split_unit(text: &str) -> (&str, &str) {
    let is_in_figure = |c: char| c.is_ascii_digit() || "-–.,".contains(c);
    let before = text.find(is_in_figure).map(|start| (&text[start..], &text[..start]));
    let figure_end = text.trim_end_matches(|c: char| !is_in_figure(c) || c == '.').len();
    let splits = [Some(text.split_at(figure_end)), before].into_iter().flatten();
    let mut splits = splits.map(|(figure, unit)| (figure.trim(), unit.trim()));
    splits.find(|(figure, unit)| !figure.is_empty() && is_word("unit", unit)).unwrap_or((text, ""))
}

/// Whether a cell is a number, with or without a unit, or forbids a change.
fn is_cost(cell: &str) -> bool {
    plain_number(split_unit(&clean(cell)).0).is_some() || is_word("forbidden", cell)
}

/// The column that is called a cost, or else the only other one with numbers.
fn cost_column(
    table: &Table,
    header: &Header,
    taken: [usize; 2],
    rows: &[usize],
) -> Result<usize, Fault> {
    let name = |column: usize| header.names.get(column).map_or("", String::as_str);
    let width =
        rows.iter().map(|&row| table.rows[row].cells.len()).fold(header.names.len(), usize::max);
    let mut others: Vec<usize> = (0..width).filter(|column| !taken.contains(column)).collect();
    let is_number = |row, column| {
        table.value(row, column).number().is_some()
            || plain_number(split_unit(&clean(table.cell(row, column))).0).is_some()
    };
    // Each filter narrows the choice, unless it would leave no column.
    let filters: [&dyn Fn(usize) -> bool; 3] = [
        &|column| begins_with_word("cost", name(column)),
        &|column| rows.iter().any(|&row| is_number(row, column)),
        &|column| !is_word("position", name(column)) && !is_word("order", name(column)),
    ];
    for keeps in filters {
        if others.iter().any(|&column| keeps(column)) {
            others.retain(|&column| keeps(column));
        }
    }
    match (header.optional(&["cost", "costs"])?, &others[..]) {
        (Some(only), _) | (None, &[only]) => Ok(only),
        (None, &[first, second, ..]) if second < header.names.len() => {
            Err(header.ambiguous(first, second, "cost"))
        }
        _ => Err(Fault::in_row(header.row, "one column must be called cost")),
    }
}

fn matrix(
    table: &Table,
    header: &Header,
    color: &dyn Fn(&str) -> Option<Color>,
    notes: &mut Vec<Diagnostic>,
) -> Result<Contents, Fault> {
    // The rows' colors stand in the first column that holds one of the day's. A cost can look like a
    // paint code, so a column that no color heads is preferred.
    let holds_one = |&at: &usize| {
        (header.row + 1..table.rows.len()).any(|row| color(table.cell(row, at)).is_some())
    };
    let candidates = (0..header.names.len()).filter(holds_one);
    let labels = candidates.min_by_key(|&at| color(&header.names[at]).is_some());
    // Where the day has a single color, a row for it is not needed.
    let has_one_color = header.names.iter().filter_map(|name| color(name)).nth(1).is_none();
    let no_labels = || {
        Fault::in_row(
            header.row + 1,
            "no row begins with a color of the day; name each row as the columns are",
        )
    };
    let labels = labels.or(has_one_color.then_some(0)).ok_or_else(no_labels)?;
    let columns = (0..header.names.len()).filter(|&at| at != labels);
    let columns: Vec<(usize, Color)> =
        columns.filter_map(|at| Some((at, color(&header.names[at])?))).collect();
    let is_transposed = is_transposed(table, header.row, labels, notes);
    let mut cells = Vec::new();
    let rows = header.body(table, labels)?;
    // A row or a column without any cost is a title or a remark.
    let mut names = BTreeSet::new();
    for column in header.named_columns().filter(|&at| at != labels) {
        if rows.iter().any(|&row| is_cost(table.cell(row, column))) {
            names.insert(header.names[column].clone());
        }
    }
    for row in rows {
        if columns.iter().any(|&(column, _)| is_cost(table.cell(row, column))) {
            names.insert(clean(table.cell(row, labels)).into_owned());
        }
        let Some(own) = color(table.cell(row, labels)) else { continue };
        for &(column, other) in &columns {
            let (from, to) = if is_transposed { (other, own) } else { (own, other) };
            cells.push(Cell { from, to, row, column });
        }
    }
    Ok(Contents { cells, names, only_forbids: false })
}
