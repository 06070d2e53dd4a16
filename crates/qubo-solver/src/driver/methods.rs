//! Lists the heuristics that each method runs.

use super::portfolio::{AnyHeuristic, SEARCHES};
use super::reformulated::REFORMULATED;
use crate::Method;
use crate::searches::shared::SearchContext;
use crate::searches::{Breakout, Digital, Equations, Replicas, Scatter, Single, Tabu, Tempering};

/// The heuristics of a method, the most promising first. The portfolio runs those that suit the model.
pub(crate) fn heuristics(method: Method, context: &SearchContext) -> Vec<AnyHeuristic> {
    match method {
        Method::Auto if Equations::is_enough(context) => vec![&Equations],
        Method::Auto => [&SEARCHES[..], &REFORMULATED].concat(),
        Method::Anneal => vec![&Replicas::Steered, &Single],
        Method::Tabu => vec![&Tabu],
        Method::ScatterSearch => vec![&Scatter],
        Method::Breakout => vec![&Breakout],
        Method::DigitalAnnealer => vec![&Digital],
        Method::ParallelTempering => vec![&Tempering],
    }
}
