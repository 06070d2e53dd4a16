//! Keeps the server within its limit on memory.
//!
//! Whatever is large holds a [`Reservation`] for as long as it lives: an upload, a day that was read, a search, an
//! answer on its way. Bodies reserve their size, and the others an estimate from `api/footprint.rs`. An estimate can
//! be too low, so the memory that the process really has is measured too, and the larger of the two figures counts.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use axum::body::Bytes;

pub(crate) const MEGABYTE: usize = 1_000_000;
/// Reservations may take this share of the limit. The rest is for the program, its connections and wrong estimates.
const USABLE_PERCENT: usize = 80;
/// Past this share of the limit, searches are stopped.
const CRITICAL_PERCENT: usize = 88;
/// If the process holds this much more than is reserved, its allocator is asked to return what is free.
const MAX_UNRESERVED_BYTES: usize = 64 << 20;

pub(crate) struct Memory {
    limit: usize,
    reserved: AtomicUsize,
    /// The resident size of the process when it was last measured.
    resident: AtomicUsize,
}

/// A part of the memory, which is free again when this is dropped.
pub(crate) struct Reservation {
    memory: Arc<Memory>,
    bytes: usize,
}

impl Memory {
    pub(crate) fn new(limit: usize) -> Arc<Self> {
        allocator::return_large_blocks();
        Arc::new(Self { limit, reserved: 0.into(), resident: 0.into() })
    }

    /// The most that can ever be reserved.
    pub(crate) fn usable(&self) -> usize {
        self.limit / 100 * USABLE_PERCENT
    }

    /// The least limit under which this many bytes can be reserved.
    pub(crate) fn limit_for(bytes: usize) -> usize {
        (bytes / USABLE_PERCENT).saturating_mul(100)
    }

    /// How much is missing to reserve this many bytes now.
    pub(crate) fn shortfall(&self, bytes: usize) -> usize {
        let used = self.reserved.load(Relaxed).max(self.resident.load(Relaxed));
        used.saturating_add(bytes).saturating_sub(self.usable())
    }

    /// A reservation of nothing, which can grow.
    pub(crate) fn empty(self: &Arc<Self>) -> Reservation {
        Reservation { memory: self.clone(), bytes: 0 }
    }

    /// Counts bytes that exist already, until their last copy is dropped.
    pub(crate) fn track(self: &Arc<Self>, bytes: Bytes) -> Bytes {
        self.empty().attach_to(bytes)
    }

    /// Measures the process. Returns whether it is so near the limit that work must stop.
    pub(crate) fn measure(&self) -> bool {
        let read = || memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem);
        let mut resident = read();
        if resident > self.reserved.load(Relaxed) + MAX_UNRESERVED_BYTES {
            allocator::return_free_pages();
            resident = read();
        }
        self.resident.store(resident, Relaxed);
        resident > self.limit / 100 * CRITICAL_PERCENT
    }
}

impl Reservation {
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Adds to the reservation if there is room, and returns whether there was.
    pub(crate) fn try_grow(&mut self, more: usize) -> bool {
        let memory = &self.memory;
        let resident = memory.resident.load(Relaxed);
        let grown = |reserved: usize| {
            (reserved.max(resident).saturating_add(more) <= memory.usable())
                .then(|| reserved + more)
        };
        let has_room = memory.reserved.fetch_update(Relaxed, Relaxed, grown).is_ok();
        if has_room {
            self.bytes += more;
        }
        has_room
    }

    /// Takes over another reservation.
    pub(crate) fn merge(&mut self, mut other: Self) {
        self.bytes += std::mem::take(&mut other.bytes);
    }

    /// Changes the size whether there is room or not, for memory that is taken already.
    pub(crate) fn resize(&mut self, bytes: usize) {
        // The difference wraps around if it is negative, and so does the sum.
        self.memory.reserved.fetch_add(bytes.wrapping_sub(self.bytes), Relaxed);
        self.bytes = bytes;
    }

    /// Resizes the reservation to `content`, and keeps it until the last copy of the result is dropped.
    pub(crate) fn attach_to(mut self, content: Bytes) -> Bytes {
        struct Tracked {
            content: Bytes,
            _reservation: Reservation,
        }
        impl AsRef<[u8]> for Tracked {
            fn as_ref(&self) -> &[u8] {
                &self.content
            }
        }
        self.resize(content.len());
        Bytes::from_owner(Tracked { content, _reservation: self })
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.resize(0);
    }
}

/// The allocator of glibc keeps freed memory in an arena for each thread, where other threads cannot use it. After
/// 18 large days from 3 clients, an idle server held 495 MB and refused further ones. With these two calls it held 24 MB.
/// No safe interface has them.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "it declares two functions of glibc that are safe for any argument")]
mod allocator {
    use std::ffi::c_int;

    unsafe extern "C" {
        safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        safe fn malloc_trim(padding: usize) -> c_int;
    }

    /// From now on, a block of 4 MiB or more goes back to the system when it is freed.
    pub(super) fn return_large_blocks() {
        const M_MMAP_THRESHOLD: c_int = -3;
        mallopt(M_MMAP_THRESHOLD, 4 << 20);
    }

    pub(super) fn return_free_pages() {
        malloc_trim(0);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
mod allocator {
    pub(super) fn return_large_blocks() {}

    pub(super) fn return_free_pages() {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_is_free_again_when_the_last_copy_of_its_bytes_is_dropped() {
        let memory = Memory::new(1000);
        let bytes = memory.track(vec![0; 500].into());
        let copy = bytes.slice(..1);
        drop(bytes);
        let mut other = memory.empty();
        assert!(other.try_grow(300) && !other.try_grow(1));
        drop(copy);
        assert!(other.try_grow(500) && !other.try_grow(1));
    }

    #[test]
    fn what_the_process_really_holds_counts_though_nothing_is_reserved() {
        let memory = Memory::new(MEGABYTE);
        assert!(memory.empty().try_grow(1));
        assert!(memory.measure() && !memory.empty().try_grow(1));
    }
}
