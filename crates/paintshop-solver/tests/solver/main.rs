//! Every method against brute force, and the promises of `solve`.

mod catalog;
mod oracle;
mod proofs;
mod rules;
