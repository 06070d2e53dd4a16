//! A partial plan, and the releases that led to it.

use std::cell::Cell;
use std::rc::Rc;

use crate::booth::Booth;
use crate::lanes::Lanes;

/// One body leaves the buffer.
#[derive(Clone, Copy)]
pub(crate) struct Release {
    pub(crate) body: u32,
    pub(crate) order: u32,
    pub(crate) lane: u16,
    /// The body's rank among those that were waiting.
    pub(crate) rank: u16,
}

/// The releases of a partial plan, as a linked list whose earlier parts many states share.
pub(super) struct Path {
    earlier: Option<Rc<Path>>,
    releases: Box<[Release]>,
    /// The bytes that all paths of its pass take.
    bytes: Rc<Cell<usize>>,
}

impl Path {
    /// The `earlier` path, and then some more `releases`. While it lives, its size counts in `bytes`.
    pub(super) fn new(
        earlier: Option<Rc<Self>>,
        releases: &[Release],
        bytes: Rc<Cell<usize>>,
    ) -> Rc<Self> {
        let path = Self { earlier, releases: releases.into(), bytes };
        path.bytes.update(|bytes| bytes + path.size());
        Rc::new(path)
    }

    /// With room for what the allocator adds.
    fn size(&self) -> usize {
        3 * size_of::<Self>() + size_of_val(&*self.releases)
    }
}

impl Drop for Path {
    /// Drops the earlier parts in a loop, since a recursion as deep as a long day would overflow the stack.
    fn drop(&mut self) {
        self.bytes.update(|bytes| bytes - self.size());
        let mut earlier = self.earlier.take();
        while let Some(mut path) = earlier.and_then(Rc::into_inner) {
            earlier = path.earlier.take();
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct State {
    pub(super) lanes: Lanes,
    pub(super) booth: Booth,
    /// How many orders of each kind are gone; empty unless orders are traded.
    pub(super) used: Vec<u32>,
    /// The cars of each color that the estimate counts.
    pub(super) color_counts: Vec<u32>,
    /// The terms of the estimate that are kept current from release to release.
    pub(super) potential: f64,
    /// A Zobrist hash of the bodies and the kinds of orders that are gone.
    pub(super) hash: u64,
    /// Whether its rollout broke no rule, or it had none.
    pub(super) is_safe: bool,
    pub(super) path: Option<Rc<Path>>,
}

impl State {
    /// Becomes `other` again in all that a release changes but `used`, without allocating.
    #[inline]
    pub(super) fn reset_to(&mut self, other: &Self) {
        self.lanes.copy_from(&other.lanes);
        self.booth.copy_from(&other.booth);
        self.color_counts.clone_from(&other.color_counts);
        (self.potential, self.hash) = (other.potential, other.hash);
    }

    /// Its releases, from the first.
    pub(super) fn releases(&self) -> Vec<Release> {
        let parts = std::iter::successors(self.path.as_deref(), |path| path.earlier.as_deref());
        let mut releases =
            Vec::from_iter(parts.flat_map(|path| path.releases.iter().rev().copied()));
        releases.reverse();
        releases
    }

    /// About how many bytes it takes.
    pub(super) fn size(&self) -> usize {
        let counts = 4 * (self.used.len() + self.color_counts.len());
        2 * size_of::<Self>()
            + 8 * self.lanes.slack().len()
            + counts
            + self.booth.counters.heap_size()
    }
}
