//! Sets of indices from which a random member can be drawn in constant time.

const ABSENT: u32 = u32::MAX;

/// Some unordered sets, and items that are each in at most one of them.
pub(super) struct IndexSets {
    sets: Vec<Vec<u32>>,
    /// For each item, its set and its index there.
    slots: Vec<(u32, u32)>,
}

impl IndexSets {
    pub(super) fn new(sets: usize, items: usize) -> Self {
        Self { sets: vec![Vec::new(); sets], slots: vec![(ABSENT, 0); items] }
    }

    #[inline]
    pub(super) fn members(&self, set: u32) -> &[u32] {
        &self.sets[set as usize]
    }

    /// Moves `item` to `set`, or out of all sets.
    #[inline]
    pub(super) fn put(&mut self, item: u32, set: Option<u32>) {
        let (old, index) = self.slots[item as usize];
        let new = set.unwrap_or(ABSENT);
        if old == new {
            return;
        }
        if let Some(members) = self.sets.get_mut(old as usize) {
            members.swap_remove(index as usize);
            if let Some(&moved) = members.get(index as usize) {
                self.slots[moved as usize].1 = index;
            }
        }
        self.slots[item as usize].0 = new;
        if let Some(members) = self.sets.get_mut(new as usize) {
            self.slots[item as usize].1 = members.len() as u32;
            members.push(item);
        }
    }
}
