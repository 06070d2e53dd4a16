//! Annealing on the values of a model's integers, where flipping their bits would be blind: from 127 to
//! 128 is eight flips.
//!
//! A move steps one integer. If that breaks a row, another integer of the row jumps just far enough to
//! mend it, and so on in a chain, as in the compound moves of Davies, Didier and Perron 2024
//! (doi:10.1007/978-3-031-60597-0_16). The chain is kept as soon as the Metropolis rule accepts its whole
//! cost. A row's weight grows while it is broken and shrinks while it holds. The rates are ours.

use qubo_core::{Outcome, Solution};
use rand::{Rng, RngExt};
use search_core::{
    Contender, Cooling, Incumbent, Rank, Stream, Thermostat, Turn, exponential, geometric,
};

use crate::read::Read;
use crate::values::Values;

/// The most steps of a chain.
const LONGEST: usize = 24;
/// How many of a row's integers are tried for mending it.
const CANDIDATES: usize = 4;

pub(crate) struct Steps;

impl<'a, 'm> Contender<Read<'a, 'm>> for Steps {
    fn suits(&self, read: &Read) -> bool {
        read.kit.model.has_integers()
            && read.kit.structure.kept().len() == read.kit.model.constraints().len()
    }

    fn run(&self, read: &Read<'a, 'm>, turn: Turn<Read<'a, 'm>>) -> Outcome<Option<Solution>> {
        let (kit, Turn { budget, random, .. }) = (read.kit, turn);
        let mut run =
            Run { state: Values::new(kit.integers()), chain: Vec::new(), open: Vec::new() };
        let scale = run.weigh_rows();
        let mut thermostat = Thermostat::new(Cooling::steered(kit.tuning.uphill_steps), scale);

        let (mut best, mut record) = (Incumbent::new(None, read.observer), f64::INFINITY);
        let (trials, per_iteration) =
            (run.state.values.len().clamp(20, 1000), kit.features.terms() as u64 / 4 + 50);
        let mut waiting = None;
        let stop = loop {
            let mut uphill = 0;
            for _ in 0..trials {
                let threshold =
                    thermostat.temperature() * f64::from(exponential(random.next_u32()));
                uphill +=
                    u32::from(run.trial(threshold, random).is_some_and(|cost| cost > 1e-9 * scale));
                if run.state.broken == 0 && run.state.sums[0] < record - 1e-9 * scale {
                    (record, waiting) = (run.state.sums[0], Some(run.state.values.clone()));
                }
            }
            let iterations = run.state.work / per_iteration;
            let stop = budget.exhausted(iterations, best.objective());
            let last =
                (stop.is_some() && best.solution.is_none()).then(|| run.state.values.clone());
            if let Some(values) = waiting.take().or(last) {
                let mut bits = vec![false; kit.features.variables];
                run.state
                    .table
                    .form
                    .integers
                    .iter()
                    .zip(values)
                    .for_each(|(own, value)| own.0.set(&mut bits, value));
                let solution = kit.model.evaluate(bits);
                best.offer(Rank::new(solution.objective().is_some(), solution.energy()), |best| {
                    *best = Some(solution)
                });
                run.state.work += per_iteration;
            }
            if let Some(stop) = stop {
                break stop;
            }
            thermostat.update(budget.progress(iterations), f64::from(uphill) / trials as f64);
            let rate = (300.0 * thermostat.step()).clamp(0.01, 0.3);
            run.adapt(geometric(kit.tuning.broken_rows, thermostat.progress()), rate);
        };
        Outcome::new(best.solution, stop, run.state.work / per_iteration, run.state.work)
    }
}

struct Run<'a> {
    state: Values<'a>,
    /// The steps of the move so far, and the rows that they have broken.
    chain: Vec<(usize, i64)>,
    open: Vec<usize>,
}

impl Run<'_> {
    /// Lets one unit of a typical integer cost each row as much as it changes the objective, and returns that.
    fn weigh_rows(&mut self) -> f64 {
        let state = &self.state;
        let typical = |row: usize| {
            let rates = state.table.members[row]
                .iter()
                .map(|&(i, entry)| state.rate(i as usize, entry as usize).abs());
            let mut rates: Vec<f64> = rates.filter(|&rate| rate > 0.0).collect();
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
        let (mut cost, length) = (0.0, 1 + (LONGEST >> random.random_range(0..5)));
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
            next = self.mending_step(random);
        }
        self.chain
            .iter()
            .rev()
            .for_each(|&(integer, step)| self.state.step(integer, -step, |_| ()));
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
        [step, -step]
            .map(|step| (integer, self.state.within_range(integer, step)))
            .into_iter()
            .find(|own| own.1 != 0)
    }

    /// For the latest row that is still broken, the cheapest of a few steps that would mend it.
    fn mending_step(&mut self, random: &mut Stream) -> Option<(usize, i64)> {
        let state = &mut self.state;
        let (row, excess) = loop {
            let row = self.open.pop()?;
            if state.excess(row, state.sums[row]) != 0.0 {
                break (row, state.excess(row, state.sums[row]));
            }
        };
        let (members, mut best) = (&state.table.members[row], (f64::INFINITY, None));
        let (moved, mut tried) = (self.chain.last().map(|last| last.0), 0);
        for at in 0..members.len().min(4 * CANDIDATES) {
            let (integer, entry) = members[if members.len() > CANDIDATES {
                random.random_range(0..members.len())
            } else {
                at
            }];
            let (integer, rate) = (integer as usize, state.rate(integer as usize, entry as usize));
            if rate == 0.0 || Some(integer) == moved || tried == CANDIDATES {
                continue;
            }
            let needed = -excess / rate;
            let step = state
                .within_range(integer, ((needed.abs() - 1e-9).ceil() * needed.signum()) as i64);
            let undoes =
                |&(own, earlier): &(usize, i64)| own == integer && (earlier > 0) != (step > 0);
            if step != 0 && !self.chain.iter().any(undoes) {
                let cost = state.cost(integer, step);
                (tried, best) =
                    (tried + 1, if cost < best.0 { (cost, Some((integer, step))) } else { best });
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
