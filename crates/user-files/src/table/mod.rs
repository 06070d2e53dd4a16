//! Reads delimited text and workbooks as tables, and keeps enough of each file to write it back.

mod arrangement;
mod delimited;
mod fixed_width;
mod formula;
mod header;
mod moment;
mod number;
mod rows;
mod source;
mod spelling;
mod workbook;

pub use self::arrangement::{Arrangement, Belongs, NewRow};
pub use self::delimited::to_csv;
pub use self::header::Header;
pub use self::moment::{DAY_SECONDS, DateOrder, Moment, find_date};
pub use self::number::{grouped_number, plain_number};
pub use self::rows::{Area, Dialect, FormulaCell, Row, Sheet, Table, Value};
pub use self::source::{Scope, Search, Source};
pub use self::spelling::{Spellings, clean, fold, fold_accents, is_misspelling, is_null};
pub use self::workbook::{COMPOUND_FILE, MAX_UNPACKED_BYTES, unpacked_size};
