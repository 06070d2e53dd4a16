//! A Lagrangian bound on the runs of a store of k places, where each body has its color.
//!
//! This is the reordering buffer problem. Some best plan for a store paints each color's bodies in the list's order,
//! and ends a run only when no body of its color can leave. A run is then known by its color, its end and its length,
//! and a plan is a path of such runs over the places that paints each body once. Avigdor-Elgrabli and Rabani use
//! the linear program of these runs (2013, doi:10.1137/1.9781611973105.70).
//!
//! We drop "each body once", and give each body a multiplier π instead. For any multipliers,
//!
//! Σ π(body) + shortest path, where a run costs 1 − Σ π(its bodies),
//!
//! is a lower bound on the runs (Fisher 1981, doi:10.1287/mnsc.27.1.1). Subgradient steps with momentum look for
//! good multipliers. They are rounded to integers for each path, so the bound is exact.

use search_core::Budget;
use search_core::internal::Jagged;

use crate::beam::work_per_iteration;
use crate::line::Line;

/// The integer that stands for one run.
const ONE: i64 = 1 << 20;
/// The steps that are taken at most. The first has this length for a store of one place, and each is shorter than
/// the last by the decay. These and the next two are ours.
const STEPS: i32 = 600;
const FIRST_STEP: f64 = 0.7;
const DECAY: f64 = 0.994;
const MOMENTUM: f64 = 0.94;
/// A body starts with its share of a run that takes all bodies of its color within so many times the store's places.
const RADIUS: f64 = 1.5;
/// Trying so many runs takes as long as one unit of the beam's work.
const RUNS_PER_WORK: u64 = 40;

pub(super) struct StoreBound {
    /// The bodies of each color, in the list's order. Multipliers are in the same order.
    bodies: Jagged<u32>,
    multipliers: Vec<f64>,
    /// The running average of the subgradients.
    direction: Vec<f64>,
    steps: i32,
}

/// The last run of the shortest path to a place.
#[derive(Clone, Copy)]
struct LastRun {
    distance: i64,
    /// Its bodies, as indices of the multipliers.
    first: u32,
    length: u32,
}

impl StoreBound {
    pub(super) fn new(line: &Line) -> Self {
        let pairs = line.colors.iter().map(|color| color.index()).zip(0..);
        let bodies = Jagged::from_pairs(line.instance.color_count(), pairs);
        let radius = (RADIUS * line.layout.reach as f64) as u32;
        let share = |own: &[u32], body: u32| {
            let nearby = own.partition_point(|&other| other <= body + radius)
                - own.partition_point(|&other| other + radius < body);
            1.0 / nearby as f64
        };
        let of_colors = line.instance.colors().map(|color| &bodies[color.index()]);
        let multipliers =
            of_colors.flat_map(|own| own.iter().map(move |&body| share(own, body))).collect();
        Self { bodies, multipliers, direction: vec![0.0; line.cars], steps: 0 }
    }

    pub(super) fn is_done(&self) -> bool {
        self.steps >= STEPS
    }

    /// Takes steps until the budget ends. Returns the best bound among them, and the iterations that they took.
    pub(super) fn ascend(&mut self, line: &Line, budget: &Budget) -> (u64, u64) {
        let (mut runs, mut tried) = (0, 0);
        let iterations = |tried: u64| tried / RUNS_PER_WORK / work_per_iteration(line);
        while !self.is_done() && budget.exhausted(iterations(tried), None).is_none() {
            let Some((value, painted)) = self.shortest_path(line, budget, &mut tried) else {
                break;
            };
            runs = runs.max((value.max(0) as u64).div_ceil(ONE as u64));
            // The larger the store, the longer its runs and the smaller the multipliers.
            let places = line.layout.reach as f64;
            let step = FIRST_STEP * DECAY.powi(self.steps) / places.sqrt().max(places / 3.0);
            for ((multiplier, direction), painted) in
                self.multipliers.iter_mut().zip(&mut self.direction).zip(painted)
            {
                *direction = MOMENTUM * *direction + (1.0 - MOMENTUM) * (1.0 - f64::from(painted));
                *multiplier += step * *direction;
            }
            self.steps += 1;
        }
        (runs, iterations(tried))
    }

    /// The relaxation's value, and how often its path paints each body. None if the time ends first.
    fn shortest_path(
        &self,
        line: &Line,
        budget: &Budget,
        tried: &mut u64,
    ) -> Option<(i64, Vec<u32>)> {
        let places = line.layout.reach;
        let mut sums = vec![0];
        for multiplier in &self.multipliers {
            sums.push(sums[sums.len() - 1] + (multiplier * ONE as f64) as i64);
        }
        let mut last_runs =
            vec![LastRun { distance: i64::MAX / 2, first: 0, length: 0 }; line.cars + 1];
        last_runs[0].distance = 0;
        // For each color, its bodies that could take the place after the run.
        let mut within_reach = vec![0; line.instance.color_count()];
        for end in 1..=line.cars {
            if end.is_multiple_of(256) && budget.halted().is_some() {
                return None;
            }
            for (color, count) in within_reach.iter_mut().enumerate() {
                let (bodies, offset) = (&self.bodies[color], self.bodies.range(color).start);
                *count += bodies[*count..]
                    .iter()
                    .take_while(|&&body| (body as usize) < end + places)
                    .count();
                // The run must end with the last of them, which must be within reach of its own place.
                if *count == 0 || bodies[*count - 1] as usize >= end - 1 + places {
                    continue;
                }
                let (mut best, all) = (last_runs[end], sums[offset + *count]);
                for length in 1..=end.min(*count) {
                    let (start, first) = (end - length, *count - length);
                    // The store would have to hold more bodies of this color than it has places. That is then so for
                    // every longer run too, which passes through the same place with the same bodies left.
                    if bodies
                        .get(first + places)
                        .is_some_and(|&body| (body as usize) < start + places)
                    {
                        break;
                    }
                    let distance = last_runs[start].distance + ONE - (all - sums[offset + first]);
                    if distance < best.distance {
                        best = LastRun {
                            distance,
                            first: (offset + first) as u32,
                            length: length as u32,
                        };
                    }
                    *tried += 1;
                }
                last_runs[end] = best;
            }
        }
        let mut painted = vec![0; line.cars];
        let mut end = line.cars;
        while end > 0 {
            let LastRun { first, length, .. } = last_runs[end];
            painted[first as usize..][..length as usize].iter_mut().for_each(|times| *times += 1);
            end -= length as usize;
        }
        Some((last_runs[line.cars].distance + sums[line.cars], painted))
    }
}
