//! What each kind of move offers to the searches.

use qubo_core::{State, Stream};

use crate::choice::{Choice, WorkCounter};
use crate::moves::Move;

/// Variables with one kind of move.
///
/// A run keeps a *layout*: a list in which each set has a section that says where its ones are,
/// so that a move is drawn in O(1). Making a move swaps two entries of the layout.
pub(super) trait MoveSet {
    fn move_count(&self) -> u64;
    /// Draws the set's bits, which are all 0, uniformly among those that keep its constraints.
    fn randomize(&self, bits: &mut [bool], random: &mut Stream);
    /// Restores the set's constraints with the fewest flips, preferring cheap ones.
    fn repair(&self, state: &mut State, random: &mut Stream);
    /// Fills the set's section of the layout.
    fn arrange(&self, bits: &[bool], layout: &mut [u32]);
    /// Offers every move, unless the budget halts.
    fn list(&self, layout: &[u32], choice: &mut Choice, counter: &mut WorkCounter);
    /// Offers `count` random moves.
    fn sample(&self, layout: &[u32], count: u64, choice: &mut Choice, random: &mut Stream);
    /// A random move, and the least that it can cost, rows aside.
    fn draw(&self, layout: &[u32], state: &State, random: &mut Stream) -> (f64, Move);
    /// How many moves a sweep tries.
    fn trial_count(&self) -> usize;
    /// One of the moves that a sweep tries, as from `draw`.
    #[inline(always)]
    fn trial(&self, _: usize, layout: &[u32], state: &State, random: &mut Stream) -> (f64, Move) {
        self.draw(layout, state, random)
    }
}
