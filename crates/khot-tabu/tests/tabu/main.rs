//! Tabu search through its public API. The tests are one binary, so that they link once.

mod edges;
mod table_1;
