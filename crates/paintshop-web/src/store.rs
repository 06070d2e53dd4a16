//! An in-memory store with least-recently-used eviction, whose ids cannot be guessed.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use axum::http::StatusCode;

use crate::error::{ApiError, ApiResult};
use crate::limits;

struct Entry<T> {
    item: Arc<T>,
    bytes: usize,
    last_used: Instant,
}

pub(crate) struct Store<T> {
    /// What a message calls an item.
    kind: &'static str,
    entries: Mutex<HashMap<String, Entry<T>>>,
}

impl<T> Store<T> {
    pub(crate) fn new(kind: &'static str) -> Self {
        Self { kind, entries: Mutex::default() }
    }

    fn entries(&self) -> MutexGuard<'_, HashMap<String, Entry<T>>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Stores an item, and returns its id. To make room it evicts the least recently used items that
    /// are not busy.
    pub(crate) fn put(
        &self,
        item: Arc<T>,
        bytes: usize,
        is_busy: impl Fn(&T) -> bool,
    ) -> ApiResult<String> {
        let id = random_id()?;
        let mut entries = self.entries();
        while entries.len() >= limits::MAX_STORED_ITEMS
            || entries.values().map(|entry| entry.bytes).sum::<usize>() + bytes
                > limits::MAX_STORED_BYTES
        {
            let idle = entries.iter().filter(|(_, entry)| !is_busy(&entry.item));
            let Some((oldest, _)) = idle.min_by_key(|(_, entry)| entry.last_used) else {
                let cause =
                    format!("there is no room for another {}; try again shortly", self.kind);
                return Err(ApiError::new(StatusCode::TOO_MANY_REQUESTS, cause));
            };
            let oldest = oldest.clone();
            entries.remove(&oldest);
        }
        entries.insert(id.clone(), Entry { item, bytes, last_used: Instant::now() });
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

    #[test]
    fn the_least_recently_used_item_is_evicted_unless_it_is_busy() {
        let store = Store::new("number");
        let put = |number: usize, bytes| store.put(Arc::new(number), bytes, |&number| number == 0);
        let ids: Vec<String> =
            (0..=limits::MAX_STORED_ITEMS).map(|number| put(number, 1).unwrap()).collect();
        assert_eq!([0, 1, 2].map(|at| store.get(&ids[at]).is_ok()), [true, false, true]);
        assert!(put(7, limits::MAX_STORED_BYTES).is_err());
    }
}
