//! An in-memory store with least-recently-used eviction, whose ids cannot be guessed.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use axum::http::StatusCode;

use crate::error::{ApiError, ApiResult};
use crate::limits;

/// What a store needs to know of its items.
pub(crate) trait Stored {
    /// The memory that it holds.
    fn bytes(&self) -> usize;

    /// A busy item is never evicted, and does not count towards the store's limit on bytes.
    fn is_busy(&self) -> bool;
}

/// A store of any kind, which can free memory for others.
pub(crate) trait Evict: Send + Sync {
    /// The memory of the items that are not busy.
    fn idle_bytes(&self) -> usize;

    /// Deletes the least recently used item that is not busy, and returns whether there was one.
    fn evict(&self) -> bool;
}

struct Entry<T> {
    item: Arc<T>,
    last_used: Instant,
}

pub(crate) struct Store<T> {
    /// What a message calls an item.
    kind: &'static str,
    entries: Mutex<HashMap<String, Entry<T>>>,
}

impl<T: Stored + Send + Sync> Evict for Store<T> {
    fn idle_bytes(&self) -> usize {
        let entries = self.entries();
        entries.values().filter(|entry| !entry.item.is_busy()).map(|entry| entry.item.bytes()).sum()
    }

    fn evict(&self) -> bool {
        let mut entries = self.entries();
        let idle = entries.iter().filter(|(_, entry)| !entry.item.is_busy());
        let oldest = idle.min_by_key(|(_, entry)| entry.last_used).map(|(id, _)| id.clone());
        oldest.is_some_and(|id| entries.remove(&id).is_some())
    }
}

impl<T: Stored + Send + Sync> Store<T> {
    pub(crate) fn new(kind: &'static str) -> Self {
        Self { kind, entries: Mutex::default() }
    }

    fn entries(&self) -> MutexGuard<'_, HashMap<String, Entry<T>>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Stores an item, and returns its id. Others are evicted to make room. Fewer items can be busy at once than
    /// a store holds, so there always is room.
    pub(crate) fn put(&self, item: Arc<T>) -> ApiResult<String> {
        let id = random_id()?;
        let bytes = if item.is_busy() { 0 } else { item.bytes() };
        let is_full = || {
            let items = self.entries().len();
            items >= limits::MAX_STORED_ITEMS
                || self.idle_bytes() + bytes > limits::MAX_STORED_BYTES
        };
        while is_full() && self.evict() {}
        self.entries().insert(id.clone(), Entry { item, last_used: Instant::now() });
        Ok(id)
    }

    fn not_found(&self) -> ApiError {
        let cause = format_args!("there is no such {}; it may have expired", self.kind);
        ApiError::new(StatusCode::NOT_FOUND, cause)
    }

    pub(crate) fn get(&self, id: &str) -> ApiResult<Arc<T>> {
        let mut entries = self.entries();
        let entry = entries.get_mut(id).ok_or_else(|| self.not_found())?;
        entry.last_used = Instant::now();
        Ok(entry.item.clone())
    }

    pub(crate) fn remove(&self, id: &str) -> ApiResult<Arc<T>> {
        self.entries().remove(id).map(|entry| entry.item).ok_or_else(|| self.not_found())
    }

    /// Calls `visit` with each item and its idle time, and deletes those that were idle too long.
    pub(crate) fn expire(&self, visit: impl Fn(&T, Duration)) {
        self.entries().retain(|_, entry| {
            visit(&entry.item, entry.last_used.elapsed());
            entry.last_used.elapsed() < limits::STORE_IDLE_TIMEOUT
        });
    }
}

/// 128 bits of the system's randomness, in hexadecimal.
fn random_id() -> ApiResult<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(ApiError::internal)?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An item of this many bytes. It is busy if it has none.
    impl Stored for usize {
        fn bytes(&self) -> usize {
            *self
        }

        fn is_busy(&self) -> bool {
            *self == 0
        }
    }

    #[test]
    fn the_least_recently_used_item_is_evicted_unless_it_is_busy() {
        let store = Store::new("number");
        let put = |bytes: usize| store.put(Arc::new(bytes)).unwrap();
        let ids = Vec::from_iter((0..=limits::MAX_STORED_ITEMS).map(put));
        assert_eq!([0, 1, 2].map(|at| store.get(&ids[at]).is_ok()), [true, false, true]);
        put(limits::MAX_STORED_BYTES);
        assert_eq!([0, 2].map(|at| store.get(&ids[at]).is_ok()), [true, false]);
    }
}
