//! Reads numbers as spreadsheets show them, with a point or a comma as the decimal mark.

/// Reads a number that is expected to be whole. A mark before exactly three digits separates thousands.
pub fn grouped_number(text: &str) -> Option<f64> {
    read(text, true)
}

/// Reads a number whose last mark is the decimal mark, unless the only kind of mark occurs twice.
pub fn plain_number(text: &str) -> Option<f64> {
    let only_repeats = |mark, other| text.matches(mark).count() > 1 && !text.contains(other);
    read(text, only_repeats('.', ',') || only_repeats(',', '.'))
}

fn read(text: &str, may_group: bool) -> Option<f64> {
    // Spaces and apostrophes can only separate thousands.
    let text = if text.bytes().all(|byte| byte.is_ascii_digit()) {
        text
    } else {
        &text.replace([' ', '\'', '\u{2019}'], "")
    };
    let Some((whole, fraction)) = text.rsplit_once(['.', ',']) else {
        return text.parse().ok().filter(|number: &f64| number.is_finite());
    };
    let digits = whole.replace(['.', ','], "");
    let is_grouped = may_group
        && fraction.len() == 3
        && !digits.is_empty()
        && !whole.starts_with('0')
        && (whole.len() <= 3 || digits != whole);
    let plain =
        if is_grouped { format!("{digits}{fraction}") } else { format!("{digits}.{fraction}") };
    let in_threes = whole.split(['.', ',']).skip(1).all(|group| group.len() == 3);
    plain.parse().ok().filter(|number: &f64| number.is_finite() && in_threes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_spreadsheets_show_them() {
        for text in [
            "1260", "01260", "1,260", "1.260", "1 260", "1'260", "1260.0", "1260,00", "1.260,00",
            "1260.", "1.26E+03", "126E+01",
        ] {
            assert_eq!(grouped_number(text), Some(1260.0), "{text}");
        }
        assert_eq!(["12,5", "0.125", ".125"].map(grouped_number), [12.5, 0.125, 0.125].map(Some));
        assert_eq!(
            ["1.260", "1,260.5", "1.260.000"].map(plain_number),
            [1.26, 1260.5, 1_260_000.0].map(Some)
        );
        for text in ["first", "NaN", "inf", "1.2.24", "."] {
            assert_eq!(grouped_number(text), None, "{text}");
        }
    }
}
