//! Collects a model's terms and validates them once.

use crate::{ConstraintId, Jagged, KHot, Model, Variable};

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
}

/// Collects the terms and constraints of a [`Model`]. Terms on the same variables add up.
#[derive(Clone, Debug)]
pub struct ModelBuilder {
    count: usize,
    offset: f64,
    /// A term on one variable names it twice.
    terms: Vec<(Variable, Variable, f64)>,
    constraints: Vec<KHot>,
}

impl ModelBuilder {
    /// The most variables that a model may have.
    pub const MAX_VARIABLES: usize = 10_000_000;

    /// An empty model over variables `0..variable_count`.
    pub fn new(variable_count: usize) -> Self {
        Self { count: variable_count, offset: 0.0, terms: Vec::new(), constraints: Vec::new() }
    }

    /// Adds a constant.
    pub fn add_offset(&mut self, value: f64) {
        self.offset += value;
    }

    /// Adds `value` · x.
    pub fn add_linear(&mut self, variable: Variable, value: f64) {
        self.terms.push((variable, variable, value));
    }

    /// Adds `value` · x · y. The two may be the same variable, since x² = x.
    pub fn add_quadratic(&mut self, first: Variable, second: Variable, value: f64) {
        self.terms.push((first.min(second), first.max(second), value));
    }

    /// Requires exactly `k` of `variables` to be 1, at a penalty of `weight` · (k − Σx)².
    pub fn add_k_hot(&mut self, variables: Vec<Variable>, k: usize, weight: f64) -> ConstraintId {
        self.constraints.push(KHot { variables, k, weight });
        ConstraintId(self.constraints.len() as u32 - 1)
    }

    /// Validates and builds the model.
    pub fn build(mut self) -> Result<Model, ModelError> {
        self.check_variables()?;
        self.check_constraints()?;
        self.check_magnitude()?;

        let mut linear = vec![0.0; self.count];
        self.terms.retain(|&(first, second, value)| {
            if first == second {
                linear[first.index()] += value;
            }
            first != second
        });
        self.terms.sort_by_key(|&(first, second, _)| (first, second));
        self.terms.dedup_by(|later, kept| {
            let same = (later.0, later.1) == (kept.0, kept.1);
            if same {
                kept.2 += later.2;
            }
            same
        });
        self.terms.retain(|term| term.2 != 0.0);
        let both_ways = self.terms.iter().flat_map(|&(first, second, value)| {
            [(first.index(), (second, value)), (second.index(), (first, value))]
        });
        let couplings = Jagged::from_pairs(self.count, both_ways);

        let members = self.constraints.iter().zip(0..).flat_map(|(constraint, id)| {
            constraint.variables.iter().map(move |v| (v.index(), ConstraintId(id)))
        });
        let memberships = Jagged::from_pairs(self.count, members);
        let Self { offset, constraints, .. } = self;
        Ok(Model { offset, linear, couplings, constraints, memberships })
    }

    fn check_variables(&self) -> Result<(), ModelError> {
        if self.count > Self::MAX_VARIABLES {
            return Err(ModelError::TooManyVariables(self.count));
        }
        let in_constraints = self.constraints.iter().flat_map(|c| c.variables.iter().copied());
        let mut used = self.terms.iter().map(|term| term.1).chain(in_constraints);
        match used.find(|v| v.index() >= self.count) {
            Some(v) => Err(ModelError::UnknownVariable { variable: v.index(), count: self.count }),
            None => Ok(()),
        }
    }

    fn check_constraints(&self) -> Result<(), ModelError> {
        let mut last_seen_in = vec![usize::MAX; self.count];
        for (constraint, &KHot { ref variables, k, weight }) in self.constraints.iter().enumerate()
        {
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
        }
        Ok(())
    }

    fn check_magnitude(&self) -> Result<(), ModelError> {
        let mut largest = 0.0;
        for value in self.terms.iter().map(|term| term.2).chain([self.offset]) {
            if !value.is_finite() {
                return Err(ModelError::NotFinite(value));
            }
            largest += value.abs();
        }
        for constraint in &self.constraints {
            let furthest = constraint.k.max(constraint.variables.len() - constraint.k);
            largest += constraint.weight * (furthest as f64).powi(2);
        }

        if largest <= LARGEST_EXACT { Ok(()) } else { Err(ModelError::Overflow) }
    }
}
