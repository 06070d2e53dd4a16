//! The moves of a structure. Variables fall into blocks, and each move stays within one block.

mod couplings;
mod flip;
mod matching;
mod matrix_swap;
mod swap;
#[cfg(test)]
mod tests;

use qubo_core::{ConstraintId, Model, State, Stream, Structure, Variable};
use rand::RngExt;

use self::couplings::Couplings;
use self::flip::Flips;
use self::matrix_swap::MatrixSwaps;
use self::swap::Swaps;
use crate::TabuError;
use crate::choice::{Choice, Meter};

/// Variables with one kind of move.
///
/// A run keeps a *layout*: a list in which each block has a stretch that says where its ones are,
/// so that a move is drawn in O(1). Making a move swaps two entries of the layout.
trait Block {
    fn move_count(&self) -> u64;
    /// Draws the block's bits, which are all 0, uniformly among those that keep its constraints.
    fn randomize(&self, bits: &mut [bool], random: &mut Stream);
    /// Restores the block's constraints with the fewest flips, preferring cheap ones.
    fn repair(&self, state: &mut State, random: &mut Stream);
    /// Fills the block's stretch of the layout.
    fn arrange(&self, bits: &[bool], layout: &mut [u32]);
    /// Offers every move, unless the meter stops it.
    fn list(&self, layout: &[u32], choice: &mut Choice, meter: &mut Meter);
    /// Offers `count` random moves.
    fn sample(&self, layout: &[u32], count: u64, choice: &mut Choice, random: &mut Stream);
}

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
        let rate = count as f64 / self.move_count as f64;
        // Starting from a random fraction rounds each block's share up or down without bias.
        let (mut due, mut drawn) = (random.random::<f64>(), 0);
        each_block!(self, |block| {
            due += rate * block.move_count() as f64;
            while drawn < due as u64 && meter.halted.is_none() {
                let batch = (due as u64 - drawn).min(Meter::POLL_INTERVAL);
                block.sample(layout, batch, choice, random);
                meter.count(batch);
                drawn += batch;
            }
        });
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
