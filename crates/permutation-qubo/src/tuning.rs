//! The fitted parameters of `auto`. All are ours; `cargo xtask tune permutation` refits them.
//!
//! A pair is a value at the start and at the end of an anneal.

search_core::tuning! {
    /// The parameters of `auto`.
    Tuning {
        /// The share of a tour's moves that should go uphill. The temperature is steered to meet it.
        tour_uphill: [f64; 2] = [0.06, 0.0005],
        /// The same for an assignment.
        assignment_uphill: [f64; 2] = [0.15, 0.001],
        /// A child of the memetic search gets tabu steps until this many for each facility bring no new best.
        tabu_steps: f64 = 0.2,
        /// Its population, as a multiple of the root of the children that there is time for.
        population: f64 = 0.5,
        /// Members that differ in no more than this share of their places compete with each other.
        min_distance: f64 = 0.3,
        /// A population is replaced after this many children for each member without a new best.
        patience: f64 = 10.0,
        /// With time for fewer children than this for each worker, an assignment is annealed instead.
        least_children: f64 = 500.0,
        /// A flow shop's temperature, in units of its mean processing time.
        flow_shop_temperature: [f64; 2] = [0.1, 0.02],
        /// From this many cities on, a tour starts from that of the hybrid framework.
        hybrid_from: usize = 300,
        /// The share of the time that the hybrid framework then gets.
        hybrid_share: f64 = 0.1,
    }
}
