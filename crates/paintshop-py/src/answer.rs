//! Solves a day, and gives the result as plain data.

use paintshop_model::{Coat, Cost, Instance, Moves, Plan};
use paintshop_solver::{Method, Settings, Solved};
use pyo3::prelude::*;
use qubo_core::{Budget, Observer};

use crate::search::{Search, refusal};

#[derive(IntoPyObject)]
pub(crate) struct Answer {
    colors: Option<Vec<String>>,
    switches: Option<u64>,
    filler_switches: Option<u64>,
    cost: Option<f64>,
    lower_bound: Option<f64>,
    status: String,
    stop: String,
    impossible: Option<String>,
    purges: Option<u64>,
    moved: Option<usize>,
    max_delay: Option<usize>,
    max_advance: Option<usize>,
    source: Option<Vec<usize>>,
}

pub(crate) fn solve(
    instance: &Instance,
    coat: Coat,
    search: &Search,
    budget: &Budget,
    observer: Observer,
) -> PyResult<Solved> {
    let mut settings = Settings::default();
    (settings.method, settings.coats) = (search.method(Method::all())?, coat.into());
    (settings.seed, settings.threads) = (search.seed, search.threads);
    paintshop_solver::solve(instance, &settings, budget, observer).map_err(refusal)
}

impl Answer {
    /// `name` is what a message calls the order at a car.
    pub(crate) fn new(
        problem: &Instance,
        has_two_coats: bool,
        solved: &Solved,
        name: impl Fn(usize) -> String,
    ) -> Self {
        let plan = solved.plan.as_ref();
        let moves = &plan.and_then(|plan| Moves::of(problem, plan));
        Self {
            colors: plan.map(|plan| {
                plan.colors().iter().map(|&color| problem.color_name(color).into()).collect()
            }),
            switches: plan.map(Plan::switches),
            filler_switches: plan
                .filter(|_| has_two_coats)
                .and_then(|plan| problem.filler_switches(plan.colors())),
            cost: plan.map(|plan| plan.cost().value()),
            lower_bound: solved.lower_bound.map(Cost::value),
            status: solved.status().to_string(),
            stop: solved.stop.to_string(),
            impossible: solved.impossible.as_ref().map(|reason| reason.naming_orders(name)),
            purges: plan
                .filter(|_| problem.purge_after().is_some())
                .map(|plan| problem.purges(plan.colors())),
            moved: moves.as_ref().map(Moves::moved),
            max_delay: moves.as_ref().map(Moves::max_delay),
            max_advance: moves.as_ref().map(Moves::max_advance),
            source: moves.as_ref().map(|moves| moves.sources().to_vec()),
        }
    }
}
