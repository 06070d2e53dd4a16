//! Exact optimization of graphs of low treewidth, by variable elimination (Bertelè and Brioschi 1972,
//! "Nonserial Dynamic Programming"; Dechter 1999, doi:10.1016/S0004-3702(99)00059-4).
//!
//! To *eliminate* a variable, tabulate its best value and cost for each assignment of its neighbors. The
//! table then stands in for it, and makes those neighbors adjacent to each other. The work is 2 to the
//! power of the number of neighbors, which is the *width*. At the end, the values are read back in reverse.
//!
//! `order` chooses the order, and `tables` does the arithmetic. `proof` solves a whole model so. A search
//! instead holds some variables fixed, so that the rest is narrow enough.

mod order;
mod proof;
mod tables;

pub(crate) use self::order::Order;
pub(crate) use self::proof::{Proved, prove};
pub(crate) use self::tables::minimize;
