//! Sorts car bodies by color in a buffer of lanes before the booth. `docs/researcher/buffer.md` explains the methods.

mod booth;
mod counters;
mod lanes;
mod line;
mod supply;
