//! Sixteen assignments in the lanes of a vector, and the sweep that moves them all.

use multiversion::multiversion;
use qubo_core::Model;
use rand::Rng;
use search_core::{Stream, exponential};

use super::prices::Priced;
use crate::lanes::{Lanes, WIDTH};
use crate::layout::Layout;

/// How many of the worst replicas a selection replaces.
const REPLACED: usize = 3;

pub(super) struct Population<'a> {
    layout: &'a Layout,
    /// 0 or 1, by place.
    bits: Vec<Lanes>,
    pub(super) rows: Vec<Priced>,
    /// In the layout's unit, and without the constant.
    pub(super) objectives: [f64; WIDTH],
    /// A linear congruential generator for each replica.
    random: [u32; WIDTH],
}

impl<'a> Population<'a> {
    /// Random assignments.
    pub(super) fn new(layout: &'a Layout, stiffness: f32, random: &mut Stream) -> Self {
        let mut this = Self {
            layout,
            bits: vec![Lanes::default(); layout.places.len()],
            rows: layout.ranges.iter().map(|&range| Priced::new(range, stiffness)).collect(),
            objectives: [0.0; WIDTH],
            random: std::array::from_fn(|_| random.next_u32()),
        };
        for place in 0..this.bits.len() {
            let draw = random.next_u32();
            let set = Lanes::from_fn(|lane| (draw >> lane & 1) as f32);
            this.add_to_objectives(set * layout.field(place, &this.bits));
            layout.entries[place]
                .iter()
                .for_each(|&(id, value)| this.rows[id as usize].sum += set * Lanes::all(value));
            this.bits[place] = set;
        }
        this
    }

    /// Gives every variable a Metropolis trial in every replica. Returns the share that went uphill.
    pub(super) fn sweep(&mut self, temperature: f64) -> f64 {
        let [changes, uphill, ones] = sweep(
            self.layout,
            &mut self.bits,
            &mut self.rows,
            &mut self.random,
            temperature as f32,
        );
        self.add_to_objectives(changes);
        let total = |lanes: Lanes| f64::from(lanes.0.iter().sum::<f32>());
        super::uphill_share(total(uphill), total(ones), (WIDTH * self.bits.len()) as f64)
    }

    /// Copies the replicas with the lowest energies over those with the highest.
    pub(super) fn select(&mut self, energies: [f64; WIDTH]) {
        let mut ranked: [usize; WIDTH] = std::array::from_fn(|lane| lane);
        let mut parents = ranked;
        ranked.sort_by(|&a, &b| energies[a].total_cmp(&energies[b]));
        (0..REPLACED).for_each(|place| parents[ranked[WIDTH - 1 - place]] = ranked[place]);
        self.bits.iter_mut().for_each(|bits| bits.inherit(&parents));
        self.rows.iter_mut().for_each(|row| row.inherit(&parents));
        self.objectives = parents.map(|parent| self.objectives[parent]);
    }

    /// Works out the objectives anew, in double precision.
    pub(super) fn recount(&mut self, model: &Model) {
        self.objectives = std::array::from_fn(|lane| {
            (model.objective(&self.replica(lane)) - model.offset()) / self.layout.unit
        });
    }

    /// One replica's bits, by variable.
    pub(super) fn replica(&self, lane: usize) -> Vec<bool> {
        self.layout.places.iter().map(|&place| self.bits[place as usize].0[lane] > 0.5).collect()
    }

    fn add_to_objectives(&mut self, changes: Lanes) {
        self.objectives
            .iter_mut()
            .zip(changes.0)
            .for_each(|(sum, change)| *sum += f64::from(change));
    }
}

/// Returns each replica's change of objective, its uphill flips and its ones. Summing the lanes in
/// here would make the compiler split the vectors.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn sweep(
    layout: &Layout,
    bits: &mut [Lanes],
    rows: &mut [Priced],
    random: &mut [u32; WIDTH],
    temperature: f32,
) -> [Lanes; 3] {
    let ([mut changes, mut uphill, mut ones], mut states) = ([Lanes::default(); 3], *random);
    for place in 0..bits.len() {
        states
            .iter_mut()
            .for_each(|state| *state = state.wrapping_mul(747_796_405).wrapping_add(2_891_336_453));
        let threshold = Lanes::from_fn(|lane| temperature * exponential(states[lane]));
        let direction = bits[place].map(|bit| 1.0 - 2.0 * bit);
        let change = direction * layout.field(place, bits);
        let (mut cost, entries) = (change, &layout.entries[place]);
        for &(id, value) in entries {
            cost += rows[id as usize].cost(direction * Lanes::all(value));
        }
        let accepted =
            cost.zip(threshold, |cost, threshold| if cost <= threshold { 1.0 } else { 0.0 });
        uphill += cost.zip(accepted, |cost, accepted| if cost > 1e-5 { accepted } else { 0.0 });
        changes += accepted * change;
        bits[place] += accepted * direction;
        ones += bits[place];
        for &(id, value) in entries {
            rows[id as usize].sum += accepted * direction * Lanes::all(value);
        }
    }
    *random = states;
    [changes, uphill, ones]
}
