//! What keeps a column from moving, and equations that can be loosened.
//!
//! A row *locks* a column toward one of its bounds if moving that way could break the row (Achterberg
//! 2007, "Constraint Integer Programming", definition 3.3). If the objective never loses by such a move,
//! then some optimum has the column as far that way as its locks allow. This is the argument of dual fixing, and here
//! the column is said to be *pressed* that way. The bound that it reaches if no lock stops it is its *rest*.

use search_core::internal::Jagged;

use super::{Constraint, Definition, Interval, Polynomial, Program, scaled};

/// The most passes of [`loosen_equations`]. Each reaches one more level of totals of totals.
const PASSES: usize = 4;

/// A *side* is 0 for a lower bound or limit, and 1 for an upper one.
pub(super) struct Locks {
    /// Each column's rows, with its coefficient.
    pub(super) entries: Jagged<(usize, f64)>,
    /// For each row, which of its limits could be passed.
    pub(super) sides: Vec<[bool; 2]>,
    /// For each column, an interval that holds the objective's derivative.
    slopes: Vec<Interval>,
    /// Whether a column is a factor of a product in some row.
    is_factor: Vec<bool>,
}

impl Locks {
    pub(super) fn of(program: &Program) -> Self {
        let count = program.columns.len();
        let entries = program.rows.iter().enumerate().flat_map(|(id, row)| {
            row.sum.terms.iter().map(move |&(column, value)| (column, (id, value)))
        });
        let mut slopes = vec![[0.0; 2]; count];
        let mut add = |column: usize, [least, most]: Interval| {
            slopes[column] = [slopes[column][0] + least, slopes[column][1] + most];
        };
        program.objective.terms.iter().for_each(|&(column, value)| add(column, [value; 2]));
        for &(a, b, value) in &program.objective.products {
            add(a, scaled(program.columns[b].bounds, value));
            add(b, scaled(program.columns[a].bounds, value));
        }
        let mut is_factor = vec![false; count];
        for &(a, b, _) in program.rows.iter().flat_map(|row| &row.sum.products) {
            is_factor[a] = true;
            is_factor[b] = true;
        }
        let sides = program.rows.iter().map(|row| program.binding_sides(row)).collect();
        Self { entries: Jagged::from_pairs(count, entries), sides, slopes, is_factor }
    }

    /// Whether the objective never loses if the column moves toward this side, and only linear terms
    /// of rows can keep it from that.
    pub(super) fn may_rest(&self, column: usize, side: usize) -> bool {
        let [least, most] = self.slopes[column];
        !self.is_factor[column] && if side == 0 { least >= 0.0 } else { most <= 0.0 }
    }

    /// Whether the objective can also gain by that move.
    pub(super) fn is_pressed(&self, column: usize, side: usize) -> bool {
        self.may_rest(column, side) && self.slopes[column] != [0.0; 2]
    }

    /// The rows that lock a column toward this side, each with its coefficient.
    pub(super) fn toward(&self, column: usize, side: usize) -> impl Iterator<Item = (usize, f64)> {
        let locks =
            move |&(row, value): &(usize, f64)| self.sides[row][side ^ usize::from(value < 0.0)];
        self.entries[column].iter().copied().filter(locks)
    }
}

/// Rewrites equations as inequalities wherever a column will meet them anyway, and returns the definitions of
/// those columns. With `only_needed`, they are all columns that need one.
///
/// - In `total = Σ`, a total that is pressed down and has no other lock needs only `total ≥ Σ`.
/// - In `Σ − over + under = b`, two such columns need only `Σ − over ≤ b` and `Σ + under ≥ b`, since one of
///   them is 0 at an optimum. The second row is added at the end.
///
/// Afterwards the equation no longer locks the other columns in it both ways.
pub(super) fn loosen_equations(program: &mut Program, only_needed: bool) -> Loosened {
    let mut loosened = Loosened::default();
    let mut is_defined = vec![false; program.columns.len()];
    for _ in 0..PASSES {
        let locks = Locks::of(program);
        let before = loosened.definitions.len();
        for id in 0..locks.sides.len() {
            if program.rows[id].is_equation() {
                let pressed =
                    [0, 1].map(|side| pressed_column(program, &locks, id, side, only_needed));
                let known = loosened.definitions.len();
                loosened.add(
                    program,
                    id,
                    pressed.map(|own| own.filter(|own| !is_defined[own.column])),
                );
                loosened.definitions[known..].iter().for_each(|own| is_defined[own.column] = true);
            }
        }
        if loosened.definitions.len() == before {
            break;
        }
    }
    loosened
}

/// The definition of a column that is pressed against one limit of an equation, and has no other lock.
fn pressed_column(
    program: &Program,
    locks: &Locks,
    id: usize,
    side: usize,
    only_needed: bool,
) -> Option<Definition> {
    let row = &program.rows[id];
    let is_needed = |column: usize| program.columns[column].needs_definition();
    // A column that needs a definition has the first claim to its rows.
    let only_needed = only_needed || row.sum.columns().any(is_needed);
    let is_whole = program.is_whole(row);
    row.sum.terms.iter().find_map(|&(column, value)| {
        let own = &program.columns[column];
        let rest = side ^ usize::from(value < 0.0);
        let fits = (is_needed(column) || !only_needed)
            && !own.is_bit()
            && own.bounds[0] < own.bounds[1]
            && (!own.is_discrete() || (is_whole && value.abs() == 1.0))
            && locks.may_rest(column, rest)
            && locks.toward(column, rest).all(|lock| lock.0 == id);
        fits.then(|| Definition { column, rest, rows: vec![(id, value)] })
    })
}

#[derive(Default)]
pub(super) struct Loosened {
    pub(super) definitions: Vec<Definition>,
    /// Each row of a total, with the limit that it had on both sides.
    pub(super) totals: Vec<(usize, f64)>,
}

impl Loosened {
    /// Loosens an equation if it can, given a column that is `pressed` against its lower and its upper limit.
    fn add(&mut self, program: &mut Program, id: usize, mut pressed: [Option<Definition>; 2]) {
        let row = &program.rows[id];
        // What the equation asks of the other columns, given that this one cannot go past its rest.
        let without = |side: usize, own: &Definition| {
            let terms = row.sum.terms.iter().copied().filter(|term| term.0 != own.column).collect();
            let mut limits = [f64::NEG_INFINITY, f64::INFINITY];
            limits[1 - side] =
                row.limits[0] - own.rows[0].1 * program.columns[own.column].bounds[own.rest];
            let sum = Polynomial { terms, products: row.sum.products.clone(), constant: 0.0 };
            Constraint { sum, limits, name: row.name.clone(), tolerance: Some(row.tolerance()) }
        };
        // A total must never be stopped by its own bound.
        let is_total = |&side: &usize| {
            pressed[side]
                .as_ref()
                .is_some_and(|own| program.binding_sides(&without(side, own)) == [false; 2])
        };
        if let Some(side) = (0..2).find(is_total) {
            self.totals.push((id, row.limits[0]));
            self.definitions.extend(pressed[side].take());
            program.rows[id].limits[1 - side] = [f64::INFINITY, f64::NEG_INFINITY][side];
        } else if let [Some(mut under), Some(over)] = pressed
            && under.column != over.column
        {
            let [for_over, for_under] = [without(0, &under), without(1, &over)];
            under.rows[0].0 = program.rows.len();
            program.rows[id] = for_over;
            program.rows.push(for_under);
            self.definitions.extend([under, over]);
        }
    }
}
