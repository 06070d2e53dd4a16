//! The paper's two searches as heuristics: tabu search, and scatter search around it.

use qubo_core::Budget;
use rand::Rng;
use scatter_search::{ScatterSearch, ScatterSettings};
use search_core::internal::{Heuristic, Task};

use super::shared::{Found, SolveState};

pub(crate) struct Tabu;

impl Heuristic<SolveState<'_>> for Tabu {
    fn resumes(&self) -> bool {
        true
    }

    fn run(&self, solve: &SolveState, Task { budget, random, last }: Task<SolveState>) -> Found {
        let SolveState { context, observer, .. } = *solve;
        let start = solve.resumed_or_random(last, random);
        context
            .in_moves(budget, |budget| context.tabu.improve(start, budget, random, observer))
            .map(Some)
    }
}

pub(crate) struct Scatter;

impl Heuristic<SolveState<'_>> for Scatter {
    fn suits(&self, solve: &SolveState) -> bool {
        solve.context.suits_scanning()
    }

    fn resumes(&self) -> bool {
        true
    }

    fn is_parallel(&self) -> bool {
        true
    }

    fn run(&self, solve: &SolveState, Task { budget, random, last }: Task<SolveState>) -> Found {
        let SolveState { context, observer, .. } = *solve;
        let scatter = ScatterSearch::new(&context.tabu, &ScatterSettings::default())
            .expect("the defaults are valid");
        let search = |budget: &Budget| {
            scatter.search(solve.resumed(last), random.next_u64(), budget, observer)
        };
        context.in_moves(budget, search).map(Some)
    }
}
