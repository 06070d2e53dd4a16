//! Annealing on the values of a model's integers, where flipping their bits would be blind: from 127 to
//! 128 is eight flips.
//!
//! A move steps one integer. If that breaks a row, another integer of the row jumps just far enough to
//! repair it, and so on in a chain, as in the compound moves of Davies, Didier and Perron 2024
//! (doi:10.1007/978-3-031-60597-0_16). The chain is kept as soon as the Metropolis rule accepts its whole
//! cost. A row's weight grows while it is broken and shrinks while it holds. The rates are ours.

use khot_tabu::internal::metropolis_threshold;
use qubo_core::internal::IntegerForm;
use qubo_core::{Outcome, Stream};
use rand::RngExt;
use search_core::internal::{Cooling, Heuristic, Incumbent, Rank, Task, Thermostat, geometric};

use super::shared::integer_state::{IntegerRows, IntegerState};
use super::shared::{Found, NOISE, SearchContext, SolveState};

/// The most steps of a chain.
const LONGEST: usize = 24;
/// How many of a row's integers are tried for repairing it.
const CANDIDATES: usize = 4;

pub(crate) struct CompoundMoves;

impl Heuristic<SolveState<'_>> for CompoundMoves {
    fn suits(&self, solve: &SolveState) -> bool {
        solve.context.model.has_integers()
            && solve.context.structure.kept().len() == solve.context.model.constraints().len()
    }

    fn run(&self, solve: &SolveState, Task { budget, random, .. }: Task<SolveState>) -> Found {
        let SearchContext { model, tuning, features, cache, .. } = solve.context;
        let table = cache.integers.get_or_init(|| IntegerRows::new(IntegerForm::of(model)));
        let mut run = Run { state: IntegerState::new(table), chain: Vec::new(), open: Vec::new() };
        let scale = run.weigh_rows();
        let mut thermostat = Thermostat::new(Cooling::steered(tuning.uphill_steps), scale);

        let mut best = Incumbent::new(None, solve.observer);
        let mut lowest = f64::INFINITY;
        let trials = run.state.values.len().clamp(20, 1000);
        let per_iteration = features.terms() as u64 / 4 + 50;
        let mut waiting = None;
        let stop = loop {
            let mut uphill = 0;
            for _ in 0..trials {
                let cost =
                    run.trial(metropolis_threshold(thermostat.temperature(), random), random);
                uphill += u32::from(cost.is_some_and(|cost| cost > NOISE * scale));
                if run.state.broken == 0 && run.state.sums[0] < lowest - NOISE * scale {
                    lowest = run.state.sums[0];
                    waiting = Some(run.state.values.clone());
                }
            }
            let iterations = run.state.work / per_iteration;
            let stop = budget.exhausted(iterations, best.objective());
            // A search that has found nothing valid returns its last values.
            if stop.is_some() && best.solution.is_none() {
                waiting.get_or_insert_with(|| run.state.values.clone());
            }
            if let Some(values) = waiting.take() {
                let mut bits = vec![false; features.variables];
                for ((integer, _), value) in table.form.integers.iter().zip(values) {
                    integer.set(&mut bits, value);
                }
                let solution = model.evaluate(bits);
                let rank = Rank::new(solution.objective().is_some(), solution.energy());
                best.offer(rank, |best| *best = Some(solution));
                run.state.work += per_iteration;
            }
            if let Some(stop) = stop {
                break stop;
            }
            thermostat.update(budget.progress(iterations), f64::from(uphill) / trials as f64);
            let rate = (300.0 * thermostat.step()).clamp(0.01, 0.3);
            run.adapt(geometric(tuning.broken_rows, thermostat.progress()), rate);
        };
        Outcome::new(best.solution, stop, run.state.work / per_iteration, run.state.work)
    }
}

struct Run<'a> {
    state: IntegerState<'a>,
    /// The steps of the move so far, and the rows that they have broken.
    chain: Vec<(usize, i64)>,
    open: Vec<usize>,
}

impl Run<'_> {
    /// Lets one unit of a typical integer cost each row as much as it changes the objective, and returns that.
    fn weigh_rows(&mut self) -> f64 {
        let state = &self.state;
        let typical = |row: usize| {
            let rate = |&(i, entry): &(u32, u32)| state.rate(i as usize, entry as usize).abs();
            let mut rates: Vec<f64> = state.table.members[row].iter().map(rate).collect();
            rates.retain(|&rate| rate > 0.0);
            rates.sort_by(f64::total_cmp);
            rates.get(rates.len().saturating_sub(1) / 2).copied().unwrap_or(1.0)
        };
        let scale = typical(0);
        self.state.weights = (0..state.sums.len()).map(|row| scale / typical(row)).collect();
        scale
    }

    /// Returns the cost of the move, if one is made.
    fn trial(&mut self, threshold: f64, random: &mut Stream) -> Option<f64> {
        let mut next = self.first_step(random);
        let mut cost = 0.0;
        let length = 1 + (LONGEST >> random.random_range(0..5));
        self.chain.clear();
        self.open.clear();
        while let Some((integer, step)) = next {
            cost += self.state.cost(integer, step);
            if cost > threshold && self.chain.len() + 1 == length {
                break;
            }
            self.state.step(integer, step, |row| self.open.push(row));
            if cost <= threshold {
                return Some(cost);
            }
            self.chain.push((integer, step));
            next = self.repair_step(random);
        }
        // The whole chain costs too much, so it is undone.
        for &(integer, step) in self.chain.iter().rev() {
            self.state.step(integer, -step, |_| ());
        }
        None
    }

    /// Half of the steps are by 1. The others have any order of size that the range allows.
    fn first_step(&mut self, random: &mut Stream) -> Option<(usize, i64)> {
        self.state.work += 4;
        let integer = random.random_range(0..self.state.values.len());
        let range = self.state.table.form.integers[integer].0.range();
        let digits = (range.end() - range.start()).ilog2() + 1;
        let size = if random.random() {
            1
        } else {
            let most = 1i64 << random.random_range(1..=digits);
            random.random_range(1..most)
        };
        let step = if random.random() { size } else { -size };
        let steps = [step, -step].map(|step| self.state.within_range(integer, step));
        steps.into_iter().find(|&step| step != 0).map(|step| (integer, step))
    }

    /// For the latest row that is still broken, the cheapest of a few steps that would repair it.
    fn repair_step(&mut self, random: &mut Stream) -> Option<(usize, i64)> {
        let state = &mut self.state;
        let (row, excess) = loop {
            let row = self.open.pop()?;
            if state.excess(row, state.sums[row]) != 0.0 {
                break (row, state.excess(row, state.sums[row]));
            }
        };
        let members = &state.table.members[row];
        let mut best = (f64::INFINITY, None);
        let moved = self.chain.last().map(|last| last.0);
        let mut tried = 0;
        for at in 0..members.len().min(4 * CANDIDATES) {
            let at =
                if members.len() > CANDIDATES { random.random_range(0..members.len()) } else { at };
            let (integer, entry) = members[at];
            let integer = integer as usize;
            let rate = state.rate(integer, entry as usize);
            if rate == 0.0 || Some(integer) == moved || tried == CANDIDATES {
                continue;
            }
            // The step is rounded away from 0, so that it reaches the row's range.
            let needed = -excess / rate;
            let step = state
                .within_range(integer, ((needed.abs() - 1e-9).ceil() * needed.signum()) as i64);
            let undoes =
                |&(own, earlier): &(usize, i64)| own == integer && (earlier > 0) != (step > 0);
            if step != 0 && !self.chain.iter().any(undoes) {
                let cost = state.cost(integer, step);
                tried += 1;
                best = if cost < best.0 { (cost, Some((integer, step))) } else { best };
            }
        }
        best.1
    }

    /// Moves the weights so that about this many `rows` are broken at a time, or fewer if there are few.
    fn adapt(&mut self, rows: f64, rate: f64) {
        let state = &mut self.state;
        let tolerated = rows / (rows + state.sums.len() as f64);
        for row in 1..state.sums.len() {
            let is_broken = state.excess(row, state.sums[row]) != 0.0;
            let factor = 1.0 + rate * (f64::from(is_broken) - tolerated);
            state.weights[row] = (state.weights[row] * factor).clamp(1e-30, 1e30);
        }
        state.work += state.sums.len() as u64;
    }
}
