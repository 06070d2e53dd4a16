//! The states that compete for one step of the beam.

use foldhash::HashMap;

use super::state::State;
use crate::booth::Score;

/// States with equal keys are taken for one. It is a hash, and for a proof also a full description.
pub(super) type Key = (u64, Vec<u32>);

struct Entry {
    estimate: f64,
    key: Key,
    state: State,
}

/// Keeps the best states by their estimates. It grows to twice the beam's width before it drops the worse half.
#[derive(Default)]
pub(super) struct Bucket {
    entries: Vec<Entry>,
    index: HashMap<Key, usize>,
    /// The estimate of the best state that was dropped.
    cutoff: Option<f64>,
}

impl Bucket {
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether a state with this estimate has a chance.
    #[inline]
    pub(super) fn admits(&self, estimate: f64) -> bool {
        self.cutoff.is_none_or(|cutoff| estimate < cutoff)
    }

    /// Takes in a state, unless it has a better one with the same key. `build` is called only if it does.
    pub(super) fn offer(
        &mut self,
        key: Key,
        (score, estimate): (Score, f64),
        width: usize,
        build: impl FnOnce() -> State,
    ) {
        if let Some(&at) = self.index.get(&key) {
            let old = &mut self.entries[at];
            if (score, estimate) < (old.state.booth.score, old.estimate) {
                (old.estimate, old.state) = (estimate, build());
            }
            return;
        }
        self.index.insert(key.clone(), self.entries.len());
        self.entries.push(Entry { estimate, key, state: build() });
        if self.entries.len() >= width.saturating_mul(2) {
            self.trim(width);
            self.index.clear();
            self.index
                .extend(self.entries.iter().enumerate().map(|(at, entry)| (entry.key.clone(), at)));
        }
    }

    fn trim(&mut self, width: usize) {
        if self.entries.len() > width {
            self.entries.select_nth_unstable_by(width, |a, b| a.estimate.total_cmp(&b.estimate));
            self.cutoff = Some(self.entries[width].estimate);
            self.entries.truncate(width);
        }
    }

    /// The best states, the very best first, so that their children soon set a good cutoff.
    pub(super) fn into_best(mut self, width: usize) -> impl Iterator<Item = State> {
        self.trim(width);
        self.entries.sort_unstable_by(|a, b| a.estimate.total_cmp(&b.estimate));
        self.entries.into_iter().map(|entry| entry.state)
    }
}
