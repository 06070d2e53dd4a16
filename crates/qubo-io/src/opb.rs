//! The OPB format of the pseudo-Boolean competitions (Roussel and Manquinho, "Input/Output Format and
//! Solver Requirements for the Competitions of Pseudo-Boolean Solvers").
//!
//! A statement ends with `;`. It is the objective, after `min:`, or a row. A term is a coefficient and one
//! or more literals, which are multiplied, and `~x` stands for 1 − x.

use foldhash::HashMap;
use qubo_core::internal::{Column, Constraint, Kind, Literal, Polynomial, Program};
use qubo_core::{ModelBuilder, ModelError};
use user_files::internal::{Fault, excerpt, lines};

use crate::draft::{Draft, Source, count, number};
use crate::program::{self, Products};

/// The symbols that need no space around them, the longer first.
const SYMBOLS: [&str; 9] = [">=", "<=", "<>", "!=", "=", ">", "<", ";", ":"];

/// A word with its line.
type Token<'a> = (usize, &'a str);

#[derive(Default)]
struct Reader<'a> {
    program: Program,
    products: Products,
    columns: HashMap<&'a str, usize>,
    /// None until there is an objective.
    maximizes: Option<bool>,
    /// The rows that the file states, without those that define products.
    row_count: usize,
}

pub(crate) fn read(source: &Source) -> Result<Draft, Fault> {
    let mut reader = Reader::default();
    let mut statement = Vec::new();
    for (line, text) in lines(source.text).filter(|own| !own.1.trim_start().starts_with('*')) {
        for word in text.split_whitespace().flat_map(words) {
            if word == ";" {
                reader.statement(&statement, line)?;
                statement.clear();
            } else {
                statement.push((line, word));
            }
        }
    }
    if let Some(&(line, _)) = statement.first() {
        return Err(Fault::on_line(line, "this has no ; at its end, and may be cut short"));
    }
    if reader.maximizes.is_none() && reader.row_count == 0 {
        return Err(Fault::new("it holds nothing but comments"));
    }
    check_header(source.text, reader.row_count)?;
    program::draft(reader.program, source.maximizes(reader.maximizes == Some(true)))
}

/// Cuts a text without spaces at the symbols.
fn words(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = rest.chars().next()?.len_utf8();
        let symbol = SYMBOLS.iter().find(|symbol| rest.starts_with(*symbol));
        let plain = || rest[first..].find(['>', '<', '=', '!', ';', ':']).map(|at| first + at);
        let word;
        (word, rest) =
            rest.split_at(symbol.map(|own| own.len()).or_else(plain).unwrap_or(rest.len()));
        Some(word)
    })
}

/// The first comment may say how many rows there are, which shows a file that is cut short.
fn check_header(text: &str, rows: usize) -> Result<(), Fault> {
    let Some((line, header)) = lines(text).find(|own| !own.1.trim().is_empty()) else {
        return Ok(());
    };
    let stated = header.split_once("#constraint=").and_then(|own| own.1.split_whitespace().next());
    match stated.map(count).transpose().map_err(|cause| Fault::on_line(line, cause))? {
        Some(stated) if stated != rows => Err(Fault::on_line(
            line,
            format_args!("the header promises {stated} constraints, and the file has {rows}"),
        )),
        _ => Ok(()),
    }
}

impl<'a> Reader<'a> {
    /// Reads a statement whose `;` is on the line `end`.
    fn statement(&mut self, tokens: &[Token<'a>], end: usize) -> Result<(), Fault> {
        match *tokens {
            [(line, word), ..] if word == "soft" || word.starts_with('[') => Err(Fault::on_line(
                line,
                "this is a soft constraint of the WBO format; give it a variable that the objective pays for",
            )),
            [(line, word), (_, ":"), ref terms @ ..] => {
                let maximizes = word.eq_ignore_ascii_case("max");
                if !maximizes && !word.eq_ignore_ascii_case("min") {
                    return Err(unexpected((line, word), "min: or max:"));
                } else if self.maximizes.replace(maximizes).is_some() {
                    return Err(Fault::on_line(line, "this is a second objective"));
                }
                self.program.objective = self.sum(terms)?;
                Ok(())
            }
            [ref terms @ .., relation, (line, limit)] if SYMBOLS.contains(&relation.1) => {
                let limit = number(limit).map_err(|cause| Fault::on_line(line, cause))?;
                let limits = match relation.1 {
                    ">=" => [limit, f64::INFINITY],
                    "<=" => [f64::NEG_INFINITY, limit],
                    "=" => [limit; 2],
                    _ => return Err(unexpected(relation, ">=, = or <=")),
                };
                let name = format!("line {}", tokens[0].0);
                let sum = self.sum(terms)?;
                self.program.rows.push(Constraint { sum, limits, ..Constraint::free(name) });
                self.row_count += 1;
                Ok(())
            }
            _ => Err(Fault::on_line(end, "expected >=, = or <= and a number before the ;")),
        }
    }

    fn sum(&mut self, tokens: &[Token<'a>]) -> Result<Polynomial, Fault> {
        let is_literal =
            |token: &Token| token.1.starts_with(|c: char| c.is_alphabetic() || "~_".contains(c));
        let mut sum = Polynomial::default();
        let mut rest = tokens;
        while let [first, after @ ..] = rest {
            // Some writers leave a space after the sign.
            let (sign, coefficient, after) = match (first.1, after) {
                ("+", [next, after @ ..]) => (1.0, next, after),
                ("-", [next, after @ ..]) => (-1.0, next, after),
                _ => (1.0, first, after),
            };
            let expected = "a coefficient and a space before each term, and ; after each statement";
            let value = number(coefficient.1).map_err(|_| unexpected(*coefficient, expected))?;
            let factors;
            (factors, rest) =
                after.split_at(after.iter().take_while(|own| is_literal(own)).count());
            let literals =
                factors.iter().map(|&token| self.literal(token)).collect::<Result<_, _>>()?;
            let added = self.products.add(&mut self.program, &mut sum, literals, sign * value);
            added.map_err(|cause| Fault::on_line(first.0, cause))?;
        }
        Ok(sum)
    }

    fn literal(&mut self, (line, word): Token<'a>) -> Result<Literal, Fault> {
        let name = word.strip_prefix('~').unwrap_or(word);
        // A sign or a star inside a word is a term that lacks its spaces.
        let outside_brackets = name.split(['[', '(']).next().unwrap_or_default();
        if outside_brackets.is_empty() || outside_brackets.contains(['~', '+', '-', '*']) {
            return Err(unexpected((line, word), "a variable, with spaces around it"));
        }
        let columns = &mut self.program.columns;
        let column = *self.columns.entry(name).or_insert_with(|| {
            columns.push(Column { kind: Kind::Binary, ..Column::new(name, line) });
            columns.len() - 1
        });
        if self.columns.len() > ModelBuilder::MAX_VARIABLES {
            return Err(Fault::on_line(line, ModelError::TooManyVariables(self.columns.len())));
        }
        Ok(Literal { column, is_positive: name == word })
    }
}

fn unexpected((line, word): Token, expected: &str) -> Fault {
    Fault::on_line(line, format_args!("found {:?}, but expected {expected}", excerpt(word)))
}
