//! The methods that Debevere et al. 2023 compare with (section IV-B). Both work on colors directly,
//! without a QUBO.
//!
//! ```
//! use paintshop_model::Generator;
//! use qubo_core::Budget;
//!
//! let instance = Generator::new(100, 5).generate(1)?;
//! let greedy = baselines::maintain_color(&instance, &Budget::start()).best;
//! assert!(greedy.is_some_and(|plan| plan.switches() < 50));
//! # Ok::<(), paintshop_model::GeneratorError>(())
//! ```

mod maintain_color;
mod rpmts;

pub use maintain_color::maintain_color;
pub use rpmts::{Rpmts, RpmtsSettings};
