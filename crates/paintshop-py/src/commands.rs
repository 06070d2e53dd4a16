//! The commands, which the wheel installs as scripts.

use std::ffi::OsString;

use pyo3::prelude::*;

use crate::search::value_error;

#[pyfunction]
pub(crate) fn run_command(python: Python, arguments: Vec<OsString>) -> PyResult<u8> {
    python
        .detach(|| paintshop::internal::run(arguments))
        .ok_or_else(|| value_error("there is no such command"))
}
