//! Population annealing (Hukushima and Iba 2003, doi:10.1063/1.1632130): the replicas cool together,
//! and from time to time the better ones replace the worse. The original copies a replica in
//! proportion to exp(−Δβ · energy). With only sixteen, we let the best three replace the worst three.

use qubo_core::{Model, Outcome, Solution, State};
use search_core::{
    Budget, Contender, Cooling, Incumbent, Observer, Rank, Stream, Thermostat, Turn,
};

use super::population::Population;
use super::prices::{self, Standing};
use crate::kit::Kit;
use crate::lanes::WIDTH;
use crate::merge::{is_mergeable, merge};
use crate::read::Read;

/// Population annealing as a contender, by its cooling.
#[derive(Clone, Copy)]
pub(crate) enum Replicas {
    /// For a model without constraints.
    Steered,
    /// For constraints on a model whose objective is mostly couplings.
    Warm,
    /// For constraints on a model whose objective is mostly linear.
    Cold,
}

impl<'a, 'm> Contender<Read<'a, 'm>> for Replicas {
    fn name(&self) -> &'static str {
        ["Replicas::Steered", "Replicas::Warm", "Replicas::Cold"][*self as usize]
    }

    fn suits(&self, read: &Read) -> bool {
        match self {
            Self::Steered => read.kit.is_for_replicas_alone(),
            Self::Warm | Self::Cold => read.kit.suits_priced_replicas(),
        }
    }

    fn run(&self, read: &Read<'a, 'm>, turn: Turn<Read<'a, 'm>>) -> Outcome<Option<Solution>> {
        let (&Read { kit, observer, .. }, Turn { budget, random, .. }) = (read, turn);
        let cooling = match self {
            Self::Steered => kit.steered(),
            Self::Warm => Cooling::through(kit.tuning.warm),
            Self::Cold => Cooling::through(kit.tuning.cold),
        };
        let is_constrained = kit.features.is_constrained;
        let part =
            budget.part_of_rest(if is_constrained { kit.tuning.before_polish } else { 1.0 }, 0);
        let annealed = anneal(kit, cooling, &part, random, observer);
        if !is_constrained {
            return annealed.map(Some);
        }
        // Replicas keep no constraint by their moves, so tabu search repairs and polishes the result.
        kit.polish(annealed.map(|best| best.bits().to_vec()), budget, random, observer).map(Some)
    }
}

/// The result is the best valid solution seen, or else the last with the fewest broken rows.
fn anneal(
    kit: &Kit,
    cooling: Cooling,
    budget: &Budget,
    random: &mut Stream,
    observer: Observer,
) -> Outcome {
    let (model, layout, tuning) = (kit.model, kit.layout(), kit.tuning);
    let mut thermostat = Thermostat::new(cooling, kit.features.scale / layout.unit);
    let mut population = Population::new(layout, thermostat.level() as f32, random);
    let crowding = (2.0 * layout.ranges.len() as f32 / model.variable_count() as f32).max(1.0);
    let evaluated = Incumbent::new(None, observer);
    let mut best = Best { evaluated, objective: f64::INFINITY, waiting: None, sweeps_waited: 0 };
    let (mut standing, mut stage, mut sweeps) = (Standing::default(), Stage::default(), 0u64);
    let stop = loop {
        if let Some(stop) = budget.exhausted(sweeps, best.evaluated.objective()) {
            break stop;
        }
        let uphill = population.sweep(thermostat.temperature());
        sweeps += 1;
        // The huge terms of a random start are soon gone, but their rounding would stay for good.
        if kit.features.is_stiff && sweeps >= 2 && sweeps.is_power_of_two() {
            population.recount(model);
        }
        thermostat.update(budget.progress(sweeps), uphill);
        if !population.rows.is_empty() {
            standing = prices::adjust(&mut population.rows, &thermostat, crowding, tuning);
        }
        best.update(kit, &population, &standing);
        stage.advance(&mut population, &standing, thermostat.progress(), tuning.selection_interval);
    };

    let rank = |lane: usize| (standing.broken.0[lane], population.objectives[lane]);
    let leader = (0..WIDTH).reduce(|a, b| if rank(b) < rank(a) { b } else { a }).unwrap_or(0);
    let mut solution = best.or_better(model.evaluate(population.replica(leader)), model);
    if is_mergeable(model) && !budget.interrupt().is_raised() {
        let mut state = State::new(model, solution.bits().to_vec(), &[]);
        (0..WIDTH).for_each(|lane| merge(model, &mut state, &population.replica(lane)));
        solution = model.evaluate(state.bits().to_vec());
    }
    solution.objective().into_iter().for_each(observer);
    Outcome::new(solution, stop, sweeps, sweeps * (WIDTH * model.variable_count()) as u64)
}

/// The sweeps between two selections.
#[derive(Default)]
struct Stage {
    /// Summed over a stage, an energy says more about a replica's valley than about chance.
    energies: [f64; WIDTH],
    sweeps: u32,
    started_at: f64,
}

impl Stage {
    /// Counts a sweep. A stage ends after `share` of the anneal, but has at least 8 sweeps.
    fn advance(
        &mut self,
        population: &mut Population,
        standing: &Standing,
        progress: f64,
        share: f64,
    ) {
        for (lane, energy) in self.energies.iter_mut().enumerate() {
            *energy += population.objectives[lane] + f64::from(standing.penalty.0[lane]);
        }
        self.sweeps += 1;
        if self.sweeps >= 8 && (self.started_at + share..0.97).contains(&progress) {
            population.select(self.energies);
            *self = Self { started_at: progress, ..Self::default() };
        }
    }
}

/// The best valid replica so far. Evaluating one costs as much as several sweeps, so it is only
/// copied when seen, and evaluated once enough sweeps have passed.
struct Best<'a> {
    evaluated: Incumbent<'a, Option<Solution>>,
    /// The objective of the best that was evaluated, in the layout's unit.
    objective: f64,
    /// A better one that waits, with its objective in that unit.
    waiting: Option<(f64, Vec<bool>)>,
    sweeps_waited: u32,
}

impl Best<'_> {
    const WAIT: u32 = 64;

    fn update(&mut self, kit: &Kit, population: &Population, standing: &Standing) {
        let (model, objectives) = (kit.model, &population.objectives);
        let record = self.waiting.as_ref().map_or(self.objective, |waiting| waiting.0);
        let better =
            (0..WIDTH).filter(|&lane| standing.broken.0[lane] == 0.0 && objectives[lane] < record);
        if let Some(lane) = better.min_by(|&a, &b| objectives[a].total_cmp(&objectives[b])) {
            self.waiting = Some((objectives[lane], population.replica(lane)));
        }
        self.sweeps_waited = self.sweeps_waited.saturating_add(1);
        if let Some((objective, bits)) = self.waiting.take_if(|_| self.sweeps_waited >= Self::WAIT)
        {
            self.sweeps_waited = 0;
            let solution = model.evaluate(bits);
            let Some(value) = solution.objective() else { return };
            let drift = model.offset() + objective * kit.layout().unit - value;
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
