//! One anneal of the orders' sequence, on the moves and operators that `car-sequencing` has too.

use rand::RngExt;
use search_core::internal::geometric;
use search_core::{Budget, Stream};
use sequence_moves::{
    CarIndex, MoveBatch, Operator, OperatorSelector, OperatorStats, SelectorSettings,
};

use super::energy::{Energy, TEMPERATURE};
use super::line::Line;
use super::pricing::Pricing;
use super::problem::{Problem, Score, term};
use super::trades::{Trade, TradeIndex, car_index};
use crate::tuning::OrderTuning;

/// An iteration takes as long as drawing and prefiltering so many moves.
const WORK_PER_ITERATION: f32 = 8_192.0;
/// The operators' shares are updated after so many iterations.
const UPDATE_INTERVAL: u64 = 8;
/// What takes time in proportion to the line is done in each iteration, and one later for every so many cars.
const CARS_PER_DELAY: u64 = 1_000;
/// The last share of an anneal, over which the temperature falls to almost 0.
const QUENCH: f64 = 0.02;
/// Evaluating a move in full, and making one, take about as long as drawing and prefiltering so many.
const WORK_TO_EVALUATE: f32 = 4.0;
const WORK_TO_MOVE: f32 = 8.0;
/// Shifting so many cars takes about as long as drawing a move.
const SHIFTS_PER_DRAW: f32 = 2.0;
/// While there are violations, the targeted operators aim at them for this share of the time.
const CONFLICT_SHARE: f64 = 0.67;
/// The reward for uneven runs grows no further where the mean run has fewer cars than this.
const MIN_MEAN_RUN: f64 = 1.8;

/// A sequence, with the multipliers at which it was found.
#[derive(Clone)]
pub(super) struct Sequence {
    pub(super) order: Vec<usize>,
    pub(super) score: Score,
    pub(super) multipliers: Vec<f64>,
}

#[derive(Clone, Copy)]
enum Draw {
    General(Operator),
    Trade(Trade),
}

pub(super) struct Anneal<'a> {
    problem: &'a Problem<'a>,
    tuning: &'a OrderTuning,
    line: Line<'a>,
    index: CarIndex,
    trades: TradeIndex,
    selector: OperatorSelector<Draw>,
    pricing: Pricing<'a>,
    energy: Energy,
    /// The weight of [`Runs::added_evenness`](sequence_moves::Runs::added_evenness).
    evenness: f32,
    work_since_copy: f32,
    pub(super) best: Sequence,
    pub(super) iterations: u64,
    pub(super) evaluations: u64,
}

impl<'a> Anneal<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        tuning: &'a OrderTuning,
        start: &Sequence,
        lateness: [i64; 2],
    ) -> Self {
        let general = Operator::all(true).into_iter().map(Draw::General);
        let operators = general.chain(Trade::all(problem).into_iter().map(Draw::Trade)).collect();
        let &OrderTuning { draw_shares, power, decay, .. } = tuning;
        Self {
            problem,
            tuning,
            index: car_index(problem, &start.order),
            trades: TradeIndex::new(problem),
            line: Line::new(problem, start.order.clone()),
            selector: OperatorSelector::new(
                operators,
                SelectorSettings { draw_shares, power, decay },
            ),
            pricing: Pricing::new(problem, tuning, start.multipliers.clone(), lateness),
            energy: Energy::zero(problem.terms.len()),
            evenness: 0.0,
            work_since_copy: 0.0,
            best: start.clone(),
            iterations: 0,
            evaluations: 0,
        }
    }

    /// Goes to another order.
    pub(super) fn jump_to(&mut self, order: Vec<usize>) {
        self.index.locate(&order);
        self.line = Line::new(self.problem, order);
    }

    /// Looks for a plan with at most so many `late` orders, whatever it costs. It ends when it has one, when the budget ends,
    /// or when it has come no closer for `patience` iterations.
    pub(super) fn repair(
        &mut self,
        late: i64,
        patience: u64,
        budget: &Budget,
        random: &mut Stream,
    ) {
        let distance = |score: Score| (score.excess, score.late[0]);
        let (mut closest, mut waited) = (distance(self.best.score), 0);
        while closest > (0, late)
            && waited < patience
            && budget.exhausted(self.iterations, None).is_none()
        {
            self.pricing.for_repair(&self.line.values, &mut self.energy);
            self.iterate(random);
            waited = if distance(self.best.score) < closest { 0 } else { waited + 1 };
            closest = distance(self.best.score);
        }
    }

    /// Cools through these `temperatures`, until the budget ends or the best sequence `is_enough`.
    pub(super) fn run(
        &mut self,
        temperatures: [f64; 2],
        budget: &Budget,
        random: &mut Stream,
        is_enough: impl Fn(Score) -> bool,
    ) {
        while !is_enough(self.best.score) && budget.exhausted(self.iterations, None).is_none() {
            let progress = budget.progress(self.iterations);
            let temperature =
                geometric(temperatures, progress) * ((1.0 - progress) / QUENCH).clamp(0.01, 1.0);
            self.pricing.update(progress, temperature, &self.line.values, &mut self.energy);
            if self.best.score.excess == 0 && self.pricing.give_up() {
                self.jump_to(self.best.order.clone());
            }
            if progress < self.tuning.penalty_from {
                self.best.multipliers.clone_from(&self.pricing.multipliers);
            }
            if self.is_time_to_scan() {
                self.reward_uneven_runs(progress, temperature);
            }
            self.iterate(random);
        }
        self.remember();
        debug_assert_eq!(
            Line::new(self.problem, self.line.order.clone()).values,
            self.line.values,
            "the running values are true"
        );
    }

    /// Whether this iteration does what takes time in proportion to the line.
    fn is_time_to_scan(&self) -> bool {
        self.iterations.is_multiple_of(1 + self.problem.cars as u64 / CARS_PER_DELAY)
    }

    /// One iteration under the present energy.
    fn iterate(&mut self, random: &mut Stream) {
        if self.is_time_to_scan() {
            self.find_conflicts(random);
        }
        let batch = &mut MoveBatch::empty();
        let mut work = 0.0;
        while work < WORK_PER_ITERATION {
            let operator = self.selector.choose(random);
            let stats = self.try_batch(self.selector.operators[operator], batch, random);
            self.selector.credit(operator, stats);
            work += stats.work;
            // Copying the best order takes time in proportion to the line.
            self.work_since_copy += stats.work;
            if self.work_since_copy > self.problem.cars as f32 && self.remember() {
                self.work_since_copy = 0.0;
            }
        }
        self.iterations += 1;
        if self.iterations.is_multiple_of(UPDATE_INTERVAL) {
            self.selector.update();
        }
    }

    /// Keeps the line's order if it is the best so far, and says whether it is.
    fn remember(&mut self) -> bool {
        let score = self.problem.score(&self.line.values);
        let is_better = score < self.best.score;
        if is_better {
            self.best.order.clone_from(&self.line.order);
            self.best.score = score;
        }
        is_better
    }

    /// Points the targeted operators at the violations of the terms that have an excess, or else at the short runs.
    fn find_conflicts(&mut self, random: &mut Stream) {
        let Self { line, pricing, .. } = self;
        let conflicts = line
            .conflicts(|term| pricing.allowance(term).is_some_and(|most| line.values[term] > most));
        let is_short_run = |place: usize| {
            line.runs.before(place + 1) + line.runs.after(place) <= self.tuning.short_run
        };
        let uses_conflicts = conflicts.contains(&true) && random.random_bool(CONFLICT_SHARE);
        self.index.find_conflicts(|place| {
            if uses_conflicts { conflicts[place] } else { is_short_run(place) }
        });
    }

    /// A run disappears only once it is down to one car, and most moves that shorten it keep the cost. So runs of
    /// unequal length get a reward, which is higher the shorter the runs are.
    fn reward_uneven_runs(&mut self, progress: f64, temperature: f64) {
        let runs = (0..self.problem.cars).filter(|&place| self.line.runs.after(place) == 1).count();
        let mean_run = (self.problem.cars as f64 / runs as f64).max(MIN_MEAN_RUN);
        let fading = ((1.0 - progress) / (2.0 * QUENCH) - 0.5).clamp(0.0, 1.0);
        self.evenness =
            (TEMPERATURE * self.tuning.unevenness_reward * fading / mean_run / temperature) as f32;
    }

    /// Draws a batch of moves with one operator, and makes those that the Metropolis rule accepts.
    fn try_batch(
        &mut self,
        draw: Draw,
        batch: &mut MoveBatch,
        random: &mut Stream,
    ) -> OperatorStats {
        let Self { problem, line, index, energy, evenness, .. } = self;
        match draw {
            Draw::General(operator) => {
                operator.fill(batch, (&line.order, &line.runs), index, random)
            }
            Draw::Trade(trade) => trade.fill(batch, (problem, line), (index, &self.trades), random),
        }
        // The evenness is added last, so the thresholds get slack for what a move is likely to gain there.
        let slack = (*evenness * std::f32::consts::LN_2) as i32;
        batch.limit(slack, TEMPERATURE as f32, random);
        self.evaluations += batch.left().len() as u64;
        line.prefilter(batch, energy);

        let mut stats = OperatorStats { work: MoveBatch::SIZE as f32, ..OperatorStats::default() };
        let windows_matter = problem.windows.is_some() || problem.prices_places();
        for (step, threshold) in batch.left() {
            let [a, _, c, _] = step.cuts;
            if step.is_swap()
                && !windows_matter
                && problem.kinds[line.order[a]] == problem.kinds[line.order[c]]
            {
                continue;
            }
            stats.work += WORK_TO_EVALUATE;
            let Some(added) = line.evaluate(step, energy, threshold.max(0)) else { continue };
            let added_evenness = if *evenness > 0.0 { line.runs.added_evenness(step) } else { 0.0 };
            if added + (*evenness * added_evenness) as i64 > (threshold - i64::from(slack)).max(0) {
                continue;
            }
            if line.added[term::COST] != 0 && energy.per_tick > 0.0 {
                stats.changing += 1.0;
            } else if added != 0 {
                stats.changing += self.tuning.rule_credit;
            } else if added_evenness != 0.0 {
                stats.plateau += 1.0;
            }
            let shifted: usize = step.changed().iter().map(|places| places.len()).sum();
            stats.work += WORK_TO_MOVE + shifted as f32 / SHIFTS_PER_DRAW;
            line.apply(step);
            index.follow(&line.order, step);
        }
        stats
    }
}
