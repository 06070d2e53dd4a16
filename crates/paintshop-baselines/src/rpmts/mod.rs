//! Random parallel multi-start tabu search (section IV-B-1).

mod walk;

use paintshop_model::{Color, Instance, Plan};
use rand::seq::SliceRandom;
use rayon::prelude::*;
use search_core::internal::workers_for;
use search_core::{Budget, Observer, Outcome, SettingError, Stop, Stream, stream};

use self::walk::Walk;

/// The settings of [`Rpmts`].
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RpmtsSettings {
    /// How many tabu searches run in parallel between restarts. Default: 4, the size of our
    /// reference set, by the paper's rule. Under a time limit it is rounded up to fill all threads.
    pub searches: usize,
    /// For how many iterations a recolored car stays tabu, as a share of the cars, rounded up.
    /// Default: 0.1, as in the paper.
    pub tenure: f64,
    /// The iterations of one tabu search, for each car. Default: 100, which is ours.
    pub depth: f64,
}

impl Default for RpmtsSettings {
    fn default() -> Self {
        Self { searches: 4, tenure: 0.1, depth: 100.0 }
    }
}

/// Independent tabu searches on the cars' colors, restarted from random plans. A move recolors one
/// car, and unmet demand is penalized as in equation 8.
///
/// Where the paper is silent we chose in the method's favor: starts meet the demand, costs are
/// incremental, a car is only offered colors that its model needs, and ties break at random.
#[derive(Debug)]
pub struct Rpmts<'a> {
    instance: &'a Instance,
    penalty: f64,
    settings: RpmtsSettings,
}

impl<'a> Rpmts<'a> {
    /// A search in which a surplus or lack of d cars in a quota costs `penalty` · d².
    pub fn new(
        instance: &'a Instance,
        penalty: f64,
        settings: &RpmtsSettings,
    ) -> Result<Self, SettingError> {
        let check = SettingError::unless;
        check(instance.rules().next().is_none(), "for RPMTS, the day", "without plant rules")?;
        check(penalty > 0.0 && penalty <= 1e9, "the penalty", "above 0 and at most 1000000000")?;
        check((1..=1000).contains(&settings.searches), "the number of searches", "from 1 to 1000")?;
        check((0.0..=1.0).contains(&settings.tenure), "the tenure", "from 0 to 1")?;
        check(settings.depth > 0.0 && settings.depth.is_finite(), "the depth", "above 0")?;
        let this = Self { instance, penalty, settings: settings.clone() };
        let is_small = this.moves_per_iteration() <= 10_000_000;
        check(is_small, "for RPMTS, the cars times their colors", "at most 10000000")?;
        Ok(this)
    }

    /// How many moves an iteration considers.
    pub fn moves_per_iteration(&self) -> u64 {
        self.instance.sequence().iter().map(|&m| self.instance.demand_of(m).len() as u64 - 1).sum()
    }

    /// Searches on the current rayon pool until the budget ends. The first search starts from the
    /// colors in place, if there are any. An iteration is one move, summed over all searches.
    pub fn search(&self, seed: u64, budget: &Budget, observer: Observer) -> Outcome<Plan> {
        let Self { instance, penalty, ref settings } = *self;
        let depth = (settings.depth * instance.car_count() as f64).ceil() as u64;
        let mut best = None;
        let mut iterations = 0;
        let mut evaluations = 0;
        let mut first_task = 0;
        let searches = workers_for(budget, settings.searches);
        loop {
            let share = budget.share(iterations, searches, depth);
            let search = |task: usize| {
                let mut random = stream(seed, task as u64);
                let start = match instance.given() {
                    Some(plan) if task == 0 => plan.colors().to_vec(),
                    _ => random_colors(instance, &mut random),
                };
                let walk = Walk::new(instance, start, penalty, settings.tenure);
                walk.run(&share, &mut random, observer)
            };
            let tasks = (first_task..first_task + searches).into_par_iter().with_max_len(1);
            let outcomes: Vec<_> =
                tasks.filter(|&task| task == 0 || budget.halted().is_none()).map(search).collect();
            first_task += searches;
            iterations += outcomes.iter().map(|outcome| outcome.iterations).sum::<u64>();
            evaluations += outcomes.iter().map(|outcome| outcome.evaluations).sum::<u64>();
            let plans = best.into_iter().chain(outcomes.into_iter().map(|outcome| outcome.best));
            let plan: Plan = plans.min_by_key(Plan::switches).expect("the first task always runs");

            let finished = (self.moves_per_iteration() == 0).then_some(Stop::Finished);
            if let Some(stop) =
                finished.or(budget.exhausted(iterations, Some(plan.switches() as f64)))
            {
                return Outcome::new(plan, stop, iterations, evaluations);
            }
            best = Some(plan);
        }
    }
}

/// A color for each car, uniformly at random among the ways to meet the demand.
fn random_colors(instance: &Instance, random: &mut Stream) -> Vec<Color> {
    let mut colors = vec![Color::new(0); instance.car_count()];
    for model in instance.models() {
        let demand = instance.demand_of(model).iter();
        let mut paints: Vec<_> =
            demand.flat_map(|&(color, n)| std::iter::repeat_n(color, n as usize)).collect();
        paints.shuffle(random);
        for (&car, color) in instance.cars_of(model).iter().zip(paints) {
            colors[car as usize] = color;
        }
    }
    colors
}
