//! The one entry point.

use khot_tabu::TabuError;
use paintshop_model::{FormulationError, Instance};
use qubo_core::{Budget, Observer, SettingError};

use crate::{Method, Settings, Solved, Variant, paper};

/// Why a solve did not start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum SolveError {
    #[error(transparent)]
    Setting(#[from] SettingError),
    #[error("cannot write this day as a QUBO: {0}")]
    Formulation(FormulationError),
    #[error(transparent)]
    Tabu(#[from] TabuError),
    #[error("cannot start the threads: {0}")]
    Threads(String),
}

/// Solves `instance`, and tells `observer` the switches of better plans as they are found.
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
    let pool = rayon::ThreadPoolBuilder::new().num_threads(settings.threads.unwrap_or(0)).build();
    pool.map_err(|error| SolveError::Threads(error.to_string()))?.install(|| {
        let outcome = match settings.method {
            Method::Auto => paper::scatter(
                instance,
                Variant::best_for(instance.color_count()),
                settings,
                budget,
                observer,
            )?,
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
