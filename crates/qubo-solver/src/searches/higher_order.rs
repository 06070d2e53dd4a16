//! Single flips on a polynomial of any order, whose products are [multiplied out](Expansion).
//!
//! A term counts while all its literals are true. So it matters to a flip only if none is false, or just
//! the one that flips. Each term keeps how many are false, and the exclusive or of their bits' numbers,
//! which names the bit when only one is left. The tenures are ours.

use khot_tabu::internal::metropolis_threshold;
use qubo_core::{Outcome, Solution, Stream};
use rand::RngExt;
use search_core::internal::{Cooling, Heuristic, Incumbent, Rank, Task, Thermostat};

use super::shared::{Found, NOISE, SearchContext, SolveState};
use crate::presolve::Expansion;

/// Tabu search looks at every bit for each flip, and so is left out beyond this many.
const MAX_SCANNED: usize = 3000;
/// The budget is checked after about this many terms.
const POLL_WORK: u64 = 20_000;

#[derive(Clone, Copy)]
pub(crate) enum HigherOrder {
    Tabu,
    Anneal,
}

impl Heuristic<SolveState<'_>> for HigherOrder {
    fn name(&self) -> &'static str {
        ["HigherOrder::Tabu", "HigherOrder::Anneal"][*self as usize]
    }

    fn suits(&self, solve: &SolveState) -> bool {
        let fits =
            |own: &Expansion| matches!(self, Self::Anneal) || own.columns.len() <= MAX_SCANNED;
        solve.expansion().is_some_and(fits)
    }

    fn run(&self, solve: &SolveState, Task { budget, random, .. }: Task<SolveState>) -> Found {
        let context = solve.context;
        let mut run = Run::new(solve.expansion().expect("it suits"), random);
        let scale = run.scale();
        let mut thermostat = Thermostat::new(Cooling::steered(context.tuning.uphill_flips), scale);
        let per_iteration = context.features.terms() as u64 / 4 + 50;
        let mut best = Incumbent::new(None, solve.observer);
        let stop = loop {
            let until = run.work + POLL_WORK.min(4 * per_iteration);
            match self {
                Self::Tabu => run.tabu_steps(until, NOISE * scale, random),
                Self::Anneal => {
                    let uphill = run.sweeps(until, thermostat.temperature(), NOISE * scale, random);
                    thermostat.update(budget.progress(run.work / per_iteration), uphill);
                }
            }
            let stop = budget.exhausted(run.work / per_iteration, best.objective());
            // Evaluating takes as long as many sweeps, so a better point waits while they follow each other.
            if (stop.is_some() || run.work > run.improved_at + 16 * per_iteration)
                && let Some(bits) = run.waiting.take()
            {
                let solution = evaluate(context, run.expansion, &bits);
                let rank = Rank::new(solution.objective().is_some(), solution.energy());
                best.offer(rank, |best| *best = Some(solution));
            }
            if let Some(stop) = stop {
                break stop;
            }
        };
        Outcome::new(best.solution, stop, run.work / per_iteration, run.work)
    }
}

fn evaluate(context: &SearchContext, expansion: &Expansion, bits: &[bool]) -> Solution {
    let mut values = vec![0.0; context.form().program.columns.len()];
    expansion.columns.iter().zip(bits).for_each(|(&column, &bit)| values[column] = bit.into());
    context.defined().complete(&mut values);
    context.model.evaluate(context.form().bits(values))
}

#[derive(Clone, Copy)]
struct TermState {
    false_count: u32,
    false_bits: u32,
    weight: f64,
}

struct Run<'a> {
    expansion: &'a Expansion,
    bits: Vec<bool>,
    terms: Vec<TermState>,
    /// What each flip adds to the energy.
    costs: Vec<f64>,
    /// Counted from that of the start.
    energy: f64,
    lowest: f64,
    /// The bits at the lowest energy, until they are evaluated, and the work when they were found.
    waiting: Option<Vec<bool>>,
    improved_at: u64,
    /// The step until which each bit may not flip again.
    tabu_until: Vec<u64>,
    steps: u64,
    work: u64,
}

impl<'a> Run<'a> {
    fn new(expansion: &'a Expansion, random: &mut Stream) -> Self {
        let bits: Vec<bool> = expansion.columns.iter().map(|_| random.random()).collect();
        let term = |&weight| TermState { false_count: 0, false_bits: 0, weight };
        let mut terms: Vec<TermState> = expansion.weights.iter().map(term).collect();
        for (bit, &value) in bits.iter().enumerate() {
            for &(id, _) in expansion.terms[bit].iter().filter(|own| own.1 != value) {
                terms[id as usize].false_count += 1;
                terms[id as usize].false_bits ^= bit as u32;
            }
        }
        let mut costs = vec![0.0; bits.len()];
        for (id, term) in terms.iter().enumerate() {
            match term.false_count {
                0 => {
                    expansion.factors[id].iter().for_each(|&bit| costs[bit as usize] -= term.weight)
                }
                1 => costs[term.false_bits as usize] += term.weight,
                _ => {}
            }
        }
        let (waiting, tabu_until) = (Some(bits.clone()), vec![0; bits.len()]);
        let work = expansion.factors.items().len() as u64;
        Self {
            expansion,
            bits,
            terms,
            costs,
            energy: 0.0,
            lowest: 0.0,
            waiting,
            improved_at: 0,
            tabu_until,
            steps: 0,
            work,
        }
    }

    /// The mean size of a flip's cost.
    fn scale(&self) -> f64 {
        let mean = self.costs.iter().map(|cost| cost.abs()).sum::<f64>() / self.costs.len() as f64;
        mean.max(self.expansion.weights[0].abs() / self.costs.len() as f64)
    }

    /// Metropolis sweeps up to this work. Returns the share of the trials that went uphill.
    fn sweeps(&mut self, until: u64, temperature: f64, noise: f64, random: &mut Stream) -> f64 {
        let [mut trials, mut uphill] = [0u64; 2];
        while self.work < until {
            for bit in 0..self.bits.len() {
                if self.costs[bit] <= metropolis_threshold(temperature, random) {
                    uphill += u64::from(self.costs[bit] > noise);
                    self.flip(bit);
                }
            }
            self.note_energy(noise);
            trials += self.bits.len() as u64;
            self.work += 2 * self.bits.len() as u64;
        }
        uphill as f64 / trials as f64
    }

    /// Makes the best flip that is not tabu, or that gives a new lowest energy, up to this work.
    fn tabu_steps(&mut self, until: u64, noise: f64, random: &mut Stream) {
        let count = self.bits.len();
        while self.work < until {
            self.steps += 1;
            let start = random.random_range(0..count);
            let mut best = (f64::INFINITY, start);
            for bit in (start..count).chain(0..start) {
                let cost = self.costs[bit];
                if cost < best.0
                    && (self.tabu_until[bit] < self.steps
                        || self.energy + cost < self.lowest - noise)
                {
                    best = (cost, bit);
                }
            }
            self.flip(best.1);
            self.note_energy(noise);
            let longest = (count / 3).min(10 + count / 20).max(1);
            self.tabu_until[best.1] = self.steps + random.random_range(1..=longest) as u64;
            self.work += count as u64 / 2;
        }
    }

    #[inline]
    fn note_energy(&mut self, noise: f64) {
        if self.energy < self.lowest - noise {
            self.lowest = self.energy;
            self.improved_at = self.work;
            self.waiting.get_or_insert_default().clone_from(&self.bits);
        }
    }

    #[inline]
    fn flip(&mut self, bit: usize) {
        let own_cost = self.costs[bit];
        self.energy += own_cost;
        self.bits[bit] ^= true;
        let value = self.bits[bit];
        for &(id, is_positive) in &self.expansion.terms[bit] {
            let term = &mut self.terms[id as usize];
            let turns_true = is_positive == value;
            // The term's other literals are what decides whose flip it matters to.
            let others_false = term.false_count - u32::from(turns_true);
            let other_bits = term.false_bits ^ if turns_true { bit as u32 } else { 0 };
            term.false_count = others_false + u32::from(!turns_true);
            term.false_bits ^= bit as u32;
            let change = if turns_true { term.weight } else { -term.weight };
            if others_false == 0 {
                self.expansion.factors[id as usize]
                    .iter()
                    .for_each(|&own| self.costs[own as usize] -= change);
            } else if others_false == 1 {
                self.costs[other_bits as usize] += change;
            }
        }
        self.costs[bit] = -own_cost;
        self.work += 2 + self.expansion.terms[bit].len() as u64;
    }
}
