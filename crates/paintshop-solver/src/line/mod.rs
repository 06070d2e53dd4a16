//! The methods `auto` and `exact`. Both see a plan as a path along the line that picks one color
//! for each car, and both put a price on each quota so that the demand can be broken and restored.
//!
//! `problem`, `windows`, `lattice` and `blocks` describe the day. `anneal`, `trades`, `exchanges` and
//! `pairs` are the contenders that find plans, and `proof` raises the lower bound until it meets the best one.
//! `rounds` shares the budget among them, and `fewest_moves` polishes the result.
//! `docs/researcher/methods.md` explains the whole, and
//! `docs/glossary.md` defines its words.

mod anneal;
mod blocks;
mod booth;
mod crossover;
mod exchanges;
pub(crate) mod fewest_moves;
mod history;
mod lattice;
mod pairs;
mod problem;
mod proof;
mod rounds;
mod sides;
mod slack;
mod trades;
mod windows;

pub(crate) use history::solve;
pub(crate) use rounds::Emphasis;
