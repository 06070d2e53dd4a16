//! The moves of a structure. Variables fall into move sets, and each move stays within one set.

mod couplings;
mod flip;
mod matching;
mod matrix_swap;
mod move_set;
mod swap;
#[cfg(test)]
mod tests;

use qubo_core::internal::row_penalty;
use qubo_core::{ConstraintId, Model, State, Stream, Structure, Variable};
use rand::{Rng, RngExt};
use search_core::internal::exponential;

use self::couplings::CouplingBounds;
use self::flip::Flips;
use self::matrix_swap::MatrixSwaps;
use self::move_set::MoveSet;
use self::swap::Swaps;
use crate::TabuError;
use crate::choice::{Choice, WorkCounter};
use crate::moves::Move;

/// What a Metropolis sweep did.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sweep {
    /// How many moves it tried.
    pub trials: u64,
    /// How many of those it made although they raised the energy.
    pub uphill: u64,
}

/// Draws the highest cost that the Metropolis rule accepts in one trial. A move that costs Δ is below
/// it with the chance exp(−Δ / temperature).
#[inline(always)]
pub fn metropolis_threshold(temperature: f64, random: &mut Stream) -> f64 {
    temperature * f64::from(exponential(random.next_u32()))
}

/// Runs `$body` on every set, with static dispatch.
macro_rules! each_move_set {
    ($neighborhood:expr, |$set:ident| $body:expr) => {{
        let $set = &$neighborhood.flips;
        $body;
        for $set in &$neighborhood.groups {
            $body;
        }
        for $set in &$neighborhood.matrices {
            $body;
        }
    }};
}

#[derive(Debug)]
pub(crate) struct Neighborhood {
    flips: Flips,
    groups: Vec<Swaps>,
    matrices: Vec<MatrixSwaps>,
    pub(crate) kept: Vec<ConstraintId>,
    layout_size: usize,
    pub(crate) move_count: u64,
}

impl Neighborhood {
    pub(crate) fn new(model: &Model, structure: &Structure) -> Result<Self, TabuError> {
        let kept = structure.kept();
        if let Some(id) = kept.iter().find(|id| id.index() >= model.constraints().len()) {
            return Err(TabuError::UnknownConstraint(id.index()));
        }
        let flips = Flips { variables: ungrouped(model, structure)? };
        let mut couplings = CouplingBounds::new(model, &kept);
        let mut groups = Vec::new();
        let mut matrices = Vec::new();
        let mut layout_size = 0;
        for id in &structure.groups {
            let group = &model.constraints()[id.index()];
            groups.push(Swaps::new(group, layout_size, &mut couplings));
            layout_size += group.variables.len();
        }
        for (index, matrix) in structure.matrices.iter().enumerate() {
            let set = MatrixSwaps::new(model, matrix, layout_size, &mut couplings);
            matrices.push(set.map_err(|cause| TabuError::NotAMatrix { matrix: index, cause })?);
            layout_size += matrix.one_hot.len();
        }
        let mut this = Self { flips, groups, matrices, kept, layout_size, move_count: 0 };
        each_move_set!(this, |set| this.move_count += set.move_count());
        Ok(this)
    }

    pub(crate) fn randomize(&self, bits: &mut [bool], random: &mut Stream) {
        each_move_set!(self, |set| set.randomize(bits, random));
    }

    pub(crate) fn repair(&self, state: &mut State, random: &mut Stream) {
        each_move_set!(self, |set| set.repair(state, random));
    }

    pub(crate) fn arrange(&self, bits: &[bool]) -> Vec<u32> {
        let mut layout = vec![0; self.layout_size];
        each_move_set!(self, |set| set.arrange(bits, &mut layout));
        layout
    }

    /// Offers `count` moves: all there are, or a sample in which each set has its share.
    pub(crate) fn offer(
        &self,
        layout: &[u32],
        count: u64,
        choice: &mut Choice,
        counter: &mut WorkCounter,
        random: &mut Stream,
    ) {
        if count == self.move_count {
            return each_move_set!(self, |set| set.list(layout, choice, counter));
        }
        let mut share_of = self.shares(count, random);
        each_move_set!(self, |set| {
            let mut left = share_of(set.move_count());
            while left > 0 && counter.halted.is_none() {
                let batch = left.min(WorkCounter::POLL_INTERVAL);
                set.sample(layout, batch, choice, random);
                counter.count(batch);
                left -= batch;
            }
        });
    }

    /// Offers the moves that can be the cheapest, or about as many as there are variables.
    pub(crate) fn shortlist(
        &self,
        layout: &[u32],
        is_tabu: &impl Fn(Variable) -> bool,
        choice: &mut Choice,
        counter: &mut WorkCounter,
        random: &mut Stream,
    ) {
        self.flips.list(layout, choice, counter);
        self.groups.iter().for_each(|set| set.shortlist(layout, is_tabu, choice, counter, random));
        self.matrices.iter().for_each(|set| set.shortlist(layout, choice, counter, random));
    }

    pub(crate) fn draw(
        &self,
        layout: &[u32],
        state: &State,
        count: u64,
        random: &mut Stream,
        mut visit: impl FnMut(Move),
    ) {
        let mut share_of = self.shares(count, random);
        each_move_set!(self, |set| for _ in 0..share_of(set.move_count()) {
            visit(set.draw(layout, state, random).1);
        });
    }

    pub(crate) fn sweep(
        &self,
        model: &Model,
        layout: &mut [u32],
        state: &mut State,
        temperature: f64,
        counter: &mut WorkCounter,
        random: &mut Stream,
    ) -> Sweep {
        let mut sweep = Sweep::default();
        each_move_set!(self, |set| {
            for number in 0..set.trial_count() {
                let threshold = metropolis_threshold(temperature, random);
                let (bound, candidate) = set.trial(number, layout, state, random);
                if bound - row_penalty(state) <= threshold {
                    let cost = state.move_cost(candidate.variables());
                    if cost <= threshold {
                        candidate.make(state, layout);
                        sweep.uphill += u64::from(cost > 0.0);
                        counter.count(model.couplings(candidate.variables()[0]).len() as u64);
                    }
                    if !counter.count(16) {
                        return sweep;
                    }
                }
            }
            sweep.trials += set.trial_count() as u64;
        });
        sweep
    }

    /// Returns a function that is told each set's moves in turn, and gives its share of `count` draws.
    fn shares(&self, count: u64, random: &mut Stream) -> impl FnMut(u64) -> u64 + use<> {
        let rate = count as f64 / self.move_count.max(1) as f64;
        // Starting from a random fraction rounds each share up or down without bias.
        let mut due = random.random::<f64>();
        move |moves| {
            let drawn = due as u64;
            due += rate * moves as f64;
            due as u64 - drawn
        }
    }
}

/// The variables in no group or matrix; an error if one is in two.
fn ungrouped(model: &Model, structure: &Structure) -> Result<Vec<Variable>, TabuError> {
    let mut taken = vec![false; model.variable_count()];
    for id in structure.groups.iter().chain(structure.matrices.iter().flat_map(|m| &m.one_hot)) {
        for variable in &model.constraints()[id.index()].variables {
            if std::mem::replace(&mut taken[variable.index()], true) {
                return Err(TabuError::Overlap(variable.index()));
            }
        }
    }
    Ok(model.variables().filter(|v| !taken[v.index()]).collect())
}
