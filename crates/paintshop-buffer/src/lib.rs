//! Sorts car bodies by color in a buffer of lanes before the booth. `docs/researcher/buffer.md` explains the methods.

mod beam;
mod booth;
mod bound;
mod counters;
mod lanes;
mod line;
mod plans;
mod prices;
mod supply;
