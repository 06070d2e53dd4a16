//! Renault's `vehicles.txt`, in and out, and the plain tables beside it.

use order_sheet::internal::{
    COLOR, DATE, IDENT, RANK, has_option, is_named_option, is_vehicles_header, split_days,
};
use user_files::internal::table::{Arrangement, Header, Row, Search, Source, Spellings, Table};
use user_files::internal::{Diagnostic, Fault, excerpt};

use crate::Problem;
use crate::builder::{BuildError, ProblemBuilder};
use crate::problem;

/// Adds the cars of a file whose options are the columns `ratios`. The last date is today.
pub(super) fn parse(
    bytes: Vec<u8>,
    ratios: &[String],
    builder: &mut ProblemBuilder,
) -> Result<problem::Source, Fault> {
    // A file far past the limit is refused unparsed. This allows two days, and an empty line after each row.
    if bytes.iter().filter(|&&byte| byte == b'\n').count() > 4 * Problem::MAX_CARS + 100 {
        return Err(BuildError::TooManyCars.into());
    }
    let mut notes = Vec::new();
    let found = find(bytes, &mut notes, |header| is_vehicles_header(header) && header.has(COLOR))?;
    let (table, header) = found.ok_or_else(|| no_header("Date, SeqRank, Ident and Paint Color"))?;
    let options = option_columns(&header, ratios)?;
    let ident = header.required(IDENT)?;
    let paint = header.required(COLOR)?;
    let (previous, rows) = split_days(&table, &header, &header.body(&table, paint)?)?;

    // Today's cars are read first and yesterday's backwards, so that a color keeps a recent spelling.
    let mut spellings = Spellings::default();
    for (number, &row) in rows.iter().chain(previous.iter().rev()).enumerate() {
        let color = header.filled(&table, row, paint)?;
        let has = options.iter().map(|&option| has_option(&table, &header, row, option));
        let has: Vec<bool> = has.collect::<Result<_, _>>()?;
        let is_today = number < rows.len();
        let add = if is_today { ProblemBuilder::add_car } else { ProblemBuilder::prepend };
        let ident = header.filled(&table, row, ident)?;
        add(builder, &ident, spellings.unify(&color), &has).map_err(|error| match error {
            BuildError::TooManyCars => Fault::from(error),
            BuildError::RepeatedIdent { ident, first } => {
                let cause = format!("the Ident {ident:?} is already in row {}", rows[first] + 1);
                Fault::in_row(row, cause)
            }
            _ => Fault::in_row(row, error),
        })?;
    }
    spellings.report("color", &mut notes);
    let notes = notes.iter().map(ToString::to_string).collect();
    let staying = [header.required(DATE)?, header.required(RANK)?];
    Ok(problem::Source::Renault { table: Box::new(table), rows, staying, notes })
}

/// The day's `vehicles.txt`, with today's cars in this order. A day that was read from such a file
/// keeps its layout, dates and ranks. Any other gets made-up dates.
pub(super) fn in_order(problem: &Problem, order: &[usize]) -> Vec<u8> {
    if let problem::Source::Renault { table, rows, staying, .. } = &problem.source {
        return table.rearranged(&Arrangement::permutation(rows, order, staying)).to_delimited();
    }
    let cell = |text: &str| {
        let needs_quotes = text.contains([';', '"', '\r', '\n']);
        if needs_quotes {
            format!(";\"{}\"", text.replace('"', "\"\""))
        } else {
            format!(";{text}")
        }
    };
    let mut text = String::from("Date;SeqRank;Ident;Paint Color");
    text.extend(problem.ratios.iter().map(|ratio| cell(&ratio.name)));
    let previous = problem.previous.iter().map(|car| ("1999 52 7", car));
    let today = order.iter().map(|&car| ("2000 1 1", &problem.cars[car]));
    for ((date, car), rank) in previous.chain(today).zip(1..) {
        text += &format!("\n{date};{rank}{}{}", cell(&car.ident), cell(&problem.colors[car.color]));
        text.extend((0..problem.ratios.len()).map(|bit| format!(";{}", car.options >> bit & 1)));
    }
    (text + "\n").into_bytes()
}

/// The column of each ratio. No other column may be named as Renault names its options.
fn option_columns(header: &Header, ratios: &[String]) -> Result<Vec<usize>, Fault> {
    let fault = |cause: String| Fault::in_row(header.row, cause);
    let column = |name: &String| {
        let missing =
            || fault(format!("there is no column {:?}, which ratios.txt lists", excerpt(name)));
        header.optional(&[name])?.ok_or_else(missing)
    };
    let columns: Vec<usize> = ratios.iter().map(column).collect::<Result<_, _>>()?;
    let is_unknown = |column: &usize| is_named_option(header, *column) && !columns.contains(column);
    let Some(unknown) = (0..header.names.len()).find(is_unknown) else { return Ok(columns) };
    let name = excerpt(&header.names[unknown]);
    Err(fault(format!("the column {name:?} is no ratio of ratios.txt")))
}

/// Each row of a table, counted from 0, with its cells in the columns `names`.
pub(super) fn columns<const N: usize>(
    bytes: Vec<u8>,
    names: [&str; N],
) -> Result<Vec<(usize, [String; N])>, Fault> {
    let is_header = |header: &Header| names.iter().all(|name| header.has(&[name]));
    let found = find(bytes, &mut Vec::new(), is_header)?;
    let (table, header) = found.ok_or_else(|| no_header(&names.join(", ")))?;
    let cells = |row| {
        let mut cells = names.map(String::from);
        for (cell, name) in cells.iter_mut().zip(names) {
            *cell = header.filled(&table, row, header.required(&[name])?)?.into();
        }
        Ok((row, cells))
    };
    header.body(&table, header.required(&[names[0]])?)?.into_iter().map(cells).collect()
}

/// The last day's Idents in line order; none if the file is no table with that column.
pub(super) fn idents(bytes: Vec<u8>) -> Result<Option<Vec<String>>, Fault> {
    let Some((table, header)) = find(bytes, &mut Vec::new(), |header| header.has(IDENT))? else {
        return Ok(None);
    };
    let ident = header.required(IDENT)?;
    let rows = header.body(&table, ident)?;
    let rows = match header.optional(RANK)? {
        Some(_) if header.has(DATE) => split_days(&table, &header, &rows)?.1,
        Some(rank) => header.sort_by_number(&table, rank, rows)?,
        None => rows,
    };
    rows.into_iter().map(|row| Ok(Some(header.filled(&table, row, ident)?.into()))).collect()
}

fn find(
    bytes: Vec<u8>,
    notes: &mut Vec<Diagnostic>,
    is_header: impl Fn(&Header) -> bool,
) -> Result<Option<(Table, Header)>, Fault> {
    let header = |rows: &[Row]| Header::all(rows).find(&is_header);
    Ok(match Source::new(bytes, notes)?.find(header)? {
        Search::Found(table, header) => Some((table, header)),
        Search::Missing(_) => None,
    })
}

fn no_header(names: &str) -> Fault {
    Fault::new(format_args!("it has no header row with the columns {names}"))
}
