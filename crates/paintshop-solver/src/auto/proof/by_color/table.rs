//! One color's subproblem: the cheapest runs that take exactly its demand of each tracked quota.
//!
//! It is a dynamic program from the end of the line to its start. A *state* is the running counts of the tracked
//! quotas, as one number in mixed radix. Each state at each car has two costs to go: `open` if the color also has
//! the car before, so that its run can go on, and `closed` if not. With
//!
//! skip = closed(next car, state) and take = cost(car) + open(next car, state with one car more),
//!
//! they are open = min(skip, take) and closed = min(skip, take + entry), where `entry` is the cost of
//! starting a run. Neighboring states have neighboring successors, so the loops use vector instructions.

use multiversion::multiversion;

use super::counts::{Counts, Tracked};
use crate::auto::lattice::Lattice;

/// The states in one vector. Each row is followed by that much padding, so that a loop needs no remainder.
const LANES: usize = 16;

/// Where the costs to go at one car begin in a table.
#[derive(Clone, Copy, Default)]
pub(super) struct Row {
    pub(super) closed: usize,
    pub(super) open: usize,
}

/// A car that can take the color, and how it leads from the states before it to those after it.
///
/// The states fall into `groups`, within which only the car's own count and the lower digits vary. State i of a
/// group goes to state i − `must_take` of the next row's group if the car is skipped, and `stride` further if it is
/// taken. A move that would leave the group is not allowed.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub(super) node: usize,
    /// The least that it costs to start a run here, in fixed point.
    entry: i32,
    groups: usize,
    group_len: u32,
    next_group_len: u32,
    must_take: u32,
    stride: u32,
    pub(super) row: Row,
    pub(super) next: Row,
}

impl Stage {
    /// The state after the car if it is skipped, and if it is taken.
    #[inline]
    pub(super) fn successors(&self, state: u32) -> [Option<u32>; 2] {
        let (group, within) = (state / self.group_len, state % self.group_len);
        [within, within + self.stride].map(|shifted| {
            let next = shifted.wrapping_sub(self.must_take);
            (next < self.next_group_len).then(|| group * self.next_group_len + next)
        })
    }

    fn states(&self) -> usize {
        self.groups * self.group_len as usize
    }
}

pub(super) struct Table {
    pub(super) stages: Vec<Stage>,
    /// The rows from the last car to the first, in fixed point.
    pub(super) values: Vec<i32>,
    /// The nodes of the cheapest solution at the latest `solve`.
    pub(super) taken: Vec<usize>,
}

impl Table {
    /// `entry` gives the cost of starting a run at a node.
    pub(super) fn new(
        lattice: &Lattice,
        counts: &Counts,
        tracked: &Tracked,
        color: usize,
        entry: impl Fn(usize) -> i32,
    ) -> Self {
        let nodes = || counts.of_color[color].iter().map(|&node| node as usize);
        let quota = |node: usize| lattice.nodes[node].quota as usize;
        // A quota of few cars gets a low digit, since a stage on a low digit has short groups and is slow.
        let mut digits: Vec<usize> =
            nodes().map(quota).filter(|&own| tracked.quotas[own]).collect();
        digits.sort_unstable_by_key(|&own| (counts.of_quota[own].len(), own));
        digits.dedup();

        let mut radices = vec![1; digits.len()];
        let stage = |node: usize| {
            let states = radices.iter().product::<usize>() as u32;
            // The car of a dualized quota leaves the state as it is.
            let unchanged = Stage {
                node,
                entry: entry(node),
                groups: 1,
                group_len: states,
                next_group_len: states,
                must_take: 0,
                stride: 0,
                row: Row::default(),
                next: Row::default(),
            };
            if !lattice.has_choice(node) {
                // So does a settled car, which no state may skip.
                return Stage { must_take: states, stride: states, ..unchanged };
            }
            let Some(digit) = digits.iter().position(|&own| own == quota(node)) else {
                return unchanged;
            };
            let (before, after) = (counts.before[node], counts.after[node]);
            let stride = radices[..digit].iter().product::<usize>() as u32;
            radices[digit] = after.len();
            Stage {
                groups: radices[digit + 1..].iter().product(),
                group_len: stride * before.len() as u32,
                next_group_len: stride * after.len() as u32,
                must_take: stride * (after.least - before.least) as u32,
                stride,
                ..unchanged
            }
        };
        let mut stages: Vec<Stage> = nodes().map(stage).collect();

        // After the last car there is one state, which costs nothing.
        let (mut next, mut next_car, mut end) = (Row::default(), u32::MAX, 1 + LANES);
        for stage in stages.iter_mut().rev() {
            let car = lattice.nodes[stage.node].car;
            // A car between two stages cannot take the color, and so ends its run.
            stage.next = if next_car == car + 1 { next } else { Row { open: next.closed, ..next } };
            let padded = stage.states() + LANES;
            stage.row = Row { closed: end, open: end + padded };
            (next, next_car, end) = (stage.row, car, end + 2 * padded);
        }
        Self { stages, values: vec![0; end], taken: Vec::new() }
    }

    /// Fills the table for these costs of the nodes, and traces its cheapest solution. Returns the cost of that.
    pub(super) fn solve(&mut self, costs: &[i32]) -> i32 {
        fill(&self.stages, costs, &mut self.values);
        self.taken.clear();
        let (mut state, mut is_open) = (0, false);
        for stage in &self.stages {
            let [skipped, taken] = stage.successors(state);
            let here = if is_open { stage.row.open } else { stage.row.closed };
            let best = self.values[here + state as usize];
            match skipped.filter(|&next| self.values[stage.next.closed + next as usize] == best) {
                Some(next) => (state, is_open) = (next, false),
                None => {
                    state = taken.expect("every state has a successor");
                    is_open = stage.next.open != stage.next.closed;
                    self.taken.push(stage.node);
                }
            }
        }
        self.stages.first().map_or(0, |first| self.values[first.row.closed])
    }

    /// The time of one `solve`, in nodes swept.
    pub(super) fn work(&self) -> u64 {
        let groups: usize = self.stages.iter().map(|stage| stage.groups).sum();
        solve_work(self.stages.iter().map(Stage::states).sum(), self.stages.len()) + groups as u64
    }
}

/// About the time that it takes to solve tables of so many states and stages, in nodes swept.
pub(super) fn solve_work(states: usize, stages: usize) -> u64 {
    (states / 8 + 10 * stages) as u64
}

/// The recursion that this module opens with.
///
/// Each loop runs on to the end of its last vector. What it writes past its own states is overwritten by the
/// next loop or lies in the padding, which is also why the sums may wrap.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn fill(stages: &[Stage], costs: &[i32], values: &mut [i32]) {
    for stage in stages.iter().rev() {
        let (later, own) = values.split_at_mut(stage.row.closed);
        let (closed, open) = own.split_at_mut(stage.row.open - stage.row.closed);
        let (next_closed, next_open) = (&later[stage.next.closed..], &later[stage.next.open..]);
        let (cost, entry) = (costs[stage.node], stage.entry);
        let [len, next_len, must_take, stride] =
            [stage.group_len, stage.next_group_len, stage.must_take, stage.stride]
                .map(|n| n as usize);
        let may_take = must_take + next_len - stride;
        for group in 0..stage.groups {
            let (first, next) = (group * len, group * next_len);
            for state in (0..must_take).step_by(LANES) {
                let take = add(load(next_open, next + state), cost);
                store(open, first + state, take);
                store(closed, first + state, add(take, entry));
            }
            for state in (must_take..may_take).step_by(LANES) {
                let skip = load(next_closed, next + state - must_take);
                let take = add(load(next_open, next + state - must_take + stride), cost);
                store(open, first + state, min(skip, take));
                store(closed, first + state, min(skip, add(take, entry)));
            }
            for state in (may_take..len).step_by(LANES) {
                let skip = load(next_closed, next + state - must_take);
                store(open, first + state, skip);
                store(closed, first + state, skip);
            }
        }
    }
}

type Vector = [i32; LANES];

#[inline(always)]
fn load(values: &[i32], at: usize) -> Vector {
    *values[at..].first_chunk().expect("a row is padded")
}

#[inline(always)]
fn store(values: &mut [i32], at: usize, vector: Vector) {
    values[at..at + LANES].copy_from_slice(&vector);
}

#[inline(always)]
fn add(mut vector: Vector, term: i32) -> Vector {
    for own in &mut vector {
        *own = own.wrapping_add(term);
    }
    vector
}

#[inline(always)]
fn min(mut vector: Vector, other: Vector) -> Vector {
    for (own, other) in vector.iter_mut().zip(other) {
        *own = other.min(*own);
    }
    vector
}
