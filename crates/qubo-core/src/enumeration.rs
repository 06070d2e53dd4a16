//! Tries every assignment of a tiny model, in whole numbers, which proves the best ones optimal.
//!
//! In floating point, a walk through a million assignments drifts, and a penalty of 10¹² swallows the
//! tenths beside it. So each coefficient becomes a 128-bit count of one small unit. The walk is a Gray
//! code, which flips one variable in each step. A product of more bits is a mask that the assignment must match.
//! Other dependent variables are worked out anew for each assignment.

use std::collections::BinaryHeap;

use search_core::{Budget, Stop};

use crate::dependents::Dependents;
use crate::program::Definition;
use crate::{Model, Variable};

/// The most variables of a model whose assignments are tried. A million take a few hundredths of a second.
const MAX_VARIABLES: usize = 20;
/// The sizes of all coefficients together are at most 2 to this power, in units.
const BITS: i32 = 125;
/// Each coefficient must be at least this many units, so that it keeps twelve digits.
const LEAST_UNITS: f64 = (1u64 << 40) as f64;

/// The greatest cost of dependent variables that can be counted in units.
const DEPENDENT_ROOM: f64 = 1e18;
/// The most terms of dependent variables that are read for all assignments together.
const MAX_DEPENDENT_TERMS: usize = 30_000_000;

/// The most products that are checked for all assignments together.
const MAX_PRODUCT_CHECKS: usize = 300_000_000;

/// A term that counts where an assignment's number has these `values` in the digits of the `mask`.
#[derive(Clone, Copy, Debug)]
struct Product {
    mask: u32,
    values: u32,
    cost: f64,
}

/// A tiny model's objective in whole units, without its constant.
#[derive(Debug)]
pub struct Enumeration<'m> {
    model: &'m Model,
    /// Symmetric, with the linear terms on the diagonal.
    matrix: Vec<[i128; MAX_VARIABLES]>,
    /// For each variable, the products of higher order that hold it.
    products: Vec<Vec<Product>>,
    /// The dependent variables, unless they are those products.
    dependents: Option<&'m Dependents>,
    /// How many units make 1.
    units: f64,
}

impl<'m> Enumeration<'m> {
    /// None if the model has too many variables, or coefficients more than 25 digits apart.
    pub fn of(model: &'m Model) -> Option<Self> {
        if model.variable_count() > MAX_VARIABLES {
            return None;
        }
        let count = model.variable_count();
        let are_products = |own: &&Dependents| own.are_products_in_objective();
        let all_products =
            model.dependents.as_deref().filter(are_products).map_or(Vec::new(), products);
        let holding = |at: usize| {
            all_products.iter().copied().filter(|own| own.mask >> at & 1 == 1).collect()
        };
        let products: Vec<Vec<Product>> = (0..count).map(holding).collect();
        // A Gray code flips its first variable in every second step, the next in every fourth, and so on.
        let checks: usize =
            products.iter().enumerate().map(|(at, own)| own.len() << (count - 1 - at)).sum();
        let dependents = model.dependents.as_deref().filter(|own| !are_products(own));
        let on_bits =
            dependents.iter().flat_map(|own| &own.on_bits).map(|row| row.values().count());
        let dependent_terms =
            on_bits.sum::<usize>() + dependents.map_or(0, |own| own.program.size());
        if dependent_terms > MAX_DEPENDENT_TERMS >> count || checks > MAX_PRODUCT_CHECKS {
            return None;
        }
        let own = model.variables().zip(model.linear()).map(|(v, &value)| (v, v, value));
        let terms: Vec<_> = own.chain(model.quadratic_terms()).filter(|t| t.2 != 0.0).collect();
        let size = terms.iter().map(|term| term.2.abs()).sum::<f64>().max(1e-200);
        let size = size + all_products.iter().map(|own| own.cost.abs()).sum::<f64>();
        // Dependent variables need no bounds, so room is kept for them to be huge.
        let size = if dependents.is_some() { size.max(DEPENDENT_ROOM) } else { size };
        let units = 2f64.powi(BITS - size.log2().ceil() as i32);
        let mut matrix = vec![[0; MAX_VARIABLES]; model.variable_count()];
        for &(first, second, value) in terms.iter().chain(&model.remainders) {
            matrix[first.index()][second.index()] += (value * units) as i128;
            matrix[second.index()][first.index()] = matrix[first.index()][second.index()];
        }
        let is_kept = |term: &(Variable, Variable, f64)| term.2.abs() * units >= LEAST_UNITS;
        terms.iter().all(is_kept).then_some(Self { model, matrix, products, dependents, units })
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
        let mut least = i128::MAX;
        let mut optima = Vec::new();
        self.walk(budget, |number, energy| {
            if energy < std::mem::replace(&mut least, energy) {
                optima.clear();
            }
            optima.push(number);
            energy
        })?;
        Ok(optima)
    }

    /// The numbers of the `count` best valid assignments, the best first. Of several that give the
    /// integers the same values, only one is taken.
    pub fn best(&self, count: usize, budget: &Budget) -> Result<Vec<u32>, Stop> {
        let mut kept = BinaryHeap::new();
        self.walk(budget, |number, energy| {
            let bits = self.bits(number);
            let mut usual = bits.clone();
            self.model.integers.iter().for_each(|own| own.set(&mut usual, own.value(&bits)));
            if usual == bits {
                kept.push((energy, number));
            }
            if kept.len() > count {
                kept.pop();
            }
            kept.peek().filter(|_| kept.len() == count).map_or(i128::MAX, |worst| worst.0 - 1)
        })?;
        Ok(kept.into_sorted_vec().into_iter().map(|(_, number)| number).collect())
    }

    /// Tells `visit` the number and the energy of valid assignments. It answers with the highest energy
    /// that it still wants to hear of.
    fn walk(&self, budget: &Budget, mut visit: impl FnMut(u32, i128) -> i128) -> Result<(), Stop> {
        let count = self.matrix.len();
        let mut fields: Vec<i128> = (0..count).map(|at| self.matrix[at][at]).collect();
        let mut rows = self.model.all_as_rows();
        let mut bits = vec![false; count];
        let mut energy = 0;
        let mut wanted = i128::MAX;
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
                let number = step ^ step >> 1;
                for product in &self.products[flipped] {
                    match (number ^ product.values) & product.mask {
                        0 => energy += (product.cost * self.units) as i128,
                        wrong if wrong == 1 << flipped => {
                            energy -= (product.cost * self.units) as i128
                        }
                        _ => {}
                    }
                }
            }
            let mut total = Some(energy);
            if let Some(dependents) = self.dependents {
                let found = dependents.at(&bits);
                if found.objective.abs() > DEPENDENT_ROOM {
                    return Err(Stop::Finished);
                }
                let holds = found.violations.iter().all(|&violation| violation == 0.0);
                total = holds.then_some(energy + (found.objective * self.units) as i128);
            }
            if let Some(total) = total.filter(|&total| total <= wanted) {
                match rows.iter().position(|row| !row.holds(&bits)) {
                    // The row that fails is likely to fail the next assignment too.
                    Some(broken) => rows.swap(0, broken),
                    None => wanted = visit(step ^ step >> 1, total),
                }
            }
            if step % 1024 == 1023 {
                budget.halted().map_or(Ok(()), Err)?;
            }
        }
        Ok(())
    }
}

/// The products that can still be 1. One that a fixed factor has made 0 is left out.
fn products(Dependents { program, on_bits, definitions }: &Dependents) -> Vec<Product> {
    let mut costs = vec![0.0; program.columns.len()];
    program.objective.terms.iter().for_each(|&(column, cost)| costs[column] += cost);
    let product = |definition: &Definition| {
        let terms = on_bits[definition.rows[0].0].terms();
        let positive = || terms.iter().filter(|term| term.1 > 0.0);
        let mask = terms.iter().map(|term| 1 << term.0.index()).sum();
        let values = positive().map(|term| 1 << term.0.index()).sum();
        let can_be_one = definition.value(program, |_, _| positive().count() as f64) == 1.0;
        can_be_one.then_some(Product { mask, values, cost: costs[definition.column] })
    };
    definitions.iter().filter_map(product).collect()
}
