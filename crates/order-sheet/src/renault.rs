//! The files of the ROADEF 2005 challenge, as far as painting and sequencing read them alike.

use std::collections::BTreeMap;

use user_files::internal::table::{Header, Table, clean, grouped_number};
use user_files::internal::{Fault, excerpt};

/// The files of a day's folder.
pub const FILES: [&str; 4] =
    ["vehicles.txt", "ratios.txt", "paint_batch_limit.txt", "optimization_objectives.txt"];
/// The column of a car's day.
pub const DATE: &[&str] = &["date"];
/// The column of its place in that day.
pub const RANK: &[&str] = &["seqrank"];
/// The column of its name.
pub const IDENT: &[&str] = &["ident"];
/// The column of its color, here and in any order list.
pub const COLOR: &[&str] = &["color", "colour", "paint color", "paint colour"];

/// Whether this is the header of a `vehicles.txt`, given that it has a color column.
pub fn is_vehicles_header(header: &Header) -> bool {
    !header.has(&["model"]) && [DATE, RANK, IDENT].into_iter().all(|names| header.has(names))
}

/// The rows before the last date, and those of the last date, each in line order.
pub fn split_days(
    table: &Table,
    header: &Header,
    rows: &[usize],
) -> Result<(Vec<usize>, Vec<usize>), Fault> {
    let date = header.required(DATE)?;
    let rank = header.required(RANK)?;
    let mut days: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for &row in rows {
        days.entry(read_date(table, header, row, date)?).or_default().push(row);
    }
    let days = days.into_values().map(|rows| header.sort_by_number(table, rank, rows));
    let mut days: Vec<_> = days.collect::<Result<_, _>>()?;
    let today = days.pop().unwrap_or_default();
    Ok((days.concat(), today))
}

/// Whether the car in `row` has the option in that column.
pub fn has_option(
    table: &Table,
    header: &Header,
    row: usize,
    option: usize,
) -> Result<bool, Fault> {
    let value = header.filled(table, row, option)?;
    let Some(number @ (0.0 | 1.0)) = grouped_number(&value) else {
        let name = &header.names[option];
        let cause = format_args!("the option {name:?} is {:?}; it must be 0 or 1", excerpt(&value));
        return Err(Fault::in_row(row, cause));
    };
    Ok(number == 1.0)
}

/// Whether a column is named as Renault names its options.
pub fn is_named_option(header: &Header, column: usize) -> bool {
    ["hprc", "lprc"].iter().any(|start| header.keys[column].starts_with(start))
}

/// The year, the week and the day of the week.
fn read_date(table: &Table, header: &Header, row: usize, column: usize) -> Result<[u32; 3], Fault> {
    let text = header.filled(table, row, column)?;
    let numbers: Option<Vec<u32>> = text.split([' ', '-']).map(|part| part.parse().ok()).collect();
    match numbers.as_deref() {
        Some(&[year, week, day]) if year > 1000 => Ok([year, week, day]),
        _ => {
            let example = "is not a year, week and day, such as \"2003 38 2\"";
            Err(Fault::in_row(row, format_args!("the date {:?} {example}", excerpt(&text))))
        }
    }
}

/// The number in `paint_batch_limit.txt`, under its heading.
pub fn batch_limit(text: &str) -> Result<usize, Fault> {
    let words = text.split([';', ',', '\t', '\r', '\n']).map(clean).filter(|word| !word.is_empty());
    let values: Vec<_> =
        words.skip_while(|word| word.starts_with(char::is_alphabetic)).take(2).collect();
    if let [only] = &values[..]
        && let Some(limit @ 1.0..) = grouped_number(only)
        && limit.fract() == 0.0
    {
        return Ok(limit as usize);
    }
    let cause = "it must hold a heading and then one whole number, the batch limit, of at least 1";
    Err(Fault::new(cause))
}
