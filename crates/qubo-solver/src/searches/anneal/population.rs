//! Sixteen assignments side by side in SIMD vectors, and the sweep that moves them all.

use multiversion::multiversion;
use qubo_core::{Model, Stream};
use rand::Rng;
use search_core::internal::exponential;

use super::augmented_lagrangian::AugmentedRow;
use crate::searches::shared::{CompactModel, Simd, WIDTH};

/// How many of the worst replicas a selection replaces.
const REPLACED: usize = 3;

pub(super) struct Population<'a> {
    pub(super) compact: &'a CompactModel,
    /// 0 or 1, by position.
    bits: Vec<Simd>,
    pub(super) rows: Vec<AugmentedRow>,
    /// In the compact model's unit, and without the constant.
    pub(super) objectives: [f64; WIDTH],
    /// A linear congruential generator for each replica.
    random: [u32; WIDTH],
}

impl<'a> Population<'a> {
    /// Random assignments.
    pub(super) fn new(compact: &'a CompactModel, weight: f32, random: &mut Stream) -> Self {
        let mut this = Self {
            compact,
            bits: vec![Simd::default(); compact.positions.len()],
            rows: compact.ranges.iter().map(|&range| AugmentedRow::new(range, weight)).collect(),
            objectives: [0.0; WIDTH],
            random: std::array::from_fn(|_| random.next_u32()),
        };
        for position in 0..this.bits.len() {
            let draw = random.next_u32();
            let set = Simd::from_fn(|replica| (draw >> replica & 1) as f32);
            this.add_to_objectives(set * compact.field(position, &this.bits));
            for &(id, value) in &compact.entries[position] {
                this.rows[id as usize].sum += set * Simd::all(value);
            }
            this.bits[position] = set;
        }
        this
    }

    /// Gives every variable a Metropolis trial in every replica. Returns the share that went uphill.
    pub(super) fn sweep(&mut self, temperature: f64) -> f64 {
        let Self { compact, bits, rows, random, .. } = self;
        let [changes, uphill, ones] = sweep(compact, bits, rows, random, temperature as f32);
        self.add_to_objectives(changes);
        let total = |values: Simd| f64::from(values.0.iter().sum::<f32>());
        super::uphill_share(total(uphill), total(ones), (WIDTH * self.bits.len()) as f64)
    }

    /// Copies the replicas with the lowest energies over those with the highest.
    pub(super) fn select(&mut self, energies: [f64; WIDTH]) {
        let mut ranked: [usize; WIDTH] = std::array::from_fn(|replica| replica);
        let mut parents = ranked;
        ranked.sort_by(|&a, &b| energies[a].total_cmp(&energies[b]));
        (0..REPLACED).for_each(|position| parents[ranked[WIDTH - 1 - position]] = ranked[position]);
        self.bits.iter_mut().for_each(|bits| bits.inherit(&parents));
        self.rows.iter_mut().for_each(|row| row.inherit(&parents));
        self.objectives = parents.map(|parent| self.objectives[parent]);
    }

    /// Works out the objectives anew, in double precision.
    pub(super) fn recount(&mut self, model: &Model) {
        self.objectives = std::array::from_fn(|replica| {
            (model.objective(&self.bits_of(replica)) - model.offset()) / self.compact.unit
        });
    }

    /// One replica's bits, by variable.
    pub(super) fn bits_of(&self, replica: usize) -> Vec<bool> {
        let is_set = |&position: &u32| self.bits[position as usize].0[replica] > 0.5;
        self.compact.positions.iter().map(is_set).collect()
    }

    fn add_to_objectives(&mut self, changes: Simd) {
        for (sum, change) in self.objectives.iter_mut().zip(changes.0) {
            *sum += f64::from(change);
        }
    }
}

/// Returns each replica's change of objective, its uphill flips and its ones. Summing over the replicas in
/// here would make the compiler split the vectors.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn sweep(
    compact: &CompactModel,
    bits: &mut [Simd],
    rows: &mut [AugmentedRow],
    random: &mut [u32; WIDTH],
    temperature: f32,
) -> [Simd; 3] {
    let [mut changes, mut uphill, mut ones] = [Simd::default(); 3];
    let mut states = *random;
    for position in 0..bits.len() {
        states
            .iter_mut()
            .for_each(|state| *state = state.wrapping_mul(747_796_405).wrapping_add(2_891_336_453));
        let threshold = Simd::from_fn(|replica| temperature * exponential(states[replica]));
        let direction = bits[position].map(|bit| 1.0 - 2.0 * bit);
        let change = direction * compact.field(position, bits);
        let mut cost = change;
        let entries = &compact.entries[position];
        for &(id, value) in entries {
            cost += rows[id as usize].cost(direction * Simd::all(value));
        }
        // A mask of zeros and ones takes the place of a branch, so that all replicas move together.
        let accepted =
            cost.zip(threshold, |cost, threshold| if cost <= threshold { 1.0 } else { 0.0 });
        uphill += cost.zip(accepted, |cost, accepted| if cost > 1e-5 { accepted } else { 0.0 });
        changes += accepted * change;
        bits[position] += accepted * direction;
        ones += bits[position];
        for &(id, value) in entries {
            rows[id as usize].sum += accepted * direction * Simd::all(value);
        }
    }
    *random = states;
    [changes, uphill, ones]
}
