//! A day and its plans as data, for a page that draws them itself. The figures and their wording are the report's.
//!
//! The HTTP API sends these types, and browsers store them: add fields, never rename one. Places, colors and
//! lanes count from 0 here, since they are indices into the lists beside them.

mod day;
mod list;
mod plan;

pub use self::day::DayView;
pub use self::plan::PlanView;
