//! The catalog of methods, and the settings of a solve.

/// A way to sequence a day. It displays as its name on the command line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Annealing by very fast moves, one criterion after another.
    #[default]
    Auto,
    /// The greedy construction and the swap descent of section 5.1.
    Greedy,
    /// The same, and then the star relinking of sections 5.2 and 5.3.
    StarRelinking,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;
}

/// The settings of [`solve`](crate::solve).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Default: [`Method::Auto`].
    pub method: Method,
    /// The seed of every random choice. Default: 0.
    pub seed: u64,
    /// How many threads to use, from 1 to 1,024. Default: all cores.
    pub threads: Option<usize>,
    /// Whether `auto` lets the paint shop solver trade colors among cars with equal options. Default: no,
    /// since it gains nothing on the days that we have.
    pub recolor: bool,
}
