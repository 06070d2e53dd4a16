//! Finds the variables that others determine. Such a variable need not be searched: some optimum has
//! the value that its [`Definition`] gives. There are three kinds:
//!
//! 1. One row leaves it a single value, as an equation does.
//! 2. It is the output of a [gate](super::clause).
//! 3. The objective presses it against its [locks](super::locks), as with a makespan, a shortfall, or the
//!    bit that says whether a site is open.
//!
//! Each row defines at most one variable, and no variable may depend on itself.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use search_core::internal::Jagged;

use super::clause::{Gate, gates};
use super::locks::{Locks, Loosened, loosen_equations};
use super::{Constraint, Definition, Program};

/// Definitions for as many columns as possible, each after those that it reads. With `only_needed`, only
/// columns that [need one](super::Column::needs_definition) get one.
///
/// An equation may be split into two inequalities, in a way that keeps the optimum. The second
/// is added at the end, under the same name.
pub fn find_definitions(program: &mut Program, only_needed: bool) -> Vec<Definition> {
    let is_needed: Vec<bool> = program.columns.iter().map(|own| own.needs_definition()).collect();
    let Loosened { definitions, totals } = loosen_equations(program, only_needed);
    let locks = Locks::of(program);
    let mut finder = Finder {
        program,
        facts: program.rows.iter().map(|row| RowFacts::of(program, &locks, row)).collect(),
        locks,
        is_claimed: vec![false; program.rows.len()],
        is_defined: vec![false; program.columns.len()],
        found: Vec::new(),
    };
    definitions.into_iter().for_each(|own| finder.define(own.column, own.rest, own.rows));
    let (needed, others): (Vec<_>, Vec<_>) = (0..is_needed.len()).partition(|&c| is_needed[c]);
    finder.by_single_rows(&needed);
    finder.by_locks(&needed);
    if !only_needed {
        finder.by_single_rows(&others);
        finder.by_gates();
        finder.by_locks(&others);
    }
    let found = finder.found;
    // A total meets its equation exactly, so that can stand again now that the locks are read.
    totals.into_iter().for_each(|(row, limit)| program.rows[row].limits = [limit; 2]);
    in_order(program, found)
}

/// What is asked of a row for each of its columns, and so is worked out once.
struct RowFacts {
    is_whole: bool,
    /// The size of a coefficient that divides all others, and the lower limit.
    divisor: Option<f64>,
    /// How many coefficients are positive, and how many are negative.
    signs: [u32; 2],
    /// How many columns are no bits.
    wide: u32,
    /// For each limit, how many columns the objective presses against it.
    pressed: [u32; 2],
    /// The columns of its products, in order.
    factors: Vec<usize>,
}

impl RowFacts {
    fn of(program: &Program, locks: &Locks, row: &Constraint) -> Self {
        let count = |counts: &dyn Fn(usize, f64) -> bool| {
            row.sum.terms.iter().filter(|term| counts(term.0, term.1)).count() as u32
        };
        let least = row.sum.terms.iter().map(|term| term.1.abs()).fold(f64::INFINITY, f64::min);
        let divides = row.is_equation()
            && row.sum.coefficients().chain([row.limits[0]]).all(|other| other % least == 0.0);
        let mut factors: Vec<usize> =
            row.sum.products.iter().flat_map(|own| [own.0, own.1]).collect();
        factors.sort_unstable();
        Self {
            is_whole: program.is_whole(row),
            divisor: divides.then_some(least),
            signs: [count(&|_, value| value > 0.0), count(&|_, value| value < 0.0)],
            wide: count(&|column, _| !program.columns[column].is_bit()),
            pressed: [0, 1].map(|side| {
                count(&|column, value| locks.is_pressed(column, side ^ usize::from(value < 0.0)))
            }),
            factors,
        }
    }
}

struct Finder<'p> {
    program: &'p Program,
    locks: Locks,
    facts: Vec<RowFacts>,
    is_claimed: Vec<bool>,
    is_defined: Vec<bool>,
    found: Vec<Definition>,
}

impl Finder<'_> {
    fn define(&mut self, column: usize, rest: usize, rows: Vec<(usize, f64)>) {
        rows.iter().for_each(|&(row, _)| self.is_claimed[row] = true);
        self.is_defined[column] = true;
        self.found.push(Definition { column, rest, rows });
    }

    /// A column with the fewest such rows chooses first, so that a chain of equations is taken from its end.
    fn by_single_rows(&mut self, columns: &[usize]) {
        let mut choices = vec![Vec::new(); self.program.columns.len()];
        for &column in columns.iter().filter(|&&column| !self.is_defined[column]) {
            let entries = self.locks.entries[column].iter().copied();
            choices[column].extend(entries.filter(|&entry| self.leaves_one_value(column, entry)));
        }
        let key = |column: usize, choices: usize| {
            let [least, most] = self.program.columns[column].bounds;
            (Reverse(choices), (most - least) as u64, Reverse(column))
        };
        let mut counts: Vec<usize> = choices.iter().map(Vec::len).collect();
        let with_choice = columns.iter().filter(|&&column| counts[column] > 0);
        let mut waiting: BinaryHeap<_> = with_choice.map(|&own| key(own, counts[own])).collect();
        while let Some((_, _, Reverse(column))) = waiting.pop() {
            let free = choices[column].drain(..).find(|entry| !self.is_claimed[entry.0]);
            let Some(entry) = free else { continue };
            self.define(column, 0, vec![entry]);
            for &(other, _) in &self.program.rows[entry.0].sum.terms {
                if choices[other].binary_search_by_key(&entry.0, |own| own.0).is_ok() {
                    counts[other] -= 1;
                    waiting.push(key(other, counts[other]));
                }
            }
        }
    }

    /// Whether exactly one number fits the row, whatever its other columns are, and is worth defining so.
    fn leaves_one_value(&self, column: usize, (id, value): (usize, f64)) -> bool {
        let own = &self.program.columns[column];
        let row = &self.program.rows[id];
        let width = row.limits[1] - row.limits[0];
        let facts = &self.facts[id];
        let divides_all = facts.divisor == Some(value.abs());
        // In a group, no bit follows from the others more than any other does.
        let is_alone = row.limits[0] == 0.0 && facts.signs[usize::from(value < 0.0)] == 1;
        let fits = if !own.is_discrete() {
            width == 0.0
        } else if width == 0.0 {
            facts.is_whole && (!own.is_bit() || is_alone) && divides_all
        } else {
            facts.is_whole && width == value.abs() - 1.0
        };
        fits && !self.is_claimed[id]
            && own.bounds[0] < own.bounds[1]
            && facts.factors.binary_search(&column).is_err()
    }

    fn by_gates(&mut self) {
        for Gate { output, rows } in gates(self.program, &self.locks.sides) {
            if !self.is_defined[output.column] && rows.iter().all(|&row| !self.is_claimed[row]) {
                let entries = &self.locks.entries[output.column];
                let entry = |row: usize| entries[entries.partition_point(|own| own.0 < row)];
                let rows = rows.into_iter().map(entry).collect();
                self.define(output.column, usize::from(!output.is_positive), rows);
            }
        }
    }

    /// The columns that the objective presses come first, and each is followed by those that push it.
    fn by_locks(&mut self, columns: &[usize]) {
        let mut is_waiting = vec![false; self.is_defined.len()];
        columns.iter().for_each(|&column| is_waiting[column] = !self.is_defined[column]);
        let has_cost = |column: usize| (0..2).any(|side| self.locks.is_pressed(column, side));
        let mut stack: Vec<usize> = columns.iter().rev().copied().collect();
        stack.sort_by_key(|&column| has_cost(column));
        let costs: Vec<bool> = (0..is_waiting.len()).map(has_cost).collect();
        while let Some(column) = stack.pop() {
            if !std::mem::take(&mut is_waiting[column]) {
                continue;
            }
            if let Some(rest) = (0..2).find(|&side| self.rests_against_locks(column, side)) {
                let rows: Vec<_> = self.locks.toward(column, rest).collect();
                let inputs = rows.iter().flat_map(|row| &self.program.rows[row.0].sum.terms);
                stack.extend(inputs.map(|term| term.0).filter(|&c| is_waiting[c] && !costs[c]));
                self.define(column, rest, rows);
            }
        }
    }

    fn rests_against_locks(&self, column: usize, side: usize) -> bool {
        let own = &self.program.columns[column];
        let locks = || self.locks.toward(column, side);
        let has_locks = locks().next().is_some();
        if !self.locks.may_rest(column, side) || locks().any(|lock| self.is_claimed[lock.0]) {
            false
        } else if own.needs_definition() {
            // A column cannot rest at infinity, unless nothing depends on its value.
            let is_idle = || {
                !self.locks.is_pressed(column, side)
                    && self.locks.toward(column, 1 - side).next().is_none()
            };
            has_locks || own.bounds[side].is_finite() || is_idle()
        } else {
            let is_one_sided = |row: usize| self.locks.sides[row] != [true; 2];
            has_locks
                && locks().all(|lock| is_one_sided(lock.0) && self.stands_out(column, side, lock))
        }
    }

    /// Whether a row is about this column: it is the only one with many values, or the only one that the
    /// objective presses against this limit. An item of a knapsack is not, and is better searched.
    fn stands_out(&self, column: usize, side: usize, (row, value): (usize, f64)) -> bool {
        let facts = &self.facts[row];
        (!self.program.columns[column].is_bit() && facts.wide == 1)
            || (self.locks.is_pressed(column, side)
                && facts.pressed[side ^ usize::from(value < 0.0)] == 1)
    }
}

/// Sorts the definitions so that each follows those that it reads. Where they read each other in a circle,
/// the one that was found last is dropped.
fn in_order(program: &Program, found: Vec<Definition>) -> Vec<Definition> {
    let mut places = vec![None; program.columns.len()];
    found.iter().enumerate().for_each(|(place, own)| places[own.column] = Some(place));
    let mut edges = Vec::new();
    let mut unmet = vec![0usize; found.len()];
    for (reader, definition) in found.iter().enumerate() {
        let inputs = definition.rows.iter().flat_map(|row| program.rows[row.0].sum.columns());
        for input in inputs.filter_map(|column| places[column]).filter(|&input| input != reader) {
            edges.push((input, reader));
            unmet[reader] += 1;
        }
    }
    let readers = Jagged::from_pairs(found.len(), edges.into_iter());
    let mut ready: Vec<usize> = (0..found.len()).rev().filter(|&own| unmet[own] == 0).collect();
    let mut to_drop = (0..found.len()).rev();
    let mut waiting: Vec<Option<Definition>> = found.into_iter().map(Some).collect();
    let mut ordered = Vec::new();
    while let Some(next) = ready.pop().or_else(|| to_drop.next()) {
        let Some(definition) = waiting[next].take() else { continue };
        if unmet[next] == 0 {
            ordered.push(definition);
        }
        for &reader in &readers[next] {
            unmet[reader] -= 1;
            if unmet[reader] == 0 {
                ready.push(reader);
            }
        }
    }
    ordered
}
