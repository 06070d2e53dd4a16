//! Days read from files, and plans written to them.

mod reading;
mod rules;
mod sheets;
mod workbooks;
mod writing;
