//! Moves that are evaluated together.
//!
//! A search refuses nearly every move, and the processor cannot predict which. So each pass adds one
//! part of the cost to all moves that are left, and drops those that cost too much without a branch.

use rand::RngExt;
use search_core::Stream;
use search_core::internal::exponential;

use crate::moves::Move;

/// Moves with their thresholds, of which fewer and fewer are left.
pub struct MoveBatch {
    steps: [Move; Self::SIZE],
    /// The most that each move may cost, and the parts of its cost that have been added so far.
    thresholds: [i32; Self::SIZE],
    costs: [i64; Self::SIZE],
    /// The first `count` entries are the indices of the moves that are left.
    left: [u8; Self::SIZE],
    count: usize,
}

impl MoveBatch {
    /// The moves that are drawn together.
    pub const SIZE: usize = 64;

    /// A batch without moves.
    pub fn empty() -> Self {
        let steps = [Move::default(); _];
        Self { steps, thresholds: [0; _], costs: [0; _], left: [0; _], count: 0 }
    }

    /// Replaces all moves. `draw` gives a move, and whether it is valid.
    #[inline(always)]
    pub fn fill(&mut self, mut draw: impl FnMut(usize) -> (Move, bool)) {
        let mut count = 0;
        for number in 0..Self::SIZE {
            let is_move;
            (self.steps[number], is_move) = draw(number);
            self.left[count % Self::SIZE] = number as u8;
            count += usize::from(is_move);
        }
        (self.count, self.costs) = (count, [0; _]);
    }

    /// Lets each move cost `slack`, and what the Metropolis rule allows at this `temperature`.
    #[inline(always)]
    pub fn limit(&mut self, slack: i32, temperature: f32, random: &mut Stream) {
        let mut bits = [0u32; Self::SIZE];
        random.fill(&mut bits);
        for (threshold, bits) in self.thresholds.iter_mut().zip(bits) {
            // After adding 1.5 · 2²³, a float's lowest bits hold its value rounded to a whole number.
            // Reading those bits is far faster than a cast.
            let shifted = temperature * exponential(bits) + 12_582_912.0;
            *threshold = slack + shifted.to_bits() as i32 - 12_582_912f32.to_bits() as i32;
        }
    }

    /// Adds a `cost` to each move, and drops those that are over their threshold even if the parts still
    /// to come gain `max_gain`.
    #[inline(always)]
    pub fn add_cost(&mut self, max_gain: i64, cost: impl Fn(&Move) -> i64) {
        let before = self.left;
        let mut count = 0;
        for &number in &before[..self.count] {
            let at = usize::from(number) % Self::SIZE;
            self.costs[at] += cost(&self.steps[at]);
            self.left[count % Self::SIZE] = number;
            count += usize::from(self.costs[at] - max_gain <= self.thresholds[at].into());
        }
        self.count = count;
    }

    /// The moves that are left, each with its threshold.
    pub fn left(&self) -> impl ExactSizeIterator<Item = (&Move, i64)> {
        let numbers = self.left[..self.count].iter().map(|&number| usize::from(number));
        numbers.map(|at| (&self.steps[at], self.thresholds[at].into()))
    }
}
