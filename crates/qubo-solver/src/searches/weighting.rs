//! Row weighting: repair a broken row by its best flip, and make the rows that stay broken weigh more
//! (Gao et al. 2015, doi:10.1016/j.ejor.2015.05.038; Luteberget and Sartor 2023,
//! doi:10.1007/s12532-023-00234-8).
//!
//! The search starts with every variable at 0, and keeps no structure. A variable's *score* is what its
//! flip adds to Σ weight · violation, and is kept current. The objective is one more row, which asks
//! for less than the best valid value so far. The rates are ours.

use qubo_core::internal::energy_without_rows;
use qubo_core::{Budget, Observer, Outcome, State, Stream, Variable};
use rand::RngExt;
use search_core::internal::{Heuristic, Incumbent, Rank, Task};

use super::shared::{Found, NOISE, SearchContext, SolveState};
use crate::presolve::LinearRows;

/// The flips that lower the objective are sampled if they are more than this.
const SAMPLE: usize = 100;

pub(crate) struct Weighting;

impl Heuristic<SolveState<'_>> for Weighting {
    fn suits(&self, solve: &SolveState) -> bool {
        solve.context.can_relax() && !solve.context.model.rows().is_empty()
    }

    fn run(&self, solve: &SolveState, Task { budget, random, .. }: Task<SolveState>) -> Found {
        search(solve.context, budget, random, solve.observer).map(Some)
    }
}

/// An iteration is as many updates of a score as the model has terms.
pub(crate) fn search(
    context: &SearchContext,
    budget: &Budget,
    random: &mut Stream,
    observer: Observer,
) -> Outcome {
    let mut run = Run::new(context);
    let mut best = Incumbent::new(run.state.bits().to_vec(), observer);
    let per_iteration =
        (context.features.variables as f64 * (4.0 + context.features.degree)) as u64 + 1;
    let mut next_poll = 0;
    let stop = loop {
        if run.broken.items.is_empty() {
            run.lowest = run.lowest.min(run.state.energy());
        }
        // An invalid assignment is ranked by the penalties of its rows alone.
        let is_valid = run.state.is_valid();
        let value =
            run.state.energy() - if is_valid { 0.0 } else { energy_without_rows(&run.state) };
        best.offer(Rank::new(is_valid, value), |bits| bits.copy_from_slice(run.state.bits()));
        if run.work >= next_poll {
            next_poll = run.work + per_iteration.min(1 << 14);
            if let Some(stop) = budget.exhausted(run.work / per_iteration, best.objective()) {
                break stop;
            }
        }
        run.step(random);
    };
    debug_assert!(run.scores_match_recomputation());
    Outcome::new(context.model.evaluate(best.solution), stop, run.work / per_iteration, run.work)
}

/// A set of numbers from which one can be drawn.
struct IndexedSet {
    items: Vec<u32>,
    /// Each number's place among the items, plus 1; 0 if it is not there.
    places: Vec<u32>,
}

impl IndexedSet {
    fn new(size: usize, holds: impl Fn(usize) -> bool) -> Self {
        let mut set = Self { items: Vec::new(), places: vec![0; size] };
        (0..size).for_each(|item| set.set(item, holds(item)));
        set
    }

    #[inline]
    fn set(&mut self, item: usize, is_in: bool) {
        match (self.places[item] as usize, is_in) {
            (0, true) => {
                self.items.push(item as u32);
                self.places[item] = self.items.len() as u32;
            }
            (place @ 1.., false) => {
                self.places[self.items[self.items.len() - 1] as usize] = place as u32;
                self.items.swap_remove(place - 1);
                self.places[item] = 0;
            }
            _ => {}
        }
    }
}

struct Run<'a> {
    context: &'a SearchContext<'a>,
    rows: &'a LinearRows,
    /// It gives the objective's fields, and decides what is valid.
    state: State<'a>,
    sums: Vec<f64>,
    weights: Vec<f64>,
    scores: Vec<f64>,
    broken: IndexedSet,
    /// The variables whose flip lowers the objective.
    improving: IndexedSet,
    /// The best objective at which no row was broken.
    lowest: f64,

    /// The step until which each variable may not flip again.
    tabu_until: Vec<u64>,
    steps: u64,
    work: u64,
    /// Whether a repairing flip is judged by its score for each unit of cost, as suits a cover.
    is_by_ratio: bool,
}

impl<'a> Run<'a> {
    fn new(context: &'a SearchContext) -> Self {
        let rows = context.rows();
        let count = context.features.variables;
        let state = context.state(vec![false; count]);
        let mut this = Self {
            context,
            rows,
            sums: vec![0.0; rows.limits.len()],
            weights: vec![0.0; rows.limits.len()],
            scores: vec![0.0; count],
            broken: IndexedSet::new(rows.limits.len(), |row| rows.limits[row].violation(0.0) > 0.0),
            improving: IndexedSet::new(count, |variable| state.fields()[variable] < 0.0),
            state,
            lowest: f64::INFINITY,
            tabu_until: vec![0; count],
            steps: 0,
            work: 0,
            is_by_ratio: rows.limits.iter().all(|limits| limits.least < limits.most),
        };
        (0..rows.limits.len()).for_each(|row| this.raise(row));
        this
    }

    /// Lowers the objective if it is not below the lowest so far, or else repairs a broken row.
    fn step(&mut self, random: &mut Stream) {
        self.steps += 1;
        self.work += 16;
        let is_too_costly =
            energy_without_rows(&self.state) >= self.lowest - NOISE * self.context.features.scale;
        let lowers =
            self.broken.items.is_empty() || (is_too_costly && !self.improving.items.is_empty());
        let chosen = if lowers { self.best_gain(random) } else { self.best_repair(random) };
        if let Some(variable) = chosen {
            self.flip(variable);
            self.tabu_until[variable] = self.steps + 2 + random.random_range(0..2);
        }
        if !lowers {
            (0..self.broken.items.len()).for_each(|at| self.raise(self.broken.items[at] as usize));
        }
    }

    /// What a flip adds to the objective.
    #[inline]
    fn change(&self, variable: usize) -> f64 {
        let field = self.state.fields()[variable];
        if self.state.bits()[variable] { -field } else { field }
    }

    /// The flip that breaks the least for each unit that it gains; any flip if none gains.
    fn best_gain(&mut self, random: &mut Stream) -> Option<usize> {
        let all = &self.improving.items;
        if all.is_empty() {
            return (!self.scores.is_empty()).then(|| random.random_range(0..self.scores.len()));
        }
        self.work += all.len().min(SAMPLE) as u64;
        let pick =
            |at| if all.len() > SAMPLE { all[random.random_range(0..all.len())] } else { all[at] };
        let sample = (0..all.len().min(SAMPLE)).map(pick).map(|variable| variable as usize);
        self.least(sample, |variable| self.scores[variable] / -self.change(variable))
    }

    /// The best of the flips that bring a random broken row nearer to its range.
    fn best_repair(&mut self, random: &mut Stream) -> Option<usize> {
        let row = self.broken.items[random.random_range(0..self.broken.items.len())] as usize;
        let terms = &self.rows.terms[row];
        let is_short = self.sums[row] < self.rows.limits[row].least;
        self.work += terms.len() as u64;
        let helps =
            |&&(v, value): &&(u32, f64)| (value > 0.0) ^ self.state.bits()[v as usize] == is_short;
        let helpful = terms.iter().filter(helps).map(|term| term.0 as usize);
        let scale = self.context.features.scale;
        if !self.is_by_ratio {
            let weight = self.context.tuning.objective_weight / scale;
            return self
                .least(helpful, |variable| self.scores[variable] + weight * self.change(variable));
        }
        self.least(helpful, |variable| {
            let score = self.scores[variable];
            let cost = self.change(variable).max(0.0) + 0.01 * scale;
            if score < 0.0 { score / cost } else { score * cost }
        })
    }

    /// The candidate of least cost that is not tabu, and among equals the one that flipped longest ago.
    #[inline]
    fn least(
        &self,
        candidates: impl Iterator<Item = usize>,
        cost: impl Fn(usize) -> f64,
    ) -> Option<usize> {
        let mut best = (f64::INFINITY, u64::MAX, None);
        for variable in candidates {
            let own = (cost(variable), self.tabu_until[variable]);
            if own.0 <= best.0 && own.1 <= self.steps && own < (best.0, best.1) {
                best = (own.0, own.1, Some(variable));
            }
        }
        best.2
    }

    fn flip(&mut self, variable: usize) {
        let rows = self.rows;
        let own_score = self.scores[variable];
        let direction = if self.state.bits()[variable] { -1.0 } else { 1.0 };
        for &(row, value) in &rows.entries[variable] {
            let row = row as usize;
            let limits = rows.limits[row];
            let before = self.sums[row];
            let weight = self.weights[row];
            let after = before + direction * value;
            self.sums[row] = after;
            self.broken.set(row, limits.violation(after) > 0.0);
            // Well inside its range, a row adds nothing to any score.
            if before.min(after) - limits.reach < limits.least
                || before.max(after) + limits.reach > limits.most
            {
                let shift = limits.violation(before) - limits.violation(after);
                self.add_to_scores(row, |change| {
                    let difference =
                        limits.violation(after + change) - limits.violation(before + change);
                    weight * (difference + shift)
                });
            }
        }
        self.scores[variable] = -own_score;
        self.state.flip(Variable::new(variable));
        let neighbors = self.context.model.couplings(Variable::new(variable));
        for changed in neighbors.iter().map(|pair| pair.0.index()).chain([variable]) {
            self.improving.set(changed, self.change(changed) < 0.0);
        }
        self.work += 4 * (neighbors.len() + rows.entries[variable].len()) as u64;
    }

    /// Adds 1 to a row's weight.
    fn raise(&mut self, row: usize) {
        let limits = self.rows.limits[row];
        let sum = self.sums[row];
        self.weights[row] += 1.0;
        self.add_to_scores(row, |change| limits.violation(sum + change) - limits.violation(sum));
    }

    /// Adds to the score of each of a row's variables what `amount` gives for its change of the sum.
    #[inline]
    fn add_to_scores(&mut self, row: usize, amount: impl Fn(f64) -> f64) {
        let terms = &self.rows.terms[row];
        let bits = self.state.bits();
        self.work += terms.len() as u64;
        if self.rows.limits[row].is_cardinality {
            let amounts = [amount(1.0), amount(-1.0)];
            for &(v, _) in terms {
                self.scores[v as usize] += amounts[usize::from(bits[v as usize])];
            }
        } else {
            for &(v, value) in terms {
                self.scores[v as usize] += amount(if bits[v as usize] { -value } else { value });
            }
        }
    }

    fn scores_match_recomputation(&self) -> bool {
        let sums = self.rows.sums(self.state.bits());
        let total_weight = self.weights.iter().sum::<f64>();
        self.scores.iter().zip(self.state.bits()).enumerate().all(|(variable, (score, &bit))| {
            let of_row = |&(row, value): &(u32, f64)| {
                let limits = self.rows.limits[row as usize];
                let sum = sums[row as usize];
                let after = limits.violation(if bit { sum - value } else { sum + value });
                self.weights[row as usize] * (after - limits.violation(sum))
            };
            let fresh: f64 = self.rows.entries[variable].iter().map(of_row).sum();
            !fresh.is_finite() || (fresh - score).abs() <= 1e-4 * (total_weight + fresh.abs())
        })
    }
}
