//! Rows on bits that are logical clauses, and the gates that they form.
//!
//! A row is a *clause* if exactly one assignment of its bits breaks it. The usual rows for a product
//! z = x · y are z ≥ x + y − 1, z ≤ x and z ≤ y. These are the clauses (z ∨ ¬x ∨ ¬y), (¬z ∨ x) and
//! (¬z ∨ y), which is how an AND gate is found in a formula (Ostrowski et al. 2002,
//! "Recovering and exploiting structural knowledge from CNF formulas").

use std::collections::HashMap;
use std::ops::Not;

use super::{Constraint, Program};

/// A bit, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal {
    /// The bit's column.
    pub column: usize,
    /// Whether it is true when the bit is 1.
    pub is_positive: bool,
}

impl Literal {
    /// The bit's coefficient in the literal, which is x or 1 − x.
    pub fn sign(self) -> f64 {
        if self.is_positive { 1.0 } else { -1.0 }
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { is_positive: !self.is_positive, ..self }
    }
}

impl Program {
    /// If one side of a row is a clause, the literals of which one must be true. Side 0 is the lower limit.
    pub fn clause(&self, row: &Constraint, side: usize) -> Option<Vec<Literal>> {
        let terms = &row.sum.terms;
        if !row.sum.products.is_empty() || !terms.iter().all(|term| self.columns[term.0].is_bit()) {
            return None;
        }
        let inward = if side == 0 { 1.0 } else { -1.0 };
        let worst = inward * (row.limits[side] - self.range_of(&row.sum)[side]) - row.tolerance();
        let literal = |&(column, value): &(usize, f64)| {
            (value.abs() >= worst).then_some(Literal { column, is_positive: inward * value > 0.0 })
        };
        if worst > 0.0 { terms.iter().map(literal).collect() } else { None }
    }
}

/// A literal that is true exactly if all others of a clause are false.
pub(super) struct Gate {
    pub(super) output: Literal,
    /// That clause, and then the clause of two literals for each input.
    pub(super) rows: Vec<usize>,
}

/// The gates among the rows, given each row's [binding sides](Program::binding_sides).
pub(super) fn gates(program: &Program, sides: &[[bool; 2]]) -> Vec<Gate> {
    let clauses = |is_short: bool| {
        program.rows.iter().zip(sides).enumerate().filter_map(move |(id, (row, sides))| {
            let fits = sides[0] != sides[1] && (row.sum.terms.len() <= 2) == is_short;
            fits.then(|| program.clause(row, usize::from(sides[1])))?.map(|clause| (id, clause))
        })
    };
    if clauses(false).next().is_none() {
        return Vec::new();
    }
    let pair = |a: Literal, b: Literal| [a.min(b), a.max(b)];
    let pairs: HashMap<[Literal; 2], usize> = clauses(true)
        .filter(|(_, clause)| clause.len() == 2)
        .map(|(id, clause)| (pair(clause[0], clause[1]), id))
        .collect();
    if pairs.is_empty() {
        return Vec::new();
    }
    let gate = |(id, clause): (usize, Vec<Literal>)| {
        clause.iter().find_map(|&output| {
            let inputs = clause.iter().filter(|&&input| input != output);
            let others = inputs.map(|&input| pairs.get(&pair(!output, !input)).copied());
            let rows = [Some(id)].into_iter().chain(others).collect::<Option<_>>()?;
            Some(Gate { output, rows })
        })
    };
    clauses(false).filter_map(gate).collect()
}
