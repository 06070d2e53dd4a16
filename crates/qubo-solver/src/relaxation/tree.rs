//! Branch and bound, by plunges from the open node with the best bound (Achterberg 2007, "Constraint Integer
//! Programming", chapters 5 and 6).
//!
//! Each node propagates, solves the relaxation, fixes columns by their reduced costs, and branches on a
//! fractional column. That is chosen by *pseudocosts*: what branching on it has added to the bound so far, for
//! each unit. A column that has none yet is tried out for a few iterations.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use qubo_core::internal::{Interval, Program, Propagator};
use qubo_core::{Budget, Stream};
use rand::RngExt;

use super::{Ending, Simplex};

/// A value this near to a whole number is taken for one.
const INTEGRALITY: f64 = 1e-5;
/// No more nodes are kept than this, which take about 150 MB.
const MAX_NODES: usize = 2_000_000;

/// The chance that a plunge rounds, and how often it may turn back: without a solution, and with one.
const ROUNDING: [f64; 2] = [0.7, 0.1];
const BACKTRACKS: [u32; 2] = [50, 1];
/// How many of the best candidates for branching may be tried out, and the work of each branch.
const TRIED: usize = 8;
const TRIAL_WORK_PER_TERM: u64 = 20;

/// Decides what is a solution, and how good one must be.
pub(crate) trait Judge {
    /// No point with a higher objective is of interest.
    fn cutoff(&self) -> f64;

    /// Takes a point whose discrete columns are whole, and which may or may not be valid.
    fn offer(&mut self, values: &[f64]);
}

/// The part of a parent in which one column has a narrower range.
#[derive(Clone, Copy)]
struct Node {
    parent: Option<u32>,
    column: usize,
    range: Interval,
    /// The parent's bound, and the column's value there.
    bound: f64,
    value: f64,
}

/// The gains for each unit that branching has brought.
#[derive(Clone, Copy, Default)]
struct Pseudocost {
    sum: f64,
    count: f64,
}

pub(crate) struct Tree<'p> {
    program: &'p Program,
    propagator: Propagator<'p>,
    root_mark: usize,
    simplex: Simplex,
    nodes: Vec<Node>,
    /// By their bounds, and among equals the latest first.
    open: BinaryHeap<(Reverse<i64>, u32)>,
    /// The node of the plunge, whose parent's bounds the propagator has. The root has no number.
    next: Option<Option<u32>>,
    /// For each column, downward and upward. The last is for all columns together.
    pseudocosts: Vec<[Pseudocost; 2]>,
    trial_work: u64,
    /// The other branch of each node of the plunge, with the propagator's mark from before that node.
    siblings: Vec<(u32, usize)>,
    /// How often the plunge may still turn back to one of those.
    backtracks_left: u32,
    /// Whether the plunge only looks for a solution, and so rounds what is nearly whole.
    is_rounding: bool,
}

impl<'p> Tree<'p> {
    /// `simplex` is that of the program, in any state.
    pub(crate) fn new(program: &'p Program, mut simplex: Simplex) -> Self {
        let mut propagator = Propagator::new(program);
        let next = propagator.propagate().then_some(None);
        simplex.work = 20 * program.size() as u64;
        Self {
            program,
            root_mark: propagator.mark(),
            propagator,
            simplex,
            nodes: Vec::new(),
            open: BinaryHeap::new(),
            next,
            pseudocosts: vec![Default::default(); program.columns.len() + 1],
            trial_work: 0,
            siblings: Vec::new(),
            backtracks_left: 0,
            is_rounding: false,
        }
    }

    pub(crate) fn work(&self) -> u64 {
        self.simplex.work + 3 * self.propagator.work + self.trial_work
    }

    pub(crate) fn is_full(&self) -> bool {
        self.nodes.len() >= MAX_NODES
    }

    /// No point that the judge still wants is lower than this. It is infinite once the tree is exhausted.
    pub(crate) fn bound(&self) -> f64 {
        let waiting =
            self.siblings.iter().map(|own| own.0).chain(self.open.peek().map(|own| own.1));
        let ids = self.next.into_iter().chain(waiting.map(Some));
        let bound =
            |id: Option<u32>| id.map_or(f64::NEG_INFINITY, |id| self.nodes[id as usize].bound);
        ids.map(bound).fold(f64::INFINITY, f64::min)
    }

    /// Searches for this much more work, or until the tree is exhausted or full.
    pub(crate) fn advance(
        &mut self,
        work: u64,
        judge: &mut dyn Judge,
        budget: &Budget,
        random: &mut Stream,
    ) {
        let until = self.work() + work;
        while self.work() < until && !self.is_full() && budget.halted().is_none() {
            let Some((id, can_hold)) = self.next_node(judge.cutoff(), random) else { return };
            if can_hold && self.propagator.propagate() {
                self.process(id, until.saturating_sub(self.work()), judge, budget, random);
            }
        }
    }

    /// Gives the propagator the bounds of the next node. Returns that, and whether each column has a value left.
    fn next_node(&mut self, cutoff: f64, random: &mut Stream) -> Option<(Option<u32>, bool)> {
        if self.nodes.is_empty() {
            self.start_plunge(cutoff, random);
        }
        if let Some(id) = self.next.take() {
            return Some((id, id.is_none_or(|id| self.enter(id))));
        }
        if self.backtracks_left > 0
            && let Some((id, mark)) = self.siblings.pop()
        {
            self.backtracks_left -= 1;
            self.propagator.restore(mark);
            return Some((Some(id), self.nodes[id as usize].bound <= cutoff && self.enter(id)));
        }
        for (id, _) in self.siblings.drain(..) {
            self.open.push((Reverse(ordinal(self.nodes[id as usize].bound)), id));
        }
        let Some((_, id)) =
            self.open.pop().filter(|own| self.nodes[own.1 as usize].bound <= cutoff)
        else {
            self.open.clear();
            return None;
        };
        self.start_plunge(cutoff, random);
        Some((Some(id), self.jump_to(id)))
    }

    fn start_plunge(&mut self, cutoff: f64, random: &mut Stream) {
        let has_solution = cutoff < f64::INFINITY;
        self.is_rounding = random.random_bool(ROUNDING[usize::from(has_solution)]);
        self.backtracks_left = BACKTRACKS[usize::from(has_solution)];
    }

    fn enter(&mut self, id: u32) -> bool {
        let Node { column, range, .. } = self.nodes[id as usize];
        self.propagator.restrict(column, range)
    }

    fn jump_to(&mut self, id: u32) -> bool {
        self.propagator.restore(self.root_mark);
        let path: Vec<u32> =
            std::iter::successors(Some(id), |&id| self.nodes[id as usize].parent).collect();
        path.into_iter().all(|id| self.enter(id))
    }

    /// Closes a node or branches on it. If the `work` is too little for that, it stays the next one.
    fn process(
        &mut self,
        id: Option<u32>,
        work: u64,
        judge: &mut dyn Judge,
        budget: &Budget,
        random: &mut Stream,
    ) {
        let until = self.simplex.work + work;
        let mut cutoff = judge.cutoff();
        let (bound, reduced) = loop {
            let ending = self.simplex.solve(self.propagator.bounds(), cutoff, until, budget);
            match ending {
                Ending::Infeasible => return,
                Ending::Stopped => {
                    self.next = Some(id);
                    return;
                }
                _ => {}
            }
            let found = self.simplex.bound();
            if ending == Ending::Solved || found.0 > cutoff {
                break found;
            }
            cutoff = f64::INFINITY;
        };
        let parent = id.map(|id| self.nodes[id as usize]);
        if let Some(Node { column, range, bound: before, value, .. }) = parent {
            self.record(column, value.clamp(range[0], range[1]) - value, bound - before);
        }
        if bound > judge.cutoff() {
            return;
        }
        let values = self.simplex.values().to_vec();
        let is_discrete = |column: &usize| self.program.columns[*column].is_discrete();
        let is_open = |column: &usize| {
            let [least, most] = self.propagator.bounds()[*column];
            least < most && is_discrete(column)
        };
        let is_fractional = |&column: &usize| {
            let value = values[column];
            value != 0.0 && value != 1.0 && (value - value.round()).abs() > INTEGRALITY
        };
        let fractional: Vec<usize> =
            (0..values.len()).filter(is_fractional).filter(is_open).collect();
        let first_open = (0..values.len()).find(is_open);
        if fractional.is_empty() {
            let bounds = self.propagator.bounds().iter().zip(&values).enumerate();
            let whole = bounds.map(|(at, (own, value))| {
                if is_discrete(&at) { value.round() } else { *value }.clamp(own[0], own[1])
            });
            judge.offer(&whole.collect::<Vec<_>>());
            self.trial_work += 10 * self.program.size() as u64;
        }
        // A whole point closes its node only if nothing better can be there. Else any column must do.
        let Some(first_open) = first_open.filter(|_| bound <= judge.cutoff()) else { return };
        let chosen = if self.is_rounding {
            let nearness =
                |own: usize| (values[own].rem_euclid(1.0) * random.random_range(0.7..1.0), own);
            fractional.into_iter().map(nearness).max_by(|a, b| a.0.total_cmp(&b.0)).map(|own| own.1)
        } else {
            self.best_of(fractional, judge.cutoff(), budget, random)
        };
        let column = chosen.unwrap_or(first_open);
        let [least, most] = self.propagator.bounds()[column];
        let value = values[column];
        let below = value.floor().clamp(least, most - 1.0);
        for (column, range) in
            within_gap(self.program, self.propagator.bounds(), &reduced, judge.cutoff() - bound)
        {
            _ = self.propagator.restrict(column, range);
        }
        // The fixings are propagated here, so that both children start from them.
        if !self.propagator.propagate() {
            return;
        }
        let mark = self.propagator.mark();
        let bound = parent.map_or(bound, |parent| bound.max(parent.bound));
        let child = |range| Node { parent: id, column, range, bound, value };
        let mut children = [child([least, below]), child([below + 1.0, most])];
        if self.is_rounding || value - below > random.random_range(0.25..0.75) {
            children.reverse();
        }
        let first = self.nodes.len() as u32;
        self.nodes.extend(children);
        self.siblings.push((first + 1, mark));
        self.next = Some(Some(first));
    }

    /// Notes that moving a column by `step` has raised the bound by `gain`.
    fn record(&mut self, column: usize, step: f64, gain: f64) {
        if step.abs() > INTEGRALITY {
            for at in [column, self.program.columns.len()] {
                let Pseudocost { sum, count } = &mut self.pseudocosts[at][usize::from(step > 0.0)];
                *sum += gain.max(0.0) / step.abs();
                *count += 1.0;
            }
        }
    }

    /// The candidate with the greatest product of its two expected gains.
    fn best_of(
        &mut self,
        candidates: Vec<usize>,
        cutoff: f64,
        budget: &Budget,
        random: &mut Stream,
    ) -> Option<usize> {
        let mut scored: Vec<_> = candidates
            .into_iter()
            .map(|own| (self.score(own) * random.random_range(0.8..1.2), own))
            .collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (score, column) in scored.iter_mut().take(TRIED) {
            let is_known = self.pseudocosts[*column].iter().all(|own| own.count >= 1.0);
            if !is_known && self.trial_work < self.simplex.work {
                self.try_out(*column, cutoff, budget);
                *score = self.score(*column);
            }
        }
        scored.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|own| own.1)
    }

    fn score(&self, column: usize) -> f64 {
        let fraction = self.simplex.values()[column].rem_euclid(1.0);
        let gain = |side: usize, step: f64| {
            let Pseudocost { sum, count } = self.pseudocosts[self.program.columns.len()][side];
            let usual = (sum + 1e-9) / count.max(1.0);
            let Pseudocost { sum, count } = self.pseudocosts[column][side];
            step * if count > 0.0 { sum / count + 1e-4 * usual } else { usual }
        };
        gain(0, fraction) * gain(1, 1.0 - fraction)
    }

    /// Solves both branches of a column for a few iterations, on a copy.
    fn try_out(&mut self, column: usize, cutoff: f64, budget: &Budget) {
        let value = self.simplex.values()[column];
        let before = self.simplex.objective();
        let mut bounds = self.propagator.bounds().to_vec();
        let [least, most] = bounds[column];
        for (range, whole) in
            [([least, value.floor()], value.floor()), ([value.ceil(), most], value.ceil())]
        {
            bounds[column] = [range[0].min(most), range[1].max(least)];
            let mut copy = self.simplex.clone();
            let until = copy.work + TRIAL_WORK_PER_TERM * self.program.size() as u64;
            if copy.solve(&bounds, cutoff, until, budget) != Ending::Infeasible {
                self.record(column, whole - value, copy.objective().min(cutoff) - before);
            } else if cutoff.is_finite() {
                self.record(column, whole - value, cutoff - before);
            }
            self.trial_work += copy.work - self.simplex.work + 2 * bounds.len() as u64;
        }
    }
}

/// A whole number that orders as the float does.
fn ordinal(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

/// The narrower range of each discrete column that cannot move all the way without adding more than `gap`.
pub(crate) fn within_gap(
    program: &Program,
    bounds: &[Interval],
    reduced: &[f64],
    gap: f64,
) -> Vec<(usize, Interval)> {
    let narrowed = |(column, (&[least, most], &cost)): (usize, (&Interval, &f64))| {
        (cost.abs() * (most - least) > gap && program.columns[column].is_discrete()).then(|| {
            let steps = (gap / cost.abs() + 1e-6).floor();
            (column, if cost > 0.0 { [least, least + steps] } else { [most - steps, most] })
        })
    };
    bounds.iter().zip(reduced).enumerate().filter_map(narrowed).collect()
}
