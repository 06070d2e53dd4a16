//! Population annealing: sixteen replicas cool together in the lanes of a vector, and from time to
//! time the best replace the worst.

use multiversion::multiversion;
use qubo_core::{Budget, Jagged, Model, Observer, Outcome, Solution, State, Stream, exponential};
use rand::{Rng, RngExt};

use super::cooling::{Cooling, Thermostat, knob};
use super::lanes::{Lanes, WIDTH};
use super::prices::{self, Priced, Standing};
use crate::merge::merge;

/// A model in single precision and in units of its scale. It only steers the search: every solution
/// that leaves here is evaluated on the model itself.
pub(crate) struct Replicas<'m> {
    model: &'m Model,
    scale: f64,
    linear: Vec<f32>,
    /// Each variable's couplings, padded with zeros to whole fours.
    couplings: Jagged<[(u32, f32); 4]>,
    /// Each variable's rows, with its coefficient.
    entries: Jagged<(u32, f32)>,
    ranges: Vec<[f32; 2]>,
}

struct Population {
    /// 0 or 1.
    bits: Vec<Lanes>,
    rows: Vec<Priced>,
    objectives: [f64; WIDTH],
    /// A linear congruential generator for each replica.
    random: [u32; WIDTH],
}

impl<'m> Replicas<'m> {
    pub(crate) fn new(model: &'m Model, scale: f64) -> Self {
        // Dividing by a power of two keeps whole numbers exact.
        let power_of_two = |size: f64| size.log2().round().exp2();
        let (scale, count, rows) =
            (power_of_two(scale), model.variable_count(), model.all_as_rows());
        let fours = model.variables().flat_map(|variable| {
            model.couplings(variable).chunks(4).map(move |four| {
                let coupling = |at| {
                    four.get(at).map_or((0, 0.0), |&(other, value): &(qubo_core::Variable, f64)| {
                        (other.index() as u32, (value / scale) as f32)
                    })
                };
                (variable.index(), std::array::from_fn(coupling))
            })
        });
        let units: Vec<f64> = rows.iter().map(|row| power_of_two(row.unit())).collect();
        let entries = rows.iter().zip(&units).zip(0..).flat_map(|((row, unit), id)| {
            row.terms()
                .iter()
                .map(move |&(variable, value)| (variable.index(), (id, (value / unit) as f32)))
        });
        let range = |(row, unit): (&qubo_core::Row, &f64)| {
            [*row.range().start(), *row.range().end()].map(|end| (end / unit) as f32)
        };
        Self {
            model,
            scale,
            linear: model.linear().iter().map(|value| (value / scale) as f32).collect(),
            couplings: Jagged::from_pairs(count, fours),
            entries: Jagged::from_pairs(count, entries),
            ranges: rows.iter().zip(&units).map(range).collect(),
        }
    }

    /// The result is the best valid solution seen, or else the last with the fewest broken rows.
    pub(crate) fn anneal(
        &self,
        cooling: Cooling,
        scale: f64,
        budget: &Budget,
        random: &mut Stream,
        observer: Observer,
    ) -> Outcome {
        let mut thermostat = Thermostat::new(cooling, scale / self.scale);
        let mut population = self.populate(thermostat.level() as f32, random);
        let trials = WIDTH * self.linear.len();
        let crowding = (2.0 * self.ranges.len() as f32 / self.linear.len() as f32).max(1.0);
        let (mut best, mut standing) = (Best::default(), Standing::default());
        let (mut energies, mut selected_at, mut sweeps) = ([0.0; WIDTH], (0.0, 0), 0);
        let stages = knob("ST", 50.0);
        let stop = loop {
            if let Some(stop) =
                budget.exhausted(sweeps, best.solution.as_ref().and_then(Solution::objective))
            {
                break stop;
            }
            let uphill = sweep(self, &mut population, thermostat.temperature() as f32);
            sweeps += 1;
            thermostat.update(budget.progress(sweeps), f64::from(uphill) / trials as f64);
            if !population.rows.is_empty() {
                standing = prices::adjust(&mut population.rows, &thermostat, crowding);
            }
            best.update(self, &population, &standing, sweeps, observer);
            // Summed over a stage, an energy says more about a replica's valley than about chance.
            for (lane, energy) in energies.iter_mut().enumerate() {
                *energy += population.objectives[lane] + f64::from(standing.penalty.0[lane]);
            }
            if thermostat.progress >= selected_at.0 + 1.0 / stages
                && sweeps >= selected_at.1 + 8
                && thermostat.progress < 0.97
            {
                population.select(std::mem::take(&mut energies));
                selected_at = (thermostat.progress, sweeps);
            }
        };
        let solution = self.harvest(&population, &standing, best.into_solution(self.model), budget);
        solution.objective().into_iter().for_each(observer);
        Outcome::new(solution, stop, sweeps, sweeps * trials as u64)
    }

    fn populate(&self, stiffness: f32, random: &mut Stream) -> Population {
        let mut rows: Vec<Priced> =
            self.ranges.iter().map(|&range| Priced::new(range, stiffness)).collect();
        let mut bits = vec![Lanes::default(); self.linear.len()];
        let mut objectives = [0.0; WIDTH];
        for variable in 0..bits.len() {
            let draw: u32 = random.random();
            let set = Lanes::from_fn(|lane| (draw >> lane & 1) as f32);
            let gains = set * self.field(variable, &bits);
            objectives
                .iter_mut()
                .zip(gains.0)
                .for_each(|(objective, gain)| *objective += f64::from(gain));
            self.entries[variable]
                .iter()
                .for_each(|&(id, value)| rows[id as usize].sum += set * Lanes::all(value));
            bits[variable] = set;
        }
        Population { bits, rows, objectives, random: std::array::from_fn(|_| random.next_u32()) }
    }

    /// The objective with `variable` at 1 minus the objective with it at 0.
    #[inline(always)]
    fn field(&self, variable: usize, bits: &[Lanes]) -> Lanes {
        let mut field = Lanes::all(self.linear[variable]);
        for four in &self.couplings[variable] {
            let term = |at: usize| bits[four[at].0 as usize] * Lanes::all(four[at].1);
            field += (term(0) + term(1)) + (term(2) + term(3));
        }
        field
    }

    /// The better of `best` and the best replica. Without constraints, it takes from all replicas.
    fn harvest(
        &self,
        population: &Population,
        standing: &Standing,
        best: Option<Solution>,
        budget: &Budget,
    ) -> Solution {
        let rank = |lane: usize| (standing.broken.0[lane], population.objectives[lane]);
        let leader = (0..WIDTH).reduce(|a, b| if rank(b) < rank(a) { b } else { a }).unwrap_or(0);
        let last = self.model.evaluate(population.replica(leader));
        let best = best.filter(|best| best.rank(&last).is_lt()).unwrap_or(last);
        if !self.ranges.is_empty() || budget.interrupt().is_raised() {
            return best;
        }
        let mut state = State::new(self.model, best.bits().to_vec(), &[]);
        (0..WIDTH).for_each(|lane| merge(self.model, &mut state, &population.replica(lane)));
        self.model.evaluate(state.bits().to_vec())
    }
}

impl Population {
    fn replica(&self, lane: usize) -> Vec<bool> {
        self.bits.iter().map(|bits| bits.0[lane] > 0.5).collect()
    }

    /// Copies the best replicas over the worst.
    fn select(&mut self, energies: [f64; WIDTH]) {
        let mut ranked: [usize; WIDTH] = std::array::from_fn(|lane| lane);
        let mut parents = ranked;
        ranked.sort_by(|&a, &b| energies[a].total_cmp(&energies[b]));
        (0..knob("RE", 3.0) as usize)
            .for_each(|place| parents[ranked[WIDTH - 1 - place]] = ranked[place]);
        self.bits.iter_mut().for_each(|bits| bits.inherit(&parents));
        self.rows.iter_mut().for_each(|row| row.inherit(&parents));
        self.objectives = parents.map(|parent| self.objectives[parent]);
    }
}

/// The best valid replica so far. Evaluating one costs as much as several sweeps, so it is only
/// copied when seen, and evaluated once enough sweeps have passed.
#[derive(Default)]
struct Best {
    solution: Option<Solution>,
    /// In the replicas' own units: the objective of `solution`, and of a better one that waits.
    objective: Option<f64>,
    waiting: Option<(f64, Vec<bool>)>,
    evaluated_at: u64,
}

impl Best {
    fn update(
        &mut self,
        replicas: &Replicas,
        population: &Population,
        standing: &Standing,
        sweeps: u64,
        observer: Observer,
    ) {
        let record = self
            .waiting
            .as_ref()
            .map(|waiting| waiting.0)
            .or(self.objective)
            .unwrap_or(f64::INFINITY);
        let valid = (0..WIDTH)
            .filter(|&lane| standing.broken.0[lane] == 0.0 && population.objectives[lane] < record);
        if let Some(lane) =
            valid.min_by(|&a, &b| population.objectives[a].total_cmp(&population.objectives[b]))
        {
            self.waiting = Some((population.objectives[lane], population.replica(lane)));
        }
        if let Some((objective, bits)) = self.waiting.take_if(|_| sweeps >= self.evaluated_at + 64)
        {
            self.evaluated_at = sweeps;
            let solution = replicas.model.evaluate(bits);
            if let Some(value) = solution.objective() {
                observer(value);
                self.objective = Some(objective);
                self.solution =
                    self.solution.take().into_iter().chain([solution]).min_by(Solution::rank);
            }
        }
    }

    fn into_solution(self, model: &Model) -> Option<Solution> {
        let waiting = self.waiting.map(|(_, bits)| model.evaluate(bits));
        self.solution.into_iter().chain(waiting).min_by(Solution::rank)
    }
}

/// Gives every variable a Metropolis trial in every replica. Returns how many went uphill.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn sweep(replicas: &Replicas, population: &mut Population, temperature: f32) -> f32 {
    let (bits, rows, mut random) =
        (&mut population.bits[..], &mut population.rows[..], population.random);
    let (mut gains, mut uphill) = (Lanes::default(), Lanes::default());
    for variable in 0..bits.len() {
        random
            .iter_mut()
            .for_each(|state| *state = state.wrapping_mul(747_796_405).wrapping_add(2_891_336_453));
        let threshold = Lanes::from_fn(|lane| temperature * exponential(random[lane]));
        let direction = bits[variable].map(|bit| 1.0 - 2.0 * bit);
        let gain = direction * replicas.field(variable, bits);
        let (mut cost, entries) = (gain, &replicas.entries[variable]);
        for &(id, value) in entries {
            cost += rows[id as usize].cost(direction * Lanes::all(value));
        }
        let accepted =
            cost.zip(threshold, |cost, threshold| if cost <= threshold { 1.0 } else { 0.0 });
        uphill += cost.zip(accepted, |cost, accepted| if cost > 1e-5 { accepted } else { 0.0 });
        gains += accepted * gain;
        bits[variable] += accepted * direction;
        for &(id, value) in entries {
            rows[id as usize].sum += accepted * direction * Lanes::all(value);
        }
    }
    population.random = random;
    population
        .objectives
        .iter_mut()
        .zip(gains.0)
        .for_each(|(objective, gain)| *objective += f64::from(gain));
    uphill.0.iter().sum()
}
