//! Days read from files, and plans written to them.

mod evidence;
mod reading;
mod rules;
mod sheets;
mod workbooks;
mod writing;
