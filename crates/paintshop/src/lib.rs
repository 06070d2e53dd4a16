//! Fewer color switches in the paint booth, and a QUBO solver that keeps k-hot constraints.
//!
//! Read a planner's sheet, solve it, and write the same sheet in a better order:
//!
//! ```
//! use paintshop::{Budget, Day, OutputFile, Settings, solve};
//!
//! # let folder = tempfile::tempdir()?;
//! # let (orders, planned) = (folder.path().join("day.csv"), folder.path().join("plan.csv"));
//! # std::fs::write(&orders, "model,color\nvan,red\nvan,white\nvan,red\n")?;
//! let day = Day::read(&orders)?;
//! let solved = solve(day.instance(), &Settings::default(), &Budget::start(), &|_| ())?;
//! let plan = solved.plan.ok_or("no plan keeps the rules")?;
//! day.write_plan(day.instance(), &plan, &OutputFile::new(&planned, &[orders])?)?;
//! assert_eq!(plan.switches(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`InstanceBuilder`] makes a day without a file and adds a plant's rules, and [`qubo`] solves any
//! QUBO. The default feature `cli` builds every command, and `paint-cli` only `paintshop` without
//! its server. A program needs neither, and turns them off with `default-features = false`.

#[cfg(feature = "paint-cli")]
mod cli;
pub mod qubo;

/// The commands, for their binaries and the Python package. It is no part of the API.
#[cfg(feature = "paint-cli")]
#[doc(hidden)]
pub mod internal {
    pub use crate::cli::*;
}

pub use paintshop_io::{
    Day, FileError, InstanceFormat, Mismatch, OutputFile, PlanFile, ReadOptions, Role, with_costs,
    write_instance,
};
pub use paintshop_model::{
    Buffer, BufferError, CarRule, Color, Condition, Cost, Formulation, FormulationError, Generator,
    GeneratorError, Instance, InstanceBuilder, InstanceError, Keep, Lateness, Model, Moves, Plan,
    PlanError, Problem, Restriction, Rule, Schedule, ScheduleError, Step,
};
pub use paintshop_solver::{
    Coats, Conflict, Impossible, Method, Progress, RpmtsSettings, ScatterSettings, Settings, Solve,
    SolveError, Solved, Variant, solve,
};
pub use qubo_core::{Budget, Interrupt, Observer, SettingError, Status, Stop, Stream, stream};
