//! A square table of numbers as the matrix Q of x'Qx, as NumPy, pandas, R and spreadsheets save it. The
//! table's shape tells whether its first row or column holds labels.

use std::borrow::Cow;

use foldhash::HashMap;
use user_files::internal::{Fault, excerpt, lines};

use crate::draft::{Draft, Source, number};
use crate::labels::Names;

pub(crate) fn read(source: &Source) -> Result<Draft, Fault> {
    let is_data = |(_, line): &(usize, &str)| {
        !line.trim_start().starts_with(['#', '%'])
            && !line.starts_with("sep=")
            && line.contains(|c: char| !c.is_whitespace() && !",;".contains(c))
    };
    let rows = lines(source.text).filter(is_data);
    let mut head = rows.clone().take(2).map(|row| row.1);
    let first_line = head.next().ok_or_else(|| Fault::new("it holds nothing but comments"))?;
    let second_line = head.next().unwrap_or(first_line);
    let delimiter = [b'\t', b';', b',']
        .into_iter()
        .find(|&mark| [first_line, second_line].iter().all(|line| line.contains(mark as char)));
    let first = cells(first_line, delimiter);
    let second = cells(second_line, delimiter);
    let value = |cell: &str| match cell {
        "" => Ok(0.0),
        _ if delimiter == Some(b';') && !cell.contains('.') => number(&cell.replace(',', ".")),
        _ => number(cell),
    };

    // A line may end in a delimiter.
    let height = rows.clone().count();
    let is_padded =
        [&first, &second].iter().all(|row| row.last().is_some_and(|cell| cell.is_empty()))
            && second.len() > height;
    let width = second.len() - usize::from(is_padded);
    let is_text = |cell: &Cow<str>| value(cell).is_err();
    // Numbers as labels stand alike in the first row and column. So do those
    // of a symmetric matrix with an empty diagonal.
    let is_mirrored =
        first.get(1) == second.first() && second.get(1).is_some_and(|cell| !cell.is_empty());
    let first_cells =
        || rows.clone().map(|(_, line)| cells(line, delimiter).swap_remove(0)).collect::<Vec<_>>();
    let has_corner =
        is_text(&first[0]) || (first[0].is_empty() && (is_text(&second[0]) || is_mirrored));
    let (has_header, has_index) = if height == width {
        // A header that is one short has no cell for the corner.
        let has_labels = has_corner || first.len() + 1 == second.len();
        (has_labels, has_labels)
    } else if height == width + 1
        && (first.iter().any(is_text) || are_indices(&first[..width.min(first.len())]))
    {
        (true, false)
    } else if height + 1 == width && (is_text(&first[0]) || are_indices(&first_cells())) {
        (false, true)
    } else {
        return Err(not_square(height, width));
    };
    let size = width - usize::from(has_index);
    let index = || first_cells().into_iter().skip(usize::from(has_header));
    let header = &first[..first.len() - usize::from(is_padded)];
    let names: Vec<String> = match (has_header, has_index) {
        (true, _) => {
            header[header.len().saturating_sub(size)..].iter().map(Cow::to_string).collect()
        }
        (false, true) => index().map(String::from).collect(),
        (false, false) => Vec::new(),
    };
    let places: HashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
    if (has_header || has_index) && (places.len() != size || places.contains_key("")) {
        let cause = format_args!("it needs {size} labels that are all different and not empty");
        return Err(Fault::new(cause));
    }
    // Rows that are only numbered stand in the order of the columns. Otherwise their labels say where.
    let is_by_label = has_header
        && has_index
        && (!are_indices(&index().collect::<Vec<_>>())
            || index().all(|name| places.contains_key(&*name)));

    let mut draft = Draft::matrix(size, Names::FromZero, source.maximizes(false))?;
    let mut has_gaps = false;
    let mut is_seen = vec![false; size];
    for (position, (at, line)) in rows.clone().skip(usize::from(has_header)).enumerate() {
        let cells = cells(line, delimiter);
        if cells.len() < width || cells[width..].iter().any(|cell| !cell.is_empty()) {
            let cause = format!("this row has {} cells, and others have {width}", cells.len());
            return Err(Fault::on_line(at, cause));
        }
        let row = if is_by_label { places.get(&*cells[0]).copied() } else { Some(position) };
        let Some(row) = row.filter(|&row| !is_seen[row]) else {
            let label = excerpt(&cells[0]);
            let cause = format_args!("the label {label:?} heads no column, or appears twice");
            return Err(Fault::on_line(at, cause));
        };
        is_seen[row] = true;
        for (column, cell) in cells[usize::from(has_index)..width].iter().enumerate() {
            has_gaps |= cell.is_empty();
            let place = || format!("line {at}, column {}", column + 1 + usize::from(has_index));
            draft.add(row, column, value(cell).map_err(|cause| Fault::at(place(), cause))?);
        }
    }
    if !names.is_empty() {
        draft.labels.names = Names::Words(names);
    }
    let as_entries = "the table is read as a 3 by 3 matrix; if its rows are entries `i j value`, separate them by spaces";
    let is_guessed =
        source.options.format.is_none() && size == 3 && !has_index && delimiter.is_some();
    let draft = draft.note(has_gaps.then_some("empty cells count as 0"));
    Ok(draft.note(is_guessed.then_some(as_entries)))
}

/// The cells of a line, of which there is at least one. Without a delimiter, white space separates them.
pub(crate) fn cells(line: &str, delimiter: Option<u8>) -> Vec<Cow<'_, str>> {
    let Some(mark) = delimiter else {
        return line.split_whitespace().map(|cell| cell.trim_matches('"').into()).collect();
    };
    let mut quoted = line.contains('"').then(|| {
        csv::ReaderBuilder::new().has_headers(false).delimiter(mark).from_reader(line.as_bytes())
    });
    match quoted.as_mut().and_then(|reader| reader.records().next()?.ok()) {
        Some(record) => record.iter().map(|cell| cell.trim().to_owned().into()).collect(),
        None => line.split(mark as char).map(|cell| cell.trim().into()).collect(),
    }
}

/// Whether labels only count up from 0 or from 1.
fn are_indices(labels: &[Cow<str>]) -> bool {
    [0, 1].into_iter().any(|first| {
        labels.iter().zip(first..).all(|(label, place): (_, usize)| label.parse() == Ok(place))
    })
}

fn not_square(height: usize, width: usize) -> Fault {
    let advice =
        "; if its rows are entries `i j value`, separate them by spaces and drop any header";
    let cause =
        format!("the table has {height} rows of {width} cells, and a matrix must be square");
    Fault::new(if width == 3 { cause + advice } else { cause })
}
