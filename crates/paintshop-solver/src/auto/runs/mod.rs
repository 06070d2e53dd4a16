//! The search on runs: annealing with moves that exchange, relocate and reorder many cars of one color.
//!
//! Where models come in batches, or most colors are rare, a good plan differs from the next by whole
//! runs, and redrawing it car by car must pass through many worse plans. Here a plan is a list of
//! `segments`, so a move takes the same time however many cars it paints. The demand may be broken, at
//! the penalty that `demand` keeps. A move is accepted by the Metropolis rule on β · cost + penalty.

mod demand;
mod index_sets;
mod moves;
mod segments;
mod tables;

use paintshop_model::Plan;
use rand::Rng;
use search_core::internal::{Heuristic, Incumbent, Task, exponential, linear};
use search_core::{Budget, Observer, Outcome, Stop, Stream};
use strum::VariantArray;

use self::demand::Demand;
use self::moves::{Move, Proposer, RandomBits};
use self::segments::{Segments, Step};
use self::tables::Tables;
use super::blocks::{Block, Mix};
use super::gibbs::repair;
use super::lattice::Lattice;
use super::problem::Form::{self, *};
use super::problem::Problem;
use super::state::SearchState;

/// It keeps the longest run. It prices a forbidden change and leaves out the cost of long runs, so the
/// checker has the last word on those. All of a model's cars that have a choice must have the same one.
const HANDLED: &[Form] =
    &[FixedColor, InitialColor, ChangeCosts, ForbiddenChanges, MaxRun, PeriodicRunCost];

/// A move takes about as long as a sweep takes for this many nodes.
const WORK_PER_MOVE: u64 = 60;
/// The least moves between two adjustments of the penalties, and between two looks at the clock.
const BATCH: usize = 1000;

/// The search on runs as a heuristic. It has no tables for a problem that it does not handle.
pub(super) struct RunSearch<'a>(Option<Tables<'a>>);

impl<'a> RunSearch<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, lattice: &'a Lattice, blocks: &'a [Block]) -> Self {
        Self(problem.has_only(HANDLED).then(|| Tables::new(problem, lattice, blocks)))
    }
}

impl<'a> Heuristic<SearchState<'a>> for RunSearch<'_> {
    fn prefers_long_tasks(&self) -> bool {
        true
    }

    fn suits(&self, state: &SearchState) -> bool {
        // With two colors and single cars, the Gibbs search always wins.
        self.0.is_some()
            && !state.is_binary
            && (state.mix != Mix::Singles || state.problem.colors > 2)
    }

    fn run(&self, state: &SearchState<'a>, task: Task<SearchState<'a>>) -> Outcome<Option<Plan>> {
        let (Some(tables), lattice) = (&self.0, state.lattice) else {
            return Outcome::new(None, Stop::Finished, 0, 0);
        };
        let colors: Vec<u32> = match &state.best.solution {
            Some(plan) => plan.colors().iter().map(|color| color.index() as u32).collect(),
            None => state.path.iter().map(|&node| lattice.nodes[node as usize].color).collect(),
        };
        // Where runs cost by their length, its own costs are too low to report or to stop at.
        let (observer, budget): (Observer, _) = match state.problem.periodic {
            None => (state.observer, task.budget.clone()),
            Some(_) => (&|_| (), task.budget.clone().without_target()),
        };
        let mut anneal = RunAnneal::new(tables, &colors, observer);
        let annealed = anneal.run(state.typical_changeover(), &budget, task.random);
        if anneal.demand.unmet().is_empty() {
            return annealed;
        }
        // An anneal that was too short for its day ends with some quotas unmet.
        let node = |(car, color)| Some(lattice.find(car, color)? as u32);
        let path: Option<Vec<u32>> = anneal.segments.colors().enumerate().map(node).collect();
        let repaired = path.and_then(|path| repair(state, &path));
        annealed.map(|plan| plan.into_iter().chain(repaired).min_by_key(Plan::cost))
    }
}

/// The state of one anneal.
struct RunAnneal<'a> {
    tables: &'a Tables<'a>,
    segments: Segments<'a>,
    demand: Demand<'a>,
    /// The pending move.
    steps: Vec<Step>,
    /// The colors of the best state that met the demand.
    best: Incumbent<'a, Vec<u32>>,
}

impl<'a> RunAnneal<'a> {
    /// Starts from the color of each car. These must keep every rule, but not the demand.
    fn new(tables: &'a Tables<'a>, start: &[u32], observer: Observer<'a>) -> Self {
        Self {
            tables,
            segments: Segments::new(tables, start),
            demand: Demand::new(tables, &tables.problem.tuning.runs, start),
            steps: Vec::new(),
            best: Incumbent::new(Vec::new(), observer),
        }
    }

    /// Cools over the whole budget, whose iterations are sweeps, and stops early at its target.
    /// `typical` is the changeover that the temperature is measured against. The moves count as the
    /// sweeps that they are worth.
    fn run(&mut self, typical: f64, budget: &Budget, random: &mut Stream) -> Outcome<Option<Plan>> {
        let problem = self.tables.problem;
        let sweep_work = self.tables.lattice.sweep_work(problem);
        let tuning = &problem.tuning.runs;
        let kinds = Move::VARIANTS.iter().copied().zip(tuning.mix);
        let kinds: Vec<Move> =
            kinds.flat_map(|(kind, parts)| std::iter::repeat_n(kind, parts)).collect();
        let batch = BATCH.max(problem.demand.len());
        let (mut work, mut progress) = (0, 0.0);
        loop {
            let best = self.best.objective();
            if let Some(stop) = budget.exhausted(work / sweep_work, best) {
                debug_assert!(self.counts_match_recomputation());
                let plan = problem.best_plan(self.best.solution.iter().copied(), best);
                return Outcome::new(plan, stop, work / sweep_work, 0);
            }
            let before =
                std::mem::replace(&mut progress, budget.progress(work / sweep_work) as f32);
            self.demand.adjust(progress, progress - before);
            let beta = linear(tuning.beta, progress) / typical as f32;
            (0..batch).for_each(|_| self.try_move(&kinds, beta, random));
            work += batch as u64 * WORK_PER_MOVE;
        }
    }

    #[inline]
    fn try_move(&mut self, kinds: &[Move], beta: f32, random: &mut Stream) {
        let Self { tables, segments, demand, steps, .. } = self;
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
            if beta * (segments.cost - before) as f32 <= threshold && segments.keeps_max_run() {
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
