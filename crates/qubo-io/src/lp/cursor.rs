//! Takes tokens one at a time, and names the line of a fault.

use std::cmp::Ordering;
use std::fmt::Display;
use std::iter::Peekable;

use user_files::internal::{Fault, excerpt};

use super::tokens::Token;
use crate::draft::{INFINITE, number};

/// A variable's name, after its line.
pub(super) type Name<'a> = (usize, &'a str);

pub(super) struct Cursor<T: Iterator> {
    pub(super) tokens: Peekable<T>,
    /// The line of the last token.
    pub(super) line: usize,
}

impl<'a, T: Iterator<Item = (usize, Token<'a>)>> Cursor<T> {
    /// A signed number that ends a range.
    pub(super) fn limit(&mut self) -> Result<f64, Fault> {
        let sign = self.sign().unwrap_or(1.0);
        let size = match self.peek() {
            Some(Token::Name(name)) if is_infinity(name) => self.next().map(|_| f64::INFINITY),
            _ => self.number()?,
        };
        let size = size.ok_or_else(|| self.unexpected("a number; variables belong on the left"))?;
        Ok(sign * if size >= INFINITE { f64::INFINITY } else { size })
    }

    pub(super) fn number(&mut self) -> Result<Option<f64>, Fault> {
        let Some(Token::Number(digits)) = self.peek() else { return Ok(None) };
        self.next();
        number(digits).map(Some).map_err(|cause| self.fault(cause))
    }

    pub(super) fn sign(&mut self) -> Option<f64> {
        let mut sign = None;
        while let Some(Token::Symbol(symbol @ ('+' | '-'))) = self.peek() {
            self.next();
            sign = Some(sign.unwrap_or(1.0) * if symbol == '-' { -1.0 } else { 1.0 });
        }
        sign
    }

    pub(super) fn relation(&mut self) -> Result<Ordering, Fault> {
        let Some(Token::Relation(relation)) = self.peek() else {
            return Err(self.unexpected("a sign, <=, = or >="));
        };
        self.next();
        Ok(relation)
    }

    pub(super) fn name(&mut self) -> Result<Name<'a>, Fault> {
        let Some(Token::Name(name)) = self.peek() else {
            return Err(self.unexpected("a variable"));
        };
        self.next();
        Ok((self.line, name))
    }

    pub(super) fn label(&mut self) -> Option<&'a str> {
        let Some(Token::Label(name)) = self.peek() else { return None };
        self.next().map(|_| name)
    }

    pub(super) fn take(&mut self, symbol: char) -> bool {
        self.peek() == Some(Token::Symbol(symbol)) && self.next().is_some()
    }

    pub(super) fn is_term_ahead(&mut self) -> bool {
        matches!(self.peek(), Some(Token::Name(_) | Token::Number(_) | Token::Symbol('[')))
    }

    pub(super) fn peek(&mut self) -> Option<Token<'a>> {
        self.tokens.peek().map(|&(_, token)| token)
    }

    pub(super) fn peek_on_line(&mut self) -> Option<Token<'a>> {
        self.tokens.peek().filter(|(line, _)| *line == self.line).map(|&(_, token)| token)
    }

    pub(super) fn next(&mut self) -> Option<Token<'a>> {
        let token;
        (self.line, token) = self.tokens.next()?;
        Some(token)
    }

    pub(super) fn fault(&self, cause: impl Display) -> Fault {
        Fault::on_line(self.line, cause)
    }

    pub(super) fn unexpected(&mut self, expected: &str) -> Fault {
        let found = match self.next() {
            Some(Token::Name(text) | Token::Label(text) | Token::Number(text)) => {
                format!("{:?}", excerpt(text))
            }
            Some(Token::Symbol(symbol)) => format!("{symbol:?}"),
            Some(Token::Relation(_)) => "a comparison".into(),
            Some(Token::BadRelation(signs)) => format!("{signs:?}, which the format does not have"),
            Some(Token::Section(heading)) => format!("the keyword {:?}", heading.word),
            None => "the end of the file".into(),
        };
        self.fault(format_args!("found {found}, but expected {expected}"))
    }
}

pub(super) fn is_infinity(name: &str) -> bool {
    name.eq_ignore_ascii_case("inf") || name.eq_ignore_ascii_case("infinity")
}
