//! The native half of the Python package. Its functions take plain data that the Python half has
//! checked and flattened, and are not part of the API.

#![cfg(feature = "python")]

mod commands;
mod orders;
mod paint;
mod qubo;
mod search;
mod solve;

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
