//! Lower bounds on each criterion (Benoist 2008, section 4, doi:10.1016/j.ejor.2007.04.035).
//!
//! The plainest bound takes each ratio alone, and the colors alone; `exact` solves both. The others
//! see a conflict. `pairs` and `linear` weigh ratios against each other, and hold for every sequence.
//! `paint_first` and `ratios_first` weigh ratios against colors, and hold only *given* that an earlier
//! criterion is at its best.

mod linear;
mod paint_first;
mod pairs;
mod ratios_first;

use search_core::internal::on_threads;
use search_core::{Budget, SettingError};

use crate::exact::{Batches, Spacing};
use crate::{Criterion, Problem, Score};

/// The effort of [`bounds`] without a time limit. An effort is the work that each part of a bound may
/// take, as an estimate in seconds of one core. No clock is read for it, so bounds are repeatable.
const USUAL_EFFORT: f64 = 3.0;
/// The most effort under any time limit, since memory grows with it.
const MAX_EFFORT: f64 = 8.0;

/// A lower bound on each criterion. One on a later criterion may hold only given the earlier ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds(Score<Bound>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Bound {
    value: i64,
    /// It holds for sequences that do not exceed these values.
    given: Vec<(Criterion, i64)>,
}

impl Bounds {
    /// The bounds.
    pub fn values(&self) -> Score {
        Score::from_fn(|criterion| self.0[criterion].value)
    }

    /// The values of earlier criteria that a bound takes as given; none if it holds for every sequence.
    pub fn given(&self, criterion: Criterion) -> &[(Criterion, i64)] {
        &self.0[criterion].given
    }

    /// A bound with its condition, such as `157, given 0 high-priority violations`.
    pub fn statement(&self, criterion: Criterion) -> String {
        let Bound { value, given } = &self.0[criterion];
        let given: Vec<String> =
            given.iter().map(|(criterion, value)| format!("{value} {criterion}")).collect();
        if given.is_empty() {
            return value.to_string();
        }
        format!("{value}, given {}", given.join(" and "))
    }
}

/// Bounds each criterion, given that the earlier ones meet their bounds. The bounds hold however early
/// the budget ends, and without a time limit they do not depend on the `threads`.
pub fn bounds(
    problem: &Problem,
    threads: Option<usize>,
    budget: &Budget,
) -> Result<Bounds, SettingError> {
    let effort = budget.time_left().map_or(USUAL_EFFORT, |left| left.as_secs_f64() / 2.0);
    on_threads(threads, || {
        let mut known_bounds = KnownBounds::quick(problem, budget);
        let joint = |criterion| joint_bound(problem, criterion, effort, budget);
        let (high, low) = rayon::join(|| joint(Criterion::High), || joint(Criterion::Low));
        known_bounds.raise(Criterion::High, high);
        known_bounds.raise(Criterion::Low, low);
        // Each criterion's bound assumes that the earlier ones are at theirs.
        let mut best = known_bounds.always;
        for &criterion in problem.criteria() {
            best[criterion] = known_bounds.bound(criterion, best).value;
        }
        known_bounds.bounds_at(best)
    })
}

/// A bound on a priority's ratios that weighs them together (section 4.3).
pub(crate) fn joint_bound(
    problem: &Problem,
    criterion: Criterion,
    effort: f64,
    budget: &Budget,
) -> i64 {
    let spacings = &Spacing::all(problem, &[criterion]);
    let effort = effort.min(MAX_EFFORT);
    let (paired, relaxed) = rayon::join(
        || pairs::bound(problem, spacings, effort, budget),
        || linear::bound(problem, spacings, effort, budget),
    );
    tracing::info!(%criterion, paired, relaxed, "bounds");
    paired.max(relaxed)
}

/// The lower bounds that have been proved for a day so far.
#[derive(Clone, Debug)]
pub(crate) struct KnownBounds {
    /// The bounds that hold for every sequence.
    always: Score,
    /// The bounds that hold only given the values of earlier criteria.
    conditional: Vec<(Criterion, Bound)>,
}

impl KnownBounds {
    /// The bounds that take milliseconds: each criterion alone, and those given an earlier one.
    pub(crate) fn quick(problem: &Problem, budget: &Budget) -> Self {
        let fewest = Batches::new(problem).fewest_changes().unwrap_or(0);
        let always = Score::from_fn(|criterion| match criterion {
            Criterion::Paint => fewest,
            _ => Spacing::all(problem, &[criterion]).iter().map(Spacing::least).sum(),
        });
        let mut conditional = Vec::new();
        // Paint changes, given no violation of the first criterion, or of the first two.
        let before_paint = problem.before(Criterion::Paint);
        for kept in (1..=before_paint.len()).map(|count| &before_paint[..count]) {
            let given = kept.iter().map(|&criterion| (criterion, 0)).collect();
            let value = ratios_first::bound(problem, kept);
            conditional.push((Criterion::Paint, Bound { value, given }));
        }
        // The violations that rank after paint, given the fewest paint changes.
        let from_paint = problem.criteria().iter().skip_while(|&&other| other != Criterion::Paint);
        for &criterion in from_paint.skip(1) {
            let value = paint_first::bound(problem, criterion, fewest, budget);
            conditional.push((criterion, Bound { value, given: vec![(Criterion::Paint, fewest)] }));
        }
        Self { always, conditional }
    }

    pub(crate) fn raise(&mut self, criterion: Criterion, bound: i64) {
        self.always[criterion] = self.always[criterion].max(bound);
    }

    /// The best bound that holds for sequences whose earlier criteria are as in `score`.
    fn bound(&self, criterion: Criterion, score: Score) -> Bound {
        let mut best = Bound { value: self.always[criterion], given: Vec::new() };
        for (bounded, bound) in &self.conditional {
            let holds = bound.given.iter().all(|&(earlier, most)| score[earlier] <= most);
            if *bounded == criterion && holds && bound.value > best.value {
                best = bound.clone();
            }
        }
        best
    }

    pub(crate) fn bounds_at(&self, score: Score) -> Bounds {
        Bounds(Score::from_fn(|criterion| self.bound(criterion, score)))
    }

    pub(crate) fn is_met(&self, criterion: Criterion, score: Score) -> bool {
        score[criterion] <= self.bound(criterion, score).value
    }

    /// Whether no sequence has a lower objective. Meeting every bound is not enough: one more of an
    /// earlier criterion could save over a thousand of the next, which outweighs it.
    pub(crate) fn is_optimal(&self, problem: &Problem, score: Score) -> bool {
        let is_proved = |&criterion: &Criterion| {
            // The cheapest sequence that could win by giving up one of this criterion: as good in
            // the earlier ones, and at the bound in the later ones.
            let mut competitor = self.always;
            for &earlier in problem.before(criterion) {
                competitor[earlier] = score[earlier];
            }
            competitor[criterion] = score[criterion] + 1;
            self.is_met(criterion, score)
                && problem.objective(competitor) >= problem.objective(score)
        };
        problem.criteria().iter().all(is_proved)
    }
}

#[cfg(test)]
mod tests;
