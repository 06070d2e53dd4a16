//! The one entry point.

use khot_tabu::TabuError;
use paintshop_model::{FormulationError, Instance, Rule};
use qubo_core::{Budget, Observer, SettingError};

use crate::line::{self, Emphasis};
use crate::{Method, Settings, Solved, paper};

/// Why a solve did not start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum SolveError {
    #[error(transparent)]
    Setting(#[from] SettingError),
    #[error("the method {method} cannot honor {rule}; auto and exact can")]
    Rule { method: Method, rule: Rule },
    #[error("cannot write this day as a QUBO: {0}")]
    Formulation(FormulationError),
    #[error(transparent)]
    Tabu(#[from] TabuError),
    #[error("cannot start the threads: {0}")]
    Threads(String),
}

/// Solves `instance`, and tells `observer` the cost of better plans as they are found.
///
/// If the budget limits neither time nor work, the method does a fixed amount of work for the
/// instance's size. Without a time limit, the result does not depend on the number of threads.
/// No search returns a plan worse than the colors in place.
pub fn solve(
    instance: &Instance,
    settings: &Settings,
    budget: &Budget,
    observer: Observer,
) -> Result<Solved, SolveError> {
    let in_range =
        settings.threads.is_none_or(|threads| (1..=Settings::MAX_THREADS).contains(&threads));
    SettingError::unless(in_range, "the number of threads", "from 1 to 1024")?;
    if let Some(rule) =
        instance.rules().next().filter(|_| !matches!(settings.method, Method::Auto | Method::Exact))
    {
        return Err(SolveError::Rule { method: settings.method, rule });
    }
    let along_line =
        |emphasis| Ok(line::solve(instance, emphasis, settings.seed, budget, observer)?);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(settings.threads.unwrap_or(0)).build();
    pool.map_err(|error| SolveError::Threads(error.to_string()))?.install(|| {
        let outcome = match settings.method {
            Method::Auto => return along_line(Emphasis::Plan),
            Method::Exact => return along_line(Emphasis::Proof),
            Method::MaintainColor => paper::maintain_color(instance, budget, observer),
            Method::Rpmts => paper::rpmts(instance, settings, budget, observer)?,
            Method::Scatter(variant) => {
                paper::scatter(instance, variant, settings, budget, observer)?
            }
            Method::Tabu(variant) => paper::tabu(instance, variant, settings, budget, observer)?,
        };
        Ok(Solved::new(outcome, None))
    })
}
