//! Puts rows in line order by a column of numbers.

use super::Header;
use crate::error::{Fault, excerpt};
use crate::table::Table;

/// Sorts `rows` by the number in `column`; no number may stand twice.
pub(super) fn sort(
    table: &Table,
    header: &Header,
    column: usize,
    rows: Vec<usize>,
) -> Result<Vec<usize>, Fault> {
    let name = header.columns[column].0.to_lowercase();
    let mut numbered = Vec::with_capacity(rows.len());
    for row in rows {
        let text = header.filled(table, row, column)?;
        let not_a_number =
            || Fault::in_row(row, format_args!("the {name} {:?} is not a number", excerpt(&text)));
        numbered.push((number(&text).ok_or_else(not_a_number)?, row));
    }
    numbered.sort_by(|a, b| a.0.total_cmp(&b.0));
    if let Some([(number, first), (_, second)]) =
        numbered.windows(2).find(|pair| pair[0].0 == pair[1].0)
    {
        return Err(Fault::in_row(
            *second,
            format_args!("{name} {number} is already in row {}", first + 1),
        ));
    }
    Ok(numbered.into_iter().map(|(_, row)| row).collect())
}

/// A number with either decimal mark. Positions are mostly whole, so a mark before exactly three
/// digits separates thousands.
pub(super) fn number(text: &str) -> Option<f64> {
    if !text.contains(['.', ','])
        && let Ok(number) = text.parse::<f64>()
    {
        return Some(number).filter(|number| number.is_finite());
    }
    let text = text.replace([' ', '\'', '\u{2019}'], "");
    let (whole, fraction) = text.rsplit_once(['.', ',']).unwrap_or((&text, ""));
    let digits = whole.replace(['.', ','], "");
    let is_grouped =
        fraction.len() == 3 && !whole.starts_with('0') && (whole.len() <= 3 || digits != whole);
    let plain =
        if is_grouped { format!("{digits}{fraction}") } else { format!("{digits}.{fraction}") };
    let in_threes = whole.split(['.', ',']).skip(1).all(|group| group.len() == 3);
    plain.parse().ok().filter(|number: &f64| number.is_finite() && in_threes)
}

#[cfg(test)]
mod tests {
    #[test]
    fn positions_are_read_as_spreadsheets_show_them() {
        for text in [
            "1260", "01260", "1,260", "1.260", "1 260", "1'260", "1260.0", "1260,00", "1.260,00",
            "1260.", "1.26E+03", "126E+01",
        ] {
            assert_eq!(super::number(text), Some(1260.0), "{text}");
        }
        assert_eq!(super::number("12,5"), Some(12.5));
        for text in ["first", "NaN", "inf", "1.2.24", "."] {
            assert_eq!(super::number(text), None, "{text}");
        }
    }
}
