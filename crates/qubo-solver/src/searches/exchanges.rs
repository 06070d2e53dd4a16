//! Annealing with exchanges across two 1-hot groups, for assignments under capacities (the shift and
//! swap neighborhoods of Yagiura, Ibaraki and Glover 2004, doi:10.1287/ijoc.1030.0036).
//!
//! A group is a job, and the first row of each of its variables is the *resource* that this choice
//! uses. When the capacities are tight, moving one job breaks a row, and only swapping the resources of
//! two jobs keeps both. A row costs weight · violation. Its weight follows how often it is broken, and
//! so settles near its Lagrange multiplier. The penalty is smoothed at the limit, most of all at first,
//! so that a swap need not fit exactly. The rates are ours.

use std::collections::BTreeMap;

use khot_tabu::internal::metropolis_threshold;
use qubo_core::{Model, Outcome, State, Stream, Variable};
use search_core::internal::{
    Cooling, Heuristic, Incumbent, Jagged, Rank, Task, Thermostat, geometric, two_below,
};

use super::shared::{Found, NOISE, SearchContext, SolveState};
use crate::presolve::{Limits, LinearRows};

/// The most pairs of variables within the groups, each of which has an entry in a table.
const MAX_PAIRS: usize = 2_000_000;
/// How many jobs are drawn in search of one to swap with.
const DRAWS: usize = 12;

pub(crate) struct Exchanges;

impl Heuristic<SolveState<'_>> for Exchanges {
    fn suits(&self, solve: &SolveState) -> bool {
        let SearchContext { model, structure, .. } = *solve.context;
        let sizes = || model.constraints().iter().map(|group| group.variables.len());
        let entries: usize = model.rows().iter().map(|row| row.terms().len()).sum();
        let pairs: usize = sizes().map(|size| size * size).sum();
        solve.context.can_relax()
            && structure.matrices.is_empty()
            && model.constraints().iter().all(|group| group.k == 1)
            && sizes().sum::<usize>() == model.variable_count()
            && (model.variable_count() / 2..=5 * model.variable_count()).contains(&entries)
            && pairs <= MAX_PAIRS.min(solve.sweeps as usize * model.variable_count() / 1000)
    }

    fn run(&self, solve: &SolveState, Task { budget, random, .. }: Task<SolveState>) -> Found {
        let context @ SearchContext { tuning, features, .. } = solve.context;
        let mut run = Run::new(context, random);
        let mut best = Incumbent::new(run.state.bits().to_vec(), solve.observer);
        let mut thermostat =
            Thermostat::new(Cooling::steered(tuning.uphill_exchanges), features.scale);
        let mut sweeps = 0;
        let trials = context.features.variables / 4 + 1;

        let stop = loop {
            if let Some(stop) = budget.exhausted(sweeps, best.objective()) {
                break stop;
            }
            run.width = geometric(context.tuning.smoothing_width, thermostat.progress());
            let temperature = thermostat.temperature();
            let mut uphill = 0;
            for _ in 0..trials {
                if let Some(cost) = run.trial(temperature, random) {
                    uphill += u32::from(cost > NOISE * context.features.scale);
                    let rank = Rank::new(run.state.is_valid(), run.state.energy());
                    best.offer(rank, |bits| bits.copy_from_slice(run.state.bits()));
                }
            }
            sweeps += 1;
            thermostat.update(budget.progress(sweeps), f64::from(uphill) / trials as f64);
            let rate = (300.0 * thermostat.step()).clamp(0.002, 0.2);
            run.adapt(geometric(context.tuning.broken_share, thermostat.progress()), rate);
        };
        let best = context.model.evaluate(best.solution);
        Outcome::new(Some(best), stop, sweeps, sweeps * trials as u64)
    }
}

struct Run<'a> {
    model: &'a Model,
    rows: &'a LinearRows,
    state: State<'a>,
    /// For each group, the place of its 1.
    chosen: Vec<usize>,
    /// For each variable, a number for each place of its group: that of the move's two resources.
    kinds: Jagged<u32>,
    /// For each two resources, the moves that go the other way, as a group and two places in it.
    opposites: Jagged<(u32, u32, u32)>,
    sums: Vec<f64>,
    weights: Vec<f64>,
    /// How far from its limit a row starts to cost, in units of its mean coefficient.
    width: f64,
}

impl<'a> Run<'a> {
    fn new(context: &'a SearchContext, random: &mut Stream) -> Self {
        let model = context.model;
        let rows = context.rows();
        let own_rows = model.rows().len() as u32;
        let resource = |v: Variable| rows.entries[v.index()][0].0.min(own_rows);
        let moves = model.constraints().iter().zip(0..).flat_map(|(group, id)| {
            let places = move || group.variables.iter().copied().zip(0..);
            places().flat_map(move |from| places().map(move |to| (id, from, to)))
        });
        // Each ordered pair of resources gets a number, under which its opposite moves are listed.
        let mut numbers = BTreeMap::new();
        for (_, from, to) in moves.clone() {
            let next = numbers.len();
            numbers.entry((resource(from.0), resource(to.0))).or_insert(next);
        }
        let number = |from, to| numbers[&(resource(from), resource(to))];
        let kinds =
            moves.clone().map(|(_, from, to)| (from.0.index(), number(from.0, to.0) as u32));
        let opposites = moves.filter(|(_, from, to)| from != to);
        let opposites = opposites.map(|(id, from, to)| (number(to.0, from.0), (id, from.1, to.1)));
        let bits = context.tabu.random_start(random);
        let one = |variables: &[Variable]| variables.iter().position(|v| bits[v.index()]);
        Self {
            model,
            rows,
            chosen: model.constraints().iter().filter_map(|group| one(&group.variables)).collect(),
            kinds: Jagged::from_pairs(bits.len(), kinds),
            opposites: Jagged::from_pairs(numbers.len(), opposites),
            width: 1.0,
            sums: rows.sums(&bits),
            weights: vec![context.features.scale; own_rows as usize],
            state: context.state(bits),
        }
    }

    /// Tries to move a random job alone, and else to swap it with another. Returns the cost of a move made.
    #[inline]
    fn trial(&mut self, temperature: f64, random: &mut Stream) -> Option<f64> {
        let groups = self.model.constraints();
        let (group, fraction) = two_below(random, groups.len(), 1 << 16);
        let variables = &groups[group].variables;
        let from = self.chosen[group];
        let other = (fraction * (variables.len() - 1)) >> 16;
        let to = Some(other + usize::from(other >= from)).filter(|&to| to < variables.len())?;
        let threshold = metropolis_threshold(temperature, random);
        let first = [variables[from], variables[to]];
        let alone = self.shift(first);
        if alone <= threshold {
            self.make(group, to);
            return Some(alone);
        }
        let opposites = &self.opposites[self.kinds[first[0].index()][to] as usize];
        let start = two_below(random, opposites.len(), 1).0;
        let drawn = opposites[start..].iter().chain(&opposites[..start]).take(DRAWS);
        let mut partners =
            drawn.filter(|&&(job, from, _)| self.chosen[job as usize] == from as usize);
        if let Some(&(partner, own, wanted)) = partners.find(|partner| partner.0 as usize != group)
        {
            let second = [own, wanted].map(|at| groups[partner as usize].variables[at as usize]);
            let cost = alone + self.shift(second) + self.between(first, second);
            if cost <= threshold {
                self.make(group, to);
                self.make(partner as usize, wanted as usize);
                return Some(cost);
            }
            self.unshift(second);
        }
        self.unshift(first);
        None
    }

    /// Moves a job's load from one variable to another, in the sums alone, and returns the cost.
    #[inline]
    fn shift(&mut self, [from, to]: [Variable; 2]) -> f64 {
        let fields = self.state.fields();
        let mut cost = fields[to.index()] - fields[from.index()] - self.coupling(from, to);
        for (variable, direction) in [(from, -1.0), (to, 1.0)] {
            for &(row, value) in self.loads(variable) {
                let limits = &self.rows.limits[row as usize];
                let sum = &mut self.sums[row as usize];
                let before = smoothed(limits, *sum, self.width);
                *sum += direction * value;
                cost += self.weights[row as usize] * (smoothed(limits, *sum, self.width) - before);
            }
        }
        cost
    }

    #[inline]
    fn unshift(&mut self, [from, to]: [Variable; 2]) {
        self.loads(from).iter().for_each(|&(row, value)| self.sums[row as usize] += value);
        self.loads(to).iter().for_each(|&(row, value)| self.sums[row as usize] -= value);
    }

    /// A variable's rows, without its group, which comes last.
    #[inline]
    fn loads(&self, variable: Variable) -> &'a [(u32, f64)] {
        self.rows.entries[variable.index()].split_last().map_or(&[], |(_, loads)| loads)
    }

    /// What the couplings between two shifts add to their costs.
    #[inline]
    fn between(&self, [a, b]: [Variable; 2], [c, d]: [Variable; 2]) -> f64 {
        self.coupling(a, c) + self.coupling(b, d) - self.coupling(a, d) - self.coupling(b, c)
    }

    #[inline]
    fn coupling(&self, first: Variable, second: Variable) -> f64 {
        if self.model.coupling_count() == 0 { 0.0 } else { self.model.coupling(first, second) }
    }

    fn make(&mut self, group: usize, to: usize) {
        let from = std::mem::replace(&mut self.chosen[group], to);
        let variables = &self.model.constraints()[group].variables;
        self.state.flip(variables[from]);
        self.state.flip(variables[to]);
    }

    /// Moves the weights so that each row is broken for the `tolerated` share of the time.
    fn adapt(&mut self, tolerated: f64, rate: f64) {
        for (row, weight) in self.weights.iter_mut().enumerate() {
            let is_broken = self.rows.limits[row].violation(self.sums[row]) > 0.0;
            *weight =
                (*weight * (1.0 + rate * (f64::from(is_broken) - tolerated))).clamp(1e-30, 1e30);
        }
    }
}

/// A row's violation, smoothed at its limit by a parabola over this `width` either way.
#[inline]
fn smoothed(limits: &Limits, sum: f64, width: f64) -> f64 {
    let below = limits.least - sum;
    let above = sum - limits.most;
    let beyond = if below > above { below } else { above };
    let within = if beyond > -width { beyond + width } else { 0.0 };
    if beyond > width { beyond } else { within * within / (4.0 * width) }
}
