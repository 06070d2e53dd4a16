//! Free and fixed MPS, with the quadratic sections of CPLEX and Gurobi.
//!
//! The objective is c'x + x'Qx / 2, less the right-hand side of its row. `QUADOBJ` lists one triangle of Q
//! and `QMATRIX` both. A row's `QCMATRIX` lists both, and is not halved. The crates for this format read no
//! quadratic section.

use std::ops::Range;

use foldhash::HashMap;
use qubo_core::internal::{Column, Constraint, Kind, Program};
use qubo_core::{ModelBuilder, ModelError};
use user_files::internal::{Fault, excerpt, lines};

use crate::draft::{Draft, Source, limit, number};
use crate::program;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    Sides,
    Ranges,
    Bounds,
    /// The products of this row, with the factors for those on the diagonal and for the others.
    Products(usize, [f64; 2]),
    End,
}

/// A row's type and right-hand side, as the file gives them.
struct Side {
    letter: u8,
    value: f64,
    range: Option<f64>,
}

#[derive(Default)]
struct Reader<'a> {
    program: Program,
    sides: Vec<Side>,
    rows: HashMap<&'a str, usize>,
    columns: HashMap<&'a str, usize>,
    objective_name: Option<&'a str>,
    /// The name of the one set of right-hand sides, of ranges and of bounds.
    sets: [Option<&'a str>; 3],
    is_bounded: Vec<bool>,
    is_in_integers: bool,
    /// Whether the fields stand in fixed columns, so that names may hold spaces.
    is_fixed: bool,
    /// The first line after ENDATA that is left out.
    unread_line: Option<usize>,
    maximizes: Option<bool>,
}

/// The characters of a line that each field of the fixed format has.
const FIXED_FIELDS: [Range<usize>; 6] = [1..3, 4..12, 14..22, 24..36, 39..47, 49..61];

/// Nothing in a file says whether it is free or fixed, so one that fails as free is tried as fixed.
pub(crate) fn read(source: &Source) -> Result<Draft, Fault> {
    let mut faults = Vec::new();
    for is_fixed in [false, true] {
        let mut reader = Reader { is_fixed, ..Reader::default() };
        match reader.sections(source.text) {
            Ok(true) => return reader.finish(source),
            Ok(false) => return Err(Fault::new("it has no line ENDATA, and may be cut short")),
            Err(fault) => faults.push(fault),
        }
    }
    // The reading that got further is the likelier one.
    let (line, cause) = faults.swap_remove(usize::from(faults[1].0 > faults[0].0));
    Err(Fault::on_line(line, cause))
}

/// The fields of a line of the fixed format; none if anything stands between them.
fn fixed_fields(line: &str) -> Vec<&str> {
    let is_in_field = |at: &usize| FIXED_FIELDS.iter().any(|field| field.contains(at));
    // What follows column 72 is the number of a punched card.
    let mut filled = line.bytes().take(72).enumerate().filter(|own| !own.1.is_ascii_whitespace());
    if !filled.all(|(at, _)| is_in_field(&at)) {
        return Vec::new();
    }
    let field = |own: Range<usize>| line.get(own.start..own.end.min(line.len())).map(str::trim);
    FIXED_FIELDS.into_iter().filter_map(field).filter(|field| !field.is_empty()).collect()
}

impl<'a> Reader<'a> {
    /// Reads every line, and returns whether the file is complete. A fault is a line and a cause.
    fn sections(&mut self, text: &'a str) -> Result<bool, (usize, String)> {
        let mut section = Section::Name;
        let mut has_ended = false;
        let is_data = |(_, line): &(usize, &str)| !line.starts_with('*') && !line.trim().is_empty();
        for (at, line) in lines(text).filter(is_data) {
            match self.heading(line, section).map_err(|cause| (at, cause))? {
                // An older layout gives the products in a block of their own after ENDATA.
                Some(next @ (Section::Products(..) | Section::End)) => section = next,
                Some(Section::Name) if has_ended => {}
                Some(Section::Rows) if has_ended => {
                    self.unread_line.get_or_insert(at);
                    break;
                }
                Some(_) if has_ended => {
                    return Err((at, "this section stands after ENDATA; move it before".into()));
                }
                Some(next) => section = next,
                None if section == Section::End => _ = self.unread_line.get_or_insert(at),
                None => self.entry(section, line, at).map_err(|cause| (at, cause))?,
            }
            has_ended |= section == Section::End;
        }
        Ok(section == Section::End)
    }

    /// The fields of an entry, without a comment, which starts with a `$` that begins no name.
    fn fields(&self, section: Section, line: &'a str) -> Vec<&'a str> {
        let first_comment = match section {
            Section::Rows => 2,
            Section::Bounds => 3,
            _ => 1,
        };
        let is_comment = |word: &&str| {
            word.starts_with('$')
                && !self.rows.contains_key(word)
                && !self.columns.contains_key(word)
        };
        let mut words: Vec<&str> = line.split_whitespace().take(8).collect();
        let mut line = line;
        if let Some(at) = words.iter().skip(first_comment).position(is_comment) {
            line = &line[..words[first_comment + at].as_ptr().addr() - line.as_ptr().addr()];
            words.truncate(first_comment + at);
        }
        if self.is_fixed && words.len() > 1 && !line.contains("'MARKER'") {
            return fixed_fields(line);
        }
        words
    }

    /// The section that a line starts, if it starts one.
    fn heading(&mut self, line: &'a str, current: Section) -> Result<Option<Section>, String> {
        let mut words = line.split_whitespace();
        let is_indented = line.starts_with([' ', '\t']);
        let (Some(word), false) = (words.next(), is_indented) else { return Ok(None) };
        let argument = words.next();
        let section = match (word.to_ascii_uppercase().as_str(), argument) {
            ("NAME", _) if matches!(current, Section::Name | Section::Sense | Section::End) => {
                Section::Name
            }
            ("OBJSENSE" | "OBJSENS", _) => Section::Sense,
            ("OBJNAME", _) => Section::ObjectiveName,
            ("ROWS" | "LAZYCONS" | "USERCUTS", None) => Section::Rows,
            ("COLUMNS", None) => Section::Columns,
            ("RHS", None) => Section::Sides,
            ("RANGES", None) => Section::Ranges,
            ("BOUNDS", None) => Section::Bounds,
            ("QUADOBJ" | "QSECTION", None) => Section::Products(self.objective()?, [0.5, 1.0]),
            ("QMATRIX", None) => Section::Products(self.objective()?, [0.5, 0.5]),
            ("QSECTION", Some(row)) => Section::Products(self.row(row)?, [0.5, 1.0]),
            ("QCMATRIX", Some(row)) => Section::Products(self.row(row)?, [1.0, 1.0]),
            ("ENDATA", _) => Section::End,
            (other @ ("SOS" | "SETS" | "INDICATORS" | "GENCONS" | "PWLOBJ" | "CSECTION"), _) => {
                return Err(format!("the section {other} cannot be solved; state it as rows"));
            }
            _ => return Ok(None),
        };
        if let (Section::Sense | Section::ObjectiveName, Some(argument)) = (section, argument) {
            self.entry(section, argument, 0)?;
        }
        Ok(Some(section))
    }

    fn entry(&mut self, section: Section, line: &'a str, at: usize) -> Result<(), String> {
        let fields = self.fields(section, line);
        let starts =
            |word: &str, start| word.get(..3).is_some_and(|own| own.eq_ignore_ascii_case(start));
        match (section, &fields[..]) {
            (Section::Sense, [word]) if starts(word, "MAX") => self.maximizes = Some(true),
            (Section::Sense, [word]) if starts(word, "MIN") => self.maximizes = Some(false),
            (Section::ObjectiveName, &[name]) => self.objective_name = Some(name),
            (Section::Rows, &[letter, name])
                if ["N", "L", "G", "E"].contains(&&*letter.to_ascii_uppercase()) =>
            {
                if self.rows.insert(name, self.sides.len()).is_some() {
                    return Err(format!("the row {:?} appears twice", excerpt(name)));
                }
                let letter = letter.as_bytes()[0].to_ascii_uppercase();
                self.sides.push(Side { letter, value: 0.0, range: None });
                self.program.rows.push(Constraint::free(name.into()));
            }
            (Section::Columns, [.., "'MARKER'" | "MARKER", mark]) if mark.contains("INT") => {
                self.is_in_integers = mark.contains("INTORG")
            }
            (Section::Columns, [name, pairs @ ..]) if pairs.len() % 2 == 0 && pairs.len() < 6 => {
                let column = self.declare(name, at)?;
                for pair in pairs.chunks(2) {
                    let row = self.row(pair[0])?;
                    self.program.rows[row].sum.terms.push((column, number(pair[1])?));
                }
            }
            (Section::Sides | Section::Ranges, [_, _, ..]) if fields.len() < 6 => {
                // The name of the set may be left out.
                let (set, pairs) = fields.split_at(fields.len() % 2);
                self.check_set(usize::from(section == Section::Ranges), set)?;
                for pair in pairs.chunks(2) {
                    let row = self.row(pair[0])?;
                    let value = limit(pair[1])?;
                    match section {
                        Section::Sides => self.sides[row].value = value,
                        _ => self.sides[row].range = Some(value),
                    }
                }
            }
            (Section::Bounds, [kind, rest @ ..]) if (1..=3).contains(&rest.len()) => {
                self.bound(&kind.to_ascii_uppercase(), rest, at)?
            }
            (Section::Products(row, factors), [first, second, value]) => {
                let first = self.column(first)?;
                let second = self.column(second)?;
                let value = number(value)? * factors[usize::from(first != second)];
                self.program.rows[row].sum.products.push((first, second, value));
            }
            _ => {
                let line = excerpt(line.trim());
                return Err(format!("{line:?} is neither a section nor an entry of this one"));
            }
        }
        Ok(())
    }

    fn bound(&mut self, kind: &str, fields: &[&'a str], at: usize) -> Result<(), String> {
        let takes_value = matches!(kind, "UP" | "LO" | "FX" | "LI" | "UI" | "SC");
        let has_set = fields.len() == 3
            || (fields.len() == 2
                && !takes_value
                && (self.columns.contains_key(fields[1]) || number(fields[1]).is_err()));
        let (set, fields) = fields.split_at(usize::from(has_set));
        self.check_set(2, set)?;
        // HiGHS leaves a column without entries out of COLUMNS.
        let number = self.declare(fields[0], at)?;
        let given = fields.get(1).ok_or("this bound needs a value");
        let value = if takes_value { limit(given?)? } else { 0.0 };
        let column = &mut self.program.columns[number];
        let [least, most] = column.bounds;
        column.bounds = match kind {
            "UP" | "UI" if value < 0.0 && least == 0.0 && !self.is_bounded[number] => {
                [f64::NEG_INFINITY, value]
            }
            "UP" | "UI" => [least, value],
            "LO" | "LI" => [value, most],
            "FX" => [value, value],
            "FR" => [f64::NEG_INFINITY, f64::INFINITY],
            "MI" => [f64::NEG_INFINITY, most],
            "PL" => [least, f64::INFINITY],
            "BV" => [0.0, 1.0],
            "SC" => {
                let name = excerpt(&column.name);
                return Err(format!(
                    "the variable {name:?} is semi-continuous, which cannot be solved"
                ));
            }
            _ => return Err(format!("{:?} is no kind of bound", excerpt(kind))),
        };
        column.kind = if matches!(kind, "BV" | "LI" | "UI") { Kind::Integer } else { column.kind };
        self.is_bounded[number] = true;
        Ok(())
    }

    fn check_set(&mut self, kind: usize, name: &[&'a str]) -> Result<(), String> {
        if let &[name] = name
            && *self.sets[kind].get_or_insert(name) != name
        {
            return Err(format!(
                "{:?} starts a second set of this section; keep one",
                excerpt(name)
            ));
        }
        Ok(())
    }

    fn declare(&mut self, name: &'a str, line: usize) -> Result<usize, String> {
        let columns = &mut self.program.columns;
        let number = *self.columns.entry(name).or_insert(columns.len());
        if number == ModelBuilder::MAX_VARIABLES {
            return Err(ModelError::TooManyVariables(number + 1).to_string());
        } else if number == columns.len() {
            let kind = if self.is_in_integers { Kind::Integer } else { Kind::Continuous };
            columns.push(Column { kind, ..Column::new(name, line) });
            self.is_bounded.push(false);
        }
        Ok(number)
    }

    fn column(&self, name: &str) -> Result<usize, String> {
        let missing = || format!("the column {:?} is not in COLUMNS", excerpt(name));
        self.columns.get(name).copied().ok_or_else(missing)
    }

    fn row(&self, name: &str) -> Result<usize, String> {
        let missing = || format!("the row {:?} is not in ROWS", excerpt(name));
        self.rows.get(name).copied().ok_or_else(missing)
    }

    /// The row that is named as the objective, or else the first of the letter N.
    fn objective(&self) -> Result<usize, String> {
        if let Some(name) = self.objective_name {
            return self.row(name);
        }
        self.sides
            .iter()
            .position(|side| side.letter == b'N')
            .ok_or("no row has the letter N".into())
    }

    fn finish(mut self, source: &Source) -> Result<Draft, Fault> {
        if self.objective_name.is_some() || self.objective().is_ok() {
            let row = self.objective().map_err(Fault::new)?;
            self.program.objective = std::mem::take(&mut self.program.rows[row].sum);
            self.program.objective.constant = -self.sides[row].value;
            self.sides[row].letter = b'N';
        }
        let mut sides = self.sides.iter();
        self.program.rows.retain_mut(|row| {
            let Some(&Side { letter, value: side, range }) = sides.next() else { return false };
            let width = range.map_or(if letter == b'E' { 0.0 } else { f64::INFINITY }, f64::abs);
            let reaches_down =
                letter == b'L' || (letter == b'E' && range.is_some_and(|range| range < 0.0));
            let other =
                |sign: f64| if width.is_finite() { side + sign * width } else { sign * width };
            row.limits = if reaches_down { [other(-1.0), side] } else { [side, other(1.0)] };
            letter != b'N'
        });
        let mut assumed = 0;
        for (column, &is_bounded) in self.program.columns.iter_mut().zip(&self.is_bounded) {
            if column.kind == Kind::Integer && !is_bounded {
                column.kind = Kind::Binary;
                assumed += 1;
            }
        }
        let by_comment = self.maximizes.is_none()
            && source.text.trim_start().starts_with("*SENSE:Max")
            && !source.options.minimize;
        let maximizes = source.maximizes(self.maximizes.unwrap_or(by_comment));
        let binary = format!(
            "{assumed} integer variables have no bound, and are binary as in CPLEX, Gurobi, HiGHS and SCIP"
        );
        let sense = "it is maximized, as PuLP's comment on the first line says; other solvers ignore that, as --minimize does";
        let unread = |line| format!("line {line} and others after ENDATA are not read");
        let draft = program::draft(self.program, maximizes)?.note(self.unread_line.map(unread));
        Ok(draft.note((assumed > 0).then_some(binary)).note(by_comment.then_some(sense)))
    }
}
