//! Meets a few equations with large coefficients exactly, as in subset sum and market split.
//!
//! A walk soon comes near such equations, and then hits all of them at once only by luck. So from each
//! point near them we look at all sets of up to four flips, by meeting in the middle (Horowitz and Sahni
//! 1974, doi:10.1145/321812.321823). With a random number r for each row, a flip has the *signature*
//! Σ r · (its change of the row), modulo 2⁶⁴. Signatures add up, so a table of all pairs finds two pairs
//! that add up to what is missing, in time linear in the pairs.

use khot_tabu::internal::metropolis_threshold;
use qubo_core::internal::{keep_if_best, mean_coefficient};
use qubo_core::{Outcome, Row, State, Stream, Variable};
use rand::{Rng, RngExt};
use search_core::internal::{Heuristic, Incumbent, Task};

use super::shared::{Found, SearchContext, SolveState};
use crate::presolve::LinearRows;

const MAX_ROWS: usize = 8;
/// The variables whose pairs are tabled at one point.
const TABLED: usize = 64;
/// The temperature of the walk, for squared violations in units of a row's mean coefficient.
const TEMPERATURE: f64 = 0.3;

pub(crate) struct Equations;

impl Equations {
    /// Whether any valid point is optimal, so that no other search has anything to add.
    pub(crate) fn is_enough(context: &SearchContext) -> bool {
        Self::fit(context)
            && context.features.variables <= 2 * TABLED
            && context.model.coupling_count() == 0
            && context.model.linear().iter().all(|&cost| cost == 0.0)
    }

    fn fit(context: &SearchContext) -> bool {
        let model = context.model;
        let is_whole = |value: f64| value.fract() == 0.0;
        let fits = |row: &Row| {
            let (least, most) = row.range().into_inner();
            least == most
                && is_whole(most)
                && mean_coefficient(row) > 4.0
                && row.terms().iter().all(|term| is_whole(term.1))
        };
        context.can_relax()
            && model.constraints().is_empty()
            && model.rows().len() <= MAX_ROWS
            && model.rows().iter().all(fits)
    }
}

impl Heuristic<SolveState<'_>> for Equations {
    fn suits(&self, solve: &SolveState) -> bool {
        Self::fit(solve.context)
    }

    fn run(&self, solve: &SolveState, Task { budget, random, .. }: Task<SolveState>) -> Found {
        let context = solve.context;
        let mut signatures = vec![0u64; context.features.variables];
        let mut wanted = 0u64;
        for row in context.model.rows() {
            let factor = random.next_u64() | 1;
            let add =
                |sum: u64, value: f64| sum.wrapping_add(factor.wrapping_mul(value as i64 as u64));
            for &(variable, value) in row.terms() {
                signatures[variable.index()] = add(signatures[variable.index()], value);
            }
            wanted = add(wanted, *row.range().end());
        }
        let mut state = State::new(context.model, context.tabu.random_start(random), &[]);
        let mut best = Incumbent::new(Vec::new(), solve.observer);
        let mut points = 0;
        keep_if_best(&mut best, &state);
        let per_point = 1 + (TABLED * TABLED) as u64 / context.features.terms() as u64;
        let stop = loop {
            if let Some(stop) = budget.exhausted(points * per_point, best.objective()) {
                break stop;
            }
            walk(context.rows(), &mut state, random);
            for variable in closing_flips(&signatures, wanted, state.bits(), random) {
                state.flip(Variable::new(variable));
            }
            keep_if_best(&mut best, &state);
            points += 1;
        };
        let best = context.model.evaluate(best.solution);
        Outcome::new(Some(best), stop, points * per_point, points * (TABLED * TABLED) as u64)
    }
}

/// A Metropolis sweep on the squared violations.
fn walk(rows: &LinearRows, state: &mut State, random: &mut Stream) {
    let mut excesses = rows.sums(state.bits());
    excesses.iter_mut().zip(&rows.limits).for_each(|(sum, limits)| *sum -= limits.most);
    for variable in 0..state.bits().len() {
        let entries = &rows.entries[variable];
        let direction = if state.bits()[variable] { -1.0 } else { 1.0 };
        // Adding d · a to an excess e adds a · (a + 2 · d · e) to its square.
        let rise = |&(row, a): &(u32, f64)| a * (a + 2.0 * direction * excesses[row as usize]);
        let cost: f64 = entries.iter().map(rise).sum();
        if cost <= metropolis_threshold(TEMPERATURE * excesses.len() as f64, random) {
            entries.iter().for_each(|&(row, value)| excesses[row as usize] += direction * value);
            state.flip(Variable::new(variable));
        }
    }
}

/// Flips after which every equation holds, unless signatures agree by chance. The list is empty if
/// no such flips are found.
fn closing_flips(
    signatures: &[u64],
    wanted: u64,
    bits: &[bool],
    random: &mut Stream,
) -> Vec<usize> {
    const SLOTS: usize = 4 * TABLED * TABLED;
    let set = signatures.iter().zip(bits).filter(|own| *own.1);
    let missing = set.fold(wanted, |missing, (signature, _)| missing.wrapping_sub(*signature));
    let start = random.random_range(0..bits.len());
    let change = |variable: usize| {
        if bits[variable] { signatures[variable].wrapping_neg() } else { signatures[variable] }
    };
    // The last choice is no flip at all.
    let own = (0..bits.len().min(TABLED)).map(|at| (start + at) % bits.len());
    let choices: Vec<(Option<usize>, u64)> =
        own.map(|variable| (Some(variable), change(variable))).chain([(None, 0)]).collect();
    let slot = |signature: u64| (signature >> (u64::BITS - SLOTS.ilog2())) as usize;
    let sum = |[a, b]: [u8; 2]| choices[usize::from(a)].1.wrapping_add(choices[usize::from(b)].1);
    let mut table = vec![[choices.len() as u8 - 1; 2]; SLOTS];
    for pair in (0..choices.len() as u8).flat_map(|a| (0..a).map(move |b| [a, b])) {
        let needed = missing.wrapping_sub(sum(pair));
        let other = table[slot(needed)];
        let flips = || pair.into_iter().chain(other).filter_map(|at| choices[usize::from(at)].0);
        if sum(other) == needed
            && flips().all(|variable| flips().filter(|&own| own == variable).count() == 1)
        {
            return flips().collect();
        }
        table[slot(sum(pair))] = pair;
    }
    Vec::new()
}
