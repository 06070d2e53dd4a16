//! The fitted parameters of `auto`. All are ours; `cargo xtask tune sequencing` refits them.
//!
//! A pair is a value at the start of an anneal and at its end. A temperature is in units of the criterion
//! that the anneal lowers. Paint changes settle at a lower temperature than violations.

search_core::tuning! {
    /// The parameters of `auto`.
    Tuning {
        /// The temperatures of the strict anneal of paint changes.
        strict_paint: [f64; 2] = [0.135, 0.06],
        /// The temperatures of the relaxed anneal of paint changes.
        relaxed_paint: [f64; 2] = [0.15, 0.06],
        /// The excess that the relaxed anneal aims for in the previous criterion.
        excess_for_paint: [f64; 2] = [2.0, 0.2],
        /// How much both favor runs of unequal length, in paint changes times the mean run.
        unevenness_reward: [f64; 2] = [1.1, 0.8],
        /// The strict anneal of violations that count for more than paint changes.
        strict_ratios: [f64; 2] = [0.17, 0.07],
        /// The relaxed anneal of those. Its higher temperatures suit ratios with long windows.
        relaxed_ratios: [f64; 2] = [0.4, 0.08],
        /// The strict anneal of violations that count for less than paint changes.
        strict_after_paint: [f64; 2] = [0.25, 0.1],
        /// The relaxed anneal of those.
        relaxed_after_paint: [f64; 2] = [1.0, 0.15],
        /// The excess that it aims for in the previous criterion.
        excess_after_paint: [f64; 2] = [8.0, 0.2],
        /// The highest penalty for one unit of excess, in units of the temperature.
        max_penalty: [f64; 2] = [10.0, 50.0],
        /// The share of what is left of the budget that a criterion gets if a later one needs some too.
        stage_share: f64 = 0.7,
        /// The share of a round on paint changes that goes to the paint shop solver.
        recolor_share: f64 = 0.05,
        /// The share of a criterion's budget that may go to its joint bound, once a round is that long.
        bound_share: f64 = 0.03,
        /// The shares of all draws that go to the operators by their moves that changed the cost, by
        /// their useful plateau moves, and evenly.
        draw_shares: [f32; 3] = [0.7, 0.22, 0.08],
        /// An operator's score is its moves for each unit of work, to this power.
        power: f32 = 0.7,
        /// The factor by which an operator's statistics fade at each update of the shares.
        decay: f32 = 0.997,
    }
}
