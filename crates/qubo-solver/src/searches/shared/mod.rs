//! What the searches share: the model in the forms that they read, and the state of a solve.

mod chain;
mod compact_model;
mod context;
mod features;
mod lower_bound;
mod recombine;
mod simd;
mod solve_state;
mod value_rows;
mod value_state;

pub(crate) use self::context::{Found, SearchContext};
pub(crate) use self::features::{Features, NOISE};
pub(crate) use self::recombine::{can_recombine, recombine};
pub(crate) use self::simd::{Simd, WIDTH};
pub(crate) use self::{chain::Chain, value_state::ValueState};
pub(crate) use self::{compact_model::CompactModel, solve_state::SolveState};
