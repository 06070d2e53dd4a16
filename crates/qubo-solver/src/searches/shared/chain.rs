//! A compound move (Davies, Didier and Perron 2024, doi:10.1007/978-3-031-60597-0_16).
//!
//! It steps one column. If that breaks a row, another column of the row jumps just far enough to repair it,
//! and so on in a chain. A step on a dependent column, such as closing a site, holds that column until the
//! chain has repaired its rows, as by moving each of the site's customers. No chain ends with a k-hot group
//! broken.

use qubo_core::Stream;
use qubo_core::internal::Definition;
use rand::RngExt;

use super::ValueState;

/// The most steps of a chain, and of one that holds a dependent column.
const LONGEST: usize = 24;
const LONGEST_HOLDING: usize = 200;
/// How many of a row's columns are tried for repairing it, in the same two cases.
const CANDIDATES: usize = 4;
const CANDIDATES_HOLDING: usize = 64;
/// The same in a k-hot group.
const CANDIDATES_IN_GROUP: usize = 10;
/// An excess that the smallest step of any column takes off.
const LEAST_RELIEF: f64 = 1e-6;
/// How many of a row's columns are looked at to find those.
const SCANNED: usize = 128;
/// A continuous column is pressed back by this share of its distance from its rest.
const PRESSED_SHARE: f64 = 1e-3;

pub(crate) struct Chain<'a> {
    pub(crate) state: ValueState<'a>,
    /// The columns that a move may start with.
    movable: Vec<u32>,
    /// The steps of the move so far.
    steps: Vec<(usize, f64)>,
    /// The rows that those have broken and a dependent column has mended, each with the sign of that excess.
    absorbed: Vec<(usize, f64)>,
    /// The steps to choose from.
    options: Vec<(usize, f64)>,
}

impl<'a> Chain<'a> {
    pub(crate) fn new(state: ValueState<'a>) -> Self {
        let program = &state.defined.program;
        // A column that an equation gives is not pressed against anything, and only follows.
        let is_one_sided =
            |row: usize| program.rows[row].limits.iter().any(|end| end.is_infinite());
        let is_pressed = |own: &Definition| own.rows.iter().all(|row| is_one_sided(row.0));
        let can_move = |&column: &usize| {
            let [least, most] = program.columns[column].bounds;
            least < most && state.definition(column).is_none_or(is_pressed)
        };
        let movable = (0..program.columns.len()).filter(can_move).map(|own| own as u32).collect();
        Self { state, movable, steps: Vec::new(), absorbed: Vec::new(), options: Vec::new() }
    }

    /// How many columns a move may start with.
    pub(crate) fn width(&self) -> usize {
        self.movable.len()
    }

    /// Builds a random chain, and keeps it as soon as `accepts` does, which is shown the state.
    /// No chain that costs more than `threshold` is shown. Returns the cost of the move, if one is made.
    #[inline]
    pub(crate) fn trial(
        &mut self,
        threshold: f64,
        mut accepts: impl FnMut(&ValueState) -> bool,
        random: &mut Stream,
    ) -> Option<f64> {
        let length = 1 + (LONGEST >> random.random_range(0..5));
        let mut next = self.first_step(random);
        let mut cost = 0.0;
        self.steps.clear();
        self.absorbed.clear();
        while let Some((column, step)) = next {
            // The last step is only weighed, where that is cheaper than making it.
            let is_last = self.steps.len() + 1 >= length && self.state.broken_groups == 0;
            if is_last
                && self.state.is_cheap_to_weigh(column)
                && cost + self.state.cost(column, step) > threshold
            {
                break;
            }
            cost += self.make(column, step);
            if self.state.holds_any() {
                cost += self.follow_held(random);
            }
            let is_whole = self.state.broken_groups == 0;
            if is_whole && cost <= threshold && accepts(&self.state) {
                self.state.commit();
                return Some(cost);
            }
            next = match self.steps.len() < length
                || (!is_whole && self.steps.len() < LONGEST_HOLDING)
            {
                true => self.repair_step(CANDIDATES, random).or_else(|| self.relief_step(random)),
                false => None,
            };
        }
        self.state.undo();
        None
    }

    fn make(&mut self, column: usize, step: f64) -> f64 {
        self.steps.push((column, step));
        self.state.step(column, step)
    }

    /// Repairs what a step on a dependent column has broken, releases it, and returns the cost of both.
    fn follow_held(&mut self, random: &mut Stream) -> f64 {
        let mut cost = 0.0;
        // Opening a site breaks nothing. It pays if customers come to it, and perhaps if another one closes.
        if let [(opened, _)] = self.steps[..]
            && self.state.worsened.is_empty()
        {
            cost += self.attract(opened, random);
            if random.random()
                && let Some((column, step)) = self.step_of_another_dependent(random)
            {
                cost += self.make(column, step);
            }
        }
        while self.steps.len() < LONGEST_HOLDING
            && let Some((column, step)) = self.repair_step(CANDIDATES_HOLDING, random)
        {
            cost += self.make(column, step);
        }
        cost + self.state.release()
    }

    /// Makes each step that a held column has made room for and that pays, and returns what they cost.
    fn attract(&mut self, held: usize, random: &mut Stream) -> f64 {
        let Some(definition) = self.state.definition(held) else { return 0.0 };
        let mut total = 0.0;
        let start = random.random_range(0..definition.rows.len().max(1));
        for &(row, own) in
            definition.rows[start..].iter().chain(&definition.rows[..start]).take(LONGEST_HOLDING)
        {
            let terms = &self.state.defined.program.rows[row].sum.terms;
            for &(column, value) in terms.iter().take(LONGEST_HOLDING / definition.rows.len() + 2) {
                let step = self
                    .state
                    .within_range(column, -definition.direction() * (own * value).signum());
                if step == 0.0 || self.state.definition(column).is_some() {
                    continue;
                }
                let (mark, steps) = (self.state.mark(), self.steps.len());
                let mut cost = self.make(column, step);
                if self.state.broken_groups > 0
                    && let Some((other, step)) = self.repair_step(CANDIDATES, random)
                {
                    cost += self.make(other, step);
                }
                self.steps.truncate(steps);
                self.state.worsened.clear();
                if cost < 0.0 && self.state.broken_groups == 0 {
                    total += cost
                } else {
                    self.state.undo_to(mark)
                }
            }
        }
        total
    }

    fn step_of_another_dependent(&mut self, random: &mut Stream) -> Option<(usize, f64)> {
        let definitions = &self.state.defined.definitions;
        let drawn =
            (0..CANDIDATES).map(|_| definitions[random.random_range(0..definitions.len())].column);
        let mut others = drawn.filter(|&column| column != self.steps[0].0);
        others.find_map(|column| Some((column, self.toward_rest(column)?)))
    }

    /// The least step of a dependent column toward its rest, unless it is there.
    fn toward_rest(&self, column: usize) -> Option<f64> {
        let own = &self.state.defined.program.columns[column];
        let distance = own.bounds[self.state.definition(column)?.rest] - self.state.values[column];
        let step = if own.is_discrete() { distance.signum() } else { PRESSED_SHARE * distance };
        (distance != 0.0 && step.is_finite()).then_some(step)
    }

    /// Half of the steps are by 1. The others have any order of size that the range allows.
    fn first_step(&mut self, random: &mut Stream) -> Option<(usize, f64)> {
        self.state.work += 4;
        let column = *self.movable.get(random.random_range(0..self.movable.len().max(1)))? as usize;
        let own = &self.state.defined.program.columns[column];
        if let Some(definition) = self.state.definition(column) {
            let away = own.is_bit().then(|| definition.direction());
            return Some((column, self.toward_rest(column).or(away)?));
        }
        let digits = ((own.bounds[1] - own.bounds[0]) as u64).clamp(1, 1 << 52).ilog2() + 1;
        let size = if random.random() {
            1.0
        } else {
            let most = 1i64 << random.random_range(1..=digits);
            random.random_range(1..most) as f64
        };
        let step = if random.random() { size } else { -size };
        let steps = [step, -step].map(|step| self.state.within_range(column, step));
        steps.into_iter().find(|&step| step != 0.0).map(|step| (column, step))
    }

    /// For the latest row that is still broken, the cheapest of these many steps that would repair it.
    fn repair_step(&mut self, candidates: usize, random: &mut Stream) -> Option<(usize, f64)> {
        // A group must be mended whatever else is, so it comes first.
        let is_group = |&row: &usize| self.state.is_group(row) && self.state.excess(row) != 0.0;
        if self.state.broken_groups > 0 {
            let row = self.state.worsened.iter().copied().rfind(is_group)?;
            return self.best_step(
                row,
                self.state.excess(row),
                candidates.max(CANDIDATES_IN_GROUP),
                random,
            );
        }
        let row = loop {
            let row = self.state.worsened.pop()?;
            if self.state.excess(row) != 0.0 {
                break row;
            }
            self.absorbed.extend(self.state.pushing_direction(row).map(|sign| (row, sign)));
        };
        let step = self.best_step(row, self.state.excess(row), candidates, random)?;
        // A row that one step cannot repair is taken up again.
        if self.state.holds_any() {
            self.state.worsened.push(row);
        }
        Some(step)
    }

    /// A step that takes pressure off a dependent column which the chain has pushed, as by taking another job
    /// from the machine that has just been given one.
    fn relief_step(&mut self, random: &mut Stream) -> Option<(usize, f64)> {
        let count = self.absorbed.len();
        let (row, sign) = *self.absorbed.get(random.random_range(0..count.max(1)))?;
        self.absorbed.clear();
        self.best_step(row, sign * LEAST_RELIEF, CANDIDATES, random)
    }

    /// The cheapest of these many steps that would take this `excess` off a row's sum.
    fn best_step(
        &mut self,
        row: usize,
        excess: f64,
        candidates: usize,
        random: &mut Stream,
    ) -> Option<(usize, f64)> {
        let state = &mut self.state;
        let members = &state.table.members[row];
        let start = random.random_range(0..members.len());
        self.options.clear();
        for &(column, entry) in members[start..].iter().chain(&members[..start]).take(SCANNED) {
            let column = column as usize;
            let rate = state.rate(column, entry as usize);
            let needed = -excess / rate;
            state.work += 1;
            if rate == 0.0 || state.within_range(column, needed.signum()) == 0.0 {
                continue;
            }
            // The step is rounded away from 0, so that it reaches the row's range.
            let whole = (needed.abs() - 1e-9).ceil().max(1.0).copysign(needed);
            let is_discrete = state.defined.program.columns[column].is_discrete();
            let step = state.within_range(column, if is_discrete { whole } else { needed });
            let is_pushed =
                state.definition(column).is_some_and(|own| own.direction() * step > 0.0);
            let undoes = |&(own, earlier): &(usize, f64)| own == column && earlier * step < 0.0;
            let repeats = self.steps.last().is_some_and(|last| last.0 == column);
            if !is_pushed && !repeats && !self.steps.iter().any(undoes) {
                self.options.push((column, step));
                if self.options.len() == candidates {
                    break;
                }
            }
        }
        if let [only] = self.options[..]
            && (!state.holds_any() || state.is_group(row) && excess > 0.0)
        {
            return Some(only);
        }
        let costs =
            self.options.iter().map(|&(column, step)| (state.cost(column, step), column, step));
        let best = costs.filter(|own| own.0 < f64::INFINITY).min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((best.1, best.2))
    }
}
