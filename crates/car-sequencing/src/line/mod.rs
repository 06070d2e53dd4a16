//! A valid sequence that evaluates a move from the few cars around its cuts. Every search works on it.

mod windows;

use sequence_moves::{Gaps, Move, MoveBatch, Runs, SIMD_LANES, SimpleRatio};

pub(crate) use self::windows::Windows;
use crate::exact::Spacing;
use crate::{Criterion, Problem, Score};

#[derive(Clone)]
pub(crate) struct Line {
    pub(crate) order: Vec<usize>,
    pub(crate) runs: Runs,
    /// The ratios of high priority, and those of low priority.
    groups: [RatioGroup; 2],
    counts_paint: bool,
    /// The value of each criterion; 0 for one that is not counted.
    pub(crate) score: Score,
}

/// How a search weighs what a move adds to each criterion.
#[derive(Clone, Copy)]
pub(crate) struct CostModel {
    pub(crate) weights: Score,
    /// A move is refused early if it would cost too much even with the criteria that are not yet
    /// evaluated down at these values.
    pub(crate) floors: Score,
}

/// The ratios of one priority.
#[derive(Clone)]
struct RatioGroup {
    /// The ratios 1/P and (P − 1)/P, which are fast to evaluate.
    simple: Vec<Gaps>,
    others: Vec<Windows>,
}

impl Line {
    /// `order` must keep the batch limit.
    pub(crate) fn new(problem: &Problem, order: Vec<usize>, counted: &[Criterion]) -> Self {
        let colors = order.iter().map(|&car| problem.cars[car].color as u32);
        let previous = problem.last_color().map(|color| color as u32);
        let runs = Runs::new(previous, colors, problem.batch_limit);
        let mut score = Score::default();
        let counts_paint = counted.contains(&Criterion::Paint);
        score.paint_changes = if counts_paint { runs.changes() } else { 0 };
        let groups = [Criterion::High, Criterion::Low].map(|criterion| {
            let mut ratios = Spacing::all(problem, counted);
            ratios.retain(|ratio| ratio.criterion == criterion);
            score[criterion] = ratios.iter().map(|ratio| ratio.violations(problem, &order)).sum();
            // No move changes the violations of an option that every car has, or that none has.
            ratios.retain(|ratio| ratio.with > 0 && ratio.without > 0);
            let (simple, others): (Vec<_>, Vec<_>) =
                ratios.into_iter().partition(Spacing::is_simple);
            let simple = Vec::from_iter(simple.into_iter().map(|ratio| SimpleRatio {
                allows_one: ratio.most == 1,
                has: problem.cars.iter().map(|car| ratio.is_in(car.options)).collect(),
                history: ratio.history,
            }));
            let simple = simple.chunks(SIMD_LANES).map(|ratios| Gaps::new(ratios, &order));
            let others = others.iter().map(|ratio| Windows::new(problem, ratio, &order));
            RatioGroup { simple: simple.collect(), others: others.collect() }
        });
        Self { order, runs, groups, counts_paint, score }
    }

    /// The most weighted cost that any move could save on a criterion.
    #[inline(always)]
    fn max_gain(&self, criterion: Criterion, CostModel { weights, floors }: &CostModel) -> i64 {
        weights[criterion] * (self.score[criterion] - floors[criterion]).max(0)
    }

    /// What a move adds to each criterion, if it is valid and costs at most `threshold`.
    #[inline(always)]
    pub(crate) fn evaluate(
        &mut self,
        step: &Move,
        costs: &CostModel,
        threshold: i64,
    ) -> Option<Score> {
        let weights = costs.weights;
        // The criteria that are fastest to evaluate come first. A move is dropped as soon as the most
        // that the others could gain cannot bring it under the threshold.
        let max_gain = |criterion| self.max_gain(criterion, costs);
        let high_gain = max_gain(Criterion::High);
        let low_gain = max_gain(Criterion::Low);
        let paint_changes = if self.counts_paint { self.runs.added(step) } else { 0 };
        let room = threshold - weights.paint_changes * paint_changes;
        if room + high_gain + low_gain < 0 {
            return None;
        }
        let high_violations =
            self.groups[0].added(step, weights.high_violations, room + low_gain)?;
        let room = room - weights.high_violations * high_violations;
        let low_violations = self.groups[1].added(step, weights.low_violations, room)?;
        self.runs.allows(step).then_some(Score { paint_changes, high_violations, low_violations })
    }

    /// Drops the moves whose paint changes and simple ratios alone put them over their threshold. That is
    /// nearly all moves.
    pub(crate) fn prefilter(&self, batch: &mut MoveBatch, costs: &CostModel) {
        let weights = costs.weights;
        let max_gain = |criterion| self.max_gain(criterion, costs);
        // The most that the parts not yet added could gain.
        let mut max_gains = max_gain(Criterion::High) + max_gain(Criterion::Low);
        if self.counts_paint {
            batch.add_cost(
                max_gains,
                #[inline(always)]
                |step| weights.paint_changes * self.runs.added(step),
            );
        }
        for (RatioGroup { simple, others }, criterion) in
            self.groups.iter().zip([Criterion::High, Criterion::Low])
        {
            let weight = weights[criterion];
            let gain_of_others: i64 = others.iter().map(Windows::max_gain).sum();
            for (gaps, number) in simple.iter().zip(1..) {
                // After a criterion's last simple ratios, only its other ratios can still gain.
                if number == simple.len() {
                    max_gains -= max_gain(criterion) - weight * gain_of_others;
                }
                if self.score[criterion] == 0 {
                    batch.add_cost(
                        max_gains,
                        #[inline(always)]
                        |step| weight * gaps.added_to_none(step),
                    );
                } else {
                    batch.add_cost(
                        max_gains,
                        #[inline(always)]
                        |step| weight * gaps.added(step),
                    );
                }
            }
        }
    }

    /// Makes the move that was evaluated last, which `added` this to the score.
    pub(crate) fn apply(&mut self, step: &Move, added: Score) {
        step.apply(&mut self.order);
        self.runs.apply(step);
        for RatioGroup { simple, others } in &mut self.groups {
            for gaps in simple {
                step.changed().into_iter().for_each(|places| gaps.refresh(&self.order, places));
            }
            others.iter_mut().for_each(|windows| windows.apply(step));
        }
        self.score = Score::from_fn(|criterion| self.score[criterion] + added[criterion]);
    }

    /// How many cars after a cut can affect the windows and the run across it. Later cars cannot.
    pub(crate) fn reach_after(&self, cut: usize) -> usize {
        let of_group = |RatioGroup { simple, others }: &RatioGroup| {
            let gaps = simple.iter().map(|gaps| gaps.reach_after(cut));
            gaps.chain(others.iter().map(|windows| windows.reach)).max().unwrap_or(0)
        };
        self.groups.iter().map(of_group).fold(self.runs.after(cut) + 1, usize::max)
    }

    /// False only if the car at this place has no part in any violation or paint change of a criterion.
    pub(crate) fn may_be_in_conflict(&self, criterion: Criterion, place: usize) -> bool {
        match criterion {
            Criterion::Paint => self.runs.before(place + 1) == 1 || self.runs.after(place) == 1,
            _ => {
                let others = &self.groups[usize::from(criterion == Criterion::Low)].others;
                others.iter().any(|windows| windows.violations > 0)
                    || self.is_violated_at(criterion, place)
                    || self.is_violated_at(criterion, place + 1)
            }
        }
    }

    /// Whether a simple ratio of this criterion is violated across a cut.
    pub(crate) fn is_violated_at(&self, criterion: Criterion, cut: usize) -> bool {
        let group = &self.groups[usize::from(criterion == Criterion::Low)];
        group.simple.iter().any(|gaps| gaps.is_violated_at(cut))
    }
}

impl RatioGroup {
    /// The violations that a move adds, if they cost at most `room`. The ratios that are slow to evaluate
    /// come last, and only while they could still gain enough.
    #[inline(always)]
    fn added(&mut self, step: &Move, weight: i64, room: i64) -> Option<i64> {
        let mut added = 0;
        for gaps in &self.simple {
            added += gaps.added(step);
        }
        let mut max_gain: i64 = self.others.iter().map(Windows::max_gain).sum();
        for windows in &mut self.others {
            if weight * (added - max_gain) > room {
                return None;
            }
            max_gain -= windows.max_gain();
            added += windows.added(step);
        }
        (weight * added <= room).then_some(added)
    }
}

#[cfg(test)]
mod tests;
