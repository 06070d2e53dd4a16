//! The search on runs: annealing with moves that exchange, relocate and reorder many cars of one color.
//!
//! Where models come in batches, or most colors are rare, a good plan differs from the next by whole
//! runs, and redrawing it car by car must pass through many worse plans. Here a plan is a list of
//! `segments`, so a move takes the same time however many cars it paints. The demand may be broken, at
//! the penalty that `demand` keeps. A move is accepted by the Metropolis rule on β · cost + penalty.

mod demand;
mod index_sets;
mod moves;
mod places;
mod segments;
mod tables;

use paintshop_model::Plan;
use rand::Rng;
use search_core::internal::{Heuristic, Incumbent, Task, exponential, geometric, linear};
use search_core::{Budget, Observer, Outcome, Stop, Stream};
use strum::VariantArray;

use self::demand::Demand;
use self::moves::{Move, Proposer, RandomBits};
use self::places::Places;
use self::segments::{Segments, Step};
use self::tables::Tables;
use super::blocks::Mix;
use super::problem::Form::{self, *};
use super::problem::Problem;
use super::recolor::repair;
use super::state::SearchState;
use super::windows::Windows;
use super::work::in_nodes;

/// It keeps the longest run and the windows. It prices a forbidden change and leaves out the cost of long runs, so the
/// checker has the last word on those. All of a model's cars that have a choice must have the same one.
const HANDLED: &[Form] = &[
    FixedColor,
    InitialColor,
    ChangeCosts,
    ForbiddenChanges,
    MaxRun,
    PeriodicRunCost,
    OrderWindows,
];

/// A move takes about as long as a sweep takes for this many nodes.
const WORK_PER_MOVE: u64 = 60;
/// The least moves between two adjustments of the penalties, and between two looks at the clock.
const BATCH: usize = 1000;
/// How far into an anneal under windows the best state so far is dropped.
const FORGET_START: f32 = 0.1;

/// The search on runs as a heuristic. It has no tables for a problem that it does not handle.
pub(super) struct RunSearch<'a>(Option<Tables<'a>>);

impl<'a> RunSearch<'a> {
    pub(super) fn new(problem: &'a Problem<'a>) -> Self {
        let tables = problem.has_only(HANDLED).then(|| Tables::new(problem));
        // More cars may be fixed to a color than it needs, and then there is nothing to search.
        Self(tables.filter(|tables| tables.remaining.iter().all(|&cars| cars >= 0)))
    }

    /// Whether it handles the problem.
    pub(super) fn is_possible(&self) -> bool {
        self.0.is_some()
    }

    /// One anneal from `colors`, as far as the cars can take them. They may be empty. `scale` is the cost that the
    /// temperature is measured against, and an iteration of the budget is `sweep_work`.
    pub(super) fn anneal(
        &self,
        colors: &[u32],
        scale: [f64; 2],
        sweep_work: u64,
        observer: Observer,
        budget: &Budget,
        random: &mut Stream,
    ) -> Outcome<Option<Plan>> {
        let Some(tables) = &self.0 else { return Outcome::new(None, Stop::Finished, 0, 0) };
        let (problem, colors) = (tables.problem, &tables.allowed_colors(colors));
        // A state that may break a rule or cost more than it seems is not fit to report or to stop at.
        let is_reliable =
            knows_every_rule(problem) && problem.plan(colors.iter().copied()).is_some();
        let observer: Observer = if is_reliable { observer } else { &|_| () };
        let budget = in_nodes(budget, sweep_work);
        let budget = &if is_reliable { budget } else { budget.without_target() };
        let mut anneal = RunAnneal::new(tables, colors, observer);
        let mut annealed = anneal.run(scale, budget, random);
        annealed.iterations /= sweep_work;
        debug_assert!(
            !is_reliable
                || annealed.best.as_ref().map(|plan| plan.cost().value())
                    == anneal.best.objective(),
            "the best state keeps every rule, and its running cost is true"
        );
        if anneal.demand.unmet().is_empty() && annealed.best.is_some() {
            return annealed;
        }
        // An anneal that was too short for its day ends with some quotas unmet.
        let repaired = repair(problem, anneal.segments.colors().collect(), scale[1]);
        annealed.map(|plan| plan.into_iter().chain(repaired).min_by_key(Plan::cost))
    }
}

impl<'a> Heuristic<SearchState<'a>> for RunSearch<'_> {
    fn prefers_long_tasks(&self) -> bool {
        true
    }

    fn suits(&self, state: &SearchState) -> bool {
        // On single cars, the Gibbs search always wins with two colors or with narrow windows.
        let problem = state.problem;
        let loses_on_singles = problem.colors <= 2 || problem.has_narrow_windows();
        self.is_possible() && !state.is_binary && !(state.mix == Mix::Singles && loses_on_singles)
    }

    fn run(&self, state: &SearchState<'a>, task: Task<SearchState<'a>>) -> Outcome<Option<Plan>> {
        let SearchState { problem, lattice, observer, .. } = *state;
        let colors: Vec<u32> = match &state.best.solution {
            Some(plan) => plan.colors().iter().map(|color| color.index() as u32).collect(),
            // Colors that are moved into their windows may have runs that are too long, which no move mends.
            None if problem.windows.is_some() && problem.max_run.is_some() => {
                return Outcome::new(None, Stop::Finished, 0, 0);
            }
            None => {
                let nodes = state.path.iter().map(|&node| lattice.nodes[node as usize]);
                let quotas = nodes.map(|node| node.quota).collect();
                problem
                    .within_windows(quotas)
                    .expect("the search began with colors that keep the windows")
            }
        };
        let (scale, sweep_work) = (state.cost_scale(task.random), lattice.sweep_work(problem));
        self.anneal(&colors, scale, sweep_work, observer, task.budget, task.random)
    }
}

/// Whether the search counts every cost, and keeps every rule that its start keeps. Windows that lie inside each
/// other ask for more than it checks.
fn knows_every_rule(problem: &Problem) -> bool {
    let is_nested =
        |windows: &Windows| (0..problem.demand.len()).any(|quota| windows.is_nested(quota));
    problem.periodic.is_none()
        && problem.forbidden == i64::MAX
        && !problem.windows.as_ref().is_some_and(is_nested)
}

/// The state of one anneal.
struct RunAnneal<'a> {
    tables: &'a Tables<'a>,
    segments: Segments<'a>,
    demand: Demand<'a>,
    places: Option<Places<'a>>,
    /// The pending move.
    steps: Vec<Step>,
    /// The colors of the best state that met the demand.
    best: Incumbent<'a, Vec<u32>>,
    observer: Observer<'a>,
}

impl<'a> RunAnneal<'a> {
    /// Starts from the color of each car. These need not meet the demand.
    fn new(tables: &'a Tables<'a>, start: &[u32], observer: Observer<'a>) -> Self {
        Self {
            tables,
            segments: Segments::new(tables, start),
            demand: Demand::new(tables, &tables.problem.tuning.runs, start),
            places: Places::new(tables, start),
            steps: Vec::new(),
            best: Incumbent::new(Vec::new(), observer),
            observer,
        }
    }

    /// Cools over the whole budget, whose iterations are nodes swept, and stops early at its target.
    fn run(
        &mut self,
        scale: [f64; 2],
        budget: &Budget,
        random: &mut Stream,
    ) -> Outcome<Option<Plan>> {
        let problem = self.tables.problem;
        let tuning = &problem.tuning.runs;
        let kinds = Move::VARIANTS.iter().copied().zip(tuning.mix);
        let kinds: Vec<Move> =
            kinds.flat_map(|(kind, parts)| std::iter::repeat_n(kind, parts)).collect();
        let batch = BATCH.max(problem.demand.len());
        let (mut work, mut progress) = (0, 0.0);
        loop {
            let best = self.best.objective();
            if let Some(stop) = budget.exhausted(work, best) {
                debug_assert!(self.counts_match_recomputation());
                let plan = problem.plan(self.best.solution.iter().copied());
                return Outcome::new(plan, stop, work, 0);
            }
            let before = std::mem::replace(&mut progress, budget.progress(work) as f32);
            // Its start is the best plan so far, and would always rank it first in the portfolio. Under windows that
            // would push out the Gibbs search, which starts afresh and mostly gains more.
            if self.places.is_some() && before < FORGET_START && progress >= FORGET_START {
                self.best = Incumbent::new(Vec::new(), self.observer);
            }
            self.demand.adjust(progress, progress - before);
            let beta = linear(tuning.beta, progress) / geometric(scale, progress.into()) as f32;
            (0..batch).for_each(|_| self.try_move(&kinds, beta, random));
            work += batch as u64 * WORK_PER_MOVE;
            work += self.places.as_mut().map_or(0, |places| std::mem::take(&mut places.work));
        }
    }

    #[inline]
    fn try_move(&mut self, kinds: &[Move], beta: f32, random: &mut Stream) {
        let Self { tables, segments, demand, places, steps, .. } = self;
        steps.clear();
        // The upper half of this draw picks the kind of move, and the lower half its threshold.
        let draw = random.next_u64();
        let kind = kinds[(((draw >> 32) * kinds.len() as u64) >> 32) as usize];
        let bits = RandomBits(random.next_u64());
        let mut proposer = Proposer { tables, segments, demand, bits, steps };
        if proposer.propose(kind).is_none() {
            return;
        }

        // The Metropolis rule accepts a rise in energy up to an exponential variate. What the penalty
        // leaves of that is the threshold for the changeovers.
        let mut threshold = exponential(draw as u32);
        for step in steps.iter() {
            threshold -= demand.add(step.source, -(step.cars as i32));
            threshold -= demand.add(step.choice.quota, step.cars as i32);
        }
        // Most moves are seen to fail before a segment is touched.
        if beta * segments.estimate(steps) as f32 <= threshold {
            let before = segments.cost;
            steps.iter().for_each(|&step| segments.apply(step));
            if beta * (segments.cost - before) as f32 <= threshold
                && segments.keeps_max_run()
                && places.as_mut().is_none_or(|places| places.follow(segments, steps))
            {
                segments.commit();
                for step in steps.iter() {
                    demand.update_unmet(step.source);
                    demand.update_unmet(step.choice.quota);
                }
                return self.keep_if_best();
            }
            segments.undo();
        }
        for step in steps.iter() {
            demand.add(step.choice.quota, -(step.cars as i32));
            demand.add(step.source, step.cars as i32);
        }
    }

    fn counts_match_recomputation(&self) -> bool {
        let colors: Vec<u32> = self.segments.colors().collect();
        let fresh = Self::new(self.tables, &colors, &|_| ());
        let mut quotas = 0..self.tables.problem.demand.len() as u32;
        fresh.segments.cost == self.segments.cost
            && fresh.demand.unmet().len() == self.demand.unmet().len()
            && quotas.all(|quota| fresh.demand.surplus(quota) == self.demand.surplus(quota))
    }

    fn keep_if_best(&mut self) {
        if self.demand.unmet().is_empty() {
            let rank = self.tables.problem.rank(self.segments.cost);
            self.best.offer(rank, |colors| *colors = self.segments.colors().collect());
        }
    }
}
