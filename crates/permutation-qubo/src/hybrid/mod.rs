//! The hybrid framework of Goh, Gopalakrishnan, Bo and Lau, "A Hybrid Framework Using a QUBO Solver
//! For Permutation-Based Combinatorial Optimization", doi:10.48550/arXiv.2009.12767: cluster, scale,
//! tune the penalty, solve, project and stitch. All section numbers in this folder are theirs. An
//! iteration is a sweep of the QUBO solver.

mod cluster;
mod flow_shop;
mod graph;
mod learned;
mod refine;
mod solver;
mod spectral;
mod stitch;
mod subproblem;
mod tour;
mod trials;
mod tuner;
mod weights;

use std::sync::atomic::{AtomicU64, Ordering};

use search_core::internal::on_plain_threads;
use search_core::{Budget, Outcome, Stop, Stream, stream};

pub use self::learned::{Features, Network};
pub use self::solver::QuboSolver;
pub use self::subproblem::Subproblem;
use crate::Settings;
use crate::found::Found;

/// A cluster gets all its trials if each can have this many sweeps, and otherwise fewer trials.
const MIN_SWEEPS_TO_TUNE: f64 = 150.0;

pub(crate) struct Hybrid<'a> {
    settings: &'a Settings,
    solver: &'a dyn QuboSolver,
    /// The tasks so far, each of which has its own random stream, and the sweeps given to them.
    tasks: AtomicU64,
    sweeps: AtomicU64,
}

impl<'a> Hybrid<'a> {
    /// The least fixed work, for each city or job.
    const DEFAULT_SWEEPS: u64 = 600;

    pub(crate) fn new(settings: &'a Settings, solver: &'a dyn QuboSolver) -> Self {
        Self { settings, solver, tasks: AtomicU64::new(0), sweeps: AtomicU64::new(0) }
    }

    /// The fixed work is enough for all of each cluster's trials, if the clusters get this `share` of it.
    fn with_default_work(&self, size: usize, share: f64, budget: &Budget) -> Budget {
        let Settings { cluster_size, trials, .. } = *self.settings;
        let trials = cluster::cluster_count(size, cluster_size) * trials;
        let to_tune = (trials as f64 * MIN_SWEEPS_TO_TUNE / share).ceil() as u64;
        budget.clone().or_iterations(to_tune.max(Self::DEFAULT_SWEEPS * size as u64).max(40_000))
    }

    fn outcome(&self, found: Found, budget: &Budget) -> Outcome<Found> {
        let stop = budget.halted().unwrap_or(Stop::Finished);
        Outcome::new(found, stop, self.sweeps.load(Ordering::Relaxed), 0)
    }

    /// Does `count` tasks on all threads, each with an equal part of the budget and a stream of its own.
    fn in_parallel<T: Send>(
        &self,
        count: usize,
        budget: &Budget,
        task: impl Fn(usize, &Budget, &mut Stream) -> T + Sync,
    ) -> Vec<T> {
        let threads = rayon::current_num_threads().min(count);
        let first_task = self.tasks.fetch_add(count as u64, Ordering::Relaxed);
        on_plain_threads(count, threads, |number| {
            // The tasks that are left run in this many waves, which share the time that is left.
            let waves = (count - number).div_ceil(threads) as f64;
            let sweeps = budget.iterations().map(|sweeps| sweeps / count as u64);
            let random = &mut stream(self.settings.seed, first_task + number as u64);
            task(number, &budget.part(1.0 / waves, sweeps), random)
        })
    }
}

/// Hands out a budget to one stage after another.
struct BudgetSplitter<'a> {
    budget: &'a Budget,
    sweeps_given: u64,
}

impl<'a> BudgetSplitter<'a> {
    fn of(budget: &'a Budget) -> Self {
        Self { budget, sweeps_given: 0 }
    }

    /// This fraction of what is left.
    fn take(&mut self, fraction: f64) -> Budget {
        let part = self.budget.part_of_rest(fraction, self.sweeps_given);
        self.sweeps_given += part.iterations().unwrap_or(0);
        part
    }
}
