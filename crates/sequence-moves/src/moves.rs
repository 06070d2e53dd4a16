//! The one shape that every move has.

use std::ops::Range;

/// Two blocks trade places, and either may be reversed. With two cars it is a swap; with one block
/// empty, an insertion or a block move; with one block alone, a reversal.
///
/// A cut is the place before a position. The first block lies between the first two cuts, and the
/// second between the last two.
#[derive(Clone, Copy, Debug, Default)]
pub struct Move {
    /// They ascend.
    pub cuts: [usize; 4],
    /// Whether each block is reversed.
    pub reverses: [bool; 2],
}

/// Positions that stay together; there may be none.
#[derive(Clone, Copy)]
pub struct Segment {
    /// Its first position.
    pub start: usize,
    /// The position after its last.
    pub end: usize,
    /// Whether its last car comes first.
    pub is_reversed: bool,
}

impl Segment {
    /// Its number of cars.
    #[inline(always)]
    pub fn len(self) -> usize {
        self.end - self.start
    }

    /// Whether it has no car.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.end == self.start
    }

    /// A value for its start and one for its end, swapped if it is reversed.
    #[inline(always)]
    pub fn oriented<T>(self, start: T, end: T) -> (T, T) {
        if self.is_reversed { (end, start) } else { (start, end) }
    }
}

impl Move {
    /// Two cars trade places.
    #[inline]
    pub fn swap(one: usize, other: usize) -> Self {
        let first = one.min(other);
        let second = one.max(other);
        Self { cuts: [first, first + 1, second, second + 1], reverses: [false; 2] }
    }

    /// What lies between the outer cuts before the move.
    #[inline(always)]
    pub fn before(&self) -> [Segment; 3] {
        let segment = |start, end| Segment { start, end, is_reversed: false };
        let [a, b, c, d] = self.cuts;
        [segment(a, b), segment(b, c), segment(c, d)]
    }

    /// The same after it.
    #[inline(always)]
    pub fn after(&self) -> [Segment; 3] {
        let [first, middle, second] = self.before();
        let turned = |segment, is_reversed| Segment { is_reversed, ..segment };
        [turned(second, self.reverses[1]), middle, turned(first, self.reverses[0])]
    }

    /// The positions that may get another car.
    #[inline]
    pub fn changed(&self) -> [Range<usize>; 2] {
        let [a, b, c, d] = self.cuts;
        if b - a == d - c { [a..b, c..d] } else { [a..d, d..d] }
    }

    /// Whether it only swaps two cars.
    #[inline(always)]
    pub fn is_swap(&self) -> bool {
        let [a, b, c, d] = self.cuts;
        (b - a == 1) & (d - c == 1)
    }

    /// The position that the car comes from which the move puts at a `place`.
    #[inline]
    pub fn source(&self, place: usize) -> usize {
        let Some(mut offset) = place.checked_sub(self.cuts[0]) else { return place };
        for segment in self.after() {
            if offset < segment.len() {
                return if segment.is_reversed {
                    segment.end - 1 - offset
                } else {
                    segment.start + offset
                };
            }
            offset -= segment.len();
        }
        place
    }

    /// Makes the move on what a line has at each position.
    pub fn apply<T>(&self, line: &mut [T]) {
        let [a, b, c, d] = self.cuts;
        for (block, reverses) in [a..b, c..d].into_iter().zip(self.reverses) {
            if reverses {
                line[block].reverse();
            }
        }
        if b - a == d - c {
            let (left, right) = line.split_at_mut(c);
            left[a..b].swap_with_slice(&mut right[..d - c]);
        } else {
            // The first block goes to the end, and then the middle goes behind the second block.
            line[a..d].rotate_left(b - a);
            line[a..d - (b - a)].rotate_left(c - b);
        }
    }
}
