//! Any QUBO with linear constraints: build or read a model, and solve it without a penalty weight.
//!
//! ```
//! use paintshop::Budget;
//! use paintshop::qubo::{ModelBuilder, Settings, Solver, Variable};
//!
//! // Choose the two cheapest of four.
//! let mut builder = ModelBuilder::new(4);
//! for (index, price) in [4.0, 1.0, 5.0, 2.0].into_iter().enumerate() {
//!     builder.add_linear(Variable::new(index), price);
//! }
//! builder.add_k_hot((0..4).map(Variable::new).collect(), 2, 1.0);
//! let solver = Solver::new(builder.build()?)?;
//! let solved = solver.solve(&Settings::default(), &Budget::start(), &|_| ())?;
//! assert_eq!(solved.best.objective(), Some(3.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use khot_tabu::{Cap, TabuError, TabuSearch, TabuSettings};
pub use qubo_core::{
    ConstraintId, Expression, Integer, KHot, Matrix, Model, ModelBuilder, ModelError, Outcome, Row,
    Solution, State, Structure, Term, Variable, Weight, Weights,
};
pub use qubo_io::{Format, Labels, ReadOptions, WriteError, parse, penalized, read, write};
pub use qubo_solver::{Method, Recovered, Settings, SolveError, Solved, Solver};
