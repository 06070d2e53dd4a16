//! QPLIB's format (Furini et al. 2019, doi:10.1007/s12532-018-0147-4, appendix B).
//!
//! Three letters say what the objective, the variables and the rows are like, and so which parts follow.
//! Products are listed as the lower triangle of Q in x'Qx / 2, which is not mirrored: each counts half.

use qubo_core::ModelBuilder;
use qubo_core::internal::{Column, Constraint, Kind, Polynomial, Program};
use user_files::internal::{Fault, excerpt, lines};

use crate::draft::{Draft, Source, column_fault, count, limit, number, parse_index};
use crate::program;

/// The most rows. A row without entries takes no line, so the file's size is no limit.
const MAX_ROWS: usize = 10_000_000;

pub(crate) fn read(source: &Source) -> Result<Draft, Fault> {
    let data = lines(source.text).filter(|(_, line)| {
        !line.trim().is_empty() && !line.trim_start().starts_with(['!', '%', '#'])
    });
    let mut file = Lines(data.peekable());
    file.next("the name", |[_]| Ok(()))?;
    let [objective, variables, rows] =
        file.next("the three letters", |[word]| match *word.to_ascii_uppercase().as_bytes() {
            [
                a @ (b'L' | b'D' | b'C' | b'Q'),
                b @ (b'C' | b'B' | b'M' | b'I' | b'G'),
                c @ (b'N' | b'B' | b'L' | b'D' | b'C' | b'Q'),
            ] => Ok([a, b, c]),
            _ => Err(format!("{:?} is no QPLIB type, such as QBL", excerpt(word))),
        })?;
    let maximizes = file.next("the sense", |[word]| match word.to_lowercase().as_str() {
        "minimize" | "maximize" => Ok(word.eq_ignore_ascii_case("maximize")),
        _ => Err("expected minimize or maximize".into()),
    })?;
    let at_most = |most: usize, word| match count(word)? {
        n if n <= most => Ok(n),
        n => Err(format!("{n} is past the limit of {most}")),
    };
    let size =
        file.next("the number of variables", |[n]| at_most(ModelBuilder::MAX_VARIABLES, n))?;
    let has_rows = !matches!(rows, b'N' | b'B');
    let height =
        if has_rows { file.next("the number of rows", |[n]| at_most(MAX_ROWS, n))? } else { 0 };

    let variable = |word| parse_index(word, size);
    let row = |word| parse_index(word, height);
    let product = |[i, j, v]: [_; 3]| Ok((variable(i)?, variable(j)?, number(v)? / 2.0));
    let mut goal = Polynomial::default();
    if objective != b'L' {
        goal.products = file.list("a product", product)?;
    }
    let costs = file.vector("a linear term", size, number)?;
    goal.constant = file.next("the constant", |[word]| number(word))?;
    let product = |[k, i, j, v]: [_; 4]| Ok((row(k)?, product([i, j, v])?));
    let products =
        if has_rows && rows != b'L' { file.list("a row's product", product)? } else { Vec::new() };
    let term = |[k, i, v]: [_; 3]| Ok((row(k)?, (variable(i)?, number(v)?)));
    let terms = if has_rows { file.list("a row's term", term)? } else { Vec::new() };
    let infinity = file.next("the value for infinity", |[word]| limit(word))?;
    let end = |word: &str| {
        let value = limit(word)?;
        let is_infinite = value.abs() >= infinity.abs() && value != 0.0;
        Ok(if is_infinite { value * f64::INFINITY } else { value })
    };
    let mut limits = Vec::new();
    if has_rows {
        limits.push(file.vector("a lower side", height, end)?);
        limits.push(file.vector("an upper side", height, end)?);
    }
    let mut bounds = Vec::new();
    if variables != b'B' {
        bounds.push(file.vector("a lower bound", size, end)?);
        bounds.push(file.vector("an upper bound", size, end)?);
    }
    let kind = |word: &str| {
        let kind = [Kind::Continuous, Kind::Integer, Kind::Binary].get(count(word)?);
        Ok(*kind.ok_or("a variable's type is 0, 1 or 2")?)
    };
    let kinds = match variables {
        b'M' | b'G' => file.vector("a variable's type", size, kind)?,
        b'B' => (Kind::Binary, Vec::new()),
        b'I' => (Kind::Integer, Vec::new()),
        _ => (Kind::Continuous, Vec::new()),
    };
    // Starting values and duals are of no use here.
    for length in [Some(size), has_rows.then_some(height), Some(size)].into_iter().flatten() {
        file.vector("a starting value", length, limit)?;
    }
    let names = file.list("a variable's name", |[i, name]| Ok((variable(i)?, name)))?;
    let mut row_names = Vec::new();
    if file.0.peek().is_some() {
        row_names = file.list("a row's name", |[k, name]| Ok((row(k)?, name)))?;
    }

    goal.terms = filled(costs, size).into_iter().enumerate().filter(|term| term.1 != 0.0).collect();
    let column =
        |(at, kind): (usize, Kind)| Column { kind, ..Column::new(&(at + 1).to_string(), 0) };
    let mut columns: Vec<Column> =
        filled(kinds, size).into_iter().enumerate().map(column).collect();
    let mut rows: Vec<Constraint> =
        (1..=height).map(|number| Constraint::free(format!("c{number}"))).collect();
    for (side, ends) in bounds.into_iter().enumerate() {
        for (column, end) in columns.iter_mut().zip(filled(ends, size)) {
            column.bounds[side] = end;
        }
    }
    for (side, ends) in limits.into_iter().enumerate() {
        rows.iter_mut().zip(filled(ends, height)).for_each(|(row, end)| row.limits[side] = end);
    }
    products.into_iter().for_each(|(row, product)| rows[row].sum.products.push(product));
    terms.into_iter().for_each(|(row, term)| rows[row].sum.terms.push(term));
    row_names.into_iter().for_each(|(row, name)| rows[row].name = name.into());
    names.iter().for_each(|&(column, name)| columns[column].name = name.into());
    let mut seen = foldhash::HashSet::default();
    if !names.is_empty()
        && let Some(twice) = columns.iter().find(|column| !seen.insert(&column.name))
    {
        return Err(column_fault(twice, "appears twice"));
    }
    program::draft(Program { columns, objective: goal, rows }, source.maximizes(maximizes))
}

/// A usual value, and the places that have another.
type Vector<T> = (T, Vec<(usize, T)>);

fn filled<T: Copy>((usual, others): Vector<T>, length: usize) -> Vec<T> {
    let mut all = vec![usual; length];
    others.into_iter().for_each(|(at, value)| all[at] = value);
    all
}

struct Lines<T: Iterator>(std::iter::Peekable<T>);

impl<'a, T: Iterator<Item = (usize, &'a str)>> Lines<T> {
    /// Parses the first words of the next line. What follows them is a comment.
    fn next<const N: usize, V>(
        &mut self,
        what: &str,
        parse: impl FnOnce([&'a str; N]) -> Result<V, String>,
    ) -> Result<V, Fault> {
        let (at, line) =
            self.0.next().ok_or_else(|| Fault::new(format_args!("it ends before {what}")))?;
        let mut words = line.split_whitespace();
        let words = [(); N].map(|()| words.next().unwrap_or_default());
        parse(words).map_err(|cause| Fault::on_line(at, format_args!("for {what}, {cause}")))
    }

    /// A count, and that many lines.
    fn list<const N: usize, V>(
        &mut self,
        what: &str,
        parse: impl Fn([&'a str; N]) -> Result<V, String>,
    ) -> Result<Vec<V>, Fault> {
        (0..self.next(what, |[word]| count(word))?).map(|_| self.next(what, &parse)).collect()
    }

    fn vector<V>(
        &mut self,
        what: &str,
        length: usize,
        parse: impl Fn(&str) -> Result<V, String>,
    ) -> Result<Vector<V>, Fault> {
        let usual = self.next(what, |[word]| parse(word))?;
        Ok((usual, self.list(what, |[at, word]| Ok((parse_index(at, length)?, parse(word)?)))?))
    }
}
