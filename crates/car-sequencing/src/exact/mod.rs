//! The two subproblems that section 3 solves exactly.

mod batches;
mod spacing;

pub(crate) use self::batches::{Batches, fewest_changes_order};
pub(crate) use self::spacing::Spacing;
