//! The report pages: each is one HTML file without scripts, which works offline and can be printed.

mod frame;
mod lanes;
mod plan;
mod rules;
mod strips;
mod tradeoff;

pub use self::frame::{Head, REPORT_STYLE, ReportPart};
pub use tradeoff::{BufferFigures, TradeoffPoint, tradeoff_curve, write_tradeoff};
