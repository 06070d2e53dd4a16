//! The cheapest sequence that some automata accept, if each class of cars may be used any number of times.
//!
//! A *class* is the orders that have one body type and paint, and that the automata count alike. A dynamic
//! program goes along the line. Its state at a cut is the color in the nozzle, and the state of each automaton
//! whose range goes across that cut.

use std::collections::HashMap;

use paintshop_model::Cost;

use super::automaton::Automaton;
use crate::orders::problem::{Counts, Paint, Problem, term};

/// The most states at all cuts together, which bounds the memory.
const MAX_STATES: usize = 3_000_000;
/// The most classes. The ascent takes time and memory in the square of their number.
const MAX_CLASSES: usize = 500;
/// Costs are whole multiples of this share of their unit, so that the arithmetic is exact.
pub(super) const SCALE: i64 = 1 << 10;
/// The cost of a state that no sequence reaches. Every true cost stays far below it.
const UNREACHED: i64 = i64::MAX / 4;
const REFUSED: u32 = u32::MAX;

struct Class {
    paint: Paint,
    /// A bit for each automaton that counts it.
    marks: u32,
    orders: i64,
    /// The number of its list of choices.
    list: usize,
}

/// What the automata do at a place.
struct Transitions {
    /// The states at the cut before it, and at the cut after it.
    states: [usize; 2],
    /// For each class, and then each state before, the state after.
    next: Vec<u32>,
}

/// Where a place lies in an automaton's range.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Phase {
    is_inside: bool,
    /// Whether the range goes across the cut before the place, and across that after it.
    is_open: [bool; 2],
}

pub(super) struct Paths {
    classes: Vec<Class>,
    /// The class of each order.
    pub(super) class_of: Vec<usize>,
    /// For each list, its places that the program covers, and those of the whole line.
    shares: Vec<[i64; 2]>,
    /// Lists of classes. Each place has the number of the list of those that it may take, and of its transitions.
    choices: Vec<Vec<usize>>,
    transitions: Vec<Transitions>,
    places: Vec<(usize, usize)>,
    /// The colors, and one more for an empty nozzle.
    colors: usize,
    first_color: usize,
    /// The cost of each change, row by row. It is `UNREACHED` for a forbidden one.
    costs: Vec<i64>,
    /// The cost of every change, if they are all alike.
    switch: Option<i64>,
    /// What it costs if a place gets another class than it has, since its order then moves.
    move_cost: i64,
    /// For each cut, state and color, the least cost of getting there.
    values: Vec<i64>,
    /// The steps of one [`cheapest`](Self::cheapest).
    pub(super) work: usize,
}

impl Paths {
    /// Costs count in `unit` ten-thousandths. Without a unit, nothing costs anything and colors do not matter.
    /// The program covers the first `places`. If that is not the whole line, it only estimates the line's bound.
    /// None if the program would be too large, or take more than `max_work` steps.
    pub(super) fn new(
        problem: &Problem,
        automata: &[&Automaton],
        unit: Option<i64>,
        places: usize,
        max_work: usize,
    ) -> Option<Self> {
        let colors = if unit.is_some() { problem.colors + 1 } else { 1 };
        let (classes, choices, class_of) = classes(problem, automata, unit.is_some())?;
        let mut shares = vec![[0; 2]; choices.len()];
        for (place, &class) in class_of.iter().enumerate() {
            let [covered, all] = &mut shares[classes[class].list];
            (*covered, *all) = (*covered + i64::from(place < places), *all + 1);
        }
        let list_of = Vec::from_iter(class_of[..places].iter().map(|&class| classes[class].list));
        let is_plain = problem.has_equal_changes() || unit.is_none();
        let per_state = if is_plain { colors } else { colors * colors };

        // Places at which the automata are in the same phases share their transitions.
        let mut phases = vec![vec![Phase::default(); automata.len()]; places];
        for (index, automaton) in automata.iter().enumerate() {
            for range in &automaton.ranges {
                for (place, own) in range.clone().zip(&mut phases[range.start.min(places)..]) {
                    own[index] = Phase {
                        is_inside: true,
                        is_open: [place > range.start, place + 1 < range.end],
                    };
                }
            }
        }
        let (mut states, mut work) = (colors, 0usize);
        for (own, &list) in phases.iter().zip(&list_of) {
            let before = state_count(automata, own, 0);
            states = states.saturating_add(state_count(automata, own, 1).saturating_mul(colors));
            work = work.saturating_add(before.saturating_mul(per_state + choices[list].len()));
        }
        if states > MAX_STATES || work > max_work {
            return None;
        }
        let (mut numbers, mut transitions, mut entries) = (HashMap::new(), Vec::new(), 0);
        let mut places = Vec::new();
        for (own, list) in phases.into_iter().zip(list_of) {
            if !numbers.contains_key(&own) {
                entries += state_count(automata, &own, 0) * classes.len();
                (entries <= MAX_STATES).then_some(())?;
                transitions.push(Transitions::new(automata, &own, &classes));
                numbers.insert(own.clone(), transitions.len() - 1);
            }
            places.push((list, numbers[&own]));
        }

        let is_strict = problem.terms[term::FORBIDDEN_CHANGES] == Counts::Allowance(0);
        let cost = |from: usize, to: usize| match unit.filter(|_| from.max(to) < problem.colors) {
            Some(_) if is_strict && problem.change(from as u32, to as u32)[1] > 0 => UNREACHED,
            Some(unit) => problem.change(from as u32, to as u32)[0] / unit * SCALE,
            None => 0,
        };
        Some(Self {
            classes,
            class_of,
            shares,
            choices,
            transitions,
            places,
            colors,
            first_color: problem
                .previous
                .filter(|_| unit.is_some())
                .map_or(colors - 1, |color| color as usize),
            costs: (0..colors * colors).map(|at| cost(at / colors, at % colors)).collect(),
            switch: is_plain
                .then(|| unit.map_or(0, |unit| Cost::ONE.ticks() as i64 / unit * SCALE)),
            move_cost: unit.map_or(0, |unit| problem.move_cost / unit * SCALE),
            values: vec![UNREACHED; states],
            work,
        })
    }

    pub(super) fn class_count(&self) -> usize {
        self.classes.len()
    }

    /// The Lagrangian function: the least, over all sequences, of the cost plus each class's multiplier times the
    /// orders of it that the sequence leaves out. `missing` gets those numbers, which are a subgradient. None if the
    /// automata accept no sequence.
    pub(super) fn cheapest(&mut self, multipliers: &[i64], missing: &mut [f64]) -> Option<i64> {
        let colors = self.colors;
        let price = |(class, multiplier): (&Class, &i64)| {
            self.costs[class.paint.first as usize * colors + class.paint.body as usize] - multiplier
        };
        let prices = Vec::from_iter(self.classes.iter().zip(multipliers).map(price));
        let end = self.forward(&prices);
        let (last, &least) =
            self.values[end..].iter().enumerate().min_by_key(|&(_, value)| value)?;
        (least < UNREACHED / 2).then_some(())?;
        let mut priced_orders = 0;
        for ((class, &multiplier), missing) in
            self.classes.iter().zip(multipliers).zip(&mut *missing)
        {
            let [covered, all] = self.shares[class.list];
            *missing = (class.orders * covered) as f64 / all as f64;
            priced_orders += (i128::from(multiplier) * i128::from(class.orders * covered)
                / i128::from(all)) as i64;
        }

        // Walk back along the steps that gave each value.
        let (mut start, mut state, mut color, mut value) =
            (end, last / colors, last % colors, least);
        for (&(list, number), &given) in self.places.iter().zip(&self.class_of).rev() {
            let Transitions { states: [before, _], next } = &self.transitions[number];
            start -= before * colors;
            let mut classes = self.choices[list]
                .iter()
                .filter(|&&own| self.classes[own].paint.body as usize == color);
            let (class, from_state, from_color) = classes.find_map(|&class| {
                let first = self.classes[class].paint.first as usize;
                let price = prices[class] + self.move_cost * i64::from(class != given);
                let mut sources =
                    (0..*before).filter(|&own| next[class * before + own] as usize == state);
                sources.find_map(|own| {
                    let reaches = |&from: &usize| {
                        self.values[start + own * colors + from]
                            + self.costs[from * colors + first]
                            + price
                            == value
                    };
                    Some((class, own, (0..colors).find(reaches)?))
                })
            })?;
            missing[class] -= 1.0;
            (state, color, value) =
                (from_state, from_color, self.values[start + from_state * colors + from_color]);
        }
        Some(least + priced_orders)
    }

    /// Fills in the values, if a car of each class has this price. Returns where those of the last cut begin.
    fn forward(&mut self, prices: &[i64]) -> usize {
        let colors = self.colors;
        self.values.fill(UNREACHED);
        self.values[self.first_color] = 0;
        // The least cost of starting the next car with each color.
        let mut entering = vec![0; colors];
        let mut start = 0;
        for (&(list, number), &given) in self.places.iter().zip(&self.class_of) {
            let Transitions { states: [before, after], next } = &self.transitions[number];
            let (old, new) = self.values[start..].split_at_mut(before * colors);
            let new = &mut new[..after * colors];
            for (state, values) in old.chunks_exact(colors).enumerate() {
                let least = values.iter().copied().min().unwrap_or(UNREACHED);
                if least > UNREACHED / 2 {
                    continue;
                }
                if let Some(switch) = self.switch {
                    let by_change = values[colors - 1].min(least + switch);
                    entering
                        .iter_mut()
                        .zip(values)
                        .for_each(|(own, &value)| *own = value.min(by_change));
                } else {
                    entering.fill(UNREACHED);
                    for (&value, costs) in values.iter().zip(self.costs.chunks_exact(colors)) {
                        entering
                            .iter_mut()
                            .zip(costs)
                            .for_each(|(own, cost)| *own = (*own).min(value + cost));
                    }
                }
                for &class in &self.choices[list] {
                    let (to, Paint { first, body }) =
                        (next[class * before + state], self.classes[class].paint);
                    if to != REFUSED {
                        let own = &mut new[to as usize * colors + body as usize];
                        let price = prices[class] + self.move_cost * i64::from(class != given);
                        *own = (*own).min(entering[first as usize] + price);
                    }
                }
            }
            start += before * colors;
        }
        start
    }
}

/// The classes, the lists of those that can share a place, and the class of each order.
type Classes = (Vec<Class>, Vec<Vec<usize>>, Vec<usize>);

fn classes(problem: &Problem, automata: &[&Automaton], has_paint: bool) -> Option<Classes> {
    let (mut classes, mut choices, mut class_of) =
        (Vec::<Class>::new(), Vec::<Vec<usize>>::new(), Vec::new());
    let (mut class_numbers, mut list_numbers) = (HashMap::new(), HashMap::new());
    for order in 0..problem.cars {
        let paint = if has_paint { problem.paints[order] } else { Paint { first: 0, body: 0 } };
        let marks =
            automata.iter().rev().fold(0, |marks, own| marks << 1 | u32::from(own.has[order]));
        // Locked places with like orders share a list, which has only their class.
        let body_type = match problem.instance.keeps_order(order) {
            true => Err((paint, marks)),
            false => Ok(problem.body_types[order]),
        };
        let list = *list_numbers.entry(body_type).or_insert(choices.len());
        choices.resize(choices.len().max(list + 1), Vec::new());
        let class = *class_numbers.entry((list, paint, marks)).or_insert(classes.len());
        if class == classes.len() {
            (class < MAX_CLASSES).then_some(())?;
            classes.push(Class { paint, marks, orders: 0, list });
            choices[list].push(class);
        }
        classes[class].orders += 1;
        class_of.push(class);
    }
    Some((classes, choices, class_of))
}

/// The states at the cut before a place (side 0) or after it (side 1).
fn state_count(automata: &[&Automaton], phases: &[Phase], side: usize) -> usize {
    let open = automata.iter().zip(phases).filter(|(_, phase)| phase.is_open[side]);
    open.fold(1, |count: usize, (automaton, _)| count.saturating_mul(automaton.states()))
}

impl Transitions {
    fn new(automata: &[&Automaton], phases: &[Phase], classes: &[Class]) -> Self {
        let states = [0, 1].map(|side| state_count(automata, phases, side));
        // A state has one digit for each automaton that is open at its cut.
        let next = |marks: u32, mut before: usize| {
            let (mut after, mut weight) = (0, 1);
            for (index, (automaton, phase)) in
                automata.iter().zip(phases).enumerate().filter(|(_, (_, own))| own.is_inside)
            {
                let radix =
                    phase.is_open.map(|is_open| if is_open { automaton.states() } else { 1 });
                let digit = automaton.next(
                    before % radix[0],
                    marks >> index & 1 == 1,
                    !phase.is_open[1],
                )?;
                after += weight * (digit % radix[1]);
                (before, weight) = (before / radix[0], weight * radix[1]);
            }
            Some(after as u32)
        };
        let of_class =
            |marks| (0..states[0]).map(move |state| next(marks, state).unwrap_or(REFUSED));
        Self { states, next: classes.iter().flat_map(|class| of_class(class.marks)).collect() }
    }
}
