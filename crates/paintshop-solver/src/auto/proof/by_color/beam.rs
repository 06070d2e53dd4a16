//! Beam search along the line, with the colors' tables as its estimate.
//!
//! A *state* stands for the cars so far: each quota's running count, the last color and, if a rule needs it, the
//! length of the last run. Its *bound* is its true cost so far plus the relaxation of the rest of the line, which
//! takes one look into each color's table. That is the root's bound plus the reduced costs of the state's
//! choices, so a state is dropped as soon as they take it past the cutoff. Of equal states the cheapest stays.
//!
//! If more states are left at a car than the beam is wide, those with the highest bounds are dropped too. No plan
//! costs less than the lowest of those bounds, unless the search finds it. So a search that never has to
//! do that is a proof, unless the checker refuses its cheapest coloring.

use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashMapExt};
use paintshop_model::Plan;
use rayon::prelude::*;
use search_core::Budget;

use super::decomposition::Decomposition;
use super::table::Stage;
use crate::auto::work::affordable_work;

/// The time that a state takes at one car, in nodes swept: a fixed part, and a part for each color of the car.
const WORK_PER_STATE: u64 = 55;
const WORK_PER_CHOICE: u64 = 4;
/// The width leaves time for this many more cars, so that a slow machine still reaches the end of the line.
const RESERVE_CARS: usize = 16;
/// The states that one parallel task extends.
const CHUNK: usize = 1024;

/// What a search has found and done.
pub(super) struct Searched {
    /// The cheapest plan that it found within the cutoff.
    pub(super) plan: Option<Plan>,
    /// No plan in the lattice costs less.
    pub(super) bound: i64,
    /// The most states that it kept at one car.
    pub(super) widest: usize,
    /// In nodes swept.
    pub(super) work: u64,
}

#[derive(Clone, Copy)]
struct State {
    /// In fixed point.
    bound: i64,
    /// The same as if the last run had to end here.
    closed_bound: i64,
    /// The index of the state at the car before.
    parent: u32,
    color: u32,
    /// The cars of the last run; 0 if no rule needs them.
    run: u32,
}

/// The states at one car.
#[derive(Default)]
struct Layer {
    states: Vec<State>,
    /// One key for each state: its index in each color's table, the count of each dualized quota, its color and its run.
    keys: Vec<u32>,
}

/// A color that the current car can take.
struct Choice<'a> {
    color: usize,
    stage: &'a Stage,
    values: &'a [i32],
    /// If its quota is dualized and the car has a choice, where a key has that quota's count.
    count_slot: Option<usize>,
}

pub(super) struct Beam<'a> {
    relaxation: &'a Decomposition<'a>,
    /// The highest bound that a state may have, in fixed point.
    cutoff: i64,
    /// For each dualized quota, where a key has its count.
    count_slots: Vec<Option<usize>>,
    key_len: usize,
    /// The lowest bound of a state that did not fit the beam.
    lowest_dropped: i64,
}

impl<'a> Beam<'a> {
    /// A search for plans that cost less than `to_beat`, with the tables of the relaxation's latest evaluation.
    pub(super) fn new(relaxation: &'a Decomposition<'a>, to_beat: i64) -> Self {
        let mut slots = relaxation.problem.colors..;
        let slot = |&is_tracked: &bool| if is_tracked { None } else { slots.next() };
        Self {
            relaxation,
            cutoff: (to_beat - 1).saturating_mul(relaxation.fixed.scale),
            count_slots: relaxation.tracked.quotas.iter().map(slot).collect(),
            key_len: slots.start + 2,
            lowest_dropped: i64::MAX,
        }
    }

    /// Searches with as wide a beam as the budget affords, up to `max_width`. Its iterations are nodes swept.
    pub(super) fn run(mut self, max_width: usize, budget: &Budget) -> Searched {
        let Decomposition { problem, lattice, value, fixed, .. } = *self.relaxation;
        let work_per_state =
            WORK_PER_STATE + WORK_PER_CHOICE * (lattice.nodes.len() / problem.cars) as u64;
        let start =
            State { bound: value, closed_bound: value, parent: 0, color: problem.previous, run: 0 };
        let mut layer = Layer { states: vec![start], keys: vec![0; self.key_len] };
        // For each car, the parent and the color of each state.
        let mut history: Vec<Vec<(u32, u32)>> = Vec::new();
        let (mut next_stages, mut work) = (vec![0; problem.colors], 0);
        for car in 0..problem.cars {
            if budget.halted().is_some() {
                let lowest = layer.states.iter().map(|own| own.bound).min();
                return Searched { plan: None, bound: self.bound_with(lowest), widest: 0, work };
            }
            let work_left = affordable_work(&budget.part_of_rest(1.0, work));
            let width =
                work_left / ((problem.cars - car + RESERVE_CARS) as u64 * work_per_state) as f64;
            let choices = self.choices(car, &mut next_stages);
            layer = self.advance(&layer, &choices, (width as usize).clamp(1, max_width));
            work += (layer.states.len() as u64 + 1) * work_per_state;
            history.push(layer.states.iter().map(|own| (own.parent, own.color)).collect());
        }

        // At the end of the line, a state's bound is its cost. The checker can still refuse its plan, since the
        // counts say less than windows do that lie inside each other.
        let mut ends: Vec<(i64, usize)> =
            layer.states.iter().map(|own| own.bound).zip(0..).collect();
        ends.sort_unstable();
        let plan = ends.iter().find_map(|&(_, end)| problem.plan(trace(&history, end)));
        debug_assert!(
            plan.as_ref().is_none_or(|plan| {
                ends.iter().any(|end| end.0 == problem.units(plan.cost()) * fixed.scale)
            }),
            "the reduced costs of a plan add up to its cost"
        );
        let bound = self.bound_with(ends.first().map(|end| end.0));
        let widest = history.iter().map(Vec::len).max().unwrap_or(0);
        Searched { plan, bound, widest, work }
    }

    /// The bound in units of cost, if the `lowest` state that is left has this bound.
    fn bound_with(&self, lowest: Option<i64>) -> i64 {
        match lowest.unwrap_or(self.cutoff.saturating_add(1)).min(self.lowest_dropped) {
            i64::MAX => i64::MAX,
            value => self.relaxation.fixed.round_up(value),
        }
    }

    /// The choices of the next car. `next_stages` has the first stage of each color's table that is not yet passed.
    fn choices(&self, car: usize, next_stages: &mut [usize]) -> Vec<Choice<'a>> {
        let Decomposition { lattice, tables, .. } = self.relaxation;
        let nodes = &lattice.nodes[lattice.of(car)];
        let choices = nodes.iter().map(|node| {
            let color = node.color as usize;
            let stage = &tables[color].stages[next_stages[color]];
            next_stages[color] += 1;
            let count_slot = self.count_slots[node.quota as usize].filter(|_| nodes.len() > 1);
            Choice { color, stage, values: &tables[color].values, count_slot }
        });
        choices.collect()
    }

    /// The best `width` states after one more car.
    fn advance(&mut self, layer: &Layer, choices: &[Choice], width: usize) -> Layer {
        let chunks = layer.states.par_chunks(CHUNK).enumerate();
        let children = chunks.map(|(chunk, states)| {
            let (mut children, mut gains) = (Vec::new(), Vec::new());
            for parent in chunk * CHUNK..chunk * CHUNK + states.len() {
                self.extend(layer, parent, choices, &mut gains, &mut children);
            }
            children
        });
        let mut children = children.collect::<Vec<_>>().concat();
        // Few children are equal, so those far beyond the width need no key.
        self.keep_best(&mut children, width + width / 4 + 1, |own| own.bound);

        let mut keys = vec![0; children.len() * self.key_len];
        let with_keys = keys.par_chunks_exact_mut(self.key_len).zip(&children).with_min_len(CHUNK);
        with_keys.for_each(|(key, child)| self.write_key(layer, child, choices, key));
        let mut kept = distinct(&children, keys.chunks_exact(self.key_len));
        self.keep_best(&mut kept, width, |&child| children[child].bound);

        let mut next = Layer::default();
        next.keys.reserve(kept.len() * self.key_len);
        for child in kept {
            next.states.push(children[child]);
            next.keys.extend_from_slice(&keys[child * self.key_len..][..self.key_len]);
        }
        next
    }

    /// Adds the children of a state that keep every rule and lie within the cutoff. `gains` is scratch.
    #[inline]
    fn extend(
        &self,
        layer: &Layer,
        parent: usize,
        choices: &[Choice],
        gains: &mut Vec<Option<[i64; 2]>>,
        children: &mut Vec<State>,
    ) {
        let Decomposition { problem, fixed, .. } = self.relaxation;
        let (state, key) = (layer.states[parent], &layer.keys[parent * self.key_len..]);
        // First every color skips the car. If one cannot, it is the only choice.
        let mut all_skip = state.closed_bound;
        let mut candidates = 0..choices.len();
        gains.clear();
        for (index, choice) in choices.iter().enumerate() {
            let (skip, take) = self.changes(choice, key);
            if skip.is_none() {
                candidates = index.max(candidates.start)..(index + 1).min(candidates.end);
            }
            let skip = skip.unwrap_or(0);
            all_skip += skip;
            gains.push(take.map(|take| take.map(|own| own - skip)));
        }
        // Then one color takes it. The true cost takes the place of the table's cost of a run.
        for index in candidates {
            let (Some([open, closed]), color) = (gains[index], choices[index].color as u32) else {
                continue;
            };
            let run = if color == state.color { state.run as usize + 1 } else { 1 };
            let changeover = problem.cost(state.color, color);
            let cost = changeover + problem.run_cost(run) - problem.run_cost(run - 1);
            let paid = all_skip + cost * fixed.scale;
            let keeps_rules =
                changeover != problem.forbidden && problem.max_run.is_none_or(|most| run <= most);
            if paid + open <= self.cutoff && keeps_rules {
                children.push(State {
                    bound: paid + open,
                    closed_bound: paid + closed,
                    parent: parent as u32,
                    color,
                    run: if problem.has_rule_on_runs() { run as u32 } else { 0 },
                });
            }
        }
    }

    /// How a color's part of the bound changes if it skips the car, and if it takes the car and its run may then
    /// go on or must end. Either is none if its quota's count would leave its range.
    #[inline]
    fn changes(&self, choice: &Choice, key: &[u32]) -> (Option<i64>, Option<[i64; 2]>) {
        let Decomposition { counts, count_multipliers, costs, .. } = self.relaxation;
        let Choice { color, stage, values, count_slot } = *choice;
        let value = |row: usize, state: u32| i64::from(values[row + state as usize]);
        let now = value(stage.row.closed, key[color]);
        let [mut skipped, mut taken] = stage.successors(key[color]);
        let [mut skip_term, mut take_term] = [-now, i64::from(costs[stage.node]) - now];
        if let Some(slot) = count_slot {
            let (count, range) = (key[slot] as i32, counts.after[stage.node]);
            skipped = skipped.filter(|_| count >= range.least);
            taken = taken.filter(|_| count < range.most);
            // The count at this car is now known, so its term y · (count − limit) leaves the bound.
            let multiplier = count_multipliers[stage.node];
            let slack = i64::from(range.limit_for(multiplier) - count);
            skip_term += i64::from(multiplier) * slack;
            take_term += i64::from(multiplier) * (slack - 1);
        }
        let after =
            |next| [stage.next.open, stage.next.closed].map(|row| take_term + value(row, next));
        (skipped.map(|next| skip_term + value(stage.next.closed, next)), taken.map(after))
    }

    #[inline]
    fn write_key(&self, layer: &Layer, child: &State, choices: &[Choice], key: &mut [u32]) {
        key.copy_from_slice(&layer.keys[child.parent as usize * self.key_len..][..self.key_len]);
        for choice in choices {
            let takes = choice.color == child.color as usize;
            let next = choice.stage.successors(key[choice.color])[usize::from(takes)];
            key[choice.color] = next.expect("a child keeps every count within its range");
            if let Some(slot) = choice.count_slot {
                key[slot] += u32::from(takes);
            }
        }
        key[self.key_len - 2..].copy_from_slice(&[child.color, child.run]);
    }

    /// Drops all but the `count` items with the lowest bounds.
    fn keep_best<T>(&mut self, items: &mut Vec<T>, count: usize, bound: impl Fn(&T) -> i64) {
        if items.len() > count {
            let (_, first_dropped, _) = items.select_nth_unstable_by_key(count, &bound);
            self.lowest_dropped = self.lowest_dropped.min(bound(first_dropped));
            items.truncate(count);
        }
    }
}

/// The index of the cheapest state for each key.
fn distinct<'k>(states: &[State], keys: impl Iterator<Item = &'k [u32]>) -> Vec<usize> {
    let mut kept: Vec<usize> = Vec::with_capacity(states.len());
    let mut positions = HashMap::with_capacity(states.len());
    for (index, key) in keys.enumerate() {
        match positions.entry(key) {
            Entry::Vacant(entry) => {
                entry.insert(kept.len());
                kept.push(index);
            }
            Entry::Occupied(entry) => {
                let best = &mut kept[*entry.get()];
                if states[index].bound < states[*best].bound {
                    *best = index;
                }
            }
        }
    }
    kept
}

/// The colors on the way to a state at the last car.
fn trace(history: &[Vec<(u32, u32)>], mut state: usize) -> Vec<u32> {
    let mut colors = vec![0; history.len()];
    for (color, layer) in colors.iter_mut().zip(history).rev() {
        (state, *color) = (layer[state].0 as usize, layer[state].1);
    }
    colors
}
