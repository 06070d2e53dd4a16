//! What the searches share: the model in the forms that they read, and the state of a solve.

mod compact_model;
mod context;
mod features;
pub(super) mod integer_state;
mod merge;
mod simd;
mod solve_state;

pub(crate) use self::context::{Found, SearchContext};
pub(crate) use self::features::{Features, NOISE};
pub(crate) use self::merge::{is_mergeable, merge};
pub(crate) use self::simd::{Simd, WIDTH};
pub(crate) use self::{compact_model::CompactModel, solve_state::SolveState};
