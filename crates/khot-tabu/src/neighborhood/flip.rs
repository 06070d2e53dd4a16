//! Single flips of the variables that are in no group or matrix.

use qubo_core::{State, Stream, Variable};
use rand::RngExt;

use super::move_set::MoveSet;
use crate::choice::{Choice, WorkCounter};
use crate::moves::Move;

#[derive(Debug)]
pub(super) struct Flips {
    pub(super) variables: Vec<Variable>,
}

impl MoveSet for Flips {
    fn move_count(&self) -> u64 {
        self.variables.len() as u64
    }

    fn randomize(&self, bits: &mut [bool], random: &mut Stream) {
        self.variables.iter().for_each(|v| bits[v.index()] = random.random());
    }

    fn repair(&self, _: &mut State, _: &mut Stream) {}

    fn arrange(&self, _: &[bool], _: &mut [u32]) {}

    fn list(&self, _: &[u32], choice: &mut Choice, counter: &mut WorkCounter) {
        let state = choice.state;
        for batch in self.variables.chunks(WorkCounter::POLL_INTERVAL as usize) {
            for &variable in batch {
                choice.offer(flip_cost(state, variable), || Move::flip(variable));
            }
            if !counter.count(batch.len() as u64) {
                return;
            }
        }
    }

    fn sample(&self, layout: &[u32], count: u64, choice: &mut Choice, random: &mut Stream) {
        for _ in 0..count {
            let (bound, flip) = self.draw(layout, choice.state, random);
            choice.offer(bound, || flip);
        }
    }

    #[inline(always)]
    fn draw(&self, _: &[u32], state: &State, random: &mut Stream) -> (f64, Move) {
        let variable = self.variables[random.random_range(0..self.variables.len())];
        (flip_cost(state, variable), Move::flip(variable))
    }

    fn trial_count(&self) -> usize {
        self.variables.len()
    }

    /// In order, which mixes faster than at random and reads memory in order.
    #[inline(always)]
    fn trial(&self, number: usize, _: &[u32], state: &State, _: &mut Stream) -> (f64, Move) {
        (flip_cost(state, self.variables[number]), Move::flip(self.variables[number]))
    }
}

#[inline(always)]
fn flip_cost(state: &State, variable: Variable) -> f64 {
    (1.0 - 2.0 * f64::from(state.bits()[variable.index()])) * state.fields()[variable.index()]
}
