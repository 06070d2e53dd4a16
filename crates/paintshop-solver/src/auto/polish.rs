//! Among plans of equal cost, finds one that moves the fewest orders, and then the least distance. Every
//! day is polished by exchanges, and a small one is also searched completely.

use std::time::Duration;

use paintshop_model::{Cost, Instance, Plan};
use search_core::{Budget, stream};

use super::crossover::{Ties, cross};
use super::exchanges::{self, WORK_PER_MOVE};
use super::problem::{NO_COLOR, Problem};
use crate::job::Job;
use crate::{Coats, Solved};

/// The share of the search's work, or of its time, that the polish adds: without windows, and with them.
const SHARE: f64 = 0.015;
const SHARE_WITH_WINDOWS: f64 = 0.06;
/// The least and the most moves of the polish for each order that is out of place.
const MIN_MOVES: u64 = 10;
const MAX_MOVES: u64 = 5_000;
/// A repair of the colors in place makes at least this many moves for each car.
const REPAIR_MOVES: u64 = 80;
/// A plan that moves no more orders than this needs no such repair.
const FEW_MOVED: usize = 8;
/// The time that the polish still gets once the solve is interrupted.
const AFTER_INTERRUPT: Duration = Duration::from_millis(100);
/// A day of at most so many cars is searched completely, unless that takes more than so many steps.
const COMPLETE: [(usize, u64); 2] = [(20, 20_000_000), (40, 200_000)];

fn share(instance: &Instance) -> f64 {
    if instance.has_windows() { SHARE_WITH_WINDOWS } else { SHARE }
}

/// The time to keep back for the polish.
pub(super) fn time(job: Job) -> Duration {
    match (job.budget.time_limit(), job.instance.given_colors()) {
        (Some(limit), Some(_)) => limit.mul_f64(share(job.instance)),
        _ => Duration::ZERO,
    }
}

/// `job.instance` is the problem that the plan is one of.
pub(super) fn polish(job: Job, mut solved: Solved) -> Solved {
    let Job { instance, settings, budget, .. } = job;
    let grace = Budget::start().with_time_limit(AFTER_INTERRUPT);
    let budget = if budget.interrupt().is_raised() { &grace } else { budget };
    let Some(plan) = &solved.plan else { return solved };
    let Some(rank) = Rank::of(plan) else { return solved };
    let problem = &Problem::new(instance, job.tuning);
    // The sequential procedure has settled how often the filler changes.
    let fillers = |plan: &Plan| instance.filler_switches(plan.colors());
    let is_eligible = &|other: &Plan| {
        settings.coats != Coats::Sequential
            || (other.cost() == plan.cost() && fillers(other) == fillers(plan))
    };
    let mut best = Best { instance, is_eligible, plan: plan.clone(), rank };
    best.offer(instance.given().cloned());
    best.undo_needless_moves();

    let random = &mut stream(settings.seed, u64::MAX);
    let moved = rank.moved as u64;
    let mut moves =
        affordable_moves(instance, solved.iterations).clamp(MIN_MOVES * moved, MAX_MOVES * moved);
    // After a disruption, a plan that is as good often lies much nearer to the sheet than the one found.
    if let Some(given) = instance.given()
        && is_nearly_as_good(given, plan)
        && best.rank.moved > FEW_MOVED
    {
        let budget = budget.part(0.7, Some(moves.max(REPAIR_MOVES * problem.cars as u64)));
        best.offer(exchanges::repair(problem, given, &budget.without_target(), random));
        moves = moves.min(MAX_MOVES * best.rank.moved as u64) / 3;
    }
    let budget = &budget.part(1.0, Some(moves)).without_target();
    if best.rank.moved > 0 {
        best.offer(exchanges::polish(problem, &best.plan, budget, random));
        best.undo_needless_moves();
    }
    if best.rank.moved > 0
        && let Some(&(_, steps)) = COMPLETE.iter().find(|&&(cars, _)| problem.cars <= cars)
    {
        CompleteSearch::new(problem, &mut best, steps, budget).extend(0, 0);
    }
    let plan = best.plan;
    solved.set_plan(plan);
    solved
}

/// The moves that are worth the polish's share of a search of so many sweeps.
fn affordable_moves(instance: &Instance, sweeps: u64) -> u64 {
    let nodes = instance.sequence().iter().map(|&model| instance.demand_of(model).len() + 3);
    let sweep_work = nodes.sum::<usize>() * if instance.has_windows() { 2 } else { 1 };
    (share(instance) * sweeps as f64 * sweep_work as f64) as u64 / WORK_PER_MOVE
}

/// Whether the colors in place are worse than the plan by at most two switches and a fifth, and by at most eight.
fn is_nearly_as_good(given: &Plan, plan: &Plan) -> bool {
    let switches = plan.switches().max(1) as f64;
    let margin = (2.0 + switches / 5.0).min(8.0);
    given.cost().value() <= plan.cost().value() * (1.0 + margin / switches)
}

/// What plans are compared by, in this order.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Rank {
    cost: Cost,
    moved: usize,
    distance: u64,
}

impl Rank {
    /// None if the day has no orders in place.
    fn of(plan: &Plan) -> Option<Self> {
        let moves = plan.moves()?;
        Some(Self { cost: plan.cost(), moved: moves.moved(), distance: moves.distance() })
    }
}

struct Best<'a> {
    instance: &'a Instance,
    is_eligible: &'a dyn Fn(&Plan) -> bool,
    plan: Plan,
    rank: Rank,
}

impl Best<'_> {
    /// Takes back each group of changes that gains nothing.
    fn undo_needless_moves(&mut self) {
        if let Some(given) = self.instance.given_colors() {
            self.offer(cross(self.instance, &self.plan, given, Ties::Replace));
        }
    }

    fn offer(&mut self, plan: Option<Plan>) {
        // The colors in place are eligible whenever they are as cheap.
        if let Some(plan) = plan
            && plan.cost() <= self.rank.cost
            && let Some(rank) = Rank::of(&plan)
            && rank < self.rank
            && (rank.moved == 0 || (self.is_eligible)(&plan))
        {
            (self.plan, self.rank) = (plan, rank);
        }
    }
}

/// A depth-first search over the colorings that meet the demand. A branch ends where it must cost more
/// than the best plan, or has changed more colors than that moves orders. The checker judges each
/// coloring, so this is right under any rule.
struct CompleteSearch<'a, 'b> {
    problem: &'a Problem<'a>,
    best: &'a mut Best<'b>,
    budget: &'a Budget,
    /// For each car and the color before it, the least that the rest of the line costs, demand aside.
    cost_to_go: Vec<Vec<i64>>,
    /// The cars that each quota still needs.
    remaining: Vec<i32>,
    colors: Vec<u32>,
    steps: u64,
}

impl<'a, 'b> CompleteSearch<'a, 'b> {
    /// Checking a whole coloring takes about as long as this many steps.
    const STEPS_PER_CHECK: u64 = 100;

    fn new(
        problem: &'a Problem<'a>,
        best: &'a mut Best<'b>,
        steps: u64,
        budget: &'a Budget,
    ) -> Self {
        let mut cost_to_go = vec![vec![0; problem.colors]; problem.cars + 1];
        for car in (0..problem.cars).rev() {
            for before in 0..problem.colors {
                let onward = |(_, color): (usize, u32)| {
                    problem.cost(before as u32, color) + cost_to_go[car + 1][color as usize]
                };
                cost_to_go[car][before] = problem.choices(car).map(onward).min().unwrap_or(0);
            }
        }
        let remaining = problem.demand.clone();
        Self { problem, best, budget, cost_to_go, remaining, colors: Vec::new(), steps }
    }

    /// Tries each color for the next car. The cars so far have this `cost`, and `changed` of them differ
    /// from the colors in place.
    fn extend(&mut self, cost: i64, changed: usize) {
        let (problem, car) = (self.problem, self.colors.len());
        if car == problem.cars {
            self.steps = self.steps.saturating_sub(Self::STEPS_PER_CHECK);
            return self.best.offer(problem.plan(self.colors.iter().copied()));
        }
        let given =
            problem.instance.given_colors().map_or(NO_COLOR, |given| given[car].index() as u32);
        let before = self.colors.last().copied().unwrap_or(problem.previous);
        let run = self.colors.iter().rev().take_while(|&&color| color == before).count();
        let continuing = problem.run_cost(run + 1) - problem.run_cost(run);
        for (quota, color) in problem.choices(car) {
            let cost =
                cost + if color == before { continuing } else { problem.cost(before, color) };
            let changed = changed + usize::from(color != given);
            let least = cost + self.cost_to_go[car + 1][color as usize];
            let is_worse =
                least > problem.units(self.best.rank.cost) || changed > self.best.rank.moved;
            if self.remaining[quota] == 0 || is_worse || self.steps == 0 {
                continue;
            }
            let is_halted = self.steps.is_multiple_of(4096) && self.budget.halted().is_some();
            self.steps = if is_halted { 0 } else { self.steps - 1 };
            self.remaining[quota] -= 1;
            self.colors.push(color);
            self.extend(cost, changed);
            self.colors.pop();
            self.remaining[quota] += 1;
        }
    }
}
