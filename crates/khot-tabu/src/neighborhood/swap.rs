//! Two-bit moves: a 1 and a 0 of one k-hot group trade places (Debevere et al. 2023, figure 2a,
//! doi:10.1109/ACCESS.2023.3313102).
//!
//! Clearing i and setting j costs field(j) − field(i) − Q(i,j). With the group's largest coupling in
//! place of Q(i,j), that is a lower bound on the move's cost that needs no look-up.

use qubo_core::{KHot, State, Stream, Variable};
use rand::seq::SliceRandom;
use search_core::internal::two_below;

use super::couplings::CouplingBounds;
use super::move_set::MoveSet;
use crate::choice::{Choice, WorkCounter};
use crate::moves::Move;

/// One group. Its section of the layout lists its variables, the `k` ones first.
#[derive(Debug)]
pub(super) struct Swaps {
    variables: Vec<Variable>,
    k: usize,
    start: usize,
    /// The least that the coupling of a swap's two variables can add to its cost.
    least_coupling: f64,
}

impl Swaps {
    pub(super) fn new(group: &KHot, start: usize, couplings: &mut CouplingBounds) -> Self {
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

    /// The lower bound of a random swap, and the numbers of its one and its zero.
    #[inline(always)]
    fn pick(
        &self,
        ones: &[u32],
        zeros: &[u32],
        fields: &[f64],
        random: &mut Stream,
    ) -> (f64, usize, usize) {
        let (one, zero) = two_below(random, ones.len(), zeros.len());
        (fields[zeros[zero] as usize] - fields[ones[one] as usize] + self.least_coupling, one, zero)
    }

    /// The swap of the group's one number `one` with its zero number `zero`.
    #[inline]
    fn swap(&self, layout: &[u32], one: usize, zero: usize) -> Move {
        let positions = (self.start + one, self.start + self.k + zero);
        let variable = |position: usize| Variable::new(layout[position] as usize);
        Move::swap(variable(positions.0), variable(positions.1), positions)
    }

    /// Offers the moves that can be the cheapest. A swap's lower bound is a sum of one term for its 1 and
    /// one for its 0. So the best of each side set a cutoff, and only the few variables that can stay
    /// below it need pairing.
    pub(super) fn shortlist(
        &self,
        layout: &[u32],
        is_tabu: &impl Fn(Variable) -> bool,
        choice: &mut Choice,
        counter: &mut WorkCounter,
        random: &mut Stream,
    ) {
        if self.move_count() <= 8 * self.variables.len() as u64 {
            return self.list(layout, choice, counter);
        }
        let fields = choice.state.fields();
        let (ones, zeros) = self.ones_and_zeros(layout);
        // Each side's movable variables, as their term and their number on that side.
        let mut sides = [(ones, -1.0), (zeros, 1.0)].map(|(side, sign)| {
            let movable =
                side.iter().zip(0..).filter(|&(&v, _)| !is_tabu(Variable::new(v as usize)));
            let mut terms: Vec<(f64, usize)> = Vec::with_capacity(side.len());
            terms.extend(movable.map(|(&v, number)| (sign * fields[v as usize], number)));
            terms
        });
        let least = |side: &Vec<(f64, usize)>| {
            side.iter().copied().reduce(|least, term| if term.0 < least.0 { term } else { least })
        };
        let [Some(one), Some(zero)] = sides.each_ref().map(least) else { return };
        let offer = |choice: &mut Choice, one: (f64, usize), zero: (f64, usize)| {
            choice.offer(one.0 + zero.0 + self.least_coupling, || self.swap(layout, one.1, zero.1));
        };
        offer(choice, one, zero);
        let most = 2 * self.variables.len().isqrt();
        for (side, partner) in sides.iter_mut().zip([zero.0, one.0]) {
            side.retain(|term| term.0 + partner + self.least_coupling <= choice.cutoff);
            if side.len() > most {
                side.shuffle(random);
                side.select_nth_unstable_by(most, |a, b| a.0.total_cmp(&b.0));
                side.truncate(most);
            }
        }
        for &one in &sides[0] {
            sides[1].iter().for_each(|&zero| offer(choice, one, zero));
        }
        counter.count(self.variables.len() as u64);
    }
}

impl MoveSet for Swaps {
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
            let position = &mut next[usize::from(bits[variable])];
            layout[*position] = variable as u32;
            *position += 1;
        }
    }

    #[inline]
    fn list(&self, layout: &[u32], choice: &mut Choice, counter: &mut WorkCounter) {
        let fields = choice.state.fields();
        let (ones, zeros) = self.ones_and_zeros(layout);
        for (one, &cleared) in ones.iter().enumerate() {
            if counter.halted.is_some() {
                return;
            }
            let clearing = self.least_coupling - fields[cleared as usize];
            for (zero, &set) in zeros.iter().enumerate() {
                choice.offer(clearing + fields[set as usize], || self.swap(layout, one, zero));
            }
            counter.count(zeros.len() as u64);
        }
    }

    #[inline]
    fn sample(&self, layout: &[u32], count: u64, choice: &mut Choice, random: &mut Stream) {
        let fields = choice.state.fields();
        let (ones, zeros) = self.ones_and_zeros(layout);
        for _ in 0..count {
            let (bound, one, zero) = self.pick(ones, zeros, fields, random);
            choice.offer(bound, || self.swap(layout, one, zero));
        }
    }

    #[inline(always)]
    fn draw(&self, layout: &[u32], state: &State, random: &mut Stream) -> (f64, Move) {
        let (ones, zeros) = self.ones_and_zeros(layout);
        let (bound, one, zero) = self.pick(ones, zeros, state.fields(), random);
        (bound, self.swap(layout, one, zero))
    }

    fn trial_count(&self) -> usize {
        self.move_count().min(self.variables.len() as u64) as usize
    }
}
