//! Annealing on the values of a model's variables, by [chains of steps](super::shared::Chain). It suits
//! integers, where flipping their bits would be blind: from 127 to 128 is eight flips. And it suits
//! variables that others determine, which it does not search but keeps current.
//!
//! A chain is kept as soon as the Metropolis rule accepts its whole cost. A row's weight grows while it is
//! broken and shrinks while it holds. The rates are ours.

use khot_tabu::internal::metropolis_threshold;
use qubo_core::{Outcome, Stream};
use search_core::internal::{Cooling, Heuristic, Incumbent, Rank, Task, Thermostat, geometric};

use super::shared::{Chain, Found, NOISE, SearchContext, SolveState, ValueState};

/// The sums are worked out anew after this many batches of trials, since fractions drift.
const REFRESH_INTERVAL: u64 = 512;

pub(crate) struct CompoundMoves;

impl Heuristic<SolveState<'_>> for CompoundMoves {
    fn suits(&self, solve: &SolveState) -> bool {
        let context = solve.context;
        context.keeps_all_groups()
            && !solve.is_large_polynomial()
            && (context.model.has_integers()
                || context.has_dependents()
                || solve.has_many_definitions())
    }

    fn run(&self, solve: &SolveState, Task { budget, random, .. }: Task<SolveState>) -> Found {
        let context @ SearchContext { model, tuning, features, .. } = solve.context;
        let mut chain = context.chain_at(&first_values(context, random));
        let scale = weigh_rows(&mut chain.state);
        let mut thermostat = Thermostat::new(Cooling::steered(tuning.uphill_steps), scale);

        let mut best = Incumbent::new(None, solve.observer);
        let mut lowest = f64::INFINITY;
        let trials = chain.width().clamp(20, 1000);
        let per_iteration = features.terms() as u64 / 4 + 50;
        let mut waiting = None;
        let mut batches = 0u64;
        let stop = loop {
            let mut uphill = 0;
            let mut tried = 0;
            // A move can be long, so a batch is also limited by its work.
            let until = chain.state.work + (4 * per_iteration).max(200_000);
            while tried < trials && chain.state.work < until {
                let threshold = metropolis_threshold(thermostat.temperature(), random);
                let cost = chain.trial(threshold, |_| true, random);
                tried += 1;
                uphill += u32::from(cost.is_some_and(|cost| cost > NOISE * scale));
                if chain.state.broken == 0 && chain.state.sums[0] < lowest - NOISE * scale {
                    lowest = chain.state.sums[0];
                    waiting.get_or_insert_with(Vec::new).clone_from(&chain.state.values);
                }
            }
            let iterations = chain.state.work / per_iteration;
            let stop = budget.exhausted(iterations, best.objective());
            // A search that has found nothing valid returns its last values.
            if stop.is_some() && best.solution.is_none() {
                waiting.get_or_insert_with(|| chain.state.values.clone());
            }
            if let Some(values) = waiting.take() {
                let solution = model.evaluate(context.form().bits(values));
                let rank = Rank::new(solution.objective().is_some(), solution.energy());
                best.offer(rank, |best| *best = Some(solution));
                chain.state.work += per_iteration;
            }
            if let Some(stop) = stop {
                break stop;
            }
            thermostat.update(budget.progress(iterations), f64::from(uphill) / tried as f64);
            let rate = (300.0 * thermostat.step()).clamp(0.01, 0.3);
            adapt(&mut chain.state, geometric(tuning.broken_rows, thermostat.progress()), rate);
            batches += 1;
            if batches.is_multiple_of(REFRESH_INTERVAL) {
                refresh(&mut chain);
            }
        };
        Outcome::new(best.solution, stop, chain.state.work / per_iteration, chain.state.work)
    }
}

/// Each group has random members at 1, and any other variable is as near to 0 as it can be.
fn first_values(context: &SearchContext, random: &mut Stream) -> Vec<f64> {
    let form = context.form();
    let mut values = form.values(&context.tabu.random_start(random));
    for (value, (integer, bit)) in values.iter_mut().zip(&form.integers) {
        if integer.bit_count() > 1 || context.model.memberships(*bit).is_empty() {
            *value = 0.0;
        }
    }
    values
}

/// Lets one unit of a typical column cost each row as much as it changes the objective, and returns that.
pub(crate) fn weigh_rows(state: &mut ValueState) -> f64 {
    let typical = |row: usize| {
        let rate = |&(i, entry): &(u32, u32)| state.rate(i as usize, entry as usize).abs();
        let mut rates: Vec<f64> = state.table.members[row].iter().map(rate).collect();
        rates.retain(|&rate| rate > 0.0);
        rates.sort_by(f64::total_cmp);
        rates.get(rates.len().saturating_sub(1) / 2).copied().unwrap_or(1.0)
    };
    let rates: Vec<f64> = (0..state.sums.len()).map(typical).collect();
    let scale = rates[0].max(typical_effect(state));
    state.weights = rates.into_iter().map(|rate| scale / rate).collect();
    scale
}

/// How much a step typically changes the objective by way of dependent columns.
fn typical_effect(state: &mut ValueState) -> f64 {
    let count = state.values.len();
    let mut effects = Vec::new();
    for column in (0..count).step_by(1 + count / 64) {
        let step = state.within_range(column, 1.0);
        if !state.is_cheap_to_weigh(column) && state.definition(column).is_none() && step != 0.0 {
            let before = state.sums[0];
            state.step(column, step);
            effects.push((state.sums[0] - before).abs());
            state.undo();
        }
    }
    effects.sort_by(f64::total_cmp);
    effects.get(effects.len() * 3 / 4).copied().unwrap_or(0.0)
}

/// Moves the weights so that about this many `rows` are broken at a time, or fewer if there are few.
fn adapt(state: &mut ValueState, rows: f64, rate: f64) {
    let tolerated = rows / (rows + state.sums.len() as f64);
    for row in 1..state.sums.len() {
        let factor = 1.0 + rate * (f64::from(state.excess(row) != 0.0) - tolerated);
        state.weights[row] = (state.weights[row] * factor).clamp(1e-30, 1e30);
    }
    state.work += state.sums.len() as u64;
}

fn refresh(Chain { state, .. }: &mut Chain) {
    let mut fresh = ValueState::new(state.defined, state.table, &state.values);
    debug_assert!(
        (fresh.sums[0] - state.sums[0]).abs() <= 1e-4 * (1.0 + fresh.sums[0].abs()),
        "the running objective equals a recomputation"
    );
    fresh.weights = std::mem::take(&mut state.weights);
    fresh.work += state.work;
    *state = fresh;
}
