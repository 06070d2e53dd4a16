//! The catalog of methods, and the settings of a solve.

/// A way to solve a model. It displays as its name on the command line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Runs a portfolio of the searches that suit the model, or tries every assignment of a tiny one.
    #[default]
    Auto,
    /// Simulated annealing.
    Anneal,
    /// Tabu search.
    Tabu,
    /// Scatter search around tabu search.
    ScatterSearch,
    /// Breakout local search.
    Breakout,
    /// The Digital Annealer algorithm, which keeps no constraint by its moves.
    DigitalAnnealer,
    /// Parallel tempering: walks at several temperatures, which trade places.
    ParallelTempering,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;
}

/// The settings of a [`Solver`](crate::Solver).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Default: [`Method::Auto`].
    pub method: Method,
    /// The seed of every random choice. Default: 0.
    pub seed: u64,
    /// How many threads to use, from 1 to 1,024. Default: all cores.
    pub threads: Option<usize>,
    /// A value for each bit, or none for one that a short search should choose first. The result is no worse
    /// than that solution. Default: no start.
    pub start: Option<Vec<Option<bool>>>,
    /// How many distinct [`solutions`](crate::Solved::solutions) to return, at most
    /// [`MAX_SOLUTIONS`](Self::MAX_SOLUTIONS). More than one take a quarter of the budget. Default: 0.
    pub solutions: usize,
}

impl Settings {
    /// The most solutions that can be asked for.
    pub const MAX_SOLUTIONS: usize = 10_000;
}
