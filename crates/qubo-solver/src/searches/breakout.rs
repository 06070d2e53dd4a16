//! Breakout local search, on the moves of any k-hot structure (Zheng and Hao 2024, in the proceedings
//! doi:10.1007/978-3-031-62912-9).
//!
//! The search descends to a local optimum, and then *jumps* by a number of perturbing moves. The jump
//! grows while the search falls back into the same optimum. After ω optima without a new best, it is
//! directed with the chance exp(−ω / patience), and otherwise by recency or at random.
//!
//! Zheng and Hao name their parameters and give no values, so all are ours.

use khot_tabu::internal::{Move, Walk, moves_per_sweep};
use qubo_core::internal::matches_recomputation;
use qubo_core::{Budget, Outcome, Stop, Stream, Variable};
use rand::RngExt;
use search_core::internal::{Heuristic, Incumbent, Task};

use super::shared::{Found, NOISE, SearchContext, SolveState};
use crate::tuning::Tuning;

#[derive(Clone, Copy, PartialEq)]
enum Perturbation {
    Directed,
    Recency,
    Random,
}

pub(crate) struct Breakout;

impl Heuristic<SolveState<'_>> for Breakout {
    fn suits(&self, solve: &SolveState) -> bool {
        solve.context.suits_scanning()
    }

    fn resumes(&self) -> bool {
        true
    }

    fn run(&self, solve: &SolveState, Task { budget, random, last }: Task<SolveState>) -> Found {
        let search = |budget: &Budget| {
            let context @ SearchContext { model, tabu, features, tuning, .. } = solve.context;
            let start =
                solve.resumed(last).unwrap_or_else(|| drop_greedily(context, budget, random));
            let mut walk = Walk::on(tabu, start, random);
            let mut best = Incumbent::new(Vec::new(), solve.observer);
            walk.keep_if_best(&mut best);
            let mut run = Run {
                tuning,
                ones: walk.state().bits().iter().filter(|&&bit| bit).count() as u64,
                walk,
                best,
                budget,
                random,
                noise: NOISE * features.scale,
                flipped: vec![0; features.variables],
                tabu_until: vec![0; features.variables],
                iterations: 0,
                has_improved: false,
            };
            let Err(stop) = run.search();
            debug_assert!(matches_recomputation(run.walk.state()));
            let evaluations = run.iterations * features.variables as u64 / moves_per_sweep(tabu);
            Outcome::new(model.evaluate(run.best.solution), stop, run.iterations, evaluations)
        };
        solve.context.in_moves(budget, search).map(Some)
    }
}

/// One run. An iteration is one look for a move.
struct Run<'a> {
    tuning: &'a Tuning,
    walk: Walk<'a>,
    best: Incumbent<'a, Vec<bool>>,
    budget: &'a Budget,
    random: &'a mut Stream,
    /// The ones at the start: Zheng and Hao's k.
    ones: u64,
    /// A gain below this is rounding, and could make a descent circle.
    noise: f64,
    /// H: the iteration in which each variable last flipped.
    flipped: Vec<u64>,
    tabu_until: Vec<u64>,
    iterations: u64,
    has_improved: bool,
}

impl Run<'_> {
    /// Their algorithms 1 and 2.
    fn search(&mut self) -> Result<std::convert::Infallible, Stop> {
        let least_jump = 3 + self.ones / 50;
        let most_jump = 5 + self.ones / 5;
        let mut jump = least_jump;
        let mut stalled = 0;
        let mut previous = f64::NAN;
        loop {
            self.descend()?;
            let energy = self.walk.state().energy();
            let is_same = (energy - previous).abs() <= self.noise;
            if std::mem::take(&mut self.has_improved) {
                stalled = 0;
            } else if !is_same {
                stalled += 1;
            }
            let perturbation = self.perturbation(stalled);
            jump = if is_same { jump + 1 } else { least_jump };
            if stalled > self.tuning.patience {
                jump = most_jump;
                stalled = 0;
            }
            previous = energy;
            (0..jump).try_for_each(|_| self.perturb(perturbation))?;
        }
    }

    /// Section 2.3: the best improving move, until there is none.
    fn descend(&mut self) -> Result<(), Stop> {
        loop {
            self.next_iteration()?;
            match self.walk.cheapest(|_| 0, u64::MAX, self.budget, self.random) {
                Some((best, cost)) if cost < -self.noise => self.make(&best),
                _ => return Ok(()),
            }
        }
    }

    /// Algorithm 3.
    fn perturbation(&mut self, stalled: u32) -> Perturbation {
        if self.random.random_bool((-f64::from(stalled) / f64::from(self.tuning.patience)).exp()) {
            Perturbation::Directed
        } else if self.random.random_bool(self.tuning.recency) {
            Perturbation::Recency
        } else {
            Perturbation::Random
        }
    }

    fn perturb(&mut self, perturbation: Perturbation) -> Result<(), Stop> {
        self.next_iteration()?;
        let mut chosen = None;
        if perturbation == Perturbation::Directed {
            let tabu_until = |variable: Variable| self.tabu_until[variable.index()];
            let cheapest =
                self.walk.cheapest(tabu_until, self.iterations, self.budget, self.random);
            chosen = cheapest.map(|(cheapest, _)| cheapest);
        }
        // A random move is the least recent of one draw. It also stands in if every move is tabu.
        if chosen.is_none() {
            let draws =
                if perturbation == Perturbation::Recency { self.tuning.tournament } else { 1 };
            let recency =
                |drawn: &Move| drawn.variables().iter().map(|v| self.flipped[v.index()]).max();
            self.walk.draw(draws.max(1), self.random, |drawn| {
                chosen = chosen.into_iter().chain([drawn]).min_by_key(recency);
            });
        }
        if let Some(chosen) = chosen {
            self.make(&chosen);
        }
        Ok(())
    }

    /// A variable that leaves the solution is tabu for a while; so is one that flips alone.
    fn make(&mut self, chosen: &Move) {
        self.walk.make(chosen);
        for &variable in chosen.variables() {
            self.flipped[variable.index()] = self.iterations;
            if chosen.variables().len() == 1 || !self.walk.state().bits()[variable.index()] {
                self.tabu_until[variable.index()] =
                    self.iterations + self.random.random_range(3..=8 + self.ones / 10);
            }
        }
        self.has_improved |= self.walk.keep_if_best(&mut self.best);
    }

    /// Starts an iteration, unless the budget has ended.
    fn next_iteration(&mut self) -> Result<(), Stop> {
        self.budget.exhausted(self.iterations, self.best.objective()).map_or(Ok(()), Err)?;
        self.iterations += 1;
        self.walk.adapt();
        Ok(())
    }
}

/// Section 2.2: sets every variable of each group, then drops the least useful until k are left. A
/// large group drops them in batches, so that this takes about linear time.
fn drop_greedily(context: &SearchContext, budget: &Budget, random: &mut Stream) -> Vec<bool> {
    let groups =
        || context.structure.groups.iter().map(|id| &context.model.constraints()[id.index()]);
    let mut bits = context.tabu.random_start(random);
    groups().flat_map(|group| &group.variables).for_each(|v| bits[v.index()] = true);
    let mut state = context.state(bits);
    for group in groups() {
        let mut left = group.variables.clone();
        let batch = 1 + group.variables.len() / 200;
        while left.len() > group.k && budget.halted().is_none() {
            let stay = group.k.max(left.len() - batch.min(left.len()));
            let field = |variable: &Variable| state.fields()[variable.index()];
            left.select_nth_unstable_by(stay, |a, b| field(a).total_cmp(&field(b)));
            left.drain(stay..).for_each(|variable| state.flip(variable));
        }
    }
    state.bits().to_vec()
}
