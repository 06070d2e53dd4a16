//! The buckets that the beam has yet to expand.

use std::collections::VecDeque;

use super::bucket::Bucket;
use super::state::State;

/// A state goes to the bucket of its number of places divided by the `stride`, but at least to the one after its
/// parent's. With a stride of 1, states compete if they have filled the same places. With a very long one, they compete if
/// they have as many runs. Safe states have buckets of their own, so that the others cannot crowd them out.
pub(super) struct Queue {
    stride: usize,
    /// The number of the first pair of buckets.
    first: usize,
    buckets: VecDeque<[Bucket; 2]>,
}

impl Queue {
    /// The first state has bucket 0 to itself, and is never queued.
    pub(super) fn new(stride: usize) -> Self {
        Self { stride, first: 1, buckets: VecDeque::new() }
    }

    /// The bucket for a state that has filled so many `places`.
    #[inline]
    pub(super) fn bucket(&mut self, places: usize, is_safe: bool) -> &mut Bucket {
        let index = (places / self.stride).saturating_sub(self.first);
        if index >= self.buckets.len() {
            self.buckets.resize_with(index + 1, Default::default);
        }
        &mut self.buckets[index][usize::from(is_safe)]
    }

    /// How many states it holds.
    pub(super) fn len(&self) -> usize {
        self.buckets.iter().flatten().map(Bucket::len).sum()
    }

    /// Takes out the next states to expand: the best `width` of the safe ones, and then as many others.
    pub(super) fn pop(&mut self, width: usize) -> Option<Vec<State>> {
        loop {
            let [others, safe] = self.buckets.pop_front()?;
            self.first += 1;
            if safe.len() + others.len() > 0 {
                return Some(safe.into_best(width).chain(others.into_best(width)).collect());
            }
        }
    }
}
