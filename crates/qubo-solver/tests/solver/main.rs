//! The QUBO solver through its public API. The tests are one binary, so that they link once.

mod heuristics;
mod integers;
mod matrices;
mod methods;
mod proofs;
