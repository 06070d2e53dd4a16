//! The five steps of scatter search and the loop around them (Debevere et al. 2023, section IV-A,
//! doi:10.1109/ACCESS.2023.3313102).
//!
//! A small *reference set* holds good solutions that differ from each other. Each generation combines
//! some of them, improves the children by tabu search, and lets the good ones in.

use khot_tabu::TabuSearch;
use qubo_core::{Budget, Observer, Outcome, SettingError, Solution, Stop, Stream, stream};
use rayon::prelude::*;
use search_core::internal::workers_for;

use crate::reference_set::ReferenceSet;
use crate::{ScatterSettings, umda};

/// Scatter search with UMDA combination.
#[derive(Debug)]
pub struct ScatterSearch<'a> {
    tabu: &'a TabuSearch<'a>,
    settings: ScatterSettings,
}

impl<'a> ScatterSearch<'a> {
    /// A scatter search that draws, repairs and improves its solutions with `tabu`.
    pub fn new(tabu: &'a TabuSearch<'a>, settings: &ScatterSettings) -> Result<Self, SettingError> {
        settings.validate()?;
        Ok(Self { tabu, settings: settings.clone() })
    }

    /// Searches until the budget ends. `start` joins the first population, so if it is valid the
    /// result is no worse. An iteration is one tabu move, summed over all tasks.
    ///
    /// # Panics
    /// Unless the start has one bit for each variable.
    pub fn search(
        &self,
        start: Option<Vec<bool>>,
        seed: u64,
        budget: &Budget,
        observer: Observer,
    ) -> Outcome {
        let mut run = Run::new(self, seed, budget, observer);
        let mut reference =
            ReferenceSet::new(self.settings.reference_set, run.per_one(self.settings.min_distance));
        let population = run.diversify(start.into_iter().collect());
        reference.update(run.improve(population));
        let mut stalled = 0;
        loop {
            let best = reference.best().expect("the first task always runs");
            if let Some(stop) = run.exhausted(best) {
                return Outcome::new(best.clone(), stop, run.iterations, run.evaluations);
            }
            let members = reference.len();
            tracing::debug!(best = best.energy(), members, run.iterations, "generation");
            let population = if stalled < self.settings.patience && reference.len() > 1 {
                run.combine(&reference)
            } else {
                stalled = 0;
                reference.keep_only_best();
                run.diversify(Vec::new())
            };
            let improved = reference.update(run.improve(population));
            stalled = if improved { 0 } else { stalled + 1 };
        }
    }
}

/// The counters and random streams of one search.
struct Run<'a> {
    search: &'a ScatterSearch<'a>,
    budget: &'a Budget,
    observer: Observer<'a>,
    seed: u64,
    random: Stream,
    /// The ones in a typical solution: the size of the problem, whatever its encoding.
    ones: usize,
    tasks: u64,
    iterations: u64,
    evaluations: u64,
}

impl<'a> Run<'a> {
    fn new(
        search: &'a ScatterSearch,
        seed: u64,
        budget: &'a Budget,
        observer: Observer<'a>,
    ) -> Self {
        let mut random = stream(seed, 0);
        let ones = search.tabu.random_start(&mut random).iter().filter(|&&bit| bit).count().max(1);
        Self {
            search,
            budget,
            observer,
            seed,
            random,
            ones,
            tasks: 1,
            iterations: 0,
            evaluations: 0,
        }
    }

    fn per_one(&self, rate: f64) -> usize {
        (rate * self.ones as f64).ceil() as usize
    }

    fn exhausted(&self, best: &Solution) -> Option<Stop> {
        let finished = (self.search.tabu.moves_per_iteration() == 0).then_some(Stop::Finished);
        self.budget.exhausted(self.iterations, best.objective()).or(finished)
    }

    /// Diversification generation: fills a population with random solutions that keep the structure.
    fn diversify(&mut self, mut population: Vec<Vec<bool>>) -> Vec<Vec<bool>> {
        let size = workers_for(self.budget, self.search.settings.reference_set);
        while population.is_empty() || (population.len() < size && self.budget.halted().is_none()) {
            population.push(self.search.tabu.random_start(&mut self.random));
        }
        population
    }

    /// Subset generation and solution combination.
    fn combine(&mut self, reference: &ReferenceSet) -> Vec<Vec<bool>> {
        let budget = self.budget;
        let count = workers_for(self.budget, self.search.settings.offspring);
        let child = |_| {
            let parents = reference.subset(self.search.settings.subset, &mut self.random);
            umda::combine(&parents, &mut self.random)
        };
        (0..count).take_while(|_| budget.halted().is_none()).map(child).collect()
    }

    /// Solution improvement: one tabu search for each solution, in parallel. All are equally long,
    /// so no core waits for another.
    fn improve(&mut self, population: Vec<Vec<bool>>) -> Vec<Solution> {
        let first_task = self.tasks;
        let count = population.len();
        let depth = self.per_one(self.search.settings.depth) as u64;
        let share = self.budget.share(self.iterations, count, depth);
        let outcomes: Vec<Outcome> = population
            .into_par_iter()
            .enumerate()
            .with_max_len(1)
            // The first task always runs, so that there is a result.
            .filter(|&(task, _)| (first_task == 1 && task == 0) || share.halted().is_none())
            .map(|(task, start)| {
                let mut random = stream(self.seed, first_task + task as u64);
                self.search.tabu.improve(start, &share, &mut random, self.observer)
            })
            .collect();
        self.tasks += count as u64;
        self.iterations += outcomes.iter().map(|outcome| outcome.iterations).sum::<u64>();
        self.evaluations += outcomes.iter().map(|outcome| outcome.evaluations).sum::<u64>();
        outcomes.into_iter().map(|outcome| outcome.best).collect()
    }
}
