//! Population annealing (Hukushima and Iba 2003, doi:10.1063/1.1632130): the replicas cool together,
//! and from time to time the better ones replace the worse. The original copies a replica in
//! proportion to exp(−Δβ · energy). With only sixteen, we let the best three replace the worst three.

use qubo_core::{Budget, Model, Observer, Outcome, Solution, Stream};
use search_core::internal::{Cooling, Heuristic, Incumbent, Rank, Task, Thermostat};

use super::augmented_lagrangian::{Violations, adjust};
use super::population::Population;
use crate::searches::shared::{
    CompactModel, Found, SearchContext, SolveState, WIDTH, can_recombine, recombine,
};

/// The least sweeps between two selections.
const MIN_STAGE_SWEEPS: u32 = 8;
/// No selection is made after this share of the anneal.
const LAST_SELECTION: f64 = 0.97;

/// At its end, the best is recombined with the replicas in groups of each of these sizes. It affords one group,
/// and one more for each so many sweeps that it has made.
const GROUP_SIZES: [usize; 4] = [4, 1, 8, WIDTH];
const SWEEPS_PER_GROUP: u64 = 200;

/// Population annealing as a heuristic, with each of its cooling schedules.
#[derive(Clone, Copy)]
pub(crate) enum Replicas {
    /// For a model without constraints.
    Steered,
    /// For constraints on a model whose objective is mostly couplings.
    Warm,
    /// For constraints on a model whose objective is mostly linear.
    Cold,
}

impl Heuristic<SolveState<'_>> for Replicas {
    fn name(&self) -> &'static str {
        ["Replicas::Steered", "Replicas::Warm", "Replicas::Cold"][*self as usize]
    }

    fn suits(&self, solve: &SolveState) -> bool {
        match self {
            Self::Steered => solve.context.is_for_replicas_alone(),
            Self::Warm | Self::Cold => solve.context.suits_constrained_replicas(),
        }
    }

    fn run(&self, solve: &SolveState, Task { budget, random, .. }: Task<SolveState>) -> Found {
        let SolveState { context, observer, .. } = *solve;
        let cooling = match self {
            Self::Steered => context.steered(),
            Self::Warm => Cooling::through(context.tuning.warm),
            Self::Cold => Cooling::through(context.tuning.cold),
        };
        let is_constrained = context.features.is_constrained;
        let part =
            budget.part_of_rest(if is_constrained { context.tuning.before_polish } else { 1.0 }, 0);
        let annealed = anneal(context, cooling, &part, random, observer);
        if !is_constrained {
            return annealed.map(Some);
        }
        // Replicas keep no constraint by their moves, so tabu search repairs and polishes the result.
        let found = annealed.map(|best| best.bits().to_vec());
        context.polish(found, budget, random, observer).map(Some)
    }
}

/// The result is the best valid solution seen, or else the last with the fewest broken rows.
fn anneal(
    context: &SearchContext,
    cooling: Cooling,
    budget: &Budget,
    random: &mut Stream,
    observer: Observer,
) -> Outcome {
    let SearchContext { model, tuning, features, cache, .. } = context;
    let compact = cache.compact_model.get_or_init(|| CompactModel::new(model, features.scale));
    let mut thermostat = Thermostat::new(cooling, features.scale / compact.unit);
    let mut population = Population::new(compact, thermostat.level() as f32, random);
    let row_density = (2.0 * compact.ranges.len() as f32 / model.variable_count() as f32).max(1.0);
    let evaluated = Incumbent::new(None, observer);
    let mut best = Best { evaluated, objective: f64::INFINITY, waiting: None, sweeps_waited: 0 };
    let mut violations = Violations::default();
    let mut stage = Stage::default();
    let mut sweeps = 0u64;
    let stop = loop {
        if let Some(stop) = budget.exhausted(sweeps, best.evaluated.objective()) {
            break stop;
        }
        let uphill = population.sweep(thermostat.temperature());
        sweeps += 1;
        // The huge terms of a random start are soon gone, but their rounding would stay for good.
        if features.is_ill_scaled && sweeps >= 2 && sweeps.is_power_of_two() {
            population.recount(model);
        }
        thermostat.update(budget.progress(sweeps), uphill);
        if !population.rows.is_empty() {
            violations = adjust(&mut population.rows, &thermostat, row_density, tuning);
        }
        best.update(model, &population, &violations);
        if stage.add_sweep(&population, &violations) >= MIN_STAGE_SWEEPS
            && (stage.started_at + tuning.selection_interval..LAST_SELECTION)
                .contains(&thermostat.progress())
        {
            population.select(stage.energies);
            stage = Stage { started_at: thermostat.progress(), ..Stage::default() };
        }
    };

    let rank = |replica: usize| (violations.broken.0[replica], population.objectives[replica]);
    let best_replica = (0..WIDTH).reduce(|a, b| if rank(b) < rank(a) { b } else { a }).unwrap_or(0);
    let mut solution = best.or_better(model.evaluate(population.bits_of(best_replica)), model);
    if can_recombine(context) && !budget.interrupt().is_raised() {
        let mut bits = solution.bits().to_vec();
        let replicas: Vec<_> = (0..WIDTH).map(|replica| population.bits_of(replica)).collect();
        let replicas: Vec<&[bool]> = replicas.iter().map(Vec::as_slice).collect();
        let groups = GROUP_SIZES.iter().flat_map(|&size| replicas.chunks(size));
        for group in groups.take(1 + (sweeps / SWEEPS_PER_GROUP) as usize) {
            recombine(context, &mut bits, group, random);
        }
        solution = model.evaluate(bits);
    }
    if let Some(objective) = solution.objective() {
        observer(objective);
    }
    Outcome::new(solution, stop, sweeps, sweeps * (WIDTH * model.variable_count()) as u64)
}

/// The last assignment of each replica, after an anneal without selection of a model without constraints.
pub(crate) fn independent_anneals(
    context: &SearchContext,
    budget: &Budget,
    random: &mut Stream,
) -> Outcome<Vec<Vec<bool>>> {
    let SearchContext { model, features, cache, .. } = context;
    let compact = cache.compact_model.get_or_init(|| CompactModel::new(model, features.scale));
    let mut thermostat = Thermostat::new(context.steered(), features.scale / compact.unit);
    let mut population = Population::new(compact, thermostat.level() as f32, random);
    let mut sweeps = 0;
    let stop = loop {
        if let Some(stop) = budget.exhausted(sweeps, None) {
            break stop;
        }
        let uphill = population.sweep(thermostat.temperature());
        sweeps += 1;
        thermostat.update(budget.progress(sweeps), uphill);
    };
    let replicas = (0..WIDTH).map(|replica| population.bits_of(replica)).collect();
    Outcome::new(replicas, stop, sweeps, sweeps * (WIDTH * model.variable_count()) as u64)
}

/// The sweeps between two selections.
#[derive(Default)]
struct Stage {
    /// Summed over a stage, an energy says more about a replica's basin than one noisy value does.
    energies: [f64; WIDTH],
    sweeps: u32,
    started_at: f64,
}

impl Stage {
    /// Adds the energies after a sweep, and returns how many sweeps the stage has had.
    fn add_sweep(&mut self, population: &Population, violations: &Violations) -> u32 {
        for (replica, energy) in self.energies.iter_mut().enumerate() {
            *energy += population.objectives[replica] + f64::from(violations.penalty.0[replica]);
        }
        self.sweeps += 1;
        self.sweeps
    }
}

/// The best valid replica so far. Evaluating one costs as much as several sweeps, so it is only
/// copied when seen, and evaluated once enough sweeps have passed.
struct Best<'a> {
    evaluated: Incumbent<'a, Option<Solution>>,
    /// The objective of the best that was evaluated, in the compact model's unit.
    objective: f64,
    /// A better one that waits, with its objective in that unit.
    waiting: Option<(f64, Vec<bool>)>,
    sweeps_waited: u32,
}

impl Best<'_> {
    const WAIT: u32 = 64;

    fn update(&mut self, model: &Model, population: &Population, violations: &Violations) {
        let objectives = &population.objectives;
        let lowest = self.waiting.as_ref().map_or(self.objective, |waiting| waiting.0);
        let better = (0..WIDTH)
            .filter(|&replica| violations.broken.0[replica] == 0.0 && objectives[replica] < lowest);
        if let Some(replica) = better.min_by(|&a, &b| objectives[a].total_cmp(&objectives[b])) {
            self.waiting = Some((objectives[replica], population.bits_of(replica)));
        }
        self.sweeps_waited = self.sweeps_waited.saturating_add(1);
        if self.sweeps_waited >= Self::WAIT
            && let Some((objective, bits)) = self.waiting.take()
        {
            self.sweeps_waited = 0;
            let solution = model.evaluate(bits);
            let Some(value) = solution.objective() else { return };
            let drift = model.offset() + objective * population.compact.unit - value;
            debug_assert!(
                drift.abs() <= 1e-3 * model.flip_weight() * model.variable_count() as f64,
                "the running objective equals a recomputation, but for single precision"
            );
            self.objective = objective;
            self.evaluated.offer(Rank::of(value), |best| *best = Some(solution));
        }
    }

    fn or_better(self, other: Solution, model: &Model) -> Solution {
        let waiting = self.waiting.map(|(_, bits)| model.evaluate(bits));
        let own = self.evaluated.solution.into_iter().chain(waiting);
        own.fold(other, |a, b| std::cmp::min_by(a, b, Solution::rank))
    }
}
