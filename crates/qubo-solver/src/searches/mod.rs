//! The searches. Each is a heuristic of the portfolio: it says which models it suits, and runs one task.

mod add_drop;
mod anneal;
mod branching;
mod breakout;
mod clusters;
mod compound_moves;
mod digital_annealer;
mod equations;
mod exchanges;
mod higher_order;
pub(crate) mod shared;
mod subgraphs;
mod tabu;
pub(crate) mod weighting;

pub(crate) use self::anneal::{Replicas, Single, Tempering};
pub(crate) use self::compound_moves::weigh_rows;
pub use self::digital_annealer::DigitalAnnealer;
pub(crate) use self::tabu::{Scatter, Tabu};
pub(crate) use self::{add_drop::AddDrop, breakout::Breakout, clusters::Clusters};
pub(crate) use self::{branching::Branching, higher_order::HigherOrder, subgraphs::Subgraphs};
pub(crate) use self::{compound_moves::CompoundMoves, digital_annealer::Digital};
pub(crate) use self::{equations::Equations, exchanges::Exchanges, weighting::Weighting};
