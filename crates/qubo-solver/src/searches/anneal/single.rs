//! Anneals one assignment with the moves of tabu search.

use khot_tabu::internal::{Sweep, Walk};
use qubo_core::Outcome;
use qubo_core::internal::{keep_if_best, matches_recomputation};
use search_core::internal::{Heuristic, Incumbent, Task, Thermostat};

use crate::searches::shared::{Found, SearchContext, SolveState};

pub(crate) struct Single;

impl Heuristic<SolveState<'_>> for Single {
    fn suits(&self, solve: &SolveState) -> bool {
        !solve.context.is_for_replicas_alone()
    }

    fn run(&self, solve: &SolveState, Task { budget, random, .. }: Task<SolveState>) -> Found {
        let context = solve.context;
        let mut walk = Walk::on(&context.tabu, context.tabu.random_start(random), random);
        let mut best = Incumbent::new(Vec::new(), solve.observer);
        keep_if_best(&mut best, walk.state());
        // The clock of the cooling starts after the set-up, which takes a while on a large model.
        let budget = &budget.part(1.0, budget.iterations());
        let mut thermostat = Thermostat::new(context.steered(), context.features.scale);
        let mut sweeps = 0;
        let mut trials = 0;
        let stop = loop {
            if let Some(stop) = budget.exhausted(sweeps, best.objective()) {
                break stop;
            }
            let sweep = walk.sweep(thermostat.temperature(), budget, random);
            sweeps += 1;
            trials += sweep.trials;
            keep_if_best(&mut best, walk.state());
            walk.adapt();
            thermostat.update(budget.progress(sweeps), uphill_share(context, &walk, sweep));
        };
        debug_assert!(matches_recomputation(walk.state()));
        Outcome::new(Some(context.model.evaluate(best.solution)), stop, sweeps, trials)
    }
}

/// The share of a walk's last sweep that went uphill, which is what a thermostat steers.
pub(super) fn uphill_share(context: &SearchContext, walk: &Walk, sweep: Sweep) -> f64 {
    let uphill = sweep.uphill as f64;
    let tried = sweep.trials.max(1) as f64;
    if context.structure.kept().is_empty() {
        let ones = walk.state().bits().iter().map(|&bit| u32::from(bit)).sum::<u32>();
        super::uphill_share(uphill, ones.into(), tried)
    } else {
        uphill / tried
    }
}
