//! The methods that ours are compared with. Maintain Color and RPMTS (Debevere et al. 2023, section
//! IV-B) work on colors directly; the Digital Annealer algorithm works on any QUBO.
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

mod digital_annealer;
mod maintain_color;
mod rpmts;

pub use digital_annealer::DigitalAnnealer;
pub use maintain_color::maintain_color;
pub use rpmts::{Rpmts, RpmtsSettings};
