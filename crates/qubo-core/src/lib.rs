//! Sparse QUBO models whose k-hot constraints stay apart from the objective, and states whose flip
//! costs are kept current. The budget and the random streams of `search-core` are exported too.
//!
//! ```
//! use qubo_core::{ModelBuilder, State, Variable};
//!
//! let [a, b, c] = [0, 1, 2].map(Variable::new);
//! let mut builder = ModelBuilder::new(3);
//! builder.add_linear(a, 1.0);
//! builder.add_quadratic(b, c, -3.0);
//! builder.add_k_hot(vec![a, b, c], 2, 10.0);
//! let model = builder.build()?;
//!
//! let mut state = State::new(&model, vec![false, true, false], &[]);
//! assert_eq!(state.flip_cost(c), -13.0);
//! state.flip(c);
//! assert!(state.is_valid());
//! assert_eq!(state.energy(), -3.0);
//! # Ok::<(), qubo_core::ModelError>(())
//! ```

mod builder;
mod couplings;
mod dependents;
mod entries;
mod enumeration;
mod expand;
mod expression;
mod integer;
mod integer_form;
mod model;
mod program;
mod restrict;
mod row;
mod row_penalties;
mod solution;
mod state;
mod structure;
mod sum;
mod variable;
mod weights;

pub use builder::{ModelBuilder, ModelError};
pub use expand::Term;
pub use expression::Expression;
pub use integer::Integer;
pub use model::{ConstraintId, KHot, Model};
pub use row::Row;
pub use search_core::{Budget, Interrupt, Observer, SettingError, Status, Stop, Stream, stream};
pub use solution::{Outcome, Solution};
pub use state::State;
pub use structure::{Matrix, Structure};
pub use variable::Variable;
pub use weights::{Weight, Weights};

/// What the project's other crates share. It is no part of the API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::builder::{set_dependents, set_stated_bounds, with_constraints_of};
    pub use crate::dependents::Dependents;
    pub use crate::enumeration::Enumeration;
    pub use crate::integer_form::IntegerForm;
    pub use crate::model::{broken_rows, dependents, exact_terms};
    pub use crate::program::{
        Column, Constraint, Definition, Dive, Interval, Kind, Literal, Polynomial, Program,
        Propagator, complete, find_definitions, scaled,
    };
    pub use crate::restrict::{open_whole_integers, restricted};
    pub use crate::row::{mean_coefficient, merge_terms, widest_tolerance, with_tolerance};
    pub use crate::state::{energy_without_rows, keep_if_best, matches_recomputation, row_penalty};
    pub use crate::weights::UpperRow;
}
