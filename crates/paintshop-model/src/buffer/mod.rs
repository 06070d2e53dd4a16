//! A buffer before the booth, and a schedule for it. `rules/buffer.rs` makes it a rule of a day.

mod bank;
mod schedule;

pub use self::bank::{Buffer, BufferError, lane_ranges, max_body_advance};
pub use self::schedule::{Schedule, ScheduleError, Step};
