//! One tabu search on the cars' colors.
//!
//! It minimizes switches + penalty · Σ surplus², where a quota's surplus is its cars painted minus its
//! cars needed (Debevere et al. 2023, equation 8). Each iteration makes the cheapest move that is not
//! tabu, and the car that it recolors is then tabu for the tenure.

use paintshop_model::{Color, Instance, Plan};
use rand::Rng;
use search_core::internal::{Incumbent, Rank};
use search_core::{Budget, Observer, Outcome, Stop, Stream};

/// Move evaluations between looks at the clock; about 0.1 ms.
const POLL_INTERVAL: usize = 1 << 15;

/// Moves a car from one quota of its model to another.
#[derive(Clone, Copy, Default)]
struct Recoloring {
    car: u32,
    from: u32,
    to: u32,
    /// The change in switches, kept current.
    switches: f32,
}

pub(super) struct Walk<'a> {
    instance: &'a Instance,
    penalty: f64,
    tenure: u64,
    colors: Vec<Color>,
    /// Every move, car by car.
    moves: Vec<Recoloring>,
    /// For each car, the index of its first move.
    first_move: Vec<usize>,
    /// For each quota, the cars painted minus the cars needed.
    surplus: Vec<f64>,
    /// The iteration from which each car may change again.
    free_from: Vec<u64>,
    switches: f64,
    /// The sum of the squared surpluses.
    violation: f64,
    evaluations: u64,
    next_poll: u64,
}

impl<'a> Walk<'a> {
    /// A search from `colors`, which meet the demand.
    pub(super) fn new(
        instance: &'a Instance,
        colors: Vec<Color>,
        penalty: f64,
        tenure: f64,
    ) -> Self {
        let choices = instance.sequence().iter().map(|&model| instance.demand_of(model).len() - 1);
        let movable = choices.clone().filter(|&choices| choices > 0).count() as u64;
        let mut count = 0;
        let mut first_move = Vec::with_capacity(colors.len());
        for choices in choices {
            first_move.push(count);
            count += choices;
        }
        let mut walk = Self {
            instance,
            penalty,
            // Some cars must stay free, also on a day where most have no choice.
            tenure: ((tenure * colors.len() as f64).ceil() as u64).min(movable / 2),
            moves: vec![Recoloring::default(); count],
            first_move,
            surplus: vec![0.0; instance.quotas().len()],
            free_from: vec![0; colors.len()],
            switches: colors.windows(2).filter(|pair| pair[0] != pair[1]).count() as f64,
            violation: 0.0,
            evaluations: 0,
            next_poll: 0,
            colors,
        };
        (0..instance.car_count()).for_each(|car| walk.list_moves(car));
        walk
    }

    pub(super) fn run(
        mut self,
        budget: &Budget,
        random: &mut Stream,
        observer: Observer,
    ) -> Outcome<Plan> {
        let mut best = Incumbent::new(Vec::new(), observer);
        let mut iteration = 0;
        let stop = loop {
            if self.violation == 0.0 {
                best.offer(Rank::of(self.switches), |colors| colors.clone_from(&self.colors));
            }
            let fewest = best.objective().expect("the start meets the demand");
            if let Some(stop) = budget.reached(iteration, Some(fewest)) {
                break stop;
            }
            match self.choose(iteration, fewest, budget, random) {
                Ok(chosen) => self.make(chosen, iteration),
                Err(stop) => break stop,
            }
            iteration += 1;
        };
        let counted = best.objective();
        let plan = Plan::check(self.instance, best.solution).expect("the best state is valid");
        debug_assert_eq!(Some(plan.switches() as f64), counted, "the running count is true");
        Outcome::new(plan, stop, iteration, self.evaluations)
    }

    /// The cheapest move that is not tabu, or that gives a valid plan better than the best.
    fn choose(
        &mut self,
        iteration: u64,
        fewest: f64,
        budget: &Budget,
        random: &mut Stream,
    ) -> Result<Recoloring, Stop> {
        // A move ranks by its cost, and then by a random number that breaks ties.
        let mut best = None;
        let mut lowest = (f64::INFINITY, 0);
        for batch in self.moves.chunks(POLL_INTERVAL) {
            if self.evaluations >= self.next_poll {
                self.next_poll = self.evaluations + POLL_INTERVAL as u64;
                if let Some(stop) = budget.halted() {
                    return Err(stop);
                }
            }
            self.evaluations += batch.len() as u64;
            for candidate in batch {
                let switches = f64::from(candidate.switches);
                let violation = self.added_violation(candidate);
                let cost = switches + self.penalty * violation;
                if cost <= lowest.0 {
                    let rank = (cost, random.next_u64());
                    let aspires =
                        || self.violation + violation == 0.0 && self.switches + switches < fewest;
                    let is_tabu = || iteration < self.free_from[candidate.car as usize];
                    if rank < lowest && (!is_tabu() || aspires()) {
                        (best, lowest) = (Some(*candidate), rank);
                    }
                }
            }
        }
        best.ok_or(Stop::Finished)
    }

    /// With the surpluses s of `to` and t of `from`, it is (s + 1)² + (t − 1)² − s² − t².
    #[inline]
    fn added_violation(&self, candidate: &Recoloring) -> f64 {
        2.0 * (1.0 + self.surplus[candidate.to as usize] - self.surplus[candidate.from as usize])
    }

    fn make(&mut self, chosen: Recoloring, iteration: u64) {
        let car = chosen.car as usize;
        self.switches += f64::from(chosen.switches);
        self.violation += self.added_violation(&chosen);
        self.surplus[chosen.from as usize] -= 1.0;
        self.surplus[chosen.to as usize] += 1.0;
        self.colors[car] = self.instance.quotas()[chosen.to as usize].0;
        self.free_from[car] = iteration + 1 + self.tenure;
        // Only the moves of this car and of its two neighbors have changed.
        for near in car.saturating_sub(1)..self.colors.len().min(car + 2) {
            self.list_moves(near);
        }
    }

    fn list_moves(&mut self, car: usize) {
        let model = self.instance.sequence()[car];
        let current = self.colors[car];
        let from = self
            .instance
            .quota(model, current)
            .expect("a car only gets colors that its model needs");
        let neighbors = [car.wrapping_sub(1), car + 1].map(|other| self.colors.get(other).copied());
        let alike = |color| neighbors.iter().filter(|&&other| other == Some(color)).count() as f32;
        let others = self.instance.quotas_of(model).filter(|&to| to != from);
        for (entry, to) in self.moves[self.first_move[car]..].iter_mut().zip(others) {
            let switches = alike(current) - alike(self.instance.quotas()[to].0);
            *entry = Recoloring { car: car as u32, from: from as u32, to: to as u32, switches };
        }
    }
}
