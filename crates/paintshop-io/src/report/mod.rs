//! The report pages: each is one HTML file without scripts, which works offline and can be printed.

mod frame;
mod lanes;
mod plan;
mod rules;
mod strips;
mod tradeoff;

pub use self::frame::{Head, REPORT_STYLE, ReportPart};
pub(crate) use self::lanes::{Stay, stays};
pub(crate) use self::rules::{RuleRow, Violations, rows as rule_rows, violations};
pub use tradeoff::{BufferFigures, TradeoffPoint, tradeoff_curve, write_tradeoff};
