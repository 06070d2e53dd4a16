//! Builds a model from the tokens of an LP file.

use std::cmp::Ordering;

use foldhash::HashMap;
use qubo_core::internal::{Column, Constraint, Kind, Polynomial, Program};
use qubo_core::{ModelBuilder, ModelError};
use user_files::internal::{Fault, excerpt};

use super::cursor::{Cursor, Name, is_infinity};
use super::tokens::{Heading, Section, Token, section, tokens};
use crate::draft::{Draft, Source};
use crate::labels::{CONSTANT, CONSTANT_ROW};
use crate::program;

/// The variables of this many products are looked up together.
const BATCH: usize = 1024;

pub(crate) fn read(source: &Source) -> Result<Draft, Fault> {
    let mut reader = Reader {
        cursor: Cursor { tokens: tokens(source.text).peekable(), line: 1 },
        program: Program::default(),
        by_name: HashMap::default(),
        joined: None,
        maximizes: false,
    };
    reader.sections()?;
    let Reader { mut program, joined, maximizes, .. } = reader;
    // The binary variable that carries our own constant is a constant again.
    for Constraint { name, sum, limits, .. } in &program.rows {
        if let [(column, 1.0)] = sum.terms[..]
            && name.starts_with(CONSTANT_ROW)
            && *limits == [1.0; 2]
            && program.columns[column].name.starts_with(CONSTANT)
        {
            program.columns[column].kind = Kind::Continuous;
        }
    }
    let note = |line| {
        format!(
            "the range that ends on line {line} is read as one row; if it is two, give each a name"
        )
    };
    Ok(program::draft(program, source.maximizes(maximizes))?.note(joined.map(note)))
}

/// A short name stands in its key, so that looking it up does not also fetch it from the text.
#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Short([u8; 15]),
    Long(&'a str),
}

impl<'a> Key<'a> {
    fn of(name: &'a str) -> Self {
        let mut short = [0; 15];
        match short.get_mut(..name.len()) {
            Some(start) => start.copy_from_slice(name.as_bytes()),
            None => return Self::Long(name),
        }
        Self::Short(short)
    }
}

struct Reader<'a, T: Iterator> {
    cursor: Cursor<T>,
    program: Program,
    by_name: HashMap<Key<'a>, usize>,
    /// The last line of a range without a name that runs over several, and so could be two rows.
    joined: Option<usize>,
    maximizes: bool,
}

impl<'a, T: Iterator<Item = (usize, Token<'a>)>> Reader<'a, T> {
    fn sections(&mut self) -> Result<(), Fault> {
        let mut section = None;
        let mut has_objective = false;
        // The line of each keyword that could as well be a variable, if one turns out to have that name.
        let mut doubtful = Vec::new();
        while let Some(token) = self.cursor.peek() {
            if section != Some(Section::End)
                && let Some(heading) = self.heading(token, section)
            {
                let is_objective = matches!(heading.section, Section::Minimize | Section::Maximize);
                if is_objective && has_objective {
                    self.check_keywords(&doubtful)?;
                    return Err(self.cursor.unexpected("one objective, not a second"));
                }
                self.cursor.next();
                let ends_file = heading.section == Section::End && self.cursor.peek().is_none();
                if !heading.stands_out && !ends_file {
                    doubtful.push((self.cursor.line, heading.word));
                }
                if is_objective {
                    self.cursor.label();
                    self.maximizes = heading.section == Section::Maximize;
                    self.program.objective = self.sum(true)?;
                    has_objective = true;
                }
                section = Some(heading.section);
                continue;
            }
            match (token, section) {
                (_, Some(Section::End)) => {
                    self.check_keywords(&doubtful)?;
                    return Err(self.cursor.unexpected("nothing after End"));
                }
                (_, Some(Section::Rows)) => self.row()?,
                (_, Some(Section::Bounds)) => self.bound()?,
                (_, Some(list @ (Section::Binary | Section::Integer))) => {
                    let column = self.variable()?;
                    let kind = &mut self.program.columns[column].kind;
                    let is_binary = list == Section::Binary || *kind == Kind::Binary;
                    *kind = if is_binary { Kind::Binary } else { Kind::Integer };
                }
                (Token::Name(name) | Token::Label(name), Some(Section::Other(kind))) => {
                    self.cursor.next();
                    let cause = format!("{:?} is {kind}, which cannot be solved", excerpt(name));
                    return Err(self.cursor.fault(cause));
                }
                (_, None) => return Err(self.cursor.unexpected("Minimize or Maximize")),
                _ => return Err(self.cursor.unexpected("a sign, or a section such as Subject To")),
            }
        }
        self.check_keywords(&doubtful)
    }

    /// The heading that the next token is. In a list of variables, an indented keyword that starts its
    /// line is one too, unless the model has a variable of that name. HiGHS and SCIP read it so.
    fn heading(&mut self, token: Token<'a>, current: Option<Section>) -> Option<Heading<'a>> {
        match (token, current) {
            (Token::Section(heading), _) => Some(heading),
            (Token::Name(word), Some(Section::Binary | Section::Integer))
                if self.cursor.peek_on_line().is_none()
                    && !self.by_name.contains_key(&Key::of(word)) =>
            {
                section(word).map(|(section, _)| Heading { section, word, stands_out: false })
            }
            _ => None,
        }
    }

    /// Refuses a file in which one of these keywords is also the name of a variable.
    fn check_keywords(&self, keywords: &[Name<'a>]) -> Result<(), Fault> {
        match keywords.iter().find(|(_, word)| self.by_name.contains_key(&Key::of(word))) {
            Some((line, word)) => Err(Fault::on_line(
                *line,
                format_args!(
                    "{word:?} could be the keyword of a section or the variable of that name; rename the variable"
                ),
            )),
            None => Ok(()),
        }
    }

    /// `sum <= number`, or `number <= sum`, or `number <= sum <= number`.
    fn row(&mut self) -> Result<(), Fault> {
        let label = self.cursor.label();
        let name = label.map_or_else(|| format!("c{}", self.program.rows.len()), String::from);
        let mut row = Constraint::free(name);
        let has_sum = !matches!(self.cursor.peek(), Some(Token::Relation(_)));
        row.sum = self.sum(false)?;
        let relation = self.cursor.relation()?;
        let first_line = self.cursor.line;
        if row.sum.terms.is_empty() && row.sum.products.is_empty() && has_sum {
            narrow(&mut row.limits, relation.reverse(), row.sum.constant);
            row.sum = self.sum(false)?;
            if matches!(self.cursor.peek(), Some(Token::Relation(_))) {
                let second = self.cursor.relation()?;
                if label.is_none() && self.cursor.line > first_line {
                    if second != relation {
                        return Err(self.cursor.fault("this and the line before could be one row or two; give each row a name"));
                    }
                    self.joined = Some(self.cursor.line);
                }
                narrow(&mut row.limits, second, self.cursor.limit()?);
            }
        } else {
            narrow(&mut row.limits, relation, self.cursor.limit()?);
        }
        match self.cursor.peek_on_line() {
            None | Some(Token::Label(_)) => self.program.rows.push(row),
            Some(Token::Symbol('-')) if relation.is_eq() && row.sum.terms.len() == 1 => {
                let cause =
                    "variables belong on the left; an indicator with -> must be stated as a row";
                return Err(self.cursor.fault(cause));
            }
            _ => {
                let expected = "the row to end with its number; variables belong on the left";
                return Err(self.cursor.unexpected(expected));
            }
        }
        Ok(())
    }

    /// `x <= 1`, `0 <= x <= 1`, `x = 1` or `x free`. The last bound on each side counts.
    fn bound(&mut self) -> Result<(), Fault> {
        let mut given = Vec::new();
        if !matches!(self.cursor.peek(), Some(Token::Name(name)) if !is_infinity(name)) {
            let limit = self.cursor.limit()?;
            given.push((self.cursor.relation()?.reverse(), limit));
        }
        let column = self.variable()?;
        match self.cursor.peek() {
            Some(Token::Relation(_)) => given.push((self.cursor.relation()?, self.cursor.limit()?)),
            Some(Token::Name(word)) if word.eq_ignore_ascii_case("free") => {
                self.cursor.next();
                given =
                    vec![(Ordering::Greater, f64::NEG_INFINITY), (Ordering::Less, f64::INFINITY)];
            }
            _ if given.is_empty() => return Err(self.cursor.unexpected("<=, =, >= or free")),
            _ => {}
        }
        for (relation, limit) in given {
            let [least, most] = &mut self.program.columns[column].bounds;
            *least = if relation.is_ge() { limit } else { *least };
            *most = if relation.is_le() { limit } else { *most };
        }
        Ok(())
    }

    fn sum(&mut self, is_objective: bool) -> Result<Polynomial, Fault> {
        let mut sum = Polynomial::default();
        let mut is_first = true;
        while let Some(sign) =
            self.cursor.sign().or((is_first && self.cursor.is_term_ahead()).then_some(1.0))
        {
            is_first = false;
            if self.cursor.take('[') {
                self.products(if is_objective { sign / 2.0 } else { sign }, &mut sum)?;
                if is_objective != (self.cursor.take('/') && self.cursor.number()? == Some(2.0)) {
                    return Err(self.cursor.fault(match is_objective {
                        true => "expected / 2 after ]; the format halves the quadratic terms",
                        false => "only the objective has / 2 after ]; a row's quadratic terms are not halved",
                    }));
                }
                continue;
            }
            match (self.cursor.number()?, self.cursor.peek()) {
                (Some(value), next) if !matches!(next, Some(Token::Name(_))) => {
                    sum.constant += sign * value
                }
                (value, _) => sum.terms.push((self.variable()?, sign * value.unwrap_or(1.0))),
            }
        }
        Ok(sum)
    }

    /// The rest of `[ 2 x * y + z ^ 2 ]`.
    fn products(&mut self, factor: f64, sum: &mut Polynomial) -> Result<(), Fault> {
        let mut implied_sign = Some(1.0);
        let mut batch = Vec::new();
        while !self.cursor.take(']') {
            let sign = self.cursor.sign().or(implied_sign.take());
            let value = sign.ok_or_else(|| self.cursor.unexpected("a sign or ]"))?
                * self.cursor.number()?.unwrap_or(1.0);
            let first = self.cursor.name()?;
            let second = if self.cursor.take('*') {
                self.cursor.name()?
            } else if self.cursor.take('^') && self.cursor.number()? == Some(2.0) {
                first
            } else {
                return Err(self.cursor.fault("expected a product of two variables, or a square"));
            };
            batch.push(([first, second], factor * value));
            if batch.len() == BATCH {
                self.add_products(&std::mem::take(&mut batch), sum)?;
            }
        }
        self.add_products(&batch, sum)
    }

    /// Looking up many names in a row lets the processor wait for their memory all at once.
    fn add_products(
        &mut self,
        batch: &[([Name<'a>; 2], f64)],
        sum: &mut Polynomial,
    ) -> Result<(), Fault> {
        let keys: Vec<Key> =
            batch.iter().flat_map(|(names, _)| names.map(|name| Key::of(name.1))).collect();
        let known: Vec<_> = keys.iter().map(|key| self.by_name.get(key).copied()).collect();
        for ((names, value), known) in batch.iter().zip(known.chunks(2)) {
            let [first, second] =
                [0, 1].map(|at| known[at].map_or_else(|| self.declare(names[at]), Ok));
            sum.products.push((first?, second?, *value));
        }
        Ok(())
    }

    fn variable(&mut self) -> Result<usize, Fault> {
        let name = self.cursor.name()?;
        self.declare(name)
    }

    fn declare(&mut self, (line, name): Name<'a>) -> Result<usize, Fault> {
        let columns = &mut self.program.columns;
        let column = *self.by_name.entry(Key::of(name)).or_insert_with(|| {
            columns.push(Column::new(name, line));
            columns.len() - 1
        });
        if columns.len() > ModelBuilder::MAX_VARIABLES {
            return Err(self.cursor.fault(ModelError::TooManyVariables(columns.len())));
        }
        Ok(column)
    }
}

/// Narrows a sum's range so that the sum stands in `relation` to `limit`.
fn narrow([least, most]: &mut [f64; 2], relation: Ordering, limit: f64) {
    if relation.is_ge() {
        *least = least.max(limit);
    }
    if relation.is_le() {
        *most = most.min(limit);
    }
}
