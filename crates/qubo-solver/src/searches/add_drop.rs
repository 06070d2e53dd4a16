//! Tabu search for choosing k of all variables, which adds and drops in turn.
//!
//! The best swap is one of k · (n − k). Taking the best variable to add and then the best to drop needs
//! only two passes over the fields, which the compiler vectorizes. The tenures and restarts are ours.

use multiversion::multiversion;
use qubo_core::internal::keep_if_best;
use qubo_core::{KHot, Outcome, State, Stream, Variable};
use rand::RngExt;
use search_core::internal::{Heuristic, Incumbent, Task};

use super::shared::{Features, Found, NOISE, SolveState};

/// The swaps without a gain, for each variable, after which the solution is perturbed.
const PATIENCE: usize = 2;
/// The longest tenure, in swaps.
const LONGEST: usize = 12;
const HORIZON: usize = LONGEST + 1;
/// This many swaps take about as long as one iteration of the other searches.
const PER_ITERATION: u64 = 16;

pub(crate) struct AddDrop;

impl Heuristic<SolveState<'_>> for AddDrop {
    fn suits(&self, solve: &SolveState) -> bool {
        let Features { variables, degree, .. } = solve.context.features;
        let has_room = |group: &KHot| group.k.min(variables - group.k) >= 4;
        let is_dense = 20.0 * degree > variables as f64;
        is_dense && solve.context.lone_group().is_some_and(has_room)
    }

    fn run(&self, solve: &SolveState, Task { budget, random, .. }: Task<SolveState>) -> Found {
        let context = solve.context;
        let count = context.features.variables;
        let k = context.model.constraints()[0].k;
        let longest = LONGEST.min(k.min(count - k) / 2);
        let mut run = Run::new(context.state(context.tabu.random_start(random)));
        let mut best = Incumbent::new(Vec::new(), solve.observer);
        let mut swaps = 0u64;
        let mut stalled = 0;
        let mut lowest = f64::INFINITY;
        let stop = loop {
            if run.state.energy() < lowest - NOISE * context.features.scale {
                lowest = run.state.energy();
                stalled = 0;
                keep_if_best(&mut best, &run.state);
            }
            if swaps.is_multiple_of(PER_ITERATION)
                && let Some(stop) = budget.exhausted(swaps / PER_ITERATION, best.objective())
            {
                break stop;
            }
            run.swap(longest, random);
            swaps += 1;
            stalled += 1;
            if stalled > PATIENCE * count {
                run.perturb(random.random_range(1..=k.min(count - k)), random);
                lowest = f64::INFINITY;
            }
        };
        let best = context.model.evaluate(best.solution);
        Outcome::new(Some(best), stop, swaps / PER_ITERATION, swaps * count as u64)
    }
}

struct Run<'m> {
    state: State<'m>,
    /// For setting and for clearing: 0 for each variable that may be flipped so, and infinity for the others.
    masks: [Vec<f64>; 2],
    /// For each of the next steps, the variables that then stop being tabu.
    expiring: Vec<Vec<usize>>,
    step: usize,
}

impl<'m> Run<'m> {
    fn new(state: State<'m>) -> Self {
        let mask = |own: bool| {
            state.bits().iter().map(|&bit| if bit == own { 0.0 } else { f64::INFINITY }).collect()
        };
        Self { masks: [false, true].map(mask), state, expiring: vec![Vec::new(); HORIZON], step: 0 }
    }

    fn swap(&mut self, longest: usize, random: &mut Stream) {
        self.step += 1;
        for variable in self.expiring[self.step % HORIZON].drain(..) {
            self.masks[usize::from(self.state.bits()[variable])][variable] = 0.0;
        }
        let first = usize::from(random.random::<bool>());
        for side in [first, 1 - first] {
            let sign = if side == 0 { 1.0 } else { -1.0 };
            let from = random.random_range(0..self.masks[side].len());
            let variable = cheapest(self.state.fields(), sign, &self.masks[side], from);
            self.state.flip(Variable::new(variable));
            self.masks[side][variable] = f64::INFINITY;
            self.expiring[(self.step + random.random_range(2..=longest)) % HORIZON].push(variable);
        }
    }

    /// Makes this many random swaps, and forgets what was tabu.
    fn perturb(&mut self, swaps: usize, random: &mut Stream) {
        let count = self.state.bits().len();
        for is_set in [false, true].into_iter().cycle().take(2 * swaps) {
            let mut drawn = std::iter::repeat_with(|| random.random_range(0..count));
            let variable = drawn.find(|&variable| self.state.bits()[variable] == is_set);
            self.state.flip(Variable::new(variable.expect("the draws never end")));
        }
        *self = Self::new(self.state.clone());
    }
}

/// Where sign · field + mask is least; among equals, the first from `from` on.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn cheapest(fields: &[f64], sign: f64, masks: &[f64], from: usize) -> usize {
    // The costs are read as a table of this width, and each column's minimum is found in one pass.
    const WIDTH: usize = 16;
    let cost = |at: usize| sign * fields[at] + masks[at];
    let mut minima = [f64::INFINITY; WIDTH];
    let (chunks, rest) = fields.as_chunks::<WIDTH>();
    for (fields, masks) in chunks.iter().zip(masks.as_chunks::<WIDTH>().0) {
        for column in 0..WIDTH {
            let cost = sign * fields[column] + masks[column];
            minima[column] = if cost < minima[column] { cost } else { minima[column] };
        }
    }
    let last = fields.len() - rest.len()..fields.len();
    let least = last.clone().map(cost).chain(minima).fold(f64::INFINITY, f64::min);
    // Only a column that holds the least is looked through.
    let in_column = |column: usize| {
        let start = (from / WIDTH).min(chunks.len());
        (start..chunks.len()).chain(0..start).map(move |chunk| chunk * WIDTH + column)
    };
    let holding =
        (0..WIDTH).map(|column| (column + from) % WIDTH).filter(|&column| minima[column] == least);
    holding.flat_map(in_column).chain(last).find(|&at| cost(at) == least).unwrap_or(from)
}
