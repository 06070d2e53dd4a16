//! The solver's entry point, which sets the budget and splits it among the reads.

use std::time::Duration;

use khot_tabu::TabuError;
use qubo_core::{Budget, Model, ModelError, Observer, SettingError, Structure, stream};
use rand::Rng;
use search_core::internal::on_threads;

use super::reads::{Reads, enumeration_sweeps};
use crate::presolve::structure;
use crate::searches::shared::SearchContext;
use crate::tuning::Tuning;
use crate::{Settings, Solved};

/// Without any limit, a solve does the work that takes one core about this long.
const DEFAULT_SECONDS: f64 = 2.0;
/// Evaluating and merging the last results cannot be cut short, so its time is kept back.
const WIND_DOWN_PER_TERM: Duration = Duration::from_nanos(15);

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
}

impl Solver {
    /// Finds the structure of `model`. The weights of its k-hot constraints are not used.
    pub fn new(model: Model) -> Result<Self, ModelError> {
        structure::find(model).map(|(model, structure)| Self { model, structure })
    }

    /// Keeps no structure: every k-hot constraint of `model` is a penalty at its own weight, as in a
    /// solver that knows only single flips.
    pub fn with_penalties(model: Model) -> Self {
        Self { model, structure: Structure::default() }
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
        Ok(self.sample(vec![None], settings, budget, observer)?.remove(0))
    }

    /// One independent solve for each of `starts`, which share the budget. None returns anything
    /// worse than its start.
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
        self.sample_tuned(starts, settings, &Tuning::default(), budget, observer)
    }

    fn sample_tuned(
        &self,
        starts: Vec<Option<Vec<bool>>>,
        settings: &Settings,
        tuning: &Tuning,
        budget: &Budget,
        observer: Observer,
    ) -> Result<Vec<Solved>, SolveError> {
        let context = SearchContext::new(&self.model, &self.structure, tuning)?;
        let features = context.features;
        let count = starts.len();
        // The default work is enough to enumerate a tiny model, and for 200 sweeps in each read.
        let sweeps = (DEFAULT_SECONDS / features.sweep_seconds())
            .min(500.0 * features.variables as f64) as u64;
        let for_all = enumeration_sweeps(&self.model, settings.method).unwrap_or(0);
        let budget = budget.clone().or_iterations(sweeps.max(for_all).max(200 * count as u64));
        let budget =
            features.down_to_bound(&budget.reserving(WIND_DOWN_PER_TERM.mul_f64(features.terms())));
        let all = || {
            let reads = Reads::new(&context, settings.method, count, &budget);
            let mut spent = 0;
            let read = |(read, start): (usize, Option<Vec<bool>>)| {
                let part = budget.part_of_rest(1.0 / (count - read) as f64, spent);
                let seed = stream(settings.seed, read as u64).next_u64();
                let solved = reads.read(start, seed, &part, observer);
                spent += solved.iterations;
                solved
            };
            starts.into_iter().enumerate().map(read).collect()
        };
        Ok(on_threads(settings.threads, all)?)
    }
}

/// Like [`Solver::solve`], with other parameters.
pub fn solve_tuned(
    solver: &Solver,
    settings: &Settings,
    tuning: &Tuning,
    budget: &Budget,
) -> Result<Solved, SolveError> {
    Ok(solver.sample_tuned(vec![None], settings, tuning, budget, &|_| ())?.remove(0))
}
