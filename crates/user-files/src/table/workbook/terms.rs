//! Finds the references, names and functions in the text of a formula (ECMA-376 part 1, 18.17.2).

use std::fmt::Write;
use std::ops::Range;

use super::reference::{Corner, Reference};

/// A part of a formula that says what it reads.
pub(super) enum Term<'a> {
    /// A cell or a range, and where it stands in the formula.
    Reference(Reference, Range<usize>),
    /// A defined name or the name of a table, and the sheet that is written before it.
    Name(&'a str, Option<String>),
    /// The name of a table and the brackets after it, as in `Orders[[#This Row],[Seq]]`.
    TablePart(&'a str, &'a str),
    /// The name of a function that is called.
    Function(&'a str),
}

/// The argument of a function that a term stands in.
#[derive(Clone, Copy, Default)]
pub(super) struct Argument<'a> {
    /// This is empty for a term outside all functions.
    pub(super) function: &'a str,
    pub(super) index: usize,
    /// Whether the term is only a part of the argument, as A:A is of `A:A*2`.
    pub(super) is_operand: bool,
}

/// Calls `visit` with each term, and with the argument that it stands in.
pub(super) fn each<'a>(formula: &'a str, mut visit: impl FnMut(Term<'a>, Argument<'a>)) {
    let mut rest = formula;
    let mut sheet = None;
    // For each parenthesis or brace that is open, the argument that is being read.
    let mut open: Vec<Argument> = Vec::new();
    let mut begins_argument = false;
    while !rest.is_empty() {
        let start = formula.len() - rest.len();
        if let Some((name, after)) = sheet_name(rest) {
            // A sheet of another workbook follows that workbook's number in brackets.
            let book = if formula[..start].ends_with(']') { "[]" } else { "" };
            sheet = Some(format!("{book}{}", name.replace("''", "'")));
            rest = after;
            continue;
        }
        let argument = open.last().copied().unwrap_or_default();
        let (token, mut after) = split_token(rest);
        let is_word = token.starts_with(is_in_word);
        let followed_by = |tail: &str| {
            let is_whole = begins_argument && tail.trim_start().starts_with([',', ')']);
            Argument { is_operand: argument.is_operand || !is_whole, ..argument }
        };
        if is_word && after.starts_with('(') {
            // Newer functions are stored with a prefix, as in _xlfn.XLOOKUP.
            let name = token.rsplit('.').next().unwrap_or(token);
            visit(Term::Function(name), argument);
            open.push(Argument { function: name, ..Argument::default() });
            after = &after[1..];
        } else if is_word && after.starts_with('[') {
            let (brackets, tail) = split_token(after);
            visit(Term::TablePart(token, brackets), followed_by(tail));
            after = tail;
        } else if let Some((first, last, tail)) = corners(token, after) {
            let span = start..formula.len() - tail.len();
            visit(Term::Reference(Reference { sheet, first, last }, span), followed_by(tail));
            after = tail;
        } else if is_word && !token.starts_with(|c: char| c.is_ascii_digit()) {
            visit(Term::Name(token, sheet), followed_by(after));
        } else if token == "(" || token == "{" {
            open.push(Argument { is_operand: true, ..argument });
        } else if token == ")" || token == "}" {
            open.pop();
        } else if let Some(argument) = open.last_mut().filter(|_| token == ",") {
            argument.index += 1;
        }
        if !token.trim().is_empty() {
            begins_argument = formula[..formula.len() - after.len()].ends_with(['(', ',']);
        }
        rest = after;
        sheet = None;
    }
}

/// Calls `visit` with each reference of a formula, and with where it stands.
pub(super) fn each_reference(formula: &str, mut visit: impl FnMut(Reference, Range<usize>)) {
    each(formula, |term, _| {
        if let Term::Reference(reference, span) = term {
            visit(reference, span);
        }
    });
}

/// The formula with each of its references as `change` leaves it. Text in quotes, and the column
/// names of a table in brackets, are left alone.
pub(super) fn map(formula: &str, mut change: impl FnMut(&mut Reference)) -> String {
    let mut out = String::with_capacity(formula.len() + 8);
    let mut copied = 0;
    each_reference(formula, |mut reference, span| {
        change(&mut reference);
        _ = write!(out, "{}{}", &formula[copied..span.start], reference.first);
        if let Some(last) = reference.last {
            _ = write!(out, ":{last}");
        }
        copied = span.end;
    });
    out + &formula[copied..]
}

/// The sheet that the text begins with, as `Orders!`, `'My day'!` or `Mon:Fri!`, and the text after it.
fn sheet_name(text: &str) -> Option<(&str, &str)> {
    let (token, mut after) = split_token(text);
    if !token.starts_with(|c| c == '\'' || is_in_word(c)) {
        return None;
    }
    // In A1:Orders!B9 the first word is a cell. A sheet with such a name would stand in quotes.
    let is_cell = || Corner::parse(token).is_some_and(|own| own.row.and(own.column).is_some());
    if let Some(second) = after.strip_prefix(':').filter(|_| !is_cell()) {
        after = split_token(second).1;
    }
    let name = &text[..text.len() - after.len()];
    let unquoted = name.strip_prefix('\'').and_then(|name| name.strip_suffix('\''));
    Some((unquoted.unwrap_or(name), after.strip_prefix('!')?))
}

/// The corners of the reference that begins with `token`, and the text after it.
fn corners<'a>(token: &str, after: &'a str) -> Option<(Corner, Option<Corner>, &'a str)> {
    let first = Corner::parse(token)?;
    if let Some((word, tail)) = after.strip_prefix(':').map(split_token)
        && let Some(last) = Corner::parse(word).filter(|_| !tail.starts_with(['(', '!']))
    {
        return Some((first, Some(last), tail));
    }
    // Letters alone are a name, and digits alone a number.
    first.row.and(first.column).map(|_| (first, None, after))
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || "_.$\\".contains(character)
}

/// A token is a word, a text or sheet name in quotes, a part in brackets, or any other character.
fn split_token(text: &str) -> (&str, &str) {
    let mut depth = 0;
    let mut is_quoted = false;
    let end = match text.chars().next() {
        None => None,
        Some(quote @ ('"' | '\'')) => text.find(|c: char| {
            // A doubled quote closes and opens again, and so goes on.
            is_quoted ^= c == quote;
            !is_quoted && c != quote
        }),
        Some('[') => {
            let closes = |c: char| {
                depth += i64::from(c == '[') - i64::from(c == ']');
                depth == 0
            };
            text.find(closes).map(|at| at + 1)
        }
        Some(first) if is_in_word(first) => text.find(|c| !is_in_word(c)),
        Some(other) => Some(other.len_utf8()),
    };
    text.split_at(end.unwrap_or(text.len()))
}

/// Whether the formula in a cell of `sheet` describes where its row stands among the others, as a
/// running number, a running total and a comparison with the row above do. A formula that only fetches
/// a value, from the cell above or from another list by its row number, does not.
pub(super) fn reads_other_rows(formula: &str, sheet: &str, row: usize, column: usize) -> bool {
    let mut reads_neighbors = false;
    let mut counts_rows = false;
    let mut fetches = false;
    each(formula, |term, argument| match term {
        Term::Function("ROW" | "OFFSET") => counts_rows = true,
        Term::Function(name) => {
            fetches |= ["INDEX", "INDIRECT"].contains(&name) || name.ends_with("LOOKUP")
        }
        Term::Reference(reference, _) if !reference.points_into(sheet, true) => fetches = true,
        // ROWS(A$2:A5) only numbers its row, as ROW() does.
        Term::Reference(reference, _) if argument.function == "ROWS" => {
            counts_rows |=
                reference.rows().is_some_and(|ends| ends.iter().any(|end| !end.is_absolute));
        }
        Term::Reference(reference, span) => {
            let Some(ends) = reference.rows() else { return };
            let is_own = ends.iter().all(|end| !end.is_absolute && end.at == row);
            let is_copy = span.len() == formula.len() && reference.area().columns.start == column;
            reads_neighbors |= !is_own && !is_copy && ends.iter().any(|end| !end.is_absolute);
        }
        Term::Name(..) | Term::TablePart(..) => {}
    });
    reads_neighbors || counts_rows && !fetches
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_references_are_moved() {
        let down = |formula| {
            map(formula, |reference| {
                if reference.points_into("It's", true) {
                    let rows = reference.corners().filter_map(|corner| corner.row.as_mut());
                    rows.filter(|row| !row.is_absolute).for_each(|row| row.at += 1);
                }
            })
        };
        for (before, after) in [
            ("SUM($A2:B$2,C:C,2:3)+LOG10(D2)*1E3", "SUM($A3:B$2,C:C,3:4)+LOG10(D3)*1E3"),
            (r#""A2 ""B2"""&A2&Codes!A2:B9"#, r#""A2 ""B2"""&A3&Codes!A2:B9"#),
            (
                "'It''s'!A2+'A2 B'!A2+Tab1[[#This Row],[A2]]",
                "'It''s'!A3+'A2 B'!A2+Tab1[[#This Row],[A2]]",
            ),
            ("Größe2+ZZZZ2+A2.x+#REF!+A2", "Größe2+ZZZZ2+A2.x+#REF!+A3"),
            ("SUM(Mon:Tue!B2,'1:5'!B2,[1]Day!B2,B2)", "SUM(Mon:Tue!B2,'1:5'!B2,[1]Day!B2,B3)"),
        ] {
            assert_eq!(down(before), after);
        }
    }

    #[test]
    fn a_formula_reads_other_rows_unless_they_are_absolute_or_it_only_fetches_a_value() {
        for formula in [
            "A4+1",
            "ROW()-1",
            "ROWS(A$2:A5)",
            "COUNTIF(C$2:C5,C5)",
            "C4+VLOOKUP(B5,Times!A:B,2,0)",
        ] {
            assert!(reads_other_rows(formula, "Orders", 4, 2), "{formula}");
        }
        for formula in [
            "VLOOKUP(C5,$H$2:$I$9,2,0)",
            "SUM(A5:C5)",
            "Input!B9",
            "COUNTIF(C:C,C5)",
            "C4",
            "INDEX(Dealers,ROW()-1)",
            "INDEX(Dealers,ROWS(A$2:A5))",
        ] {
            assert!(!reads_other_rows(formula, "Orders", 4, 2), "{formula}");
        }
    }
}
