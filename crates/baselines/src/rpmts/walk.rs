//! One tabu search on the cars' colors.

use paintshop_model::{Color, Instance, Plan};
use qubo_core::{Budget, Observer, Outcome, Stop, Stream};
use rand::Rng;

/// Move evaluations between looks at the clock; about 0.1 ms.
const POLL_INTERVAL: u64 = 1 << 15;

pub(super) struct Walk<'a> {
    instance: &'a Instance,
    penalty: f64,
    tenure: u64,
    colors: Vec<Color>,
    /// The quota that each car counts toward.
    held: Vec<usize>,
    /// For each quota, the cars painted minus the cars needed.
    surplus: Vec<i32>,
    /// The iteration from which each car may change again.
    free_from: Vec<u64>,
    switches: i32,
    /// The sum of the squared surpluses.
    violation: i32,
    evaluations: u64,
    next_poll: u64,
}

#[derive(Clone, Copy)]
struct Recoloring {
    car: usize,
    quota: usize,
    switches: i32,
    violation: i32,
}

impl<'a> Walk<'a> {
    /// A search from `colors`, which meet the demand.
    pub(super) fn new(
        instance: &'a Instance,
        colors: Vec<Color>,
        penalty: f64,
        tenure: f64,
    ) -> Self {
        let quota =
            |(&model, &color)| instance.quota(model, color).expect("the start meets the demand");
        let movable =
            instance.sequence().iter().filter(|&&m| instance.demand_of(m).len() > 1).count() as u64;
        Self {
            instance,
            penalty,
            // Some cars must stay free, also on a day where most have no choice.
            tenure: ((tenure * colors.len() as f64).ceil() as u64).min(movable / 2),
            held: instance.sequence().iter().zip(&colors).map(quota).collect(),
            surplus: vec![0; instance.quotas().len()],
            free_from: vec![0; colors.len()],
            switches: colors.windows(2).filter(|pair| pair[0] != pair[1]).count() as i32,
            violation: 0,
            evaluations: 0,
            next_poll: 0,
            colors,
        }
    }

    pub(super) fn run(
        mut self,
        budget: &Budget,
        random: &mut Stream,
        observer: Observer,
    ) -> Outcome<Plan> {
        let (mut best, mut fewest) = (self.colors.clone(), self.switches);
        observer(fewest.into());
        let mut iteration = 0;
        let stop = loop {
            if let Some(stop) = budget.reached(iteration, Some(fewest.into())) {
                break stop;
            }
            match self.choose(iteration, fewest, budget, random) {
                Ok(chosen) => self.make(chosen, iteration),
                Err(stop) => break stop,
            }
            iteration += 1;
            if self.violation == 0 && self.switches < fewest {
                fewest = self.switches;
                best.copy_from_slice(&self.colors);
                observer(fewest.into());
            }
        };
        let plan =
            Plan::check(self.instance, best).expect("only states without a surplus are kept");
        debug_assert_eq!(plan.switches(), fewest as u64, "the running count equals a recount");
        Outcome::new(plan, stop, iteration, self.evaluations)
    }

    /// The cheapest move that is not tabu, or that gives a valid plan better than the best.
    fn choose(
        &mut self,
        iteration: u64,
        fewest: i32,
        budget: &Budget,
        random: &mut Stream,
    ) -> Result<Recoloring, Stop> {
        let (mut best, mut lowest) = (None, (f64::INFINITY, 0));
        for (car, &model) in self.instance.sequence().iter().enumerate() {
            if self.evaluations >= self.next_poll {
                self.next_poll = self.evaluations + POLL_INTERVAL;
                budget.halted().map_or(Ok(()), Err)?;
            }
            let (held, quotas) = (self.held[car], self.instance.quotas_of(model));
            self.evaluations += quotas.len() as u64 - 1;
            let neighbors =
                [car.wrapping_sub(1), car + 1].map(|other| self.colors.get(other).copied());
            let alike = |color| {
                i32::from(neighbors[0] == Some(color)) + i32::from(neighbors[1] == Some(color))
            };
            let (lost, leaving) = (alike(self.colors[car]), 2 - 2 * self.surplus[held]);
            for (quota, &(color, _)) in quotas.zip(self.instance.demand_of(model)) {
                let (switches, violation) =
                    (lost - alike(color), leaving + 2 * self.surplus[quota]);
                let cost = f64::from(switches) + self.penalty * f64::from(violation);
                if cost > lowest.0 || quota == held {
                    continue;
                }
                let aspires = self.violation + violation == 0 && self.switches + switches < fewest;
                let rank = (cost, random.next_u64());
                if rank < lowest && (iteration >= self.free_from[car] || aspires) {
                    (best, lowest) = (Some(Recoloring { car, quota, switches, violation }), rank);
                }
            }
        }
        best.ok_or(Stop::Finished)
    }

    fn make(&mut self, Recoloring { car, quota, switches, violation }: Recoloring, iteration: u64) {
        self.surplus[self.held[car]] -= 1;
        self.surplus[quota] += 1;
        self.held[car] = quota;
        self.colors[car] = self.instance.quotas()[quota].0;
        self.free_from[car] = iteration + 1 + self.tenure;
        self.switches += switches;
        self.violation += violation;
    }
}
