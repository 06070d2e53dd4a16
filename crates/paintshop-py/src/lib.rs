//! The native half of the Python package. Its functions take plain data that the Python half has
//! checked and flattened, and are no API.

#![cfg(feature = "python")]

mod answer;
mod commands;
mod limits;
mod orders;
mod paint;
mod qubo;
mod search;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        commands::run_command,
        orders::plan_orders,
        paint::solve_day,
        qubo::{qubo_methods, sample},
    };
}
