//! Running sums of some cars along the line, which give the count in any window after any move.
//!
//! A swap changes all the sums between its two cars. So each sum has two parts, of which one is shared by a whole
//! block of cuts, and a swap takes little time even on a long line.

use std::ops::Range;

use sequence_moves::Move;

const BLOCK: usize = 128;

/// For each cut, the counted cars before it.
pub(super) struct Sums {
    own: Vec<i32>,
    shared: Vec<i32>,
}

impl Sums {
    /// `has` says whether each order is counted.
    pub(super) fn new(has: &[bool], order: &[usize]) -> Self {
        let mut sums =
            Self { own: vec![0; order.len() + 1], shared: vec![0; order.len() / BLOCK + 1] };
        sums.recount(has, order, 0..order.len());
        sums
    }

    #[inline(always)]
    fn at(&self, cut: usize) -> i32 {
        self.own[cut].wrapping_add(self.shared[cut / BLOCK])
    }

    fn recount(&mut self, has: &[bool], order: &[usize], places: Range<usize>) {
        let mut sum = self.at(places.start);
        for (cut, &car) in (places.start + 1..).zip(&order[places]) {
            sum += i32::from(has[car]);
            self.own[cut] = sum.wrapping_sub(self.shared[cut / BLOCK]);
        }
    }

    /// Adds to the sums at some `cuts`. The two parts can drift apart without limit, so they may wrap around.
    fn add(&mut self, cuts: Range<usize>, amount: i32) {
        let add =
            |sums: &mut [i32]| sums.iter_mut().for_each(|sum| *sum = sum.wrapping_add(amount));
        let blocks = cuts.start.div_ceil(BLOCK)..cuts.end / BLOCK;
        if blocks.is_empty() {
            return add(&mut self.own[cuts]);
        }
        add(&mut self.own[cuts.start..blocks.start * BLOCK]);
        add(&mut self.own[blocks.end * BLOCK..cuts.end]);
        add(&mut self.shared[blocks]);
    }

    #[inline(always)]
    pub(super) fn within(&self, places: &Range<usize>) -> i32 {
        self.at(places.end) - self.at(places.start)
    }

    /// The count in some places once a move is made.
    #[inline(always)]
    pub(super) fn within_after(&self, step: &Move, places: &Range<usize>) -> i32 {
        self.at_after(step, places.end) - self.at_after(step, places.start)
    }

    /// The sum at a cut once a move is made.
    #[inline(always)]
    pub(super) fn at_after(&self, step: &Move, cut: usize) -> i32 {
        let [start, .., end] = step.cuts;
        if cut <= start || cut >= end {
            return self.at(cut);
        }
        let (mut left, mut sum) = (cut - start, self.at(start));
        for segment in step.after() {
            if left <= segment.len() {
                let from = if segment.is_reversed { segment.end - left } else { segment.start };
                return sum + self.within(&(from..from + left));
            }
            sum += self.within(&(segment.start..segment.end));
            left -= segment.len();
        }
        sum
    }

    /// Follows a move, which has led to this `order`.
    pub(super) fn follow(&mut self, has: &[bool], order: &[usize], step: &Move) {
        let [first, second] = step.changed();
        let old = self.at(first.end);
        self.recount(has, order, first.clone());
        // The cars between two equal blocks stay, so their sums all change by the same amount.
        let difference = self.at(first.end) - old;
        if difference != 0 {
            self.add(first.end + 1..second.start + 1, difference);
        }
        self.recount(has, order, second);
    }
}
