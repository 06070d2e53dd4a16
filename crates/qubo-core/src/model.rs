//! The model: a quadratic objective, weighted k-hot constraints and linear rows.

use std::sync::Arc;

use search_core::internal::Jagged;

use crate::couplings::Couplings;
use crate::dependents::Dependents;
use crate::entries::Entries;
use crate::program::Interval;
use crate::row::mean_coefficient;
use crate::sum::Sum;
use crate::{Integer, Row, Solution, Variable};

/// A constraint of a model, numbered from 0 in the order added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConstraintId(pub(crate) u32);

impl ConstraintId {
    /// Its number.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Exactly `k` of the variables are 1. Breaking it costs `weight` · (k − Σx)², as in equation 3
/// of Debevere et al. 2023.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct KHot {
    /// The variables, all different.
    pub variables: Vec<Variable>,
    /// How many of them are 1.
    pub k: usize,
    /// The penalty weight, above 0.
    pub weight: f64,
}

impl KHot {
    /// How many more ones than `k` the assignment has here; negative if it has fewer.
    pub fn surplus(&self, bits: &[bool]) -> i64 {
        self.variables.iter().filter(|v| bits[v.index()]).count() as i64 - self.k as i64
    }
}

/// A function to minimize: the energy is the objective plus each constraint's penalty.
///
/// Coefficients are `f64`. If all are whole numbers every energy is exact, since the builder
/// refuses a model whose energies could pass 2⁵⁰. Fractions are added up with about 32 digits.
///
/// A model from a file may also have variables that its bits determine, such as a makespan or a product of
/// three bits. [`objective`](Self::objective) and [`evaluate`](Self::evaluate) count them, and so does
/// `qubo-solver`. The coefficients and rows that are listed here leave them out, as does a
/// [`State`](crate::State).
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) offset: Sum,
    pub(crate) linear: Vec<f64>,
    pub(crate) couplings: Couplings,
    /// What rounding took from coefficients that are sums of several terms. A search ignores it; an
    /// evaluation and a proof do not. A linear one names its variable twice.
    pub(crate) remainders: Vec<(Variable, Variable, f64)>,
    pub(crate) constraints: Vec<KHot>,
    pub(crate) memberships: Jagged<ConstraintId>,
    pub(crate) rows: Vec<Row>,
    pub(crate) entries: Entries,
    /// What a unit of each row's violation adds to the energy.
    pub(crate) row_weights: Vec<f64>,
    /// Those that are neither fixed nor a plain bit, in order.
    pub(crate) integers: Vec<Integer>,
    pub(crate) dependents: Option<Arc<Dependents>>,
    /// The first bit of each integer whose bounds a reader has tightened, with those that it had.
    pub(crate) stated_bounds: Vec<(Variable, Interval)>,
}

impl Model {
    /// The number of variables.
    pub fn variable_count(&self) -> usize {
        self.linear.len()
    }

    /// Every variable, in order.
    pub fn variables(&self) -> impl Iterator<Item = Variable> + Clone + use<> {
        (0..self.variable_count()).map(Variable::new)
    }

    /// The objective's constant.
    pub fn offset(&self) -> f64 {
        self.offset.value
    }

    /// The objective's coefficient of each variable.
    pub fn linear(&self) -> &[f64] {
        &self.linear
    }

    /// The number of pairs of variables that the objective couples.
    pub fn coupling_count(&self) -> usize {
        self.couplings.sparse.items().len() / 2
    }

    /// A penalty weight that no single flip can gain more than: the most that a flip can change the
    /// objective, or 1 if that is flat.
    pub fn flip_weight(&self) -> f64 {
        let largest = |variable: Variable| {
            let own = self.linear[variable.index()];
            let add = |(a, b): (f64, f64), &(_, value): &(_, f64)| {
                (a + value.min(0.0), b + value.max(0.0))
            };
            let (least, most) = self.couplings(variable).iter().fold((own, own), add);
            most.max(-least)
        };
        self.variables().map(largest).reduce(f64::max).filter(|&most| most > 0.0).unwrap_or(1.0)
    }

    /// Every row, and then every k-hot constraint as a row.
    pub fn all_as_rows(&self) -> Vec<Row> {
        self.rows.iter().cloned().chain(self.groups_as_rows()).collect()
    }

    pub(crate) fn groups_as_rows(&self) -> impl Iterator<Item = Row> {
        self.constraints.iter().map(|KHot { variables, k, .. }| {
            Row::new(variables.iter().map(|&v| (v, 1.0)).collect(), *k as f64..=*k as f64)
        })
    }

    /// Whether any of its bits stand for an integer.
    pub fn has_integers(&self) -> bool {
        !self.integers.is_empty()
    }

    /// Every row, in the order added.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The objective's couplings of `variable`, sorted by the other variable.
    #[inline]
    pub fn couplings(&self, variable: Variable) -> &[(Variable, f64)] {
        &self.couplings.sparse[variable.index()]
    }

    /// Every k-hot constraint, in the order added.
    pub fn constraints(&self) -> &[KHot] {
        &self.constraints
    }

    /// The constraints that hold `variable`, in order.
    #[inline]
    pub fn memberships(&self, variable: Variable) -> &[ConstraintId] {
        &self.memberships[variable.index()]
    }

    /// The objective's coefficient of the product of two different variables.
    #[inline]
    pub fn coupling(&self, first: Variable, second: Variable) -> f64 {
        self.couplings.between(first, second)
    }

    /// The objective's couplings, each once, with the lower variable first.
    pub fn quadratic_terms(&self) -> impl Iterator<Item = (Variable, Variable, f64)> {
        self.variables().flat_map(|first| {
            let later = self.couplings(first).iter().filter(move |(second, _)| *second > first);
            later.map(move |&(second, value)| (first, second, value))
        })
    }

    /// The objective of an assignment, without penalties, whether it is valid or not.
    ///
    /// # Panics
    /// Unless there is a bit for each variable.
    pub fn objective(&self, bits: &[bool]) -> f64 {
        let on_bits = self.objective_on_bits(bits);
        self.dependents.as_ref().map_or(on_bits, |own| on_bits + own.at(bits).objective)
    }

    pub(crate) fn objective_on_bits(&self, bits: &[bool]) -> f64 {
        let mut total = self.offset;
        for first in self.variables().filter(|v| bits[v.index()]) {
            // A sum for each variable lets the processor work on several at once.
            let mut own = Sum::of([self.linear[first.index()]]);
            let row = self.couplings(first).iter().rev().take_while(|(second, _)| *second > first);
            row.filter(|(second, _)| bits[second.index()]).for_each(|&(_, value)| own += value);
            total += own.value;
            total += own.remainder;
        }
        let active = self.remainders.iter().filter(|t| bits[t.0.index()] && bits[t.1.index()]);
        active.for_each(|term| total += term.2);
        total.value
    }

    /// Works out an assignment's energy and validity from nothing but its bits.
    ///
    /// # Panics
    /// Unless there is one bit for each variable.
    pub fn evaluate(&self, bits: Vec<bool>) -> Solution {
        assert_eq!(bits.len(), self.variable_count(), "one bit for each variable");
        let mut energy = self.objective_on_bits(&bits);
        let mut valid = true;
        for constraint in &self.constraints {
            let surplus = constraint.surplus(&bits);
            energy += constraint.weight * (surplus * surplus) as f64;
            valid &= surplus == 0;
        }
        for (row, weight) in self.rows.iter().zip(&self.row_weights) {
            let violation = row.violation_at(&bits);
            energy += weight * violation;
            valid &= violation == 0.0;
        }
        if let Some(dependents) = &self.dependents {
            let found = dependents.at(&bits);
            energy += found.objective;
            // Breaking a row by its mean coefficient costs as much as a unit of every dependent variable.
            let weight =
                1.0 + dependents.program.objective.coefficients().map(f64::abs).sum::<f64>();
            for (row, violation) in dependents.on_bits.iter().zip(found.violations) {
                energy +=
                    if violation > 0.0 { weight * violation / mean_coefficient(row) } else { 0.0 };
                valid &= violation == 0.0;
            }
        }
        Solution { bits, energy, valid }
    }
}

/// The objective's terms on bits, which add up without rounding. A linear one names its variable twice, and
/// a pair may have several.
pub fn exact_terms(model: &Model) -> impl Iterator<Item = (Variable, Variable, f64)> {
    let linear = model.variables().zip(&model.linear).map(|(v, &value)| (v, v, value));
    linear.chain(model.quadratic_terms()).chain(model.remainders.iter().copied())
}

/// A model's dependent variables, if it has any.
pub fn dependents(model: &Model) -> Option<&Dependents> {
    model.dependents.as_deref()
}

/// The rows that an assignment breaks. They are numbered as in [`Model::all_as_rows`], and the rows of
/// dependent variables follow.
pub fn broken_rows(model: &Model, bits: &[bool]) -> Vec<usize> {
    let rows = model.rows.iter().map(|row| !row.holds(bits));
    let groups = model.constraints.iter().map(|group| group.surplus(bits) != 0);
    let others = dependents(model).into_iter().flat_map(|own| own.at(bits).violations);
    let all = rows.chain(groups).chain(others.map(|violation| violation > 0.0));
    all.enumerate().filter_map(|(id, is_broken)| is_broken.then_some(id)).collect()
}
