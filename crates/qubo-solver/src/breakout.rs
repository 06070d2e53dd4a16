//! Breakout local search, on the moves of any k-hot structure (Zheng and Hao 2024, in the proceedings
//! doi:10.1007/978-3-031-62912-9).
//!
//! The search descends to a local optimum, and then *jumps* by a number of perturbing moves. The jump
//! grows while the search falls back into the same optimum. After ω optima without a new best, it is
//! directed with the chance exp(−ω / patience), and otherwise by recency or at random.
//!
//! Zheng and Hao name their parameters and give no values, so all are ours.

use khot_tabu::{Move, Walk, moves_per_sweep};
use qubo_core::{Model, Outcome, Solution, State, Structure, Variable, matches_recomputation};
use rand::RngExt;
use search_core::{Budget, Contender, Incumbent, Stop, Stream, Turn};

use crate::Tuning;
use crate::kit::Kit;
use crate::read::Read;

#[derive(Clone, Copy)]
enum Perturbation {
    Directed,
    Recency,
    Random,
}

pub(crate) struct Breakout;

impl<'a, 'm> Contender<Read<'a, 'm>> for Breakout {
    fn suits(&self, read: &Read) -> bool {
        read.kit.suits_scanning()
    }

    fn resumes(&self) -> bool {
        true
    }

    fn run(&self, read: &Read<'a, 'm>, turn: Turn<Read<'a, 'm>>) -> Outcome<Option<Solution>> {
        let Kit { model, structure, ref tabu, features, tuning, .. } = *read.kit;
        let (resumed, Turn { budget, random, .. }) = (read.resumed(&turn), turn);
        let budget = &read.kit.in_moves(budget);
        let start = resumed
            .unwrap_or_else(|| drop_greedily(model, structure, tabu.random_start(random), budget));
        let (mut walk, mut best) =
            (Walk::on(tabu, start, random), Incumbent::new(Vec::new(), read.observer));
        walk.keep_if_best(&mut best);
        let mut run = Run {
            tuning,
            ones: walk.state().bits().iter().filter(|&&bit| bit).count() as u64,
            walk,
            best,
            budget,
            random,
            noise: 1e-9 * features.scale,
            flipped: vec![0; features.variables],
            tabu_until: vec![0; features.variables],
            iterations: 0,
            has_improved: false,
        };
        let Err(stop) = run.search();
        debug_assert!(matches_recomputation(run.walk.state()));
        let evaluations = run.iterations * features.variables as u64 / moves_per_sweep(tabu);
        read.kit
            .in_sweeps(Outcome::new(
                model.evaluate(run.best.solution),
                stop,
                run.iterations,
                evaluations,
            ))
            .map(Some)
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
        let (least_jump, most_jump) = (3 + self.ones / 50, 5 + self.ones / 5);
        let (mut jump, mut stalled, mut previous) = (least_jump, 0, f64::NAN);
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
            (jump, stalled) = match stalled {
                _ if stalled <= self.tuning.patience => {
                    (if is_same { jump + 1 } else { least_jump }, stalled)
                }
                _ => (most_jump, 0),
            };
            previous = energy;
            (0..jump).try_for_each(|_| self.perturb(perturbation))?;
        }
    }

    /// Section 2.3: the best improving move, until there is none.
    fn descend(&mut self) -> Result<(), Stop> {
        loop {
            self.tick()?;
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
        self.tick()?;
        let (thaws_at, now) =
            (|variable: Variable| self.tabu_until[variable.index()], self.iterations);
        let (mut chosen, draws) = match perturbation {
            Perturbation::Directed => {
                (self.walk.cheapest(thaws_at, now, self.budget, self.random).map(|best| best.0), 0)
            }
            Perturbation::Recency => (None, self.tuning.tournament),
            Perturbation::Random => (None, 1),
        };
        if chosen.is_none() {
            let recency = |candidate: &Move| {
                candidate.variables().iter().map(|v| self.flipped[v.index()]).max()
            };
            self.walk.draw(draws.max(1), self.random, |drawn| {
                chosen = chosen.into_iter().chain([drawn]).min_by_key(recency);
            });
        }
        chosen.iter().for_each(|chosen| self.make(chosen));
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

    fn tick(&mut self) -> Result<(), Stop> {
        self.budget.exhausted(self.iterations, self.best.objective()).map_or(Ok(()), Err)?;
        self.iterations += 1;
        self.walk.adapt();
        Ok(())
    }
}

/// Section 2.2: sets every variable of each group, then drops the least useful until k are left. A
/// large group drops them in batches, so that this takes about linear time.
fn drop_greedily(
    model: &Model,
    structure: &Structure,
    mut bits: Vec<bool>,
    budget: &Budget,
) -> Vec<bool> {
    let groups = || structure.groups.iter().map(|id| &model.constraints()[id.index()]);
    groups().flat_map(|group| &group.variables).for_each(|v| bits[v.index()] = true);
    let mut state = State::new(model, bits, &structure.kept());
    for group in groups() {
        let (mut left, batch) = (group.variables.clone(), 1 + group.variables.len() / 200);
        while left.len() > group.k && budget.halted().is_none() {
            let stay = group.k.max(left.len() - batch.min(left.len()));
            left.select_nth_unstable_by(stay, |a, b| {
                state.fields()[a.index()].total_cmp(&state.fields()[b.index()])
            });
            left.drain(stay..).for_each(|variable| state.flip(variable));
        }
    }
    state.bits().to_vec()
}
