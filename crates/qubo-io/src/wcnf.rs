//! Weighted MaxSAT files, in both forms of the MaxSAT Evaluations, and DIMACS CNF files.
//!
//! A clause is a weight, its literals and a 0. It is hard if the weight is `h`, or at least the `top` of the
//! header `p wcnf VARIABLES CLAUSES TOP`. Under `p cnf` there are no weights, and each clause costs 1.
//! The objective is the weight of the soft clauses that are false, and each of those is a product of the
//! negated literals.

use qubo_core::internal::{Column, Constraint, Kind, Literal, Polynomial, Program};
use qubo_core::{ModelBuilder, ModelError};
use user_files::internal::{Fault, excerpt, lines};

use crate::draft::{Draft, Source, count, number};
use crate::program::{self, Products};

struct Header {
    line: usize,
    has_weights: bool,
    variables: usize,
    clauses: usize,
    top: f64,
}

struct Clause {
    line: usize,
    /// None if it is hard.
    weight: Option<f64>,
    literals: Vec<i64>,
}

pub(crate) fn read(source: &Source) -> Result<Draft, Fault> {
    // The files of SATLIB end with a line `%`.
    let mut data = lines(source.text)
        .map(|(at, line)| (at, line.trim()))
        .take_while(|own| own.1 != "%")
        .filter(|own| !own.1.is_empty() && !own.1.starts_with(['c', 'C']))
        .peekable();
    if data.peek().is_none() {
        return Err(Fault::new("it holds nothing but comments"));
    }
    let header = data.next_if(|own| own.1.starts_with(['p', 'P']));
    let header = header.map(|(at, line)| parse_header(at, line).map_err(|c| Fault::on_line(at, c)));
    let header = header.transpose()?;
    let clauses = clauses(data, header.as_ref())?;
    if let Some(Header { line, clauses: promised, .. }) = header
        && promised != clauses.len()
    {
        let found = clauses.len();
        let cause =
            format_args!("the header promises {promised} clauses, and the file has {found}");
        return Err(Fault::on_line(line, cause));
    }
    let note =
        "each clause is soft and costs 1, as in MaxSAT, so an objective of 0 satisfies the formula";
    let is_plain = header.is_some_and(|header| !header.has_weights);
    Ok(program::draft(program_of(clauses)?, source.maximizes(false))?
        .note(is_plain.then_some(note)))
}

fn parse_header(line: usize, text: &str) -> Result<Header, String> {
    let text = text.to_ascii_lowercase();
    let (kind, variables, clauses, top) =
        match text.split_whitespace().take(6).collect::<Vec<_>>()[..] {
            ["p", kind @ ("cnf" | "wcnf"), variables, clauses] => {
                (kind, variables, clauses, f64::INFINITY)
            }
            ["p", kind @ "wcnf", variables, clauses, top] => {
                (kind, variables, clauses, number(top)?)
            }
            _ => return Err(
                "expected the header `p wcnf VARIABLES CLAUSES TOP` or `p cnf VARIABLES CLAUSES`"
                    .into(),
            ),
        };
    Ok(Header {
        line,
        has_weights: kind == "wcnf",
        variables: count(variables)?,
        clauses: count(clauses)?,
        top,
    })
}

fn clauses<'a>(
    data: impl Iterator<Item = (usize, &'a str)>,
    header: Option<&Header>,
) -> Result<Vec<Clause>, Fault> {
    let has_weights = header.is_none_or(|header| header.has_weights);
    let mut clauses = Vec::new();
    let mut open: Option<Clause> = None;
    let unended = |clause: Clause| Fault::on_line(clause.line, "this clause has no 0 at its end");
    for (line, text) in data {
        for word in text.split_whitespace() {
            let fault = |cause: String| Fault::on_line(line, cause);
            if open.is_none() && has_weights {
                let weight = weight(word, header).map_err(fault)?;
                open = Some(Clause { line, weight, literals: Vec::new() });
                continue;
            }
            let clause =
                open.get_or_insert(Clause { line, weight: Some(1.0), literals: Vec::new() });
            match literal(word, header).map_err(fault)? {
                0 => clauses.extend(open.take()),
                literal => clause.literals.push(literal),
            }
        }
        // Without a header to count them by, a missing 0 would join two clauses in silence.
        if let Some(clause) = open.take_if(|_| header.is_none()) {
            return Err(unended(clause));
        }
    }
    open.map_or(Ok(clauses), |clause| Err(unended(clause)))
}

fn weight(word: &str, header: Option<&Header>) -> Result<Option<f64>, String> {
    if word.eq_ignore_ascii_case("h") {
        return Ok(None);
    }
    match number(word)? {
        weight if weight < 0.0 => Err(format!("the weight {weight} is negative")),
        weight => Ok((weight < header.map_or(f64::INFINITY, |own| own.top)).then_some(weight)),
    }
}

fn literal(word: &str, header: Option<&Header>) -> Result<i64, String> {
    let literal: i64 = word.parse().map_err(|_| format!("{:?} is not a literal", excerpt(word)))?;
    match header {
        Some(Header { variables, .. }) if literal.unsigned_abs() > *variables as u64 => {
            Err(format!("{literal} is not a literal; the header has {variables} variables"))
        }
        _ => Ok(literal),
    }
}

/// It has a column for each variable that some clause holds, in the order of their numbers.
fn program_of(clauses: Vec<Clause>) -> Result<Program, Fault> {
    let literals = clauses.iter().flat_map(|clause| &clause.literals);
    let mut numbers: Vec<u64> = literals.map(|literal| literal.unsigned_abs()).collect();
    numbers.sort_unstable();
    numbers.dedup();
    if numbers.len() > ModelBuilder::MAX_VARIABLES {
        return Err(ModelError::TooManyVariables(numbers.len()).into());
    }
    let column =
        |number: &u64| Column { kind: Kind::Binary, ..Column::new(&number.to_string(), 0) };
    let mut program =
        Program { columns: numbers.iter().map(column).collect(), ..Program::default() };
    let mut objective = Polynomial::default();
    let mut products = Products::default();
    for Clause { line, weight, literals } in clauses {
        let literals = literals.into_iter().map(|literal| Literal {
            column: numbers.partition_point(|&number| number < literal.unsigned_abs()),
            is_positive: literal > 0,
        });
        if let Some(weight) = weight {
            let negated = literals.map(|literal| !literal).collect();
            let added = products.add(&mut program, &mut objective, negated, weight);
            added.map_err(|cause| Fault::on_line(line, cause))?;
        } else {
            let terms: Vec<_> = literals.map(|literal| (literal.column, literal.sign())).collect();
            let negated = terms.iter().filter(|term| term.1 < 0.0).count() as f64;
            let row = Constraint::linear(terms, [1.0 - negated, f64::INFINITY]);
            program.rows.push(Constraint { name: format!("line {line}"), ..row });
        }
    }
    Ok(Program { objective, ..program })
}
