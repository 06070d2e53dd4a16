//! Admission control: whether the server takes on an upload, a file operation or a search, by their number and memory.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};

use axum::http::StatusCode;
use search_core::{Budget, Interrupt};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use user_files::internal::Diagnostic;

use crate::error::{ApiError, ApiResult};
use crate::limits;
use crate::memory::{MEGABYTE, Memory, Reservation};
use crate::store::Evict;

/// How often a request that waits for memory looks again.
const RETRY_DELAY: Duration = Duration::from_millis(10);
/// Other requests mostly free their memory within this time, so nothing is evicted sooner.
const EVICTION_DELAY: Duration = Duration::from_secs(1);

pub(crate) struct Admission {
    pub(crate) memory: Arc<Memory>,
    /// A permit for each byte of the large bodies that are arriving.
    pub(crate) uploading: Semaphore,
    searches: Arc<Semaphore>,
    io_tasks: Arc<Semaphore>,
    /// What stops each search, from the oldest.
    running: Mutex<VecDeque<Weak<Interrupt>>>,
    /// Where to make room, in this order.
    stores: Vec<Arc<dyn Evict>>,
}

/// The right to run one search. While it lives, the server can stop that search if memory runs out.
pub(crate) struct SearchPermit {
    _permit: OwnedSemaphorePermit,
    _interrupt: Arc<Interrupt>,
}

/// Takes a permit if one is free. A request does not queue, but is told to try again. `what` names
/// the tasks in that error.
fn try_acquire(semaphore: &Arc<Semaphore>, what: &str) -> ApiResult<OwnedSemaphorePermit> {
    semaphore.clone().try_acquire_owned().map_err(|_| {
        let limit = limits::MAX_CONCURRENT;
        ApiError::busy(format_args!("{limit} {what} are running, which is the limit"))
    })
}

impl Admission {
    /// For a server that may hold this many bytes.
    pub(crate) fn new(memory_limit: usize, stores: Vec<Arc<dyn Evict>>) -> Self {
        Self {
            memory: Memory::new(memory_limit),
            uploading: Semaphore::new(limits::MAX_UPLOADING_BYTES),
            searches: Arc::new(Semaphore::new(limits::MAX_CONCURRENT)),
            io_tasks: Arc::new(Semaphore::new(limits::MAX_CONCURRENT)),
            running: Mutex::default(),
            stores,
        }
    }

    /// Whether another body of the largest size would find no room.
    pub(crate) fn uploads_are_crowded(&self) -> bool {
        self.uploading.available_permits() < limits::MAX_BODY_BYTES
    }

    /// Fails if work of this size would not fit even an idle server.
    pub(crate) fn check_size(&self, bytes: usize) -> ApiResult<()> {
        // The program itself is always resident, and the request's body is held beside the work.
        let bytes = bytes.saturating_add(2 * limits::MAX_BODY_BYTES);
        if bytes <= self.memory.usable() {
            return Ok(());
        }
        let megabytes = Memory::limit_for(bytes).div_ceil(100 * MEGABYTE) * 100;
        let error = Diagnostic::new("this takes more memory than the server may use")
            .with_hint(format!("--memory-limit {megabytes} is the least that could allow it"));
        Err(ApiError::from(error).with_status(StatusCode::PAYLOAD_TOO_LARGE))
    }

    /// Reserves memory, and blocks for a while if there is none. Stored sheets and ended jobs make room, if that is enough.
    pub(crate) fn reserve(&self, bytes: usize) -> ApiResult<Reservation> {
        self.check_size(bytes)?;
        let started = Instant::now();
        let mut reservation = self.memory.empty();
        while !reservation.try_grow(bytes) {
            if started.elapsed() > limits::MEMORY_TIMEOUT {
                return Err(ApiError::busy("other requests are using the server's memory"));
            }
            let idle_bytes = self.stores.iter().map(|store| store.idle_bytes()).sum();
            if started.elapsed() > EVICTION_DELAY && self.memory.shortfall(bytes) <= idle_bytes {
                _ = self.stores.iter().any(|store| store.evict());
                self.memory.measure();
            }
            std::thread::sleep(RETRY_DELAY);
        }
        Ok(reservation)
    }

    pub(crate) fn search_permit(&self, budget: &Budget) -> ApiResult<SearchPermit> {
        let permit = try_acquire(&self.searches, "searches")?;
        let interrupt = Arc::new(budget.interrupt().clone());
        let mut running = self.running.lock().unwrap_or_else(PoisonError::into_inner);
        running.retain(|search| search.strong_count() > 0);
        running.push_back(Arc::downgrade(&interrupt));
        Ok(SearchPermit { _permit: permit, _interrupt: interrupt })
    }

    pub(crate) fn io_permit(&self) -> ApiResult<OwnedSemaphorePermit> {
        try_acquire(&self.io_tasks, "file operations")
    }

    /// If memory is about to run out, stops the oldest search. It has grown most, and has the least left to gain.
    pub(crate) fn check_memory(&self) {
        if self.memory.measure() {
            let mut running = self.running.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(oldest) =
                std::iter::from_fn(|| running.pop_front()).find_map(|own| own.upgrade())
            {
                oldest.raise();
            }
        }
    }
}
