//! The fitted parameters of `auto` and `exact`. All are ours, fitted on real and generated days, and most by
//! stochastic search; `cargo xtask tune paint` refits them.
//!
//! Unless it says otherwise, a pair is a value at the start and at the end of an anneal.

search_core::tuning! {
    /// The parameters of `auto` and `exact`.
    Tuning {
        /// The Gibbs search, where a few quotas are large and runs are short, as on real days.
        skewed: Schedule = Schedule::default(),
        /// The same search where many colors are spread evenly.
        even: Schedule = Schedule {
            beta: [8.0, 16.0],
            coefficient: [2.0, 12.0],
            multiplier_step: 0.3,
            multiplier_power: 0.3,
            interval: [6.0, 64.0],
            ..Schedule::default()
        },
        /// The same search with two colors, where runs are long.
        two_colors: Schedule = Schedule {
            beta: [7.5, 16.3],
            coefficient: [2.25, 13.5],
            softening: [0.62, 0.43],
            multiplier_step: 0.95,
            multiplier_power: -0.2,
            interval: [16.0, 48.0],
        },
        /// The same search where changeovers differ in cost, and the expensive ones need a stronger push.
        costs: Schedule = Schedule {
            beta: [9.0, 19.0],
            coefficient: [2.6, 14.0],
            multiplier_step: 0.55,
            multiplier_power: 0.3,
            interval: [6.0, 64.0],
            ..Schedule::default()
        },
        /// The same search under windows, where each order has its own multiplier. `multiplier_power` has no use.
        windows: Schedule = Schedule {
            beta: [9.0, 18.0],
            coefficient: [1.25, 13.0],
            multiplier_step: 0.35,
            interval: [4.0, 30.0],
            ..Schedule::default()
        },
        /// The sweeps of one cycle of the Gibbs search, where it reheats.
        cycle_sweeps: f64 = 1200.0,
        /// How far into its schedule a cycle begins and ends.
        cycle_span: [f64; 2] = [0.45, 0.9],
        /// Under windows, how far all multipliers of a quota with one group move for each car of its surplus.
        shared_multiplier_step: f64 = 0.4,
        /// The inverse temperature of the search by exchanges, for one typical changeover.
        exchange_beta: [f64; 2] = [2.7, 6.8],
        /// Its inverse temperature as it polishes a plan, for one order that moves.
        polish_beta: [f64; 2] = [0.7, 3.0],
        /// The same as it repairs a list that was nearly the best, for one typical changeover.
        repair_beta: [f64; 2] = [5.0, 9.0],
        /// The energy of an order that moves in that repair.
        repair_move_cost: f64 = 0.5,
        /// An anneal starts at the scale of this share of the mean transition between two colors, or of a typical changeover if that is higher.
        transition_factor: f64 = 0.75,
        /// The search on runs.
        runs: RunTuning = RunTuning::default(),
        /// The inverse temperature of the spin glass search, for one switch. Its glass transition is near 1.3.
        spin_glass_beta: [f64; 2] = [1.35, 4.0],
        /// The lower bound.
        proof: ProofTuning = ProofTuning::default(),
        /// The bound by color.
        by_color: ColorTuning = ColorTuning::default(),
        /// The share of a round that `auto` gives to branching, where the plan is at most 2, 5 and
        /// 15 typical changeovers above the bound. Beyond that it gives none.
        branching: [f64; 3] = [0.5, 0.1, 0.03],
        /// The search on runs gets the last round alone if the next best costs this many times more.
        clear_lead: f64 = 1.06,
    }

    /// How the Gibbs search cools. `auto/gibbs` has the energy that these belong to.
    Schedule {
        /// The energy of one typical changeover, which is the inverse temperature. It rises linearly.
        beta: [f64; 2] = [8.0, 26.0],
        /// A quota that is off by r cars costs `coefficient · r² / d^softening`, where d is its demand.
        /// The coefficient rises geometrically.
        coefficient: [f64; 2] = [0.8, 20.0],
        /// A large quota is easier to repair later, so its penalty is lower by a power of its demand. This falls linearly.
        softening: [f64; 2] = [1.05, 0.45],
        /// For each car of surplus, a quota's multiplier moves by `multiplier_step · d^multiplier_power`.
        multiplier_step: f64 = 0.15,
        /// See `multiplier_step`.
        multiplier_power: f64 = 0.0,
        /// The shortest and the longest interval that is redrawn at once, in cars.
        interval: [f64; 2] = [2.0, 24.0],
    }

    /// How the search on runs cools. `auto/runs/demand` has the energy that most of these belong to.
    RunTuning {
        /// The energy of one typical changeover, which is the inverse temperature. It rises linearly.
        beta: [f32; 2] = [2.7, 9.3],
        /// The weight of a quota of one car, in typical changeovers. It rises geometrically.
        weight: [f32; 2] = [0.3, 1.05],
        /// A quota of d cars has that weight divided by d^softening, since it is easier to repair.
        softening: f32 = 0.5,
        /// The power of a quota's surplus in its energy.
        power: f32 = 1.2,
        /// What a quota pays for being off at all, in units of its weight.
        fixed_cost: f32 = 0.5,
        /// How far a multiplier moves after a batch of moves, in weights for each car of surplus.
        multiplier_step: f32 = 0.006,
        /// The share of a multiplier that is forgotten after a batch of moves.
        multiplier_decay: f32 = 0.004,
        /// The share of the time for which a quota may be off before its boost rises. It falls
        /// linearly.
        unmet_share: [f32; 2] = [0.75, 0.08],
        /// The relative change of a boost after a batch of moves.
        boost_step: f32 = 0.035,
        /// The highest boost.
        max_boost: f32 = 100.0,
        /// The last share of an anneal, in which the weights rise steeply so that every quota is met.
        closing: f32 = 0.04,
        /// How often each kind of move is tried, in parts of their sum and in the order of `Move`.
        mix: [usize; 10] = [22, 3, 14, 65, 5, 1, 6, 7, 16, 5],
    }

    /// How the bound's multipliers move. `auto/proof/ascent` has the step that these belong to.
    ProofTuning {
        /// The weight of the latest excess in the running mean of its square.
        moment_smoothing: f64 = 0.04,
        /// What is added to that mean, so that a constraint that is always met keeps a finite step.
        moment_floor: f64 = 0.7,
        /// The weight of the latest subgradient in the direction, when steps shrink on a schedule.
        smoothing: f64 = 0.15,
        /// The same when steps aim at a target.
        aimed_smoothing: f64 = 0.28,
        /// The share of Polyak's step that is taken.
        polyak_factor: f64 = 0.6,
        /// The steps of ascent at each branch.
        branch_steps: u64 = 35,
        /// Those steps aim this many typical changeovers past the cutoff.
        overshoot: f64 = 0.3,
    }

    /// The bound by color. `auto/proof/by_color` has the steps that these belong to.
    ColorTuning {
        /// The states that its tables may have for each unit of the solve's work.
        entries_per_work: f64 = 0.002,
        /// It is left out if this share of the quotas does not fit those tables.
        max_dualized_share: f64 = 0.15,
        /// Its share of a round where it does well.
        large_share: f64 = 0.7,
        /// Its share where it may yet do so.
        small_share: f64 = 0.25,
        /// The most of its budget that the ascent at the root takes. The beam has the rest.
        ascent_share: f64 = 0.4,
        /// The size of its first step, in typical changeovers.
        first_step_size: f64 = 0.05,
        /// The widest beam at the root.
        root_width: usize = 15_000,
        /// With a larger gap than this many typical changeovers, the root is not split.
        max_gap: f64 = 3.0,
        /// The steps of ascent at each branch.
        branch_steps: u64 = 60,
        /// The size of the first of them, in typical changeovers.
        branch_step_size: f64 = 0.02,
        /// The width of the beam at each branch.
        branch_width: usize = 5_000,
    }

    /// The parameters of the search on orders. They were fitted by hand, and the tuner leaves them alone.
    OrderTuning {
        /// The temperatures of the warm anneal, in typical costs.
        warm: [f64; 2] = [0.22, 0.075],
        /// Those of the cold anneal.
        cold: [f64; 2] = [0.12, 0.06],
        /// That of the search for a first plan, in violations.
        repair_temperature: f64 = 0.1,
        /// There, the factor by which the weight of a broken rule grows in an iteration, and the most that it can be.
        repair_weight: [f64; 2] = [1.1, 20.0],
        /// The excess that a multiplier aims for under the penalty, before the margin.
        last_excess: f64 = 0.1,
        /// For what share of an anneal a term may have an excess before its multiplier must rise, and before it becomes strict.
        patience: [f64; 2] = [0.03, 0.12],
        /// The multiplier of each rule before the first round, in typical costs.
        first_multiplier: f64 = 1.0,
        /// By how many factors of e a multiplier can fall over a whole anneal.
        rate: f64 = 30.0,
        /// The excess that a multiplier aims for.
        excess: [f64; 2] = [1.5, 0.25],
        /// An error in the excess counts against this much more, times the root of the allowance.
        spread: f64 = 1.0,
        /// Under the penalty, a multiplier aims this far below the allowance, times its root.
        margin: f64 = 0.2,
        /// The progress from which an excess has a penalty.
        penalty_from: f64 = 0.6,
        /// That penalty: at first in typical costs, and at last in the highest cost that there is.
        penalty: [f64; 2] = [0.02, 2.5],
        /// The most that a rule's own weight counts, in typical costs.
        max_weight: [f64; 2] = [2.0, 1000.0],
        /// How much runs of unequal length are favored, in typical costs times the mean run.
        unevenness_reward: f64 = 1.2,
        /// The targeted operators start from runs with fewer cars than this.
        short_run: usize = 4,
        /// What a move that changes only violations earns its operator, against one that changes the cost.
        rule_credit: f32 = 0.1,
        /// See [`SelectorSettings`](sequence_moves::SelectorSettings).
        draw_shares: [f32; 3] = [0.7, 0.22, 0.08],
        /// See there too.
        power: f32 = 0.7,
        /// See there too.
        decay: f32 = 0.992,
    }
}
