//! Scatter search with UMDA combination for any QUBO model (Debevere et al. 2023, section IV-A).
//!
//! The paper's variants differ only in the [`TabuSearch`](khot_tabu::TabuSearch) that draws,
//! repairs and improves solutions. Improvement runs in parallel on the current rayon pool.
//!
//! ```
//! use khot_tabu::{TabuSearch, TabuSettings};
//! use qubo_core::{Budget, ModelBuilder, Structure, Variable};
//! use scatter_search::{ScatterSearch, ScatterSettings};
//!
//! // Choose three of eight places on a ring, as close together as possible.
//! let mut builder = ModelBuilder::new(8);
//! for place in 0..8 {
//!     builder.add_quadratic(Variable::new(place), Variable::new((place + 1) % 8), -1.0);
//! }
//! let three = builder.add_k_hot((0..8).map(Variable::new).collect(), 3, 4.0);
//! let model = builder.build()?;
//!
//! let tabu = TabuSearch::new(&model, &Structure::of_groups(vec![three]), &TabuSettings::default())?;
//! let scatter = ScatterSearch::new(&tabu, &ScatterSettings::default())?;
//! let outcome = scatter.search(None, 0, &Budget::start().with_iterations(1000), &|_| ());
//! assert_eq!(outcome.best.objective(), Some(-2.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod reference_set;
mod search;
mod settings;
mod umda;

pub use search::ScatterSearch;
pub use settings::ScatterSettings;
