//! Parallel tempering (Hukushima and Nemoto 1996, doi:10.1143/JPSJ.65.1604).
//!
//! Several walks sweep at fixed temperatures. After each round of sweeps, neighbors on this ladder, with
//! the energies E and E′ at the temperatures T and T′, trade places with the chance
//!
//! min(1, exp((1/T − 1/T′) · (E − E′)))
//!
//! So a walk that is stuck warms up, and a good one cools down. The ladder is ours: its rungs are apart
//! by equal factors, and its two ends are steered like an early and a late moment of our annealer.

use khot_tabu::internal::{Walk, metropolis_threshold};
use qubo_core::Outcome;
use qubo_core::internal::{keep_if_best, matches_recomputation};
use search_core::internal::{Heuristic, Incumbent, Task, Thermostat, geometric};

use super::single::uphill_share;
use crate::searches::shared::{Found, SearchContext, SolveState};

const RUNGS: usize = 6;
/// The progress of an anneal that is as warm as the first rung, and as the last.
const ENDS: [f64; 2] = [0.2, 0.9];

pub(crate) struct Tempering;

impl Heuristic<SolveState<'_>> for Tempering {
    fn resumes(&self) -> bool {
        true
    }

    fn run(&self, solve: &SolveState, Task { budget, random, last }: Task<SolveState>) -> Found {
        let context @ SearchContext { tabu, features, .. } = solve.context;
        let start = solve.resumed_or_random(last, random);
        let mut walks = vec![Walk::on(tabu, start.clone(), random)];
        while walks.len() < RUNGS && budget.halted().is_none() {
            walks.push(Walk::on(tabu, start.clone(), random));
        }
        let mut best = Incumbent::new(Vec::new(), solve.observer);
        keep_if_best(&mut best, walks[0].state());
        let mut ends =
            ENDS.map(|at| Thermostat::new(context.steered().held_at(at), features.scale));
        let mut sweeps = 0;
        let mut trials = 0;
        let stop = loop {
            if let Some(stop) = budget.exhausted(sweeps, best.objective()) {
                break stop;
            }
            let range = ends.each_ref().map(|end| end.level().max(f64::MIN_POSITIVE));
            let temperature = |rung: usize| geometric(range, rung as f64 / (RUNGS - 1) as f64);
            let round = sweeps as usize / RUNGS;
            let rung = sweeps as usize % RUNGS;
            let sweep = walks[rung].sweep(temperature(rung), budget, random);
            sweeps += 1;
            trials += sweep.trials;
            keep_if_best(&mut best, walks[rung].state());
            walks[rung].adapt();
            if rung == 0 || rung == RUNGS - 1 {
                let uphill = uphill_share(context, &walks[rung], sweep);
                ends[rung.min(1)].update(budget.progress(sweeps), uphill);
            }
            if rung < RUNGS - 1 {
                continue;
            }
            // The even pairs may swap after one round, and the odd pairs after the next.
            for warm in (round % 2..RUNGS - 1).step_by(2) {
                let rise = walks[warm].state().energy() - walks[warm + 1].state().energy();
                let cost = rise * (1.0 / temperature(warm + 1) - 1.0 / temperature(warm));
                if cost <= metropolis_threshold(1.0, random) {
                    walks.swap(warm, warm + 1);
                }
            }
        };
        debug_assert!(walks.iter().all(|walk| matches_recomputation(walk.state())));
        Outcome::new(Some(context.model.evaluate(best.solution)), stop, sweeps, trials)
    }
}
