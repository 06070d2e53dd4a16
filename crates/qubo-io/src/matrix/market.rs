//! Matrix Market files (Boisvert, Pozo and Remington 1996, NISTIR 5935), as the matrix Q of x'Qx.

use user_files::internal::{Fault, excerpt, lines};

use crate::draft::{Draft, Source, count, number, parse_index};
use crate::labels::Names;

pub(crate) fn read(source: &Source) -> Result<Draft, Fault> {
    let mut all =
        lines(source.text).map(|(at, line)| (at, line.trim())).filter(|(_, line)| !line.is_empty());
    let (first, banner) =
        all.next().map_or((1, String::new()), |(at, line)| (at, line.to_lowercase()));
    let (is_array, is_pattern, symmetry) = match banner.split_whitespace().collect::<Vec<_>>()[..] {
        [
            "%%matrixmarket",
            "matrix",
            layout @ ("coordinate" | "array"),
            field @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
            symmetry @ ("general" | "symmetric" | "skew-symmetric"),
        ] => (layout == "array", field == "pattern", symmetry),
        _ => {
            let cause = "expected the banner of a matrix that is not complex, such as `%%MatrixMarket matrix coordinate real general`";
            return Err(Fault::on_line(first, cause));
        }
    };
    let mut data = all.filter(|(_, line)| !line.starts_with('%'));
    let (line, sizes) =
        data.next().ok_or_else(|| Fault::new("it has no line with the matrix's size"))?;
    let fault = |cause: String| Fault::on_line(line, cause);
    let sizes: Vec<usize> =
        sizes.split_whitespace().take(4).map(count).collect::<Result<_, _>>().map_err(fault)?;
    let size = match (&sizes[..], is_array) {
        (&[rows, columns], true) | (&[rows, columns, _], false) if rows == columns => rows,
        (&[rows, columns], true) | (&[rows, columns, _], false) => {
            return Err(fault(format!("the matrix is {rows} by {columns}; it must be square")));
        }
        _ => {
            let cause = "expected the rows, the columns and, unless it is an array, the entries";
            return Err(Fault::on_line(line, cause));
        }
    };
    let mut draft = Draft::matrix(size, Names::FromOne, source.maximizes(false))
        .map_err(|error| fault(error.to_string()))?;

    // One triangle stands for both, which add up or cancel. An array lists it column by column.
    let (mirrored, first_row, in_array): (f64, fn(usize) -> usize, usize) = match symmetry {
        "general" => (1.0, |_| 0, size * size),
        "symmetric" => (2.0, |column| column, size * (size + 1) / 2),
        _ => (0.0, |column| column + 1, size * size.saturating_sub(1) / 2),
    };
    let mut cells =
        (0..size).flat_map(|column| (first_row(column)..size).map(move |row| (row, column)));
    let promised = sizes.get(2).copied().unwrap_or(in_array);
    let mut found = 0;
    for (at, text) in data {
        let mut words = text.split_whitespace();
        let cell = |i, j| Ok::<_, String>(Some((parse_index(i, size)?, parse_index(j, size)?)));
        let (cell, value) = match [words.next(), words.next(), words.next(), words.next()] {
            [Some(value), None, ..] if is_array => (Ok(cells.next()), number(value)),
            [Some(i), Some(j), None, _] if is_pattern && !is_array => (cell(i, j), Ok(1.0)),
            [Some(i), Some(j), Some(value), None] if !is_array && !is_pattern => {
                (cell(i, j), number(value))
            }
            _ => {
                let cause =
                    format!("{:?} is no entry of the kind that the banner names", excerpt(text));
                return Err(Fault::on_line(at, cause));
            }
        };
        let fault = |cause| Fault::on_line(at, cause);
        if let (Some((row, column)), value) = (cell.map_err(fault)?, value.map_err(fault)?) {
            draft.add(row, column, if row == column { value } else { mirrored * value });
        }
        found += 1;
    }
    if found != promised {
        return Err(fault(format!("this promises {promised} entries, and the file has {found}")));
    }
    Ok(draft)
}
