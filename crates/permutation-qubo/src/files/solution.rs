//! TSPLIB tours and QAPLIB solutions.

use std::io::{self, Write};
use std::path::Path;

use user_files::internal::{Fault, FileError, decode, lines};

use super::numbers::{Word, check_length, count, whole, words};
use super::tsplib::Parts;
use crate::Problem;

impl Problem {
    /// Writes a TSPLIB tour file.
    ///
    /// # Panics
    /// Unless `permutation` is a solution.
    pub fn write_tour(&self, permutation: &[usize], out: &mut dyn Write) -> io::Result<()> {
        let cost = self.objective(permutation).expect("a permutation");
        let size = self.size();
        writeln!(out, "NAME : solution\nCOMMENT : Length {cost}\nTYPE : TOUR")?;
        writeln!(out, "DIMENSION : {size}\nTOUR_SECTION")?;
        permutation.iter().try_for_each(|item| writeln!(out, "{}", item + 1))?;
        writeln!(out, "-1\nEOF")
    }

    /// Writes a QAPLIB solution file: the size and the cost, then the permutation from 1.
    ///
    /// # Panics
    /// Unless `permutation` is a solution.
    pub fn write_sln(&self, permutation: &[usize], out: &mut dyn Write) -> io::Result<()> {
        let items: Vec<String> = permutation.iter().map(|item| (item + 1).to_string()).collect();
        let cost = self.objective(permutation).expect("a permutation");
        writeln!(out, "{} {cost}\n{}", self.size(), items.join(" "))
    }

    /// Reads either kind of solution file, counted from 0 or 1, without checking it against any
    /// problem. Returns its list counted from 0, and the cost that it states.
    pub fn parse_solution(
        name: impl AsRef<Path>,
        bytes: &[u8],
    ) -> Result<(Vec<usize>, Option<i64>), FileError> {
        let parse = || {
            let text = decode(bytes)?.0.replace(',', " ");
            if text.trim_start().starts_with(char::is_alphabetic) {
                let parts = Parts::new(&text)?;
                let (_, words) = parts.section("TOUR_SECTION")?;
                return Ok((from_zero(words.take_while(|word| word.1 != "-1"))?, None));
            }
            let mut words = words(lines(&text));
            let (Some(size), Some(Ok(cost))) =
                (words.next(), words.next().map(|word| word.1.parse()))
            else {
                return Err(Fault::new("expected the size and the cost, and then the permutation"));
            };
            check_length(size.0, words.clone().count(), count(size, "items", 100_000)?)?;
            Ok((from_zero(words)?, Some(cost)))
        };
        parse().map_err(|fault: Fault| fault.in_file(name.as_ref()))
    }
}

fn from_zero<'a>(words: impl Iterator<Item = Word<'a>>) -> Result<Vec<usize>, Fault> {
    let items: Vec<i32> = words.map(whole).collect::<Result<_, _>>()?;
    let first = i32::from(!items.contains(&0));
    Ok(items.into_iter().map(|item| (item - first) as usize).collect())
}
