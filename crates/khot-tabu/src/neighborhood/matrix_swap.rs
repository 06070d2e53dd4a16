//! Four-bit moves: two rows of a 1-hot/k-hot matrix trade the columns of their ones (Debevere et al. 2023,
//! figure 2b, doi:10.1109/ACCESS.2023.3313102). "Row" here means a 1-hot line, whichever way the user's
//! matrix is drawn.
//!
//! The four bits are the corners of a rectangle, so every row and column keeps its sum. The move costs
//! the fields of its two zeros, less those of its two ones, plus the six couplings among the corners.
//! With the least that those can add in their place, that is a lower bound on the move's cost.

use std::collections::HashMap;

use qubo_core::{Matrix, Model, State, Stream, Variable};
use rand::seq::SliceRandom;
use search_core::internal::two_below;

use super::couplings::CouplingBounds;
use super::matching;
use super::move_set::MoveSet;
use crate::choice::{Choice, WorkCounter};
use crate::moves::Move;

/// A place in the layout. It belongs to one column for good, since a column's k never changes.
#[derive(Clone, Copy, Debug)]
struct Slot {
    column: u32,
    /// The first of the column's slots, and how many it has.
    first: u32,
    k: u32,
}

/// One matrix. Its section of the layout lists the rows, sorted by the column of their 1, each as
/// the index of its first cell.
#[derive(Debug)]
pub(super) struct MatrixSwaps {
    /// Row after row.
    cells: Vec<Variable>,
    /// The k of each column.
    capacities: Vec<usize>,
    slots: Vec<Slot>,
    start: usize,
    move_count: u64,
    /// The least that the couplings among a move's four variables can add to its cost.
    least_coupling: f64,
}

impl MatrixSwaps {
    pub(super) fn new(
        model: &Model,
        matrix: &Matrix,
        start: usize,
        couplings: &mut CouplingBounds,
    ) -> Result<Self, &'static str> {
        let cells = cells(model, matrix)?;
        let capacities: Vec<usize> =
            matrix.k_hot.iter().map(|id| model.constraints()[id.index()].k).collect();
        if capacities.iter().sum::<usize>() != matrix.one_hot.len() {
            return Err("the k values do not add up to the number of 1-hot lines");
        }
        let mut slots = Vec::with_capacity(matrix.one_hot.len());
        for (&k, column) in capacities.iter().zip(0..) {
            let slot = Slot { column, first: slots.len() as u32, k: k as u32 };
            slots.extend(std::iter::repeat_n(slot, k));
        }
        let move_count = slots.iter().map(|s| u64::from(s.first)).sum();

        // Along a row or a column the two bits flip opposite ways; across a diagonal, the same way.
        let width = capacities.len();
        let [mut in_row, mut in_column, mut diagonal] = [0.0f64; 3];
        let penalties = couplings.within(&cells, |a, b, value| {
            if a / width == b / width {
                in_row = in_row.max(value);
            } else if a % width == b % width {
                in_column = in_column.max(value);
            } else {
                diagonal = diagonal.min(value);
            }
        });
        let least_coupling = 2.0 * (diagonal - in_row - in_column) - 4.0 * penalties;
        Ok(Self { cells, capacities, slots, start, move_count, least_coupling })
    }

    fn rows(&self) -> std::slice::Chunks<'_, Variable> {
        self.cells.chunks(self.capacities.len().max(1))
    }

    /// The move in which the rows on two slots of different columns trade, and a lower bound on its cost.
    #[inline(always)]
    fn swap(
        &self,
        rows: &[u32],
        fields: &[f64],
        (a, b): (usize, usize),
    ) -> (f64, impl FnOnce() -> Move + use<>) {
        let cell = |row: usize, column: usize| {
            self.cells[(rows[row] + self.slots[column].column) as usize]
        };
        // The two ones come first, and then the two zeros.
        let corners = [cell(a, a), cell(b, b), cell(a, b), cell(b, a)];
        let sum = |at: usize| fields[corners[at].index()] + fields[corners[at + 1].index()];
        let positions = (self.start + a, self.start + b);
        (sum(2) - sum(0) + self.least_coupling, move || Move::rectangle(corners, positions))
    }

    /// The numbers of the cells that are 1.
    fn ones(&self, bits: &[bool]) -> Vec<usize> {
        (0..self.cells.len()).filter(|&cell| bits[self.cells[cell].index()]).collect()
    }

    /// Offers every move, or a sample of as many moves as there are cells if that is fewer.
    pub(super) fn shortlist(
        &self,
        layout: &[u32],
        choice: &mut Choice,
        counter: &mut WorkCounter,
        random: &mut Stream,
    ) {
        if self.move_count <= self.cells.len() as u64 {
            self.list(layout, choice, counter);
        } else if counter.count(self.cells.len() as u64) {
            self.sample(layout, self.cells.len() as u64, choice, random);
        }
    }

    /// Draws any slot, and then any slot in another column.
    #[inline(always)]
    fn two_slots(&self, random: &mut Stream) -> (usize, usize) {
        let (a, fraction) = two_below(random, self.slots.len(), u32::MAX as usize);
        let Slot { first, k, .. } = self.slots[a];
        let other = ((fraction as u64 * (self.slots.len() as u64 - u64::from(k))) >> 32) as u32;
        (a, (other + k * u32::from(other >= first)) as usize)
    }
}

impl MoveSet for MatrixSwaps {
    fn move_count(&self) -> u64 {
        self.move_count
    }

    fn randomize(&self, bits: &mut [bool], random: &mut Stream) {
        let mut slots = self.slots.clone();
        slots.shuffle(random);
        for (row, slot) in self.rows().zip(slots) {
            bits[row[slot.column as usize].index()] = true;
        }
    }

    fn repair(&self, state: &mut State, random: &mut Stream) {
        let by_field = |state: &State, a: Variable, b: Variable| {
            state.fields()[a.index()].total_cmp(&state.fields()[b.index()])
        };
        let width = self.capacities.len();
        // As many ones as possible stay, the cheapest first, and the others are cleared.
        let mut ones = self.ones(state.bits());
        ones.shuffle(random);
        ones.sort_by(|&a, &b| by_field(state, self.cells[a], self.cells[b]));
        let pairs: Vec<(usize, usize)> =
            ones.iter().map(|cell| (cell / width, cell % width)).collect();
        let kept = matching::largest(self.slots.len(), &self.capacities, &pairs);

        let mut room = self.capacities.clone();
        for (&(row, column), &cell) in pairs.iter().zip(&ones) {
            if kept[row] == Some(column) {
                room[column] -= 1;
            } else {
                state.flip(self.cells[cell]);
            }
        }
        // Each row that is left empty takes its cheapest column that has room.
        let mut empty: Vec<&[Variable]> =
            self.rows().zip(kept).filter(|(_, k)| k.is_none()).map(|(row, _)| row).collect();
        empty.shuffle(random);
        for row in empty {
            let open = (0..width).filter(|&column| room[column] > 0);
            let cheapest = open.min_by(|&a, &b| by_field(state, row[a], row[b]));
            let column = cheapest.expect("as many slots as rows");
            room[column] -= 1;
            state.flip(row[column]);
        }
    }

    fn arrange(&self, bits: &[bool], layout: &mut [u32]) {
        let width = self.capacities.len();
        let mut ones = self.ones(bits);
        ones.sort_by_key(|cell| cell % width);
        for (entry, cell) in layout[self.start..].iter_mut().zip(ones) {
            *entry = (cell - cell % width) as u32;
        }
    }

    fn list(&self, layout: &[u32], choice: &mut Choice, counter: &mut WorkCounter) {
        let rows = &layout[self.start..][..self.slots.len()];
        let fields = choice.state.fields();
        for (a, slot) in self.slots.iter().enumerate() {
            if counter.halted.is_some() {
                return;
            }
            for b in 0..slot.first as usize {
                let (bound, swap) = self.swap(rows, fields, (a, b));
                choice.offer(bound, swap);
            }
            counter.count(slot.first.into());
        }
    }

    fn sample(&self, layout: &[u32], count: u64, choice: &mut Choice, random: &mut Stream) {
        let rows = &layout[self.start..][..self.slots.len()];
        let fields = choice.state.fields();
        for _ in 0..count {
            let (bound, swap) = self.swap(rows, fields, self.two_slots(random));
            choice.offer(bound, swap);
        }
    }

    #[inline(always)]
    fn draw(&self, layout: &[u32], state: &State, random: &mut Stream) -> (f64, Move) {
        let (bound, swap) =
            self.swap(&layout[self.start..], state.fields(), self.two_slots(random));
        (bound, swap())
    }

    fn trial_count(&self) -> usize {
        self.move_count.min(self.cells.len() as u64) as usize
    }
}

/// The variable at each crossing of a 1-hot line and a k-hot line, row after row.
fn cells(model: &Model, matrix: &Matrix) -> Result<Vec<Variable>, &'static str> {
    const NOT_A_GRID: &str = "each 1-hot line must share exactly one variable with each k-hot line";
    let line = |id: &qubo_core::ConstraintId| &model.constraints()[id.index()];
    if matrix.one_hot.iter().any(|id| line(id).k != 1) {
        return Err("a 1-hot line has a k other than 1");
    }
    let height = matrix.one_hot.len();
    let width = matrix.k_hot.len();
    if matrix.one_hot.iter().any(|id| line(id).variables.len() != width)
        || matrix.k_hot.iter().any(|id| line(id).variables.len() != height)
    {
        return Err(NOT_A_GRID);
    }
    let columns: HashMap<_, _> = matrix.k_hot.iter().zip(0..).collect();
    let mut cells = vec![None; height * width];
    for (row, id) in matrix.one_hot.iter().enumerate() {
        for &variable in &line(id).variables {
            let column = model.memberships(variable).iter().find_map(|id| columns.get(id));
            cells[row * width + column.ok_or(NOT_A_GRID)?] = Some(variable);
        }
    }
    cells.into_iter().collect::<Option<_>>().ok_or(NOT_A_GRID)
}
