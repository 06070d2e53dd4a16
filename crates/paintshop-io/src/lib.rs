//! Reads paint shop days from users' files, and writes plans and reports.
//! `docs/formats.md` describes each format.
//!
//! ```
//! use paintshop_io::Day;
//!
//! let day = Day::parse("orders.csv", b"Model;Colour\nvan;Red\nvan;white\nvan;red \n".to_vec())?;
//! assert_eq!(day.instance().color_count(), 2);
//! assert_eq!(day.instance().given().unwrap().switches(), 2);
//! # Ok::<(), paintshop_io::FileError>(())
//! ```

mod as_given;
mod binary_word;
mod buffer;
mod car_rules;
mod cost_sheet;
mod day;
mod document;
mod figures;
mod loaded;
mod options;
mod palette;
mod parts;
mod plan_file;
mod plan_writer;
mod plural;
mod report;
mod restrictions;
mod rule_fields;
mod savings;
mod sheet_fields;
mod sheet_instance;
mod swatch;
mod values;
mod view;

pub use cost_sheet::with_costs;
pub use day::Day;
pub use document::{InstanceFormat, write_instance};
pub use order_sheet::{ReadOptions, Role};
pub use plan_file::{Mismatch, PlanFile};
pub use user_files::{FileError, OutputFile};

/// What the project's other crates share. It is no part of the API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::buffer::BufferFields;
    pub use crate::car_rules::RuleTable;
    pub use crate::cost_sheet::{COST_TABLE, Changeover, cost_table};
    pub use crate::figures::{Counts, Tile, headline, moved, savings};
    pub use crate::loaded::Loaded;
    pub use crate::options::RuleOptions;
    pub use crate::plural::counted;
    pub use crate::report::{
        BufferFigures, Head, REPORT_STYLE, ReportPart, TradeoffPoint, tradeoff_curve,
        write_tradeoff,
    };
    pub use crate::restrictions::NamedRestriction;
    pub use crate::rule_fields::RuleFields;
    pub use crate::sheet_fields::ResultNote;
    pub use crate::sheet_instance::color_named;
    pub use crate::values::{Entries, List};
    pub use crate::view::{DayView, PlanView};
    pub use order_sheet::internal::Preview;
}
