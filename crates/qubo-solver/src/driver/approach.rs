//! Decides how a model is solved, by the work that all its reads share. That may already prove the answer.

use qubo_core::internal::Enumeration;
use qubo_core::{Budget, Model, Solution};

use crate::Method;
use crate::elimination::{Proved, prove};
use crate::presolve::{Recovery, Root, find_products};
use crate::searches::shared::SearchContext;

/// The share of the time that enumeration may take. If that is too short, a search gets the rest.
const ENUMERATION_SHARE: f64 = 0.8;
/// The share of the budget for trying to order a model's variables for elimination, and then for its tables.
const ORDER_SHARE: f64 = 0.005;
const TABLE_SHARE: f64 = 0.2;
/// The work of those two, for each term and for each entry.
const ORDER_WORK: f64 = 100.0;
const TABLE_WORK: u64 = 10;
/// The tables may have this many entries for each variable whatever the budget, and this many at most.
const LEAST_ENTRIES: u64 = 32;
const MAX_ENTRIES: u64 = 50_000_000;
/// The share of the budget for the linear relaxation, which has at least [`LEAST_ROOT_WORK`].
const ROOT_SHARE: f64 = 0.15;
const LEAST_ROOT_WORK: u64 = 1_000_000;

pub(crate) enum Approach<'m> {
    /// It is proved that no assignment is valid.
    Impossible,
    /// Each read draws one of all optimal assignments.
    Optima(Enumeration<'m>, Vec<u32>),
    /// Elimination has found this optimum.
    Optimum(Solution, Option<Box<Recovery>>),
    /// The model holds constraints as penalties, and is searched with their help.
    Recovered(Box<Recovery>),
    /// The model is searched as it is.
    Portfolio,
}

/// The iterations that it takes to try every assignment, if `method` does so for this model.
pub(crate) fn enumeration_sweeps(model: &Model, method: Method) -> Option<u64> {
    let sweeps = Enumeration::of(model)?.size() / model.variable_count().max(1) as u64;
    (method == Method::Auto).then_some(sweeps)
}

impl<'m> Approach<'m> {
    /// The approach of `auto`. `is_valid_known` says that propagation has found a valid solution.
    pub(crate) fn choose(
        context: &'m SearchContext,
        is_valid_known: bool,
        budget: &Budget,
    ) -> Self {
        let started = budget.elapsed();
        let approach = Self::by_enumeration(context.model, budget).or_else(|| {
            // What a matrix holds as penalties is reported even if a proof does without it.
            let recovery = Self::penalties(context, budget);
            match Self::by_elimination(context, budget) {
                Some(Proved::Optimal(bits)) => {
                    Some(Self::Optimum(context.model.evaluate(bits), recovery))
                }
                Some(Proved::Impossible) => Some(Self::Impossible),
                None => recovery
                    .map(Self::Recovered)
                    .or_else(|| Self::by_relaxation(context, is_valid_known, budget)),
            }
        });
        tracing::info!(took = ?(budget.elapsed() - started), bound = context.bound.get(), "presolved");
        approach.unwrap_or(Self::Portfolio)
    }

    fn by_enumeration(model: &'m Model, budget: &Budget) -> Option<Self> {
        let sweeps = enumeration_sweeps(model, Method::Auto)?;
        let all =
            Enumeration::of(model).filter(|_| sweeps <= budget.iterations().unwrap_or(sweeps))?;
        let optima = all.optima(&budget.part(ENUMERATION_SHARE, None)).ok()?;
        Some(if optima.is_empty() { Self::Impossible } else { Self::Optima(all, optima) })
    }

    fn by_elimination(context: &SearchContext, budget: &Budget) -> Option<Proved> {
        let SearchContext { model, features, .. } = context;
        let work = features.work_for(features.sweeps_in(budget)) as f64;
        // With fewer than two couplings for each variable, it may well be a tree or a ladder.
        let is_likely = model.coupling_count() < 2 * features.variables && !features.is_constrained;
        if budget.halted().is_some()
            || !(is_likely || ORDER_WORK * features.terms() < ORDER_SHARE * work)
        {
            return None;
        }
        let entries = ((TABLE_SHARE * work) as u64 / TABLE_WORK).min(MAX_ENTRIES);
        prove(model, entries.max(LEAST_ENTRIES * features.variables as u64))
    }

    /// The constraints that a matrix holds as penalties. If it holds products, the context gets those instead.
    fn penalties(context: &SearchContext, budget: &Budget) -> Option<Box<Recovery>> {
        let SearchContext { model, features, cache, .. } = context;
        let is_matrix = !features.is_constrained && !model.has_integers() && features.variables > 0;
        if !is_matrix || !cache.products.get_or_init(|| find_products(model)).is_empty() {
            return None;
        }
        Recovery::of(model, budget).map(Box::new)
    }

    /// The constraints that were recovered from a matrix.
    pub(crate) fn recovery(&self) -> Option<&Recovery> {
        match self {
            Self::Recovered(recovery) | Self::Optimum(_, Some(recovery)) => Some(recovery),
            _ => None,
        }
    }

    /// Solves the linear relaxation, if it can bound the objective or help to find a valid solution.
    fn by_relaxation(
        context: &SearchContext,
        is_valid_known: bool,
        budget: &Budget,
    ) -> Option<Self> {
        let SearchContext { model, features, .. } = context;
        let has_rows = !model.rows().is_empty() || context.has_dependents();
        let needs_a_start = has_rows && !is_valid_known;
        if !features.is_constrained || !(model.coupling_count() == 0 || needs_a_start) {
            return None;
        }
        let program = &context.form().program;
        let is_linear = program.objective.products.is_empty();
        let work = features.work_for(ROOT_SHARE * features.sweeps_in(budget)).max(LEAST_ROOT_WORK);
        // The work is what should end it, and the clock is only a backstop.
        let backstop = &budget.part(2.0 * ROOT_SHARE, None);
        let root = (is_linear || needs_a_start).then(|| Root::of(program, work, backstop))??;
        tracing::info!(root.is_solved, root.bound, root.simplex.work, "relaxed");
        if root.bound == f64::INFINITY {
            return Some(Self::Impossible);
        } else if root.has_objective {
            context.bound.raise(root.bound);
        }
        _ = context.cache.root.set(root);
        None
    }
}
