//! The server's limits. `docs/planner/api.md` lists the same figures.

use std::time::Duration;

/// The memory that the server may hold, in megabytes, unless `--memory-limit` says otherwise.
pub const DEFAULT_MEGABYTES: u32 = 1000;

pub(crate) const MAX_BODY_BYTES: usize = 32 << 20;
/// A body up to this size is always taken, so that a usual day gets through beside large uploads.
pub(crate) const SMALL_BODY_BYTES: usize = 256 << 10;
/// What all larger bodies may hold together while they arrive.
pub(crate) const MAX_UPLOADING_BYTES: usize = 160 << 20;
/// A request fails if no part of its body arrives for this long. An answer that is not read ends as soon.
pub(crate) const STALL_TIMEOUT: Duration = Duration::from_secs(20);
/// The same for a large body, once there is no room for another.
pub(crate) const CROWDED_STALL_TIMEOUT: Duration = Duration::from_secs(2);
/// The longest that a body may take in all.
pub(crate) const BODY_TIMEOUT: Duration = Duration::from_secs(300);

/// A connection is closed if its next request's headers have not arrived after this long.
pub(crate) const IDLE_TIMEOUT: Duration = Duration::from_secs(20);
/// This is below the 256 open files that macOS allows a process by default.
pub(crate) const MAX_CONNECTIONS: usize = 200;
/// The buffer of one connection, which also limits a request's headers.
pub(crate) const CONNECTION_BUFFER_BYTES: usize = 128 << 10;

/// The longest time limit of a search.
pub(crate) const MAX_SECONDS: f64 = 600.0;
/// How many searches run at once. As many tasks may read or write a file's content.
pub(crate) const MAX_CONCURRENT: usize = 16;
/// How long a request waits for memory before it is told to try again.
pub(crate) const MEMORY_TIMEOUT: Duration = Duration::from_secs(5);
/// How many sheets are stored, and how many jobs. The least recently used one is evicted.
pub(crate) const MAX_STORED_ITEMS: usize = 64;
/// The memory of the stored sheets. The ended jobs may take as much again.
pub(crate) const MAX_STORED_BYTES: usize = 128 << 20;
/// A job stops if nobody has polled it for this long. A tab in the background polls once a minute.
pub(crate) const JOB_IDLE_TIMEOUT: Duration = Duration::from_secs(90);
/// A sheet or a job is deleted if it is unused for this long.
pub(crate) const STORE_IDLE_TIMEOUT: Duration = Duration::from_secs(8 * 3600);
/// How many limits on moves one tradeoff may try.
pub(crate) const MAX_SHIFTS: usize = 12;
/// The most cells that orders sent as JSON may have, if each order had every key.
pub(crate) const MAX_JSON_CELLS: usize = 10_000_000;
