//! Lists the heuristics that each method runs.

use super::portfolio::{AnyHeuristic, SEARCHES};
use super::reformulated::{Encoded, Labels, REFORMULATED};
use crate::Method;
use crate::searches::shared::SearchContext;
use crate::searches::{
    Branching, Breakout, CompoundMoves, Digital, Equations, HigherOrder, Replicas, Scatter, Single,
    Tabu, Tempering,
};

/// The heuristics of a method, the most promising first. The portfolio runs those that suit the model.
pub(crate) fn heuristics(method: Method, context: &SearchContext) -> Vec<AnyHeuristic> {
    let own: &'static Encoded = match method {
        Method::Auto => return for_auto(context),
        Method::Anneal => &Encoded(&[&Replicas::Steered, &Single]),
        Method::Tabu => &Encoded(&[&Tabu]),
        Method::ScatterSearch => &Encoded(&[&Scatter]),
        Method::Breakout => &Encoded(&[&Breakout]),
        Method::DigitalAnnealer => &Encoded(&[&Digital]),
        Method::ParallelTempering => &Encoded(&[&Tempering]),
    };
    // These methods know only bits, so dependent variables must be encoded for them.
    if context.has_dependents() { vec![own] } else { own.0.to_vec() }
}

fn for_auto(context: &SearchContext) -> Vec<AnyHeuristic> {
    let higher_order: [AnyHeuristic; 2] = [&HigherOrder::Tabu, &HigherOrder::Anneal];
    if context.has_dependents() {
        [&higher_order[..], &[&CompoundMoves, &Branching, &Encoded(&SEARCHES)]].concat()
    } else if Equations::is_enough(context) {
        vec![&Equations]
    } else if context.partition().is_some() {
        vec![&Labels, &Branching]
    } else {
        [&higher_order[..], &SEARCHES, &REFORMULATED, &[&Branching]].concat()
    }
}
