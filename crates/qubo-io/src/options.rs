//! The choices that a user can make about reading a file.

use crate::Format;

/// How to read a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Default: the one that the content shows, and an error if it could be several.
    pub format: Option<Format>,
    /// Maximize the objective, whatever the format's own sense.
    pub maximize: bool,
    /// Minimize it, whatever the format's own sense. It cannot go with `maximize`.
    pub minimize: bool,
    /// Which problem of a file that holds several, counted from 1.
    pub problem: Option<usize>,
    /// Require exactly this many variables to be 1. [`Format::Subgraph`] needs it.
    pub choose: Option<usize>,
}
