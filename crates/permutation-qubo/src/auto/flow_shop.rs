//! The move of a flow shop: a job goes to the best of all other places.

use search_core::Stream;

use super::anneal::Moves;
use crate::problem::Insertions;

impl Moves for Insertions<'_> {
    fn order(&self) -> &[usize] {
        &self.order
    }

    fn try_move(&mut self, threshold: i64, random: &mut Stream) -> i64 {
        self.reinsert(threshold, random)
    }
}
