//! A lower bound on the changeovers and moves under rules that must hold, and a proof by counting that they cannot.
//!
//! A rule such as "one hybrid in each block of ten" forces switches around every color that has too few hybrids.
//! To count those, some rules become automata, and a dynamic program finds the cheapest sequence that they all
//! accept. It may use each class k of orders any number of times x_k, in place of the d_k that there are. For any
//! multipliers u,
//!
//! L(u) = min over those sequences of (cost + Σ u_k · (d_k − x_k))
//!
//! is a lower bound (Lagrangian relaxation; Geoffrion 1974, doi:10.1007/BFb0120690). If nothing costs anything
//! and L(u) > 0 even so, no sequence has the day's cars. All that is left out, such as the other rules and the
//! windows, can only raise the cost.

mod ascent;
mod automaton;
mod paths;

use std::collections::BTreeSet;

use search_core::Budget;

use self::ascent::{Point, maximize};
use self::automaton::Automaton;
use self::paths::{Paths, SCALE};
use super::problem::{Counts, Problem};
use crate::auto::gcd;

/// So many steps of the dynamic program take about as long as one iteration of an anneal.
const WORK_PER_ITERATION: usize = 80_000;
/// An ascent from nothing needs about this many evaluations for each class.
const EVALUATIONS_PER_CLASS: usize = 10;
/// A program is set up only if the budget affords so many evaluations of it.
const MIN_EVALUATIONS: usize = 40;
/// Rules are chosen on a sample of so many places, and one is kept if it raises the sample's bound by this factor.
const SAMPLE_PLACES: usize = 150;
const MIN_GAIN: f64 = 1.005;
/// The first steps, in typical costs, of an ascent that starts from the last sample, and of that on the whole line.
const SAMPLE_STEP: f64 = 0.3;
const LAST_STEP: f64 = 0.03;
/// The most automata in one program.
const MAX_AUTOMATA: usize = 16;
/// No sum of costs and multipliers along the line may pass this.
const MAX_SUM: f64 = 1e17;

/// Runs ascents on a budget.
pub(super) struct Prover<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    /// The iterations that the budget affords, and the steps so far.
    affordable: f64,
    work: usize,
}

impl<'a> Prover<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, budget: &'a Budget, affordable: f64) -> Self {
        Self { problem, budget, affordable, work: 0 }
    }

    pub(super) fn iterations(&self) -> u64 {
        (self.work / WORK_PER_ITERATION) as u64
    }

    fn is_over(&self) -> bool {
        self.budget.exhausted(self.iterations(), None).is_some()
    }

    /// The steps that are left.
    fn work_left(&self) -> usize {
        (self.affordable
            * (1.0 - self.budget.progress(self.iterations())).max(0.0)
            * WORK_PER_ITERATION as f64) as usize
    }

    /// The automata of the rules that may have no violation at all.
    fn automata(&self) -> Vec<Automaton> {
        let rules = self.problem.count_rules.iter();
        rules
            .filter(|rule| self.problem.terms[rule.term] == Counts::Allowance(0))
            .flat_map(Automaton::of)
            .collect()
    }

    /// The program of some automata on the first `places`, if the budget affords so many `evaluations` of it.
    fn paths(
        &mut self,
        automata: &[&Automaton],
        unit: Option<i64>,
        places: usize,
        evaluations: usize,
    ) -> Option<Paths> {
        // Setting a program up takes about as long as this many steps for each car and automaton.
        self.work += 20 * self.problem.cars * (1 + automata.len());
        (automata.len() <= MAX_AUTOMATA).then(|| {
            Paths::new(self.problem, automata, unit, places, self.work_left() / evaluations)
        })?
    }

    /// The best point of one ascent, or none if there is no sequence. It ends above the value `enough`.
    fn ascend(
        &mut self,
        paths: &mut Paths,
        (start, step): (Option<&Point>, f64),
        evaluations: usize,
        enough: i64,
    ) -> Option<Point> {
        let work = paths.work + 4 * paths.class_count().pow(2);
        let mut left = evaluations;
        maximize(paths, start, (step, MAX_SUM / self.problem.cars as f64 / 4.0), |best| {
            self.work += work;
            left = left.saturating_sub(1);
            best > enough || left == 0 || self.is_over()
        })
    }

    /// The terms of some rules, if counting shows that they cannot hold together. It looks at those of the terms that `is_suspect`: each
    /// alone, with all others on the same cars, and with each other rule.
    pub(super) fn colliding_terms(
        &mut self,
        is_suspect: impl Fn(usize) -> bool,
    ) -> Option<BTreeSet<usize>> {
        let automata = &self.automata();
        let suspects = Vec::from_iter(automata.iter().filter(|own| is_suspect(own.term)));
        let on_same_cars = |one: &Automaton| {
            let is_related = |other: &&Automaton| {
                other.has == one.has || other.has.iter().zip(&one.has).all(|(a, b)| a != b)
            };
            Vec::from_iter(automata.iter().filter(is_related))
        };
        let alone = suspects.iter().map(|&one| vec![one]);
        let related = suspects.iter().map(|one| on_same_cars(one)).filter(|all| all.len() > 1);
        let pairs = suspects.iter().flat_map(|&one| {
            automata
                .iter()
                .filter(move |&other| !std::ptr::eq(one, other))
                .map(move |other| vec![one, other])
        });
        for set in alone.chain(related).chain([Vec::from_iter(automata)]).chain(pairs) {
            if self.is_over() {
                break;
            }
            let Some(mut paths) = self.paths(&set, None, self.problem.cars, MIN_EVALUATIONS) else {
                continue;
            };
            let evaluations = EVALUATIONS_PER_CLASS * paths.class_count();
            if self
                .ascend(&mut paths, (None, 1.0), evaluations, 0)
                .is_none_or(|best| best.value > 0)
            {
                return Some(set.iter().map(|own| own.term).collect());
            }
        }
        None
    }

    /// A lower bound on the cost of the changeovers and the moves, in ten-thousandths. It is raised no further than `enough`. A rule
    /// that has a high multiplier in the anneals, among the `prices` of the terms, is likely to force many changes.
    pub(super) fn changeover_bound(&mut self, prices: &[f64], enough: i64) -> i64 {
        let problem = self.problem;
        let unit = problem
            .change_costs()
            .fold(problem.move_cost as u64, |unit, cost| gcd(unit, cost as u64))
            .max(1) as i64;
        let highest = problem.highest_cost() / unit;
        if (highest * SCALE) as f64 * problem.cars as f64 * 8.0 > MAX_SUM {
            return 0;
        }
        let enough = (enough / unit - 1).saturating_mul(SCALE);
        let mut automata = self.automata();
        if automata.is_empty() && !problem.has_roofs() && problem.move_cost == 0 {
            // The color problem has given this bound already.
            return 0;
        }
        automata.sort_by(|a, b| prices[b.term].total_cmp(&prices[a.term]));
        let (wide, narrow): (Vec<_>, Vec<_>) =
            automata.iter().partition(|own| 2 * own.places() > problem.cars);
        let (mut chosen, start) = self.choose(&wide, unit, enough);

        // A rule on a few places adds few states, and often the switch that a proof lacks.
        chosen.extend(
            narrow
                .into_iter()
                .filter(|own| own.states() == 1 || own.places() * own.states() * 8 < problem.cars),
        );
        let step = LAST_STEP * problem.typical_cost() / unit as f64;
        let best = loop {
            if let Some(mut paths) = self.paths(&chosen, Some(unit), problem.cars, MIN_EVALUATIONS)
            {
                break self
                    .ascend(&mut paths, (start.as_ref(), step), usize::MAX, enough)
                    .map_or(0, |best| best.value);
            } else if chosen.pop().is_none() {
                break 0;
            }
        };
        (best.max(0) as u64).div_ceil(SCALE as u64) as i64 * unit
    }

    /// Adds the `candidates` one by one to a program on a sample of the line, and keeps each that raises its bound.
    /// Returns those, and their best multipliers.
    fn choose<'c>(
        &mut self,
        candidates: &[&'c Automaton],
        unit: i64,
        enough: i64,
    ) -> (Vec<&'c Automaton>, Option<Point>) {
        let cars = self.problem.cars;
        let places = cars.min(SAMPLE_PLACES);
        let step = SAMPLE_STEP * self.problem.typical_cost() / unit as f64;
        // A sample that is far above its share of a known plan is unlike the line.
        let too_high = (2.0 * (enough + SCALE) as f64 * places as f64 / cars as f64) as i64 + SCALE;
        let (mut chosen, mut best) = (Vec::new(), None::<Point>);
        let for_whole_line = self.work_left() / 2;
        for candidate in [None].into_iter().chain(candidates.iter().copied().map(Some)) {
            let set = Vec::from_iter(chosen.iter().copied().chain(candidate));
            let Some(mut paths) = self.paths(&set, Some(unit), places, MIN_EVALUATIONS) else {
                continue;
            };
            let evaluations = EVALUATIONS_PER_CLASS * paths.class_count();
            let on_whole_line = MIN_EVALUATIONS * paths.work * cars / places;
            if on_whole_line > for_whole_line
                || evaluations * paths.work + for_whole_line > self.work_left()
            {
                continue;
            }
            let found = self.ascend(&mut paths, (best.as_ref(), step), evaluations, too_high);
            let to_beat =
                best.as_ref().map_or(i64::MIN, |best| (MIN_GAIN * best.value as f64) as i64);
            if let Some(found) =
                found.filter(|found| to_beat < found.value && found.value <= too_high)
            {
                (chosen, best) = (set, Some(found));
            }
        }
        (chosen, best)
    }
}
