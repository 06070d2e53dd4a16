//! Two-bit moves: a 1 and a 0 of one k-hot group trade places (figure 2a of the paper).

use qubo_core::{KHot, State, Stream, Variable, two_below};
use rand::seq::SliceRandom;

use super::{Block, Couplings};
use crate::choice::{Choice, Meter};
use crate::moves::Move;

/// One group. Its stretch of the layout lists its variables, the `k` ones first.
#[derive(Debug)]
pub(super) struct Swaps {
    variables: Vec<Variable>,
    k: usize,
    start: usize,
    /// The least that the coupling of a swap's two variables can add to its cost.
    least_coupling: f64,
}

impl Swaps {
    pub(super) fn new(group: &KHot, start: usize, couplings: &mut Couplings) -> Self {
        let mut largest: f64 = 0.0;
        let penalties =
            couplings.within(&group.variables, |_, _, value| largest = largest.max(value));
        let least_coupling = -(largest + penalties);
        Self { variables: group.variables.clone(), k: group.k, start, least_coupling }
    }

    #[inline]
    fn ones_and_zeros<'a>(&self, layout: &'a [u32]) -> (&'a [u32], &'a [u32]) {
        layout[self.start..][..self.variables.len()].split_at(self.k)
    }

    /// The swap of the group's one number `one` with its zero number `zero`.
    fn swap(&self, layout: &[u32], one: usize, zero: usize) -> Move {
        let places = (self.start + one, self.start + self.k + zero);
        let variable = |place: usize| Variable::new(layout[place] as usize);
        Move::swap(variable(places.0), variable(places.1), places)
    }
}

impl Block for Swaps {
    fn move_count(&self) -> u64 {
        self.k as u64 * (self.variables.len() - self.k) as u64
    }

    fn randomize(&self, bits: &mut [bool], random: &mut Stream) {
        let mut variables = self.variables.clone();
        variables.partial_shuffle(random, self.k).0.iter().for_each(|v| bits[v.index()] = true);
    }

    fn repair(&self, state: &mut State, random: &mut Stream) {
        let ones = self.variables.iter().filter(|v| state.bits()[v.index()]).count();
        if ones == self.k {
            return;
        }
        let in_excess = ones > self.k;
        let mut candidates = self.variables.clone();
        candidates.retain(|v| state.bits()[v.index()] == in_excess);
        candidates.shuffle(random);
        candidates.sort_by(|&a, &b| state.flip_cost(a).total_cmp(&state.flip_cost(b)));
        candidates[..ones.abs_diff(self.k)].iter().for_each(|&variable| state.flip(variable));
    }

    fn arrange(&self, bits: &[bool], layout: &mut [u32]) {
        let mut next = [self.start + self.k, self.start];
        for variable in self.variables.iter().map(|v| v.index()) {
            let place = &mut next[usize::from(bits[variable])];
            layout[*place] = variable as u32;
            *place += 1;
        }
    }

    #[inline]
    fn list(&self, layout: &[u32], choice: &mut Choice, meter: &mut Meter) {
        let fields = choice.state.fields();
        let (ones, zeros) = self.ones_and_zeros(layout);
        for (one, &cleared) in ones.iter().enumerate() {
            if meter.halted.is_some() {
                return;
            }
            let clearing = self.least_coupling - fields[cleared as usize];
            for (zero, &set) in zeros.iter().enumerate() {
                choice.offer(clearing + fields[set as usize], || self.swap(layout, one, zero));
            }
            meter.count(zeros.len() as u64);
        }
    }

    #[inline]
    fn sample(&self, layout: &[u32], count: u64, choice: &mut Choice, random: &mut Stream) {
        let fields = choice.state.fields();
        let (ones, zeros) = self.ones_and_zeros(layout);
        for _ in 0..count {
            let (one, zero) = two_below(random, ones.len(), zeros.len());
            let flips = fields[zeros[zero] as usize] - fields[ones[one] as usize];
            choice.offer(flips + self.least_coupling, || self.swap(layout, one, zero));
        }
    }
}
