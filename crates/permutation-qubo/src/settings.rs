//! The catalog of methods, and the settings of a solve.

use qubo_core::Weight;
use search_core::SettingError;

/// A way to solve a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Searches that keep the permutation valid, and need no QUBO.
    Auto,
    /// The Digital Annealer algorithm on the penalized QUBO, as in Ayodele 2022.
    DigitalAnnealer,
    /// Our annealer on the penalized QUBO.
    Anneal,
    /// Scatter search on the QUBO, with moves that keep its k-hot constraints.
    ScatterSearch,
    /// The framework of Goh et al.: cluster, solve each cluster as a QUBO, and stitch.
    Hybrid,
    /// The greedy flow shop heuristic of Nawaz, Enscore and Ham.
    Neh,
    /// Tabu search by single flips on the penalized QUBO.
    Tabu,
}

impl Method {
    /// Every one; the first is the default.
    pub const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;
}

/// How a QUBO's bits stand for a permutation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Encoding {
    /// A matrix with one 1 in each row and column.
    OneHot,
    /// Each city's place as that many ones; for tours only.
    Unary,
}

impl Encoding {
    /// Every one; the first is the default.
    pub const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;
}

/// How the hybrid framework chooses a cluster's penalty weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Tuner {
    /// The tree-structured Parzen estimator.
    Tpe,
    /// Particle swarm optimization.
    Swarm,
    /// Draws from a normal distribution.
    Normal,
    /// Draws from a uniform distribution.
    Uniform,
    /// The one weight that a small neural network predicts from the cluster's distances.
    Learned,
}

impl Tuner {
    /// Every one; the first is the default.
    pub const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;
}

/// The settings of a [`solve`](crate::solve).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Default: [`Method::Auto`].
    pub method: Method,
    /// The seed of every random choice. Default: 0.
    pub seed: u64,
    /// How many threads to use, from 1 to 1,024. Default: all cores.
    pub threads: Option<usize>,
    /// The weight for a method that solves one QUBO. Default: see [`Formulation`](crate::Formulation).
    pub penalty: Option<Weight>,
    /// The encoding of that QUBO. Default: one-hot.
    pub encoding: Encoding,
    /// The Digital Annealer's first temperature, in units of VLM. Default: 1.
    pub temperature: f64,
    /// The most cities or jobs in a cluster of the hybrid framework. Default: 16.
    pub cluster_size: usize,
    /// Whether it scales each cluster's distances. Default: yes.
    pub scaling: bool,
    /// Default: [`Tuner::Tpe`].
    pub tuner: Tuner,
    /// The most weights tried for a cluster. Default: 40, as in Goh et al.
    pub trials: usize,
    /// Whether the stitched tour or order of jobs is improved further, which is our addition. Default: yes.
    pub refine: bool,
    /// The method that solves its QUBOs. Default: [`Anneal`](qubo_solver::Method::Anneal).
    pub cluster_solver: qubo_solver::Method,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            seed: 0,
            threads: None,
            penalty: None,
            encoding: Encoding::OneHot,
            temperature: 1.0,
            cluster_size: 16,
            scaling: true,
            tuner: Tuner::Tpe,
            trials: 40,
            refine: true,
            cluster_solver: qubo_solver::Method::Anneal,
        }
    }
}

impl Settings {
    pub(crate) fn validate(&self) -> Result<(), SettingError> {
        let check = SettingError::unless;
        let Self { temperature, cluster_size, trials, .. } = *self;
        check(
            temperature > 0.0 && temperature <= 1e6,
            "the temperature",
            "above 0 and at most 1000000",
        )?;
        check((4..=150).contains(&cluster_size), "the cluster size", "from 4 to 150")?;
        check((1..=1000).contains(&trials), "the number of trials", "from 1 to 1000")
    }
}
