//! A planner's sheet of orders: its places on the line, the order in each, and what its columns mean.
//!
//! This crate poses no optimization problem. A crate above it builds one from the sheet, and hands
//! back which order goes to which place. `read/mod.rs` lists the steps of reading a sheet, and
//! `words.toml` has the headers that are known.
//!
//! ```
//! use order_sheet::{ReadOptions, Role};
//!
//! let mut options = ReadOptions::default();
//! options.columns.insert("colour".parse()?, "Finish".into());
//! assert_eq!(options.named(Role::Color), Some(vec!["Finish"]));
//! # Ok::<(), String>(())
//! ```

mod arrange;
mod columns;
mod compare;
mod preview;
mod read;
mod renault;
mod role;
mod sheet;
mod words;

pub use role::{ReadOptions, Role};

/// What the project's other crates share. It is no part of the API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::columns::Columns;
    pub use crate::compare::Identities;
    pub use crate::preview::{MAX_PREVIEW_COLUMNS, Preview};
    pub use crate::read::{Request, is_no_roof, read};
    pub use crate::renault::*;
    pub use crate::sheet::{MAX_CARS, OrderSheet, Part, Place};
    pub use crate::words::{Variants, begins_with_word, is_word, word_key};
}
