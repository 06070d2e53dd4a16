//! The cheapest way to cut the line into runs, once the demand is dualized.
//!
//! Let paid(i) be the sum of one color's reduced costs up to car i, and entry(s) the cheapest path up to car
//! s − 1 in another color, with its changeover. The cheapest path whose last run reaches car i is
//!
//! total(i) = paid(i) + min (entry(s) + cost of a run − paid(s − 1))
//!
//! over the cars s at which that run may start. Those form a range that only moves forward, so a
//! queue of the starts that can still win gives the minimum in constant time. This is the subproblem
//! of the Lagrangian relaxation (Fisher 1981, doi:10.1287/mnsc.27.1.1).
//!
//! A run never holds more cars of a model than that model needs in its color, nor more than the
//! longest run. That makes the bound stronger than the linear relaxation, which can spread a color
//! thinly over the whole day. All sums are in fixed point, so rounding cannot raise a bound.

use super::block_colors::BlockColors;
use super::constraints::ReducedCosts;
use super::run_costs::{PeriodicCosts, Start};
use crate::auto::lattice::{Lattice, Node};
use crate::auto::problem::{Form, NO_COLOR, Problem};

/// Above any real total, with room to add two of them.
pub(super) const UNREACHABLE: i64 = 2_000_000_000_000_000_000;

/// Which way a lattice runs along the line.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

/// The runs of one color that are open at the current car. Their starts lie in `queues` from `head`
/// to `tail`, from the earliest and cheapest to the latest and most expensive.
#[derive(Clone, Copy, Default)]
struct Open {
    head: usize,
    tail: usize,
    /// The costs of all the color's nodes so far.
    paid: i64,
}

/// A shortest path over runs, in time linear in the nodes.
pub(super) struct ShortestPath<'a> {
    problem: &'a Problem<'a>,
    lattice: &'a Lattice,
    pairs: &'a BlockColors,
    direction: Direction,
    /// Fixed-point steps in one unit of cost.
    pub(super) scale: i64,
    /// For each node, the earliest car at which a run that reaches it can start.
    earliest: Vec<u32>,
    /// For each node, the latest one before it that has its color.
    same_before: Vec<u32>,
    /// For each color, a lower bound on its runs: 2 unless one run can hold its whole demand.
    pub(super) least_runs: Vec<i32>,
    /// For each node, the cheapest path up to and including it, and where its last run starts.
    pub(super) totals: Vec<i64>,
    run_starts: Vec<u32>,
    /// One for each color.
    open: Vec<Open>,
    /// Where each color's queue lies in `queues`.
    regions: Vec<usize>,
    /// Each start as the term in the minimum, and its car.
    queues: Vec<Start>,
    run_costs: Option<PeriodicCosts>,
}

impl<'a> ShortestPath<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        lattice: &'a Lattice,
        pairs: &'a BlockColors,
        direction: Direction,
    ) -> Self {
        let earliest = earliest_starts(problem, lattice);
        let mut least_runs: Vec<i32> =
            problem.color_demand.iter().map(|&cars| 2 * i32::from(cars > 0)).collect();
        let mut regions = vec![0; problem.colors + 1];
        for (node, earliest) in lattice.nodes.iter().zip(&earliest) {
            regions[node.color as usize + 1] += 1;
            if node.car + 1 - earliest >= problem.color_demand[node.color as usize] {
                least_runs[node.color as usize] = 1;
            }
        }
        for (color, least) in least_runs.iter_mut().enumerate() {
            regions[color + 1] += regions[color];
            let by_length = problem
                .max_run
                .map_or(0, |limit| (problem.color_demand[color] as usize).div_ceil(limit));
            *least = (*least).max(by_length as i32);
        }
        let (count, mut latest) = (lattice.nodes.len(), vec![0; problem.colors]);
        let replace_latest = |(node, index): (&Node, u32)| {
            std::mem::replace(&mut latest[node.color as usize], index)
        };
        let same_before = lattice.nodes.iter().zip(0..).map(replace_latest);
        // One very dear change may not leave the others too coarse a fixed point, as long as the sums have room.
        let room = (1 << 54) / problem.cars as i64;
        let highest = problem.highest_cost();
        let scale = ((1 << 24) / highest).max((room / highest).clamp(1, 1 << 12));
        Self {
            problem,
            lattice,
            pairs,
            direction,
            scale,
            earliest,
            same_before: same_before.collect(),
            least_runs,
            totals: vec![0; count],
            run_starts: vec![0; count],
            open: vec![Open::default(); problem.colors],
            regions,
            queues: vec![(0, 0); count],
            run_costs: PeriodicCosts::of(problem, scale),
        }
    }

    /// Fills `totals`, when each car, run and segment pays its cost. `segment_kinds` picks the cost of
    /// each node's segment. Returns the cheapest total over the whole line.
    pub(super) fn sweep(&mut self, costs: &ReducedCosts, segment_kinds: &[u32]) -> i64 {
        use Form::{ChangeCosts, FixedColor, InitialColor, LimitedColors, MaxRun};
        if self.problem.has_only(&[FixedColor, LimitedColors, InitialColor, ChangeCosts, MaxRun]) {
            self.sweep_with::<false>(costs, segment_kinds)
        } else {
            self.sweep_with::<true>(costs, segment_kinds)
        }
    }

    /// `RULES` turns on the tests for all other forms, which most days are spared.
    fn sweep_with<const RULES: bool>(
        &mut self,
        costs: &ReducedCosts,
        segment_kinds: &[u32],
    ) -> i64 {
        let Self { problem, lattice, scale, direction, .. } = *self;
        for (open, &start) in self.open.iter_mut().zip(&self.regions) {
            *open = Open { head: start, tail: start, paid: 0 };
        }
        if let Some(run_costs) = &mut self.run_costs {
            run_costs.clear();
        }
        let previous = if direction == Direction::Forward { problem.previous } else { NO_COLOR };
        let mut best = self.advance::<RULES>(0, costs, segment_kinds, |_, color| {
            changeover::<RULES>(problem, scale, previous, color)
        });
        for car in 1..problem.cars {
            best = if problem.costs.is_none() {
                // All switches cost the same, so a run follows the best path in any other color.
                let Best { total, color: best_color, runner_up } = best;
                self.advance::<RULES>(car, costs, segment_kinds, |_, color| {
                    scale + if color == best_color { runner_up } else { total }
                })
            } else {
                self.advance::<RULES>(car, costs, segment_kinds, |totals, color| {
                    let before =
                        lattice.of(car - 1).filter(|&node| lattice.nodes[node].color != color);
                    let through = |node: usize| {
                        let other = lattice.nodes[node].color;
                        let (from, to) = if direction == Direction::Forward {
                            (other, color)
                        } else {
                            (color, other)
                        };
                        totals[node] + changeover::<RULES>(problem, scale, from, to)
                    };
                    before.map(through).min().unwrap_or(UNREACHABLE).min(UNREACHABLE)
                })
            };
        }
        best.total
    }

    /// Extends the open runs over `car`. `entry` is the cheapest way to start a color there.
    #[inline(always)]
    fn advance<const RULES: bool>(
        &mut self,
        car: usize,
        costs: &ReducedCosts,
        segment_kinds: &[u32],
        entry: impl Fn(&[i64], u32) -> i64,
    ) -> Best {
        let mut best = Best { total: UNREACHABLE, color: NO_COLOR, runner_up: UNREACHABLE };
        let gap = if self.direction == Direction::Forward { car } else { self.problem.cars - car };
        let opens_block = self.pairs.is_edge[gap];
        for index in self.lattice.of(car) {
            let node = self.lattice.nodes[index];
            let Open { mut head, mut tail, paid } = self.open[node.color as usize];
            // At a block's first car every run begins a segment; elsewhere only a new run does.
            let segment = costs.segment[segment_kinds[index] as usize];
            let (all_pay, new_pays) = if opens_block { (segment, 0) } else { (0, segment) };
            let start =
                entry(&self.totals, node.color) + costs.run[node.color as usize] + new_pays - paid;
            // An earlier start that is no cheaper than this one can never win again.
            while tail > head && self.queues[tail - 1].0 >= start {
                tail -= 1;
            }
            self.queues[tail] = (start, car as u32);
            // A start too far back would make the run too long.
            while self.queues[head].1 < self.earliest[index] {
                head += 1;
            }
            let cost = if RULES && !costs.section.is_empty() {
                costs.section[self.pairs.count_limits.section(&node)]
            } else {
                costs.car[node.quota as usize]
            };
            let paid = paid + cost + all_pay;
            let (term, run_start) = match &mut self.run_costs {
                Some(run_costs) if RULES => {
                    run_costs.cheapest(node.color, &self.queues[head..=tail], car)
                }
                _ => self.queues[head],
            };
            let total = term + paid;
            self.open[node.color as usize] = Open { head, tail: tail + 1, paid };
            (self.totals[index], self.run_starts[index]) = (total, run_start);

            best.runner_up = best.runner_up.min(total.max(best.total));
            best.color = if total < best.total { node.color } else { best.color };
            best.total = best.total.min(total);
        }
        best
    }

    /// Writes the node of each car on the last forward sweep's cheapest path.
    pub(super) fn trace(&self, path: &mut [u32]) {
        let nodes = &self.lattice.nodes;
        let (mut end, mut next) = (self.problem.cars, NO_COLOR);
        while end > 0 {
            // The best run that ends here, given the run after it. Its cars are then filled in backward.
            let onward = |color| match next {
                NO_COLOR => 0,
                _ => changeover::<true>(self.problem, self.scale, color, next),
            };
            let others = self.lattice.of(end - 1).filter(|&node| nodes[node].color != next);
            let last = others
                .min_by_key(|&node| self.totals[node] + onward(nodes[node].color))
                .expect("a path exists");
            let start = self.run_starts[last] as usize;
            next = nodes[last].color;
            let mut node = last as u32;
            for step in path[start..end].iter_mut().rev() {
                (*step, node) = (node, self.same_before[node as usize]);
            }
            end = start;
        }
    }

    /// The first car that the last sweep could not reach.
    pub(super) fn first_unreachable(&self) -> Option<usize> {
        (0..self.problem.cars)
            .find(|&car| self.lattice.of(car).all(|node| self.totals[node] > UNREACHABLE / 2))
    }
}

/// The cost of a changeover in fixed point.
#[inline(always)]
fn changeover<const RULES: bool>(problem: &Problem, scale: i64, from: u32, to: u32) -> i64 {
    let cost = problem.cost(from, to);
    if RULES && cost == problem.forbidden { UNREACHABLE } else { scale * cost }
}

/// The cheapest total at a car, its color, and the cheapest in any other color.
#[derive(Clone, Copy)]
struct Best {
    total: i64,
    color: u32,
    runner_up: i64,
}

/// For each node, the earliest car at which a run that reaches it can start. Every car of the run must
/// have the color, the run may not be too long, and it may not hold more cars of a quota than that
/// still needs.
fn earliest_starts(problem: &Problem, lattice: &Lattice) -> Vec<u32> {
    // Each quota's cars that have a choice, back to back, and how far each list is filled.
    let mut firsts = vec![0; problem.demand.len() + 1];
    lattice.nodes.iter().for_each(|node| firsts[node.quota as usize + 1] += 1);
    (1..firsts.len()).for_each(|quota| firsts[quota] += firsts[quota - 1]);
    let (mut seen, mut ends) = (vec![0; lattice.nodes.len()], firsts.clone());
    // For each color, the cars that a run ending at its latest node can span.
    let mut spans = vec![0..0; problem.colors];
    let longest = problem.max_run.unwrap_or(problem.cars) as u32;

    let mut in_windows = starts_within_windows(problem, lattice).into_iter();

    let earliest = lattice.nodes.iter().map(|node| {
        let (quota, span) = (node.quota as usize, &mut spans[node.color as usize]);
        // A run can go on only if the car before has this color too.
        let mut start = if span.end == node.car { span.start } else { node.car };
        start = start.max(in_windows.next().unwrap_or(0));
        if lattice.of(node.car as usize).len() > 1 {
            seen[ends[quota]] = node.car;
            ends[quota] += 1;
            let remaining = lattice.remaining[quota] as usize;
            // With more cars than the quota needs, the run must start after the one that is too many.
            if ends[quota] - firsts[quota] > remaining {
                start = start.max(seen[ends[quota] - 1 - remaining] + 1);
            }
        }
        *span = start.max((node.car + 1).saturating_sub(longest))..node.car + 1;
        span.start
    });
    earliest.collect()
}

/// For each node, the earliest start of a run that its quota has enough orders within reach for: those that
/// are not needed before the run or after it. Empty without windows.
fn starts_within_windows(problem: &Problem, lattice: &Lattice) -> Vec<u32> {
    let Some(windows) = &problem.windows else { return Vec::new() };
    let of_quota = lattice.counted_nodes(|node| lattice.count_bounds[node].is_some());
    let mut starts = vec![0; lattice.nodes.len()];
    for quota in 0..problem.demand.len() {
        let (nodes, orders) = (&of_quota[quota], windows.firsts[quota].len() as i32);
        let bounds = |at: usize| lattice.count_bounds[nodes[at] as usize];
        let before = |at| bounds(at).map_or(0, |own| own.least_before);
        let after = |at| bounds(at).map_or(0, |own| own.least_after);
        // A run over the quota's nodes from `first` to `last` needs an order for each of them.
        let mut first = 0;
        for last in 0..nodes.len() {
            while first < last && before(first) + (last + 1 - first) as i32 + after(last) > orders {
                first += 1;
            }
            starts[nodes[last] as usize] =
                first.checked_sub(1).map_or(0, |at| lattice.nodes[nodes[at] as usize].car + 1);
        }
    }
    starts
}
