//! The solver's entry point. It completes the starts, runs the reads, and explains those without a solution.

use khot_tabu::TabuError;
use qubo_core::internal::{broken_rows, open_whole_integers};
use qubo_core::{Budget, Model, ModelError, Observer, SettingError, Structure};
use search_core::internal::on_threads;

use super::fixing::Restriction;
use super::reads::{self, Request};
use crate::presolve::{conflict, structure};
use crate::searches::shared::SearchContext;
use crate::tuning::Tuning;
use crate::{Settings, Solved};

/// The share of the budget for completing the starts that are given only in part.
const COMPLETION_SHARE: f64 = 0.2;

/// A value for some of a model's bits.
type Start = Vec<Option<bool>>;

/// Why a solve did not start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum SolveError {
    #[error(transparent)]
    Setting(#[from] SettingError),
    #[error(transparent)]
    Tabu(#[from] TabuError),
}

/// A model with the structure that was found in its constraints.
#[derive(Clone, Debug)]
pub struct Solver {
    model: Model,
    structure: Structure,
    /// The number that each of the model's rows and groups had in the model as it was given.
    origins: Vec<usize>,
}

impl Solver {
    /// Finds the structure of `model`. The weights of its k-hot constraints are not used.
    pub fn new(model: Model) -> Result<Self, ModelError> {
        structure::find(model).map(|(model, structure, origins)| Self { model, structure, origins })
    }

    /// Keeps no structure: every k-hot constraint of `model` is a penalty at its own weight, as in a
    /// solver that knows only single flips.
    pub fn with_penalties(model: Model) -> Self {
        Self { model, structure: Structure::default(), origins: Vec::new() }
    }

    /// The groups and matrices that the moves keep.
    pub fn structure(&self) -> &Structure {
        &self.structure
    }

    /// The model as it is searched: its k-hot constraints are those of the structure, and its rows
    /// are all other constraints.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Solves the model, and tells `observer` the objective of better solutions as they are found.
    ///
    /// If the budget limits neither time nor work, the method does a fixed amount of work for the
    /// model's size. Without a time limit, the result does not depend on the number of threads.
    pub fn solve(
        &self,
        settings: &Settings,
        budget: &Budget,
        observer: Observer,
    ) -> Result<Solved, SolveError> {
        Ok(sample_from_parts(self, vec![settings.start.clone()], settings, budget, observer)?
            .remove(0))
    }

    /// One independent solve for each of `starts`, which share the budget. None returns anything
    /// worse than its start. The start of the settings is not used.
    ///
    /// # Panics
    /// Unless each start has one bit for each variable.
    pub fn sample(
        &self,
        starts: Vec<Option<Vec<bool>>>,
        settings: &Settings,
        budget: &Budget,
        observer: Observer,
    ) -> Result<Vec<Solved>, SolveError> {
        let whole = |bits: Vec<bool>| {
            assert_eq!(bits.len(), self.model.variable_count(), "one bit for each variable");
            bits.into_iter().map(Some).collect()
        };
        let starts = starts.into_iter().map(|start| start.map(whole)).collect();
        sample_from_parts(self, starts, settings, budget, observer)
    }

    fn run(&self, starts: Vec<Option<Start>>, request: Request) -> Result<Vec<Solved>, SolveError> {
        let Request { settings, budget, .. } = request;
        let fits = starts.iter().flatten().all(|start| start.len() == self.model.variable_count());
        SettingError::unless(fits, "the start", "one entry for each variable")?;
        let is_few = settings.solutions <= Settings::MAX_SOLUTIONS;
        SettingError::unless(is_few, "the number of solutions", "at most 10000")?;
        let all = || {
            let count = starts.len();
            let completed =
                starts.into_iter().map(|start| start.map(|own| self.complete(own, count, request)));
            let starts = completed.map(Option::transpose).collect::<Result<_, _>>()?;
            reads::run(&self.model, &self.structure, starts, request)
        };
        let mut results = on_threads(settings.threads, all)??;

        let as_given = |rows: Vec<usize>| {
            let mut rows: Vec<_> =
                rows.into_iter().map(|row| *self.origins.get(row).unwrap_or(&row)).collect();
            rows.sort_unstable();
            rows
        };
        let is_impossible = results.iter().any(|solved| solved.is_impossible);
        let conflict =
            if is_impossible { as_given(conflict(&self.model, budget)) } else { Vec::new() };
        for solved in results.iter_mut().filter(|solved| solved.best.objective().is_none()) {
            solved.conflict.clone_from(&conflict);
            solved.broken_rows = as_given(broken_rows(&self.model, solved.best.bits()));
        }
        Ok(results)
    }

    /// Gives the bits that one of these many starts leaves open, by a short solve with the others fixed.
    fn complete(
        &self,
        mut start: Start,
        count: usize,
        request: Request,
    ) -> Result<Vec<bool>, TabuError> {
        open_whole_integers(&self.model, &mut start);
        let Some(part) =
            start.contains(&None).then(|| Restriction::new(&self.model, start.clone())).flatten()
        else {
            return Ok(start.into_iter().map(|bit| bit == Some(true)).collect());
        };
        let context = SearchContext::new(&part.model, &part.structure, request.tuning)?;
        let budget = reads::limited(&context, 1, request);
        let is_default =
            request.budget.time_limit().is_none() && request.budget.iterations().is_none();
        let share = if is_default { 1.0 } else { COMPLETION_SHARE } / count as f64;
        let settings = &Settings { seed: request.settings.seed, ..Settings::default() };
        let request = Request { settings, budget: &budget.part_of_rest(share, 0), ..request };
        let solved = reads::run(&part.model, &part.structure, vec![None], request)?;
        Ok(part.expand(&solved[0].best).bits().to_vec())
    }
}

/// A solver [with penalties](Solver::with_penalties) of this weight for every k-hot row. Its results number the
/// rows as `model` does.
pub fn with_penalty(model: Model, weight: f64) -> Result<Solver, ModelError> {
    let rows = model.all_as_rows();
    let mut origins: Vec<usize> = (0..rows.len()).collect();
    origins.sort_by_key(|&row| rows[row].as_k_hot().is_some());
    Ok(Solver { origins, ..Solver::with_penalties(model.penalized(weight)?) })
}

/// Like [`Solver::sample`], for starts that may leave bits open.
pub fn sample_from_parts(
    solver: &Solver,
    starts: Vec<Option<Start>>,
    settings: &Settings,
    budget: &Budget,
    observer: Observer,
) -> Result<Vec<Solved>, SolveError> {
    solver.run(starts, Request { settings, tuning: &Tuning::default(), budget, observer })
}

/// Like [`Solver::solve`], with other parameters.
pub fn solve_tuned(
    solver: &Solver,
    settings: &Settings,
    tuning: &Tuning,
    budget: &Budget,
) -> Result<Solved, SolveError> {
    Ok(solver.run(vec![None], Request { settings, tuning, budget, observer: &|_| () })?.remove(0))
}
