//! Single flips of the variables that are in no group or matrix.

use qubo_core::{State, Stream, Variable};
use rand::RngExt;

use super::Block;
use crate::choice::{Choice, Meter};
use crate::moves::Move;

#[derive(Debug)]
pub(super) struct Flips {
    variables: Vec<Variable>,
}

impl Flips {
    pub(super) fn new(variables: Vec<Variable>) -> Self {
        Self { variables }
    }
}

impl Block for Flips {
    fn move_count(&self) -> u64 {
        self.variables.len() as u64
    }

    fn randomize(&self, bits: &mut [bool], random: &mut Stream) {
        self.variables.iter().for_each(|v| bits[v.index()] = random.random());
    }

    fn repair(&self, _: &mut State, _: &mut Stream) {}

    fn arrange(&self, _: &[bool], _: &mut [u32]) {}

    fn list(&self, _: &[u32], choice: &mut Choice, meter: &mut Meter) {
        let state = choice.state;
        for batch in self.variables.chunks(Meter::POLL_INTERVAL as usize) {
            for &variable in batch {
                choice.offer(state.flip_cost(variable), || Move::flip(variable));
            }
            if !meter.count(batch.len() as u64) {
                return;
            }
        }
    }

    fn sample(&self, _: &[u32], count: u64, choice: &mut Choice, random: &mut Stream) {
        for _ in 0..count {
            let variable = self.variables[random.random_range(0..self.variables.len())];
            choice.offer(choice.state.flip_cost(variable), || Move::flip(variable));
        }
    }
}
