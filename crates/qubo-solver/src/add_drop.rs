//! Tabu search for choosing k of all variables, which adds and drops in turn.
//!
//! The best swap is one of k · (n − k). Taking the best variable to add and then the best to drop needs
//! only two passes over the fields, which run in vector lanes. The tenures and restarts are ours.

use multiversion::multiversion;
use qubo_core::{Outcome, Solution, State, Variable, keep_if_best};
use rand::RngExt;
use search_core::{Contender, Incumbent, Stream, Turn};

use crate::read::Read;

/// The swaps without a gain, for each variable, after which the search is shaken.
const PATIENCE: usize = 2;
/// The longest tenure, in swaps.
const LONGEST: usize = 12;
const HORIZON: usize = LONGEST + 1;
/// This many swaps take about as long as one iteration of the other searches.
const PER_ITERATION: u64 = 16;

pub(crate) struct AddDrop;

impl<'a, 'm> Contender<Read<'a, 'm>> for AddDrop {
    fn suits(&self, read: &Read) -> bool {
        let features = read.kit.features;
        let is_dense = 20.0 * features.degree > features.variables as f64;
        is_dense
            && read
                .kit
                .lone_group()
                .is_some_and(|group| group.k.min(features.variables - group.k) >= 4)
    }

    fn run(&self, read: &Read<'a, 'm>, turn: Turn<Read<'a, 'm>>) -> Outcome<Option<Solution>> {
        let (kit, Turn { budget, random, .. }) = (read.kit, turn);
        let (count, k) = (kit.features.variables, kit.model.constraints()[0].k);
        let longest = LONGEST.min(k.min(count - k) / 2);
        let mut run =
            Run::new(State::new(kit.model, kit.tabu.random_start(random), &kit.structure.kept()));
        let mut best = Incumbent::new(Vec::new(), read.observer);
        let (mut swaps, mut stalled, mut record) = (0u64, 0, f64::INFINITY);
        let stop = loop {
            if run.state.energy() < record - 1e-9 * kit.features.scale {
                (record, stalled) = (run.state.energy(), 0);
                keep_if_best(&mut best, &run.state);
            }
            if let Some(stop) = swaps
                .is_multiple_of(PER_ITERATION)
                .then(|| budget.exhausted(swaps / PER_ITERATION, best.objective()))
                .flatten()
            {
                break stop;
            }
            run.swap(longest, random);
            (swaps, stalled) = (swaps + 1, stalled + 1);
            if stalled > PATIENCE * count {
                run.shake(random.random_range(1..=k.min(count - k)), random);
                record = f64::INFINITY;
            }
        };
        Outcome::new(
            Some(kit.model.evaluate(best.solution)),
            stop,
            swaps / PER_ITERATION,
            swaps * count as u64,
        )
    }
}

struct Run<'m> {
    state: State<'m>,
    /// For setting and for clearing: 0 for each variable that may be flipped so, and infinity for the others.
    bars: [Vec<f64>; 2],
    /// For each of the next steps, the variables that then stop being tabu.
    thawing: Vec<Vec<usize>>,
    step: usize,
}

impl<'m> Run<'m> {
    fn new(state: State<'m>) -> Self {
        let bar = |own: bool| {
            state.bits().iter().map(|&bit| if bit == own { 0.0 } else { f64::INFINITY }).collect()
        };
        Self { bars: [false, true].map(bar), state, thawing: vec![Vec::new(); HORIZON], step: 0 }
    }

    fn swap(&mut self, longest: usize, random: &mut Stream) {
        self.step += 1;
        for variable in self.thawing[self.step % HORIZON].drain(..) {
            self.bars[usize::from(self.state.bits()[variable])][variable] = 0.0;
        }
        let first = usize::from(random.random::<bool>());
        for side in [first, 1 - first] {
            let sign = if side == 0 { 1.0 } else { -1.0 };
            let from = random.random_range(0..self.bars[side].len());
            let variable = cheapest(self.state.fields(), sign, &self.bars[side], from);
            self.state.flip(Variable::new(variable));
            self.bars[side][variable] = f64::INFINITY;
            self.thawing[(self.step + random.random_range(2..=longest)) % HORIZON].push(variable);
        }
    }

    /// Makes this many random swaps, and forgets what was tabu.
    fn shake(&mut self, swaps: usize, random: &mut Stream) {
        let count = self.state.bits().len();
        for is_set in [false, true].into_iter().cycle().take(2 * swaps) {
            let mut drawn = std::iter::repeat_with(|| random.random_range(0..count));
            let variable = drawn.find(|&variable| self.state.bits()[variable] == is_set);
            variable.into_iter().for_each(|variable| self.state.flip(Variable::new(variable)));
        }
        *self = Self::new(self.state.clone());
    }
}

/// Where sign · field + bar is least; among equals, the first from `from` on.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn cheapest(fields: &[f64], sign: f64, bars: &[f64], from: usize) -> usize {
    const LANES: usize = 16;
    let cost = |at: usize| sign * fields[at] + bars[at];
    let (mut lanes, (chunks, rest)) = ([f64::INFINITY; LANES], fields.as_chunks::<LANES>());
    for (fields, bars) in chunks.iter().zip(bars.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            let cost = sign * fields[lane] + bars[lane];
            lanes[lane] = if cost < lanes[lane] { cost } else { lanes[lane] };
        }
    }
    let last = fields.len() - rest.len()..fields.len();
    let least = last.clone().map(cost).chain(lanes).fold(f64::INFINITY, f64::min);
    // Only a lane that holds the least is looked through.
    let in_lane = |lane: usize| {
        let start = (from / LANES).min(chunks.len());
        (start..chunks.len()).chain(0..start).map(move |chunk| chunk * LANES + lane)
    };
    let holding = (0..LANES).map(|lane| (lane + from) % LANES).filter(|&lane| lanes[lane] == least);
    holding.flat_map(in_lane).chain(last).find(|&at| cost(at) == least).unwrap_or(from)
}
