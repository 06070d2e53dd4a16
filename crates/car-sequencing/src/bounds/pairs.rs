//! A bound on two simple ratios together, by dynamic programming (Benoist 2008, section 4.3,
//! doi:10.1016/j.ejor.2007.04.035).
//!
//! A *blank* is a car with neither option. The program finds the fewest blanks that the other cars
//! need between them so that neither ratio is violated. Each blank that the day lacks is at least one
//! violation (property 4).
//!
//! Ours: the state also counts violations, up to a number of *levels* that grows while the effort
//! lasts. If needed(v) blanks allow a sequence with v violations, then for each v the pair has at
//! least v + needed(v) − blanks violations as long as blanks are lacking. The first v that lacks none
//! is the pair's optimum.

use std::cmp::Reverse;

use rayon::prelude::*;
use search_core::Budget;

use crate::Problem;
use crate::exact::Spacing;

/// The cells of the program that one core fills in a second, roughly.
const CELLS_PER_SECOND: f64 = 2e9;
/// The most cells of a layer; two are kept.
const MAX_LAYER: f64 = 6e6;
/// The kinds of car, by which of the two options they have.
const KINDS: [[bool; 2]; 3] = [[true, true], [true, false], [false, true]];

/// The sum over disjoint pairs of ratios, and over the rest alone.
pub(super) fn bound(problem: &Problem, spacings: &[Spacing], effort: f64, budget: &Budget) -> i64 {
    let simple: Vec<&Spacing> =
        spacings.iter().filter(|spacing| spacing.is_simple() && spacing.with > 0).collect();
    let couples =
        (0..simple.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    let in_time = couples.take_while(|_| budget.halted().is_none());
    let mut pairs: Vec<Pair> =
        in_time.map(|couple| Pair::new(problem, couple.map(|one| simple[one]))).collect();
    pairs.sort_by(|a, b| b.load().total_cmp(&a.load()));

    // Every pair gets one level before any gets more, the most loaded first. A pair goes deeper only
    // if its optimum is likely to lie within the levels.
    let mut work = effort * CELLS_PER_SECOND;
    for levels in [1, 4, 12, 32] {
        let mut affords = |pair: &Pair| {
            let (layer, cells) = pair.size(levels);
            let is_due = !pair.is_exact && (levels == 1 || pair.least < 2 * levels as i64);
            let fits = is_due && layer <= MAX_LAYER && cells <= work;
            work -= if fits { cells } else { 0.0 };
            fits
        };
        let due: Vec<&mut Pair> = pairs.iter_mut().filter(|pair| affords(pair)).collect();
        due.into_par_iter().for_each(|pair| pair.deepen(levels, budget));
    }

    // A ratio may count in one pair only, so pairs are taken greedily by what they add.
    pairs.sort_by_key(|pair| Reverse(pair.least - pair.alone));
    let mut taken = 0u64;
    let mut sum = spacings.iter().map(Spacing::least).sum();
    for pair in pairs {
        let bits = 1 << pair.ratios[0].bit | 1 << pair.ratios[1].bit;
        if taken & bits == 0 {
            (taken, sum) = (taken | bits, sum + pair.least - pair.alone);
        }
    }
    sum
}

struct Pair<'a> {
    ratios: [&'a Spacing; 2],
    /// The cars of each kind, from the rarest, and the cars with neither option.
    kinds: [(usize, [bool; 2]); 3],
    blanks: usize,
    /// Bounds on the violations by today's cars: of the two alone, and together.
    alone: i64,
    least: i64,
    is_exact: bool,
}

/// A simple ratio's state after one more car, and the violations that this car adds (equation 8).
///
/// For 1/P, the state is how many cars must still pass before the option is free again. For
/// (P − 1)/P, it is how many cars in a row have had the option. A blank lowers either.
fn step(ratio: &Spacing, state: usize, has: bool) -> (usize, usize) {
    let full = ratio.window - 1;
    match (ratio.most == 1, has) {
        (true, true) => (full, state),
        (true, false) => (state.saturating_sub(1), 0),
        (false, true) => (full.min(state + 1), usize::from(state == full)),
        (false, false) => (0, 0),
    }
}

impl<'a> Pair<'a> {
    fn new(problem: &Problem, ratios: [&'a Spacing; 2]) -> Self {
        let kind_of = |options| ratios.map(|ratio| ratio.is_in(options));
        let count = |kind| problem.cars.iter().filter(|car| kind_of(car.options) == kind).count();
        let mut kinds = KINDS.map(|kind| (count(kind), kind));
        kinds.sort_unstable();
        let alone = ratios.iter().map(|ratio| ratio.least() - ratio.inherited()).sum();
        Self { ratios, kinds, blanks: count([false; 2]), alone, least: alone, is_exact: false }
    }

    fn load(&self) -> f64 {
        self.ratios.iter().map(|ratio| ratio.load().min(1.0)).product()
    }

    fn states(&self) -> usize {
        self.ratios[0].window * self.ratios[1].window
    }

    /// The cells of a layer, and the work of all layers in cells. Starting a row costs as much as some
    /// dozens of cells.
    fn size(&self, levels: usize) -> (f64, f64) {
        let [few, some, many] = self.kinds.map(|(cars, _)| cars as f64 + 1.0);
        let rows = (levels * self.states()) as f64 * few;
        (rows * (some + 30.0), rows * (some * many + 60.0 * (some + many)))
    }

    /// Runs the program with fewer than `levels` violations.
    fn deepen(&mut self, levels: usize, budget: &Budget) {
        let Some(needed) = self.blanks_needed(levels, budget) else { return };
        // With v violations and still some blanks lacking, the pair has at least their sum.
        let mut lacking = usize::MAX;
        for (violations, needed) in needed.into_iter().enumerate() {
            lacking = lacking.min(needed.saturating_sub(self.blanks));
            if lacking == 0 {
                self.is_exact = true;
                break;
            }
            self.least = self.least.max((violations + lacking) as i64);
        }
    }

    /// Each step from a state to the next by a car of this kind, from the highest state down. A state
    /// is numbered by its violations, then the first ratio's state, and then the second's.
    fn steps(&self, levels: usize, kind: [bool; 2]) -> Vec<(usize, usize)> {
        let states = self.states();
        let [first, second] = self.ratios;
        let next = |from: usize| {
            let (a, first_adds) = step(first, from % states / second.window, kind[0]);
            let (b, second_adds) = step(second, from % second.window, kind[1]);
            let level = from / states + first_adds + second_adds;
            let to = level * states + a * second.window + b;
            (level < levels).then_some((from, to))
        };
        (0..levels * states).rev().filter_map(next).collect()
    }

    /// The fewest blanks for exactly 0, 1, ... violations (equation 10).
    ///
    /// A *layer* covers all ways to have `placed` cars with an option. It has a plane for each count
    /// of the rarest kind, in it a row for each state, and in that a column for each count of the
    /// middle kind; the count of the commonest kind follows. Each cell holds the fewest blanks so
    /// far. A step then lowers one whole row by another, which the processor does in vectors.
    fn blanks_needed(&self, levels: usize, budget: &Budget) -> Option<Vec<usize>> {
        let [few, some, many] = self.kinds.map(|(cars, _)| cars);
        let steps = self.kinds.map(|(_, kind)| self.steps(levels, kind));
        let waits = self.steps(levels, [false; 2]);
        let states = levels * self.states();
        let width = some + 1;
        let mut last = vec![i16::MAX; (few + 1) * states * width];
        let mut layer = last.clone();
        // The day starts in the states that yesterday's cars leave.
        let next = |ratio, state, &has| step(ratio, state, has).0;
        let [a, b] =
            self.ratios.map(|ratio| ratio.history.iter().fold(0, |at, has| next(ratio, at, has)));
        for placed in 0..=few + some + many {
            std::mem::swap(&mut last, &mut layer);
            for rare in placed.saturating_sub(some + many)..=placed.min(few) {
                if budget.halted().is_some() {
                    return None;
                }
                // The counts of the middle kind that are possible with `rare` cars of the rarest.
                let start = (placed - rare).saturating_sub(many);
                let end = (placed - rare).min(some) + 1;
                let plane = &mut layer[rare * states * width..][..states * width];
                plane.chunks_mut(width).for_each(|row| row[start..end].fill(i16::MAX));
                if placed == 0 {
                    plane[(a * self.ratios[1].window + b) * width] = 0;
                }
                // For each kind of last car: the plane before it, the columns, and their shift.
                let arrivals = [
                    (rare.wrapping_sub(1), start..end, 0),
                    (rare, start.max(1)..end, 1),
                    (rare, start..end.min(placed - rare), 0),
                ];
                for (steps, (source, columns, shift)) in steps.iter().zip(arrivals) {
                    if source > few || columns.is_empty() {
                        continue;
                    }
                    for &(from, to) in steps {
                        let before =
                            &last[(source * states + from) * width + columns.start - shift..];
                        lower(&mut plane[to * width..][columns.clone()], before, 0);
                    }
                }
                // A blank stays in the layer and lowers the state, so high states pass theirs down first.
                for &(from, to) in waits.iter().filter(|(from, to)| to < from) {
                    let (below, above) = plane.split_at_mut(from * width);
                    lower(&mut below[to * width..][start..end], &above[start..], 1);
                }
            }
        }
        // With all cars placed, each level needs the blanks of its best final state.
        let ends: Vec<i16> =
            layer[few * states * width..].chunks(width).map(|row| row[some]).collect();
        let least = |level: &[i16]| level.iter().min().map_or(0, |&least| least as usize);
        Some(ends.chunks(self.states()).map(least).collect())
    }
}

/// Lowers each cell of `row` to that of `source` plus `blanks`, where that is less.
#[inline]
fn lower(row: &mut [i16], source: &[i16], blanks: i16) {
    for (cell, other) in row.iter_mut().zip(source) {
        *cell = other.saturating_add(blanks).min(*cell);
    }
}
