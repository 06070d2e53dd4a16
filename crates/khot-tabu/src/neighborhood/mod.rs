//! The moves of a structure. Variables fall into blocks, and each move stays within one block.

mod block;
mod couplings;
mod flip;
mod matching;
mod matrix_swap;
mod swap;
/// What a Metropolis sweep did.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Sweep {
    /// How many moves it tried.
    pub trials: u64,
    /// How many of those it made although they raised the energy.
    pub uphill: u64,
}

#[cfg(test)]
mod tests;

use qubo_core::{ConstraintId, Model, State, Structure, Variable, row_penalty};
use rand::{Rng, RngExt};
use search_core::{Stream, exponential};

use self::block::Block;
use self::couplings::Couplings;
use self::flip::Flips;
use self::matrix_swap::MatrixSwaps;
use self::swap::Swaps;
use crate::choice::{Choice, Meter};
use crate::{Move, TabuError};

/// Runs `$body` on every block, with static dispatch.
macro_rules! each_block {
    ($neighborhood:expr, |$block:ident| $body:expr) => {{
        for $block in std::iter::once(&$neighborhood.flips) {
            $body;
        }
        for $block in &$neighborhood.groups {
            $body;
        }
        for $block in &$neighborhood.matrices {
            $body;
        }
    }};
}

#[derive(Debug)]
pub(crate) struct Neighborhood {
    flips: Flips,
    groups: Vec<Swaps>,
    matrices: Vec<MatrixSwaps>,
    kept: Vec<ConstraintId>,
    layout_size: usize,
    move_count: u64,
}

impl Neighborhood {
    pub(crate) fn new(model: &Model, structure: &Structure) -> Result<Self, TabuError> {
        let kept = structure.kept();
        if let Some(id) = kept.iter().find(|id| id.index() >= model.constraints().len()) {
            return Err(TabuError::UnknownConstraint(id.index()));
        }
        let flips = Flips::new(ungrouped(model, structure)?);
        let mut couplings = Couplings::new(model, &kept);
        let (mut groups, mut matrices, mut layout_size) = (Vec::new(), Vec::new(), 0);
        for id in &structure.groups {
            let group = &model.constraints()[id.index()];
            groups.push(Swaps::new(group, layout_size, &mut couplings));
            layout_size += group.variables.len();
        }
        for (index, matrix) in structure.matrices.iter().enumerate() {
            let block = MatrixSwaps::new(model, matrix, layout_size, &mut couplings);
            matrices.push(block.map_err(|cause| TabuError::NotAMatrix { matrix: index, cause })?);
            layout_size += matrix.one_hot.len();
        }
        let mut this = Self { flips, groups, matrices, kept, layout_size, move_count: 0 };
        each_block!(this, |block| this.move_count += block.move_count());
        Ok(this)
    }

    pub(crate) fn kept(&self) -> &[ConstraintId] {
        &self.kept
    }

    pub(crate) fn move_count(&self) -> u64 {
        self.move_count
    }

    pub(crate) fn randomize(&self, bits: &mut [bool], random: &mut Stream) {
        each_block!(self, |block| block.randomize(bits, random));
    }

    pub(crate) fn repair(&self, state: &mut State, random: &mut Stream) {
        each_block!(self, |block| block.repair(state, random));
    }

    pub(crate) fn arrange(&self, bits: &[bool]) -> Vec<u32> {
        let mut layout = vec![0; self.layout_size];
        each_block!(self, |block| block.arrange(bits, &mut layout));
        layout
    }

    /// Offers `count` moves: all there are, or a sample in which each block has its share.
    pub(crate) fn offer(
        &self,
        layout: &[u32],
        count: u64,
        choice: &mut Choice,
        meter: &mut Meter,
        random: &mut Stream,
    ) {
        if count == self.move_count {
            return each_block!(self, |block| block.list(layout, choice, meter));
        }
        let mut share_of = self.shares(count, random);
        each_block!(self, |block| {
            let mut left = share_of(block.move_count());
            while left > 0 && meter.halted.is_none() {
                let batch = left.min(Meter::POLL_INTERVAL);
                block.sample(layout, batch, choice, random);
                meter.count(batch);
                left -= batch;
            }
        });
    }

    pub(crate) fn shortlist(
        &self,
        layout: &[u32],
        is_frozen: &impl Fn(Variable) -> bool,
        choice: &mut Choice,
        meter: &mut Meter,
        random: &mut Stream,
    ) {
        each_block!(self, |block| block.shortlist(layout, is_frozen, choice, meter, random));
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
        each_block!(self, |block| for _ in 0..share_of(block.move_count()) {
            visit(block.draw(layout, state, random).1);
        });
    }

    pub(crate) fn sweep(
        &self,
        model: &Model,
        layout: &mut [u32],
        state: &mut State,
        temperature: f64,
        meter: &mut Meter,
        random: &mut Stream,
    ) -> Sweep {
        let mut sweep = Sweep::default();
        each_block!(self, |block| {
            for number in 0..block.trial_count() {
                let threshold = temperature * f64::from(exponential(random.next_u32()));
                let (floor, candidate) = block.trial(number, layout, state, random);
                if floor - row_penalty(state) <= threshold {
                    let cost = state.move_cost(candidate.variables());
                    if cost <= threshold {
                        candidate.make(state, layout);
                        sweep.uphill += u64::from(cost > 0.0);
                        meter.count(model.couplings(candidate.variables()[0]).len() as u64);
                    }
                    if !meter.count(16) {
                        return sweep;
                    }
                }
            }
            sweep.trials += block.trial_count() as u64;
        });
        sweep
    }

    /// Told each block's moves in turn, gives its share of `count` draws.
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
