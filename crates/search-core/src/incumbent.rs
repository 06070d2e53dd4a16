//! The best solution that a search has seen so far.

use crate::Observer;

/// How good a solution is. The lower rank is better: valid before invalid, and then by value.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Rank {
    is_invalid: bool,
    value: f64,
}

impl Rank {
    /// The rank of no solution at all.
    pub const NONE: Self = Self { is_invalid: true, value: f64::INFINITY };

    /// The rank of a valid solution.
    pub fn of(objective: f64) -> Self {
        Self::new(true, objective)
    }

    /// The `value` of an invalid solution is its energy, which says how bad it is.
    #[inline]
    pub fn new(is_valid: bool, value: f64) -> Self {
        Self { is_invalid: !is_valid, value }
    }

    /// The objective, if the solution is valid.
    #[inline]
    pub fn objective(self) -> Option<f64> {
        (!self.is_invalid).then_some(self.value)
    }
}

/// The best solution so far. It tells an observer of each better one that is valid.
///
/// A candidate comes as its rank and a function that writes it, so that one which loses is never
/// copied.
pub struct Incumbent<'a, T> {
    /// The best solution, or the placeholder while none was offered.
    pub solution: T,
    rank: Rank,
    observer: Observer<'a>,
}

impl<'a, T> Incumbent<'a, T> {
    /// An incumbent that any candidate replaces.
    pub fn new(placeholder: T, observer: Observer<'a>) -> Self {
        Self { solution: placeholder, rank: Rank::NONE, observer }
    }

    /// The objective of the best solution, if that is valid.
    #[inline]
    pub fn objective(&self) -> Option<f64> {
        self.rank.objective()
    }

    /// Takes the candidate if it is better.
    #[inline]
    pub fn offer(&mut self, rank: Rank, write: impl FnOnce(&mut T)) {
        if rank < self.rank {
            self.offer_or_tie(rank, write);
        }
    }

    /// Also takes a candidate that is as good, so that a search which continues from the incumbent
    /// goes on moving across a plateau. Returns whether the candidate was better.
    #[inline]
    pub fn offer_or_tie(&mut self, rank: Rank, write: impl FnOnce(&mut T)) -> bool {
        let is_better = rank < self.rank;
        if rank <= self.rank {
            self.rank = rank;
            write(&mut self.solution);
        }
        if is_better && let Some(objective) = rank.objective() {
            (self.observer)(objective);
        }
        is_better
    }
}
