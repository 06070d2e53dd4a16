//! What a request may ask for. `docs/planner/serve.md` lists the same figures.

use std::time::Duration;

pub(crate) const BODY_BYTES: usize = 32 << 20;
pub(crate) const SECONDS: f64 = 600.0;
/// The searches that run at once, and likewise the readings and writings of files.
pub(crate) const AT_ONCE: usize = 16;
/// The sheets that are kept, and likewise the jobs. The one that was unused longest makes room.
pub(crate) const KEPT: usize = 64;
/// The bytes of the kept sheets, and likewise of the sheets of the kept jobs.
pub(crate) const KEPT_BYTES: usize = 128 << 20;
/// A job stops if nobody has asked for it this long. A tab in the background asks once a minute.
pub(crate) const PATIENCE: Duration = Duration::from_secs(90);
/// A sheet or a job is forgotten if it is unused this long.
pub(crate) const SHELF_LIFE: Duration = Duration::from_secs(8 * 3600);
/// The limits on moves that one tradeoff tries.
pub(crate) const SHIFTS: usize = 12;
