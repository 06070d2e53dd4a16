//! The swap descent (Benoist 2008, section 5.1): each position in turn makes its best improving swap.
//! A position is scanned again only after a swap near it, as with don't-look bits.

use search_core::internal::Incumbent;
use search_core::{Budget, Outcome, Stop};

use sequence_moves::Move;

use crate::line::{CostModel, Line, Windows};
use crate::{Criterion, Problem, Score, Sequence};

/// A swap activates the positions that share a window with it, but none further away than this. The
/// limit is ours.
const MAX_RADIUS: usize = 30;
/// The partners that a scan tries between two looks at the clock.
pub(super) const POLL_INTERVAL: usize = 128;

/// Swaps cars of `order` until no swap improves it, and offers the result to the `incumbent`. An
/// iteration finds one position's best swap.
pub(crate) fn descend(
    problem: &Problem,
    order: Vec<usize>,
    incumbent: &mut Incumbent<Sequence>,
    budget: &Budget,
) -> Outcome<()> {
    let mut descent = Descent::new(problem, problem.criteria(), order);
    let stop = descent.run_to_local_optimum(budget).unwrap_or(Stop::Finished);
    problem.offer(descent.line.order, incumbent);
    Outcome::new((), stop, descent.scans, descent.evaluations)
}

pub(super) struct Descent<'a> {
    problem: &'a Problem,
    /// The criteria that count in this descent.
    criteria: &'a [Criterion],
    radius: usize,
    /// Where a scan for a partner starts, which breaks ties.
    pub(super) first: usize,
    pub(super) line: Line,
    pub(super) costs: CostModel,
    /// A ratio that no swap of the descent may worsen.
    pub(super) protected: Option<Windows>,
    /// Whether each position is still to be scanned.
    is_active: Vec<bool>,
    scans: u64,
    pub(super) evaluations: u64,
}

impl<'a> Descent<'a> {
    pub(super) fn new(problem: &'a Problem, criteria: &'a [Criterion], order: Vec<usize>) -> Self {
        let counted = problem.ratios.iter().filter(|ratio| criteria.contains(&ratio.criterion));
        Self {
            problem,
            criteria,
            radius: counted.map(|ratio| ratio.window - 1).fold(1, usize::max).min(MAX_RADIUS),
            first: 0,
            is_active: vec![false; order.len()],
            line: Line::new(problem, order, criteria),
            costs: CostModel { weights: problem.weights(), floors: Score::default() },
            protected: None,
            scans: 0,
            evaluations: 0,
        }
    }

    pub(super) fn objective(&self) -> i64 {
        self.problem.objective(self.line.score)
    }

    /// What a swap adds to each criterion and to the protected ratio, if it is valid and costs at most
    /// `threshold`.
    pub(super) fn evaluate(&mut self, step: &Move, threshold: i64) -> Option<(Score, i64)> {
        self.evaluations += 1;
        let added = self.line.evaluate(step, &self.costs, threshold)?;
        Some((added, self.protected.as_mut().map_or(0, |windows| windows.added(step))))
    }

    /// Makes a valid swap.
    pub(super) fn swap(&mut self, one: usize, other: usize) {
        let step = &Move::swap(one, other);
        let Some((added, _)) = self.evaluate(step, i64::MAX / 2) else { return };
        self.line.apply(step, added);
        if let Some(windows) = &mut self.protected {
            windows.apply(step);
        }
        for place in [one, other] {
            let start = place.saturating_sub(self.radius);
            let end = self.is_active.len().min(start + 2 * self.radius + 1);
            self.is_active[start..end].fill(true);
        }
    }

    /// Descends from the positions near the last swaps.
    pub(super) fn run(&mut self, budget: &Budget) -> Option<Stop> {
        while self.is_active.contains(&true) {
            for place in 0..self.is_active.len() {
                if !std::mem::take(&mut self.is_active[place]) {
                    continue;
                }
                if let Some(stop) = budget.exhausted(self.scans, Some(self.objective() as f64)) {
                    return Some(stop);
                }
                if self.can_gain_at(place)
                    && let Some(other) = self.best_partner(place, budget)
                {
                    self.swap(place, other);
                }
            }
        }
        debug_assert!(self.problem.scores(&self.line.order, self.line.score, self.criteria));
        None
    }

    /// Descends until no swap at all improves.
    fn run_to_local_optimum(&mut self, budget: &Budget) -> Option<Stop> {
        loop {
            let before = self.objective();
            self.is_active.fill(true);
            let stop = self.run(budget);
            if stop.is_some() || self.objective() == before {
                return stop;
            }
        }
    }

    /// Whether the car at a place may be part of a violation or a paint change. In every improving swap,
    /// at least one of the two cars is.
    fn can_gain_at(&self, place: usize) -> bool {
        self.criteria.iter().any(|&criterion| self.line.may_be_in_conflict(criterion, place))
    }

    fn best_partner(&mut self, place: usize, budget: &Budget) -> Option<usize> {
        self.scans += 1;
        let mut best = None;
        let mut least = 0;
        let in_time = (self.first..self.is_active.len())
            .chain(0..self.first)
            .take_while(|other| other % POLL_INTERVAL != 0 || budget.halted().is_none());
        for other in in_time.filter(|&other| other != place) {
            if let Some((added, ..=0)) = self.evaluate(&Move::swap(place, other), least - 1) {
                (best, least) = (Some(other), added.weighted(self.costs.weights));
            }
        }
        best
    }
}
