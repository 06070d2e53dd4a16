//! Sorts car bodies by color in a buffer of lanes before the booth. `docs/researcher/buffer.md` explains the methods.
//!
//! The model has the [`Buffer`](paintshop_model::Buffer) as a rule of a day, and the checker that replays each plan.
//! This crate has the search. `paintshop-solver` calls it for each line, and lends it the searches for trades.
//!
//! | Step | Modules |
//! | --- | --- |
//! | The line as the inner loops read it | `line`, `supply` |
//! | A partial plan | `lanes`, `booth`, `counters` |
//! | One pass, or a complete search | `beam`, with `prices` |
//! | Bound | `bound` |
//! | Comparing buffers | `rule_of_thumb`, `refit` |
//! | The whole | `search` runs `heuristics` on the `search_state`; `plans` hands their results to the checker |

mod beam;
mod booth;
mod bound;
mod counters;
mod heuristics;
mod lanes;
mod line;
mod plans;
mod prices;
mod refit;
mod rule_of_thumb;
mod search;
mod search_state;
mod supply;

pub use refit::refit;
pub use rule_of_thumb::{RuleOfThumb, rule_of_thumb};
pub use search::{Search, SearchResult, TradeRequest, Trader};
pub use search_state::Report;
