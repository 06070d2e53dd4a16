//! Tabu search for any QUBO model, with moves that keep k-hot constraints (Debevere et al. 2023,
//! section IV-A).
//!
//! The [`Structure`](qubo_core::Structure) says which constraints the moves keep: two-bit swaps
//! keep a group, four-bit moves keep a 1-hot/k-hot matrix, and every other variable flips singly.
//!
//! ```
//! use khot_tabu::{TabuSearch, TabuSettings};
//! use qubo_core::{Budget, ModelBuilder, Structure, Variable, stream};
//!
//! // Choose the two cheapest of five.
//! let mut builder = ModelBuilder::new(5);
//! for (index, price) in [4.0, 1.0, 5.0, 2.0, 3.0].into_iter().enumerate() {
//!     builder.add_linear(Variable::new(index), price);
//! }
//! let two = builder.add_k_hot((0..5).map(Variable::new).collect(), 2, 10.0);
//! let model = builder.build()?;
//!
//! let tabu = TabuSearch::new(&model, &Structure::of_groups(vec![two]), &TabuSettings::default())?;
//! let mut random = stream(0, 0);
//! let start = tabu.random_start(&mut random);
//! let outcome = tabu.improve(start, &Budget::start().with_iterations(10), &mut random, &|_| ());
//! assert_eq!(outcome.best.objective(), Some(3.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod choice;
mod error;
mod moves;
mod neighborhood;
mod search;
mod settings;
mod tabu_list;
mod tournament_tree;
mod walk;

pub use error::TabuError;
pub use search::TabuSearch;
pub use settings::{Cap, TabuSettings};

/// What the project's other crates share. It is no part of the API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::neighborhood::{Sweep, metropolis_threshold};
    pub use crate::{moves::Move, search::moves_per_sweep, walk::Walk};
}
