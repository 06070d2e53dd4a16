//! The server's limits. `docs/planner/serve.md` lists the same figures.

use std::time::Duration;

pub(crate) const MAX_BODY_BYTES: usize = 32 << 20;
/// A request fails if no part of its body arrives for this long.
pub(crate) const BODY_IDLE_TIMEOUT: Duration = Duration::from_secs(20);
/// The longest time limit of a search.
pub(crate) const MAX_SECONDS: f64 = 600.0;
/// How many searches run at once. As many tasks may read or write a file's content.
pub(crate) const MAX_CONCURRENT: usize = 16;
/// How many sheets are stored, and how many jobs. The least recently used one is evicted.
pub(crate) const MAX_STORED_ITEMS: usize = 64;
/// The total size of the stored sheets. The sheets of the stored jobs may be as large again.
pub(crate) const MAX_STORED_BYTES: usize = 128 << 20;
/// A job stops if nobody has polled it for this long. A tab in the background polls once a minute.
pub(crate) const JOB_IDLE_TIMEOUT: Duration = Duration::from_secs(90);
/// A sheet or a job is deleted if it is unused for this long.
pub(crate) const STORE_IDLE_TIMEOUT: Duration = Duration::from_secs(8 * 3600);
/// How many limits on moves one tradeoff may try.
pub(crate) const MAX_SHIFTS: usize = 12;
