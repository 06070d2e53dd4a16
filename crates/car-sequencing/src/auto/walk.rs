//! A line on which moves are made by the Metropolis rule, with the best order that it has had.

use std::ops::Range;

use search_core::Stream;
use sequence_moves::{CarIndex, MoveBatch, Operator, OperatorSelector, OperatorStats};

use super::stage::Stage;
use crate::line::{CostModel, Line};
use crate::{Criterion, Score};

/// The temperature. An anneal cools by raising the weights.
pub(super) const TEMPERATURE: f64 = 1024.0;
/// An iteration draws so many batches of moves, each by one operator.
const BATCHES: usize = 64;
/// Shifting so many cars takes about as long as evaluating a move.
const SHIFTS_PER_EVALUATION: f32 = 6.0;
/// Making a move takes about as long as this many evaluations, apart from shifting its cars.
const EVALUATIONS_PER_MOVE: f32 = 4.0;
/// The conflicts are found anew in each iteration, and one iteration later for every so many cars.
const CARS_PER_DELAY: u64 = 2_000;

/// What decides whether a move is made.
#[derive(Clone, Copy)]
pub(super) struct Acceptance {
    pub(super) costs: CostModel,
    /// No move may raise a criterion above its value here.
    pub(super) ceilings: Score,
    /// The weight of [`Runs::added_evenness`](sequence_moves::Runs::added_evenness).
    pub(super) evenness: f32,
}

pub(super) struct Walk<'a, 'o> {
    pub(super) stage: &'a Stage<'a, 'o>,
    pub(super) line: Line,
    index: CarIndex,
    /// The best score so far, comparing the stage's criteria in their order.
    pub(super) best: Score,
    /// The best order, unless the line itself is as good.
    saved_best: Option<Vec<usize>>,
    iterations: u64,
    pub(super) evaluations: u64,
}

impl<'a, 'o> Walk<'a, 'o> {
    /// A walk that moves only the cars within `span`.
    pub(super) fn new(stage: &'a Stage<'a, 'o>, line: Line, span: Range<usize>) -> Self {
        let cars = &stage.problem.cars;
        let counted = stage.problem.options_of(stage.criteria);
        let options = |car: usize| cars[car].options & counted;
        let index = CarIndex::new(&line.order, span, options, |car| cars[car].color as u64);
        let best = line.score;
        Self { stage, line, index, best, saved_best: None, iterations: 0, evaluations: 0 }
    }

    /// The best order so far. Of equally good ones, it is a recent one.
    pub(super) fn best_order(&self) -> &[usize] {
        self.saved_best.as_ref().unwrap_or(&self.line.order)
    }

    /// Goes to another order. `met` is an order that was met on the way, with its score. It may be a new best.
    pub(super) fn jump_to(&mut self, order: Vec<usize>, met: Option<(Vec<usize>, Score)>) {
        let line = Line::new(self.stage.problem, order, self.stage.criteria);
        if let Some((order, score)) = met.filter(|(_, score)| self.is_new_best(*score)) {
            (self.best, self.saved_best) = (score, Some(order));
        }
        self.remember_before(line.score);
        self.line = line;
        self.index.locate(&self.line.order);
    }

    /// Draws 4,096 moves, unless `is_over` or the last criterion reaches its floor.
    pub(super) fn iterate(
        &mut self,
        acceptance: &Acceptance,
        selector: &mut OperatorSelector<Operator>,
        random: &mut Stream,
        is_over: impl Fn() -> bool,
    ) {
        let &Stage { problem, criteria, .. } = self.stage;
        let goal = self.stage.goal();
        let batch = &mut MoveBatch::empty();
        // Target the first criterion that has an excess, or else the goal.
        if self.iterations.is_multiple_of(1 + problem.car_count() as u64 / CARS_PER_DELAY) {
            let floors = acceptance.costs.floors;
            let worsened = criteria.iter().find(|&&c| self.line.score[c] > floors[c]);
            let criterion = *worsened.unwrap_or(&goal);
            self.find_conflicts(criterion);
        }
        self.iterations += 1;
        for number in 0..BATCHES {
            let operator = selector.choose(random);
            let stats = self.try_batch(selector.operators[operator], batch, acceptance, random);
            selector.credit(operator, stats);
            if self.best[goal] <= acceptance.costs.floors[goal] || (number % 8 == 7 && is_over()) {
                break;
            }
        }
    }

    /// Finds the places where `criterion` could gain. For paint, these are the first cars of the runs
    /// that have at most two thirds of the batch limit.
    fn find_conflicts(&mut self, criterion: Criterion) {
        let (line, limit) = (&self.line, self.stage.problem.batch_limit);
        self.index.find_conflicts(|place| match criterion {
            Criterion::Paint => {
                line.runs.before(place + 1) == 1 && 3 * line.runs.after(place) <= 2 * limit
            }
            _ => line.is_violated_at(criterion, place) || line.is_violated_at(criterion, place + 1),
        });
    }

    /// Draws a batch of moves with one operator, and makes those that the Metropolis rule accepts.
    fn try_batch(
        &mut self,
        operator: Operator,
        batch: &mut MoveBatch,
        acceptance: &Acceptance,
        random: &mut Stream,
    ) -> OperatorStats {
        let Acceptance { costs, ceilings, evenness } = acceptance;
        let counts_paint = self.stage.criteria.contains(&Criterion::Paint);
        // The prefilter does not see evenness, so its thresholds get slack for what a move is likely to
        // gain there at most: ln 2, by splitting a run of two.
        let slack = (evenness * std::f32::consts::LN_2) as i32;
        // Draw the moves and their thresholds, and drop those that surely cost too much.
        operator.fill(batch, (&self.line.order, &self.line.runs), &self.index, random);
        batch.limit(slack, TEMPERATURE as f32, random);
        self.evaluations += batch.left().len() as u64;
        self.line.prefilter(batch, costs);

        let mut stats = OperatorStats { work: MoveBatch::SIZE as f32, ..OperatorStats::default() };
        // A move that is made changes the line, so each that is left is evaluated again, in full.
        for (step, threshold) in batch.left() {
            if self.index.changes_nothing(&self.line.order, step, counts_paint) {
                continue;
            }
            stats.work += 1.0;
            let Some(added) = self.line.evaluate(step, costs, threshold.max(0)) else { continue };
            let score = Score::from_fn(|criterion| self.line.score[criterion] + added[criterion]);
            let added_evenness =
                if *evenness > 0.0 { self.line.runs.added_evenness(step) } else { 0.0 };
            let cost = added.weighted(costs.weights) + (evenness * added_evenness) as i64;
            let passes_ceiling = |&c: &Criterion| added[c] > 0 && score[c] > ceilings[c];
            if cost > (threshold - i64::from(slack)).max(0)
                || Criterion::ALL.iter().any(passes_ceiling)
            {
                continue;
            }
            if added == Score::default() {
                // Most plateau moves shuffle cars where nothing is wrong, and earn the operator nothing.
                stats.plateau += f32::from(match self.stage.goal() {
                    Criterion::Paint => added_evenness != 0.0,
                    goal => step.cuts.iter().any(|&cut| self.line.is_violated_at(goal, cut)),
                });
            } else {
                stats.changing += 1.0;
            }
            let shifted: usize = step.changed().iter().map(Range::len).sum();
            stats.work += EVALUATIONS_PER_MOVE + shifted as f32 / SHIFTS_PER_EVALUATION;
            self.remember_before(score);
            self.line.apply(step, added);
            self.index.follow(&self.line.order, step);
        }
        stats
    }

    fn is_new_best(&self, score: Score) -> bool {
        score.by(self.stage.criteria).le(self.best.by(self.stage.criteria))
    }

    /// Keeps the best order, which is copied only when the line is about to leave it for `score`.
    fn remember_before(&mut self, score: Score) {
        if self.is_new_best(score) {
            (self.best, self.saved_best) = (score, None);
        } else if self.saved_best.is_none() {
            self.saved_best = Some(self.line.order.clone());
        }
    }
}
