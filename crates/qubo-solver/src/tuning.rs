//! The fitted parameters of the QUBO solver. All are ours; `cargo xtask tune qubo` refits them.
//!
//! A pair is a value at the start and at the end of an anneal. Temperatures are in units of the
//! model's scale, which is how much a flip's cost varies.

search_core::tuning! {
    /// The parameters of every method but the Digital Annealer.
    Tuning {
        /// The share of single flips that should go uphill, where the temperature is steered.
        uphill_flips: [f64; 2] = [0.17, 0.001],
        /// The same for swaps, of which far fewer go uphill at a temperature of the same use.
        uphill_swaps: [f64; 2] = [0.04, 0.0002],
        /// The highest temperature under rows, whose weights would otherwise rise with it.
        row_ceiling: [f64; 2] = [1.0, 0.005],
        /// The temperature of the warm replicas.
        warm: [f64; 2] = [0.42, 0.08],
        /// The temperature of the cold replicas.
        cold: [f64; 2] = [0.2, 0.01],
        /// The share of a task that replicas have under constraints. Tabu search has the rest.
        before_polish: f64 = 0.95,
        /// The share of an anneal between two selections among the replicas.
        selection_interval: f64 = 0.04,
        /// The least weight of a row in the augmented Lagrangian, in units of the temperature.
        least_row_weight: [f64; 2] = [0.4, 3.0],
        /// The share of the time for which such a row may be broken without its weight growing.
        tolerated: [f64; 2] = [0.65, 0.04],
        /// Among n variables, a single flip stays tabu for `tenure_share · n + tenure_base`
        /// iterations. The paper's tenth of the moves suits swaps, and is too long for flips.
        tenure_share: f64 = 0.02,
        /// See `tenure_share`.
        tenure_base: f64 = 8.0,
        /// The share in a large sparse model, which has many flips that cost next to nothing.
        sparse_tenure_share: f64 = 0.08,
        /// The share of exchanges that should go uphill.
        uphill_exchanges: [f64; 2] = [0.003, 0.0005],
        /// The share of the time for which exchanges should leave a row broken.
        broken_share: [f64; 2] = [0.5, 0.2],
        /// The width over which exchanges smooth a row's penalty, in units of its mean coefficient.
        smoothing_width: [f64; 2] = [2.5, 0.2],
        /// The share of the moves on integers that should go uphill.
        uphill_steps: [f64; 2] = [0.01, 0.001],
        /// How many rows those should leave broken at a time.
        broken_rows: [f64; 2] = [6.0, 1.5],
        /// Under equations, what a change of the objective by one scale counts beside a row's first weight.
        objective_weight: f64 = 0.3,
        /// The hottest start of an anneal of clusters, in units of their median flip cost.
        cluster_temperature: f64 = 0.4,
        /// The weight of a row on two variables as a coupling, in units of what a flip can gain.
        pair_weight: f64 = 1.25,
        /// The core of a model with m rows has `core_base + core_per_row · m` variables.
        core_base: f64 = 40.0,
        /// See `core_base`.
        core_per_row: f64 = 2.5,
        /// Breakout's M1: the local optima without a new best after which the jump is strong.
        patience: u32 = 1000,
        /// Breakout's Q: the share of recency moves among the perturbations that are not directed.
        recency: f64 = 0.5,
        /// A recency move is the least recent of this many random moves.
        tournament: u64 = 64,
    }
}
