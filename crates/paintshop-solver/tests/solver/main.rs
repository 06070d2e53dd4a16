//! Every method against brute force, and the promises of `solve`.

mod batches;
mod buffer;
mod catalog;
mod coats;
mod hard_days;
mod moves;
mod oracle;
mod orders;
mod progress;
mod proofs;
mod rules;
