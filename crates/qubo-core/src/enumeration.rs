//! Tries every assignment of a tiny model, in whole numbers, which proves the best ones optimal.
//!
//! In floating point, a walk through a million assignments drifts, and a penalty of 10¹² swallows the
//! tenths beside it. So each coefficient becomes a 128-bit count of one small unit. The walk is a Gray
//! code, which flips one variable in each step.

use search_core::{Budget, Stop};

use crate::{Model, Variable};

/// The most variables of a model whose assignments are tried. A million take a few hundredths of a second.
const MAX_VARIABLES: usize = 20;
/// The sizes of all coefficients together are at most 2 to this power, in units.
const BITS: i32 = 125;
/// Each coefficient must be at least this many units, so that it keeps twelve digits.
const LEAST_UNITS: f64 = (1u64 << 40) as f64;

/// A tiny model's objective in whole units, without its constant.
#[derive(Debug)]
pub struct Enumeration<'m> {
    model: &'m Model,
    /// Symmetric, with the linear terms on the diagonal.
    matrix: Vec<[i128; MAX_VARIABLES]>,
}

impl<'m> Enumeration<'m> {
    /// None if the model has too many variables, or coefficients more than 25 digits apart.
    pub fn of(model: &'m Model) -> Option<Self> {
        if model.variable_count() > MAX_VARIABLES {
            return None;
        }
        let own = model.variables().zip(model.linear()).map(|(v, &value)| (v, v, value));
        let terms: Vec<_> = own.chain(model.quadratic_terms()).filter(|t| t.2 != 0.0).collect();
        let size = terms.iter().map(|term| term.2.abs()).sum::<f64>().max(1e-200);
        let units = 2f64.powi(BITS - size.log2().ceil() as i32);
        let mut matrix = vec![[0; MAX_VARIABLES]; model.variable_count()];
        for &(first, second, value) in terms.iter().chain(&model.remainders) {
            matrix[first.index()][second.index()] += (value * units) as i128;
            matrix[second.index()][first.index()] = matrix[first.index()][second.index()];
        }
        let is_kept = |term: &(Variable, Variable, f64)| term.2.abs() * units >= LEAST_UNITS;
        terms.iter().all(is_kept).then_some(Self { model, matrix })
    }

    /// How many assignments there are.
    pub fn size(&self) -> u64 {
        1 << self.matrix.len()
    }

    /// The bits of an assignment, whose number has variable 0 as its lowest digit.
    pub fn bits(&self, number: u32) -> Vec<bool> {
        (0..self.matrix.len()).map(|variable| number >> variable & 1 == 1).collect()
    }

    /// The numbers of all optimal assignments, which are none if no assignment is valid.
    pub fn optima(&self, budget: &Budget) -> Result<Vec<u32>, Stop> {
        let count = self.matrix.len();
        let mut fields: Vec<i128> = (0..count).map(|at| self.matrix[at][at]).collect();
        let mut rows = self.model.all_as_rows();
        let mut bits = vec![false; count];
        let mut energy = 0;
        let mut least = i128::MAX;
        let mut optima = Vec::new();
        for step in 0..self.size() as u32 {
            if step > 0 {
                let flipped = step.trailing_zeros() as usize;
                bits[flipped] ^= true;
                let own = fields[flipped];
                let sign = if bits[flipped] { 1 } else { -1 };
                energy += sign * own;
                for (field, &value) in fields.iter_mut().zip(&self.matrix[flipped]) {
                    *field += if sign > 0 { value } else { -value };
                }
                fields[flipped] = own;
            }
            if energy <= least {
                match rows.iter().position(|row| !row.holds(&bits)) {
                    // The row that fails is likely to fail the next assignment too.
                    Some(broken) => rows.swap(0, broken),
                    None => {
                        if energy < std::mem::replace(&mut least, energy) {
                            optima.clear();
                        }
                        optima.push(step ^ step >> 1);
                    }
                }
            }
            if step % 1024 == 1023 {
                budget.halted().map_or(Ok(()), Err)?;
            }
        }
        Ok(optima)
    }
}
