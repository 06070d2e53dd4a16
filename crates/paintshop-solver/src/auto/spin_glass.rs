//! The spin glass search, for the binary paint shop, where each model has one car of each of two colors.
//!
//! One bit, or *spin*, for each model says which of its cars gets which color, so the demand always
//! holds. Each two neighbors on the line are a *bond* between their spins, which fails if it makes a
//! switch. A spin has four bonds, and with u of them failing, flipping it adds 4 − 2u switches.
//!
//! This spin glass is solved by population annealing (Hukushima and Iba 2003, doi:10.1063/1.1632130).
//! There are 64 replicas, one in each bit of a word, so that a few logical operations flip a spin in
//! all of them. When the inverse temperature rises by Δβ, a replica with s switches gets copies in
//! proportion to exp(−Δβ · s).

use paintshop_model::Plan;
use rand::{Rng, RngExt};
use search_core::internal::{Heuristic, Incumbent, Task, linear};
use search_core::{Budget, Observer, Outcome, Stream};

use super::problem::{NO_COLOR, Problem};
use super::spins::{Bond, spins_of_cars};
use super::state::SearchState;

const REPLICAS: usize = 64;
/// The most temperatures of one anneal.
const MAX_STAGES: u64 = 300;
/// Random words for the uphill moves of one stage.
const MASKS: usize = 1 << 10;

/// Population annealing, for the problems that [`spins_of_cars`] accepts.
pub(super) struct SpinGlassSearch;

impl<'a> Heuristic<SearchState<'a>> for SpinGlassSearch {
    fn suits(&self, state: &SearchState) -> bool {
        state.is_binary
    }

    fn run(&self, state: &SearchState<'a>, task: Task<SearchState<'a>>) -> Outcome<Option<Plan>> {
        let cars = spins_of_cars(state.problem).expect("only a binary paint shop suits");
        SpinGlass::new(state.problem, cars).cool(task.budget, task.random, state.observer)
    }
}

/// A binary paint shop as a spin glass.
struct SpinGlass<'a> {
    problem: &'a Problem<'a>,
    /// See [`spins_of_cars`].
    cars: Vec<Bond>,
    /// For each spin, the bonds of its two cars with their neighbors on the line.
    bonds: Vec<[Bond; 4]>,
}

impl<'a> SpinGlass<'a> {
    /// This many sweeps of all replicas take about as long as one sweep of the Gibbs search.
    const SWEEPS_PER_ITERATION: u64 = 6;

    fn new(problem: &'a Problem<'a>, cars: Vec<Bond>) -> Self {
        let instance = problem.instance;
        // The ends of the line have a spare spin for a neighbor, which is redrawn in every sweep.
        let spare = (instance.model_count(), 0);
        let bonds = instance.models().map(|model| {
            let [a, b] = [0, 1].map(|nth| instance.cars_of(model)[nth] as usize);
            let bond = |car: usize, other: usize| {
                cars.get(other).map_or(spare, |&(spin, side)| (spin, side ^ cars[car].1))
            };
            // Two cars side by side switch whatever their spin: one bond that holds, one that fails.
            let inner = if b == a + 1 {
                [(model.index(), 0), (model.index(), !0)]
            } else {
                [bond(a, a + 1), bond(b, b - 1)]
            };
            [bond(a, a.wrapping_sub(1)), inner[0], inner[1], bond(b, b + 1)]
        });
        Self { problem, bonds: bonds.collect(), cars }
    }

    /// Cools over the whole budget.
    fn cool(
        &self,
        budget: &Budget,
        random: &mut Stream,
        observer: Observer,
    ) -> Outcome<Option<Plan>> {
        let mut spins: Vec<u64> = (0..=self.bonds.len()).map(|_| random.next_u64()).collect();
        let batch = (20_000 / self.bonds.len() as u64).max(1);
        // A stage has enough sweeps to outweigh the counting and copying after it.
        let least = (200_000 / self.bonds.len() as u64).max(30);
        let mut best = Incumbent::new(Vec::new(), observer);
        let betas = self.problem.tuning.spin_glass_beta;
        let (mut sweeps, mut beta) = (0, betas[0]);
        loop {
            let progress = |sweeps| budget.progress(sweeps / Self::SWEEPS_PER_ITERATION);
            // A stage: sweep at one temperature, count the switches, and then select and cool.
            let masks = masks((-2.0 * beta).exp(), random);
            let (began, until) = (sweeps, progress(sweeps) + 1.0 / MAX_STAGES as f64);
            while (sweeps < began + least || progress(sweeps) < until)
                && progress(sweeps) < 1.0
                && budget.halted().is_none()
            {
                (0..batch).for_each(|_| self.sweep(&mut spins, &masks, random));
                sweeps += batch;
            }
            let iterations = sweeps / Self::SWEEPS_PER_ITERATION;
            let stop = budget.exhausted(iterations, best.objective());
            if stop.is_some() {
                // A last descent, with no uphill flips.
                (0..5).for_each(|_| self.sweep(&mut spins, &[0; MASKS], random));
            }
            let switches = self.switches(&spins);
            let leader = (0..REPLICAS).min_by_key(|&replica| switches[replica]).unwrap_or(0);
            best.offer(self.problem.rank(switches[leader].into()), |colors| {
                let color = |&(spin, side): &Bond| ((spins[spin] ^ side) >> leader & 1) as u32;
                *colors = self.cars.iter().map(color).collect();
            });
            if let Some(stop) = stop {
                return Outcome::new(self.plan(best), stop, iterations, 0);
            }
            let colder = linear(betas, progress(sweeps).powf(1.5));
            let weight = |own: u32| (-(colder - beta) * f64::from(own - switches[leader])).exp();
            resample(&mut spins, switches.map(weight), random);
            beta = colder;
        }
    }

    /// The plan with the best colors, or with the opposite ones if those start on the previous color.
    fn plan(&self, best: Incumbent<Vec<u32>>) -> Option<Plan> {
        let (colors, previous) = (&best.solution, self.problem.previous);
        let flip = u32::from(previous != NO_COLOR && colors.first() != Some(&previous));
        self.problem.best_plan(colors.iter().map(|color| color ^ flip), best.objective())
    }

    /// One Metropolis step for each spin. Each bit of a mask is set with the chance exp(−2β).
    fn sweep(&self, spins: &mut [u64], masks: &[u64; MASKS], random: &mut Stream) {
        spins[self.bonds.len()] = random.next_u64();
        let mut state = random.next_u64();
        for (spin, bonds) in self.bonds.iter().enumerate() {
            let own = spins[spin];
            // A set bit is a replica in which that bond fails.
            let [a, b, c, d] = bonds.map(|(other, side)| own ^ spins[other] ^ side);
            // A linear congruential generator picks two masks, and a rotation for each.
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            let mask = |bits: u64| masks[(bits >> 6) as usize % MASKS].rotate_left(bits as u32);
            // A flip is free with two failing bonds or more. With one it needs one mask to pass,
            // and with none it needs both.
            let two_fail = (a & b) | (c & d) | ((a | b) & (c | d));
            spins[spin] =
                own ^ (two_fail | (mask(state >> 48) & (a | b | c | d | mask(state >> 32))));
        }
    }

    /// The switches of each replica. Plane p holds bit p of all 64 counts, so one addition with carry
    /// counts a bond in every replica.
    fn switches(&self, spins: &[u64]) -> [u32; REPLICAS] {
        let mut planes = [0u64; 32];
        for pair in self.cars.windows(2) {
            let mut carry = spins[pair[0].0] ^ pair[0].1 ^ spins[pair[1].0] ^ pair[1].1;
            for plane in &mut planes {
                (*plane, carry) = (*plane ^ carry, *plane & carry);
                if carry == 0 {
                    break;
                }
            }
        }
        std::array::from_fn(|replica| {
            let bit = |(plane, power): (&u64, u32)| ((plane >> replica & 1) as u32) << power;
            planes.iter().zip(0..).map(bit).sum()
        })
    }
}

/// Words in which each bit is set with the given chance.
fn masks(chance: f64, random: &mut Stream) -> [u64; MASKS] {
    let mut masks = [0; MASKS];
    // The gaps between set bits follow a geometric distribution.
    let mut gap = || ((1.0 - random.random::<f64>()).ln() / (1.0 - chance).ln()) as usize;
    let mut bit = gap();
    while bit < 64 * MASKS {
        masks[bit / 64] |= 1 << (bit % 64);
        bit += 1 + gap();
    }
    masks
}

/// Gives each replica copies in proportion to its weight, in the places of those that get none.
fn resample(spins: &mut [u64], weights: [f64; REPLICAS], random: &mut Stream) {
    // Systematic resampling: one random offset decides how all fractions of a copy are rounded.
    let (mean, mut due) = (weights.iter().sum::<f64>() / REPLICAS as f64, random.random::<f64>());
    let copies = weights.map(|weight| {
        due = due.fract() + weight / mean;
        due as usize
    });
    let extra = (0..REPLICAS)
        .flat_map(|replica| std::iter::repeat_n(replica, copies[replica].saturating_sub(1)));
    for (from, to) in extra.zip((0..REPLICAS).filter(|&replica| copies[replica] == 0)) {
        spins.iter_mut().for_each(|word| *word ^= ((*word >> from ^ *word >> to) & 1) << to);
    }
}
