//! Collects a model's terms and validates them once.

use std::ops::RangeInclusive;
use std::sync::Arc;

use search_core::internal::Jagged;

use crate::couplings::Couplings;
use crate::dependents::Dependents;
use crate::entries::Entries;
use crate::program::Interval;
use crate::row::mean_coefficient;
use crate::sum::Sum;
use crate::{ConstraintId, Expression, Integer, KHot, Model, Row, Variable};

/// Whole numbers are exact in `f64` up to 2⁵³. A move's cost adds up to four flip costs and their
/// couplings, so energies are kept eight times below that.
const LARGEST_EXACT: f64 = (1u64 << 50) as f64;

/// Why a model cannot be built.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum ModelError {
    #[error("the model has {0} variables; the limit is {limit}", limit = ModelBuilder::MAX_VARIABLES)]
    TooManyVariables(usize),
    #[error("variable {variable} is used, but the model has only {count} variables")]
    UnknownVariable { variable: usize, count: usize },
    #[error("a coefficient is {0}; it must be a finite number")]
    NotFinite(f64),
    #[error(
        "the coefficients and penalty weights are too large to add up exactly; scale them down"
    )]
    Overflow,
    #[error("constraint {constraint} has the penalty weight {weight}; it must be above 0")]
    Weight { constraint: usize, weight: f64 },
    #[error("constraint {constraint} asks for {k} ones among {size} variables")]
    Unsatisfiable { constraint: usize, k: usize, size: usize },
    #[error("constraint {constraint} holds variable {variable} twice")]
    RepeatedVariable { constraint: usize, variable: usize },
    #[error("the range of row {0} is not a number")]
    Range(usize),
    #[error(
        "an integer runs from {least} to {most}; it must have a value, and none beyond ±{}",
        Integer::MAX
    )]
    IntegerRange { least: i64, most: i64 },
}

/// Collects the terms and constraints of a [`Model`]. Terms on the same variables add up.
#[derive(Clone, Debug)]
pub struct ModelBuilder {
    count: usize,
    offset: Sum,
    /// The linear terms, up to the last variable that has one.
    linear: Vec<Sum>,
    /// The sizes of the constants and linear terms so far, added up, or the first that is not finite.
    size: f64,
    /// Products, and linear terms that name their variable twice because it was unknown at the time.
    terms: Vec<(Variable, Variable, f64)>,
    constraints: Vec<KHot>,
    rows: Vec<Row>,
    pub(crate) integers: Vec<Integer>,
    pub(crate) dependents: Option<Arc<Dependents>>,
    stated_bounds: Vec<(Variable, Interval)>,
}

impl ModelBuilder {
    /// The most variables that a model may have.
    pub const MAX_VARIABLES: usize = 10_000_000;

    /// An empty model over variables `0..variable_count`.
    pub fn new(variable_count: usize) -> Self {
        Self {
            count: variable_count,
            offset: Sum::default(),
            linear: Vec::new(),
            size: 0.0,
            terms: Vec::new(),
            constraints: Vec::new(),
            rows: Vec::new(),
            integers: Vec::new(),
            dependents: None,
            stated_bounds: Vec::new(),
        }
    }

    /// The number of variables so far.
    pub fn variable_count(&self) -> usize {
        self.count
    }

    /// Adds one more variable.
    pub fn add_variable(&mut self) -> Variable {
        self.count += 1;
        Variable::new(self.count - 1)
    }

    /// Adds a bounded integer variable, as further bits.
    pub fn add_integer(&mut self, range: RangeInclusive<i64>) -> Result<Integer, ModelError> {
        let (least, most) = range.clone().into_inner();
        if least > most || least < -Integer::MAX || most > Integer::MAX {
            return Err(ModelError::IntegerRange { least, most });
        }
        let integer = Integer::new(range, self.count);
        self.count += integer.bit_count();
        if integer.is_one_hot() {
            self.add_k_hot(integer.bits().map(|bit| bit.0).collect(), 1, 1.0);
        }
        if least < most && (least, most) != (0, 1) {
            self.integers.push(integer.clone());
        }
        Ok(integer)
    }

    /// Adds a function of integers to the objective.
    pub fn add_expression(&mut self, expression: Expression) {
        self.add_offset(expression.constant.value);
        self.add_offset(expression.constant.remainder);
        for (first, second, value) in expression.terms {
            self.add_quadratic(first, second, value);
        }
    }

    /// Adds a constant.
    pub fn add_offset(&mut self, value: f64) {
        self.offset += value;
        self.track_magnitude(value);
    }

    /// Adds `value` · x.
    pub fn add_linear(&mut self, variable: Variable, value: f64) {
        if variable.index() >= self.count.min(Self::MAX_VARIABLES) {
            return self.terms.push((variable, variable, value));
        }
        self.linear.resize(self.linear.len().max(variable.index() + 1), Sum::default());
        self.linear[variable.index()] += value;
        self.track_magnitude(value);
    }

    fn track_magnitude(&mut self, value: f64) {
        if self.size.is_finite() {
            self.size = if value.is_finite() { self.size + value.abs() } else { value };
        }
    }

    /// Adds `value` · x · y. The two may be the same variable, since x² = x.
    pub fn add_quadratic(&mut self, first: Variable, second: Variable, value: f64) {
        if first == second {
            return self.add_linear(first, value);
        }
        self.terms.push((first.min(second), first.max(second), value));
    }

    /// Requires exactly `k` of `variables` to be 1, at a penalty of `weight` · (k − Σx)².
    pub fn add_k_hot(&mut self, variables: Vec<Variable>, k: usize, weight: f64) -> ConstraintId {
        self.constraints.push(KHot { variables, k, weight });
        ConstraintId(self.constraints.len() as u32 - 1)
    }

    /// Requires `row` to hold.
    pub fn add_row(&mut self, row: Row) {
        self.rows.push(row);
    }

    /// Validates and builds the model.
    pub fn build(self) -> Result<Model, ModelError> {
        let Self { count, offset, mut linear, size, mut terms, constraints, rows, .. } = self;
        if count > Self::MAX_VARIABLES {
            return Err(ModelError::TooManyVariables(count));
        }
        check_known(count, terms.iter().map(|term| term.1))?;
        let objective = magnitude(terms.iter().map(|term| term.2).chain([size]))?;
        check_constraints(count, &constraints, objective)?;
        check_rows(count, &rows)?;
        if let Some(Dependents { program, on_bits, .. }) = self.dependents.as_deref() {
            check_rows(count, on_bits)?;
            magnitude(program.objective.coefficients())?;
            program.rows.iter().try_for_each(|row| magnitude(row.sum.coefficients()).map(drop))?;
        }

        linear.resize(count, Sum::default());
        terms.retain(|&(first, second, value)| {
            if first == second {
                linear[first.index()] += value;
            }
            first != second
        });
        let own = linear.iter().enumerate().filter(|(_, sum)| sum.remainder != 0.0);
        let mut remainders: Vec<_> =
            own.map(|(v, sum)| (Variable::new(v), Variable::new(v), sum.remainder)).collect();
        let couplings = Couplings::new(count, terms, &mut remainders);
        let linear = linear.iter().map(|sum| sum.value).collect();
        let memberships = memberships(count, &constraints);
        let entries = Entries::new(count, &rows);
        let row_weights = Vec::new();
        let mut model = Model {
            offset,
            linear,
            couplings,
            remainders,
            constraints,
            memberships,
            rows,
            entries,
            row_weights,
            integers: self.integers,
            dependents: self.dependents,
            stated_bounds: self.stated_bounds,
        };
        model.row_weights = initial_row_weights(&model);
        Ok(model)
    }
}

/// For each variable, the constraints that hold it.
fn memberships(count: usize, constraints: &[KHot]) -> Jagged<ConstraintId> {
    let members = constraints.iter().zip(0..).flat_map(|(constraint, id)| {
        constraint.variables.iter().map(move |v| (v.index(), ConstraintId(id)))
    });
    Jagged::from_pairs(count, members)
}

/// Breaking a row by its mean coefficient costs as much as any flip can gain.
fn initial_row_weights(model: &Model) -> Vec<f64> {
    let weight = std::cell::LazyCell::new(|| model.flip_weight());
    model.rows.iter().map(|row| *weight / mean_coefficient(row)).collect()
}

fn check_known(count: usize, mut used: impl Iterator<Item = Variable>) -> Result<(), ModelError> {
    match used.find(|v| v.index() >= count) {
        Some(v) => Err(ModelError::UnknownVariable { variable: v.index(), count }),
        None => Ok(()),
    }
}

/// The sum of the values' sizes, if they are finite and add up exactly.
fn magnitude(mut values: impl Iterator<Item = f64>) -> Result<f64, ModelError> {
    let sum = values.try_fold(0.0, |sum, value| {
        if value.is_finite() { Ok(sum + value.abs()) } else { Err(ModelError::NotFinite(value)) }
    })?;
    if sum <= LARGEST_EXACT { Ok(sum) } else { Err(ModelError::Overflow) }
}

fn check_constraints(count: usize, constraints: &[KHot], objective: f64) -> Result<(), ModelError> {
    check_known(count, constraints.iter().flat_map(|c| c.variables.iter().copied()))?;
    let mut last_seen_in = vec![usize::MAX; count];
    let mut largest = objective;
    for (constraint, &KHot { ref variables, k, weight }) in constraints.iter().enumerate() {
        if !(weight.is_finite() && weight > 0.0) {
            return Err(ModelError::Weight { constraint, weight });
        }
        if k > variables.len() {
            return Err(ModelError::Unsatisfiable { constraint, k, size: variables.len() });
        }
        for variable in variables.iter().map(|v| v.index()) {
            if std::mem::replace(&mut last_seen_in[variable], constraint) == constraint {
                return Err(ModelError::RepeatedVariable { constraint, variable });
            }
        }
        largest += weight * (k.max(variables.len() - k) as f64).powi(2);
    }
    if largest <= LARGEST_EXACT { Ok(()) } else { Err(ModelError::Overflow) }
}

fn check_rows(count: usize, rows: &[Row]) -> Result<(), ModelError> {
    for (index, row) in rows.iter().enumerate() {
        check_known(count, row.variables().chain(row.products().iter().map(|term| term.1)))?;
        magnitude(row.values())?;
        if row.range().start().is_nan() || row.range().end().is_nan() {
            return Err(ModelError::Range(index));
        }
    }
    Ok(())
}

/// Gives a model these dependent variables, or takes away those that it has.
pub fn set_dependents(builder: &mut ModelBuilder, dependents: Option<Arc<Dependents>>) {
    builder.dependents = dependents;
}

/// Notes that the integer with this first bit had wider bounds before the rows tightened them.
pub fn set_stated_bounds(builder: &mut ModelBuilder, first_bit: Variable, bounds: Interval) {
    builder.stated_bounds.push((first_bit, bounds));
}

/// The same objective under the constraints and rows of `other` in place of its own. The terms
/// of `other` are not used.
pub fn with_constraints_of(mut model: Model, other: ModelBuilder) -> Result<Model, ModelError> {
    let quadratic = model.quadratic_terms().map(|term| term.2);
    let objective =
        magnitude(quadratic.chain(model.linear.iter().copied()).chain([model.offset()]))?;
    check_constraints(model.variable_count(), &other.constraints, objective)?;
    check_rows(model.variable_count(), &other.rows)?;
    model.memberships = memberships(model.variable_count(), &other.constraints);
    model.entries = Entries::new(model.variable_count(), &other.rows);
    model.constraints = other.constraints;
    model.rows = other.rows;
    model.row_weights = initial_row_weights(&model);
    Ok(model)
}
