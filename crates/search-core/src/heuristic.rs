//! What a [`Portfolio`](crate::portfolio::Portfolio) asks of a problem, and of each search on it.

use crate::incumbent::Rank;
use crate::{Budget, Outcome, Stop, Stream};

/// A problem with its incumbent: what all heuristics of a portfolio read while they run.
pub trait SharedState: Sync + Sized {
    /// What the heuristics find.
    type Solution: Clone + Send + Sync;

    /// How good a solution is.
    fn rank(&self, solution: &Self::Solution) -> Rank;

    /// Takes in what the workers of a batch have found, in the order of the workers.
    fn offer(&mut self, found: Vec<Self::Solution>);

    /// The objective of the best valid solution so far.
    fn objective(&self) -> Option<f64>;

    /// Why nothing is left to search for, such as a bound that is met.
    fn finished(&self) -> Option<Stop>;
}

/// The outcome of a task, which may have found nothing.
pub type Found<S> = Outcome<Option<<S as SharedState>::Solution>>;

/// One search in a portfolio.
pub trait Heuristic<S: SharedState>: Sync {
    /// Its name in the log; by default, that of its type.
    fn name(&self) -> &'static str {
        let path = std::any::type_name::<Self>().split('<').next().unwrap_or_default();
        path.rsplit(':').next().unwrap_or_default()
    }

    /// Whether it is worth running on this problem. A wrong guess costs time, never an answer.
    fn suits(&self, _state: &S) -> bool {
        true
    }

    /// Whether it goes on from its last solution, so that short rounds gain it nothing.
    fn resumes(&self) -> bool {
        false
    }

    /// Whether it either leads from the short rounds on or is of no use, so that it is dropped early
    /// unless it leads.
    fn is_specialist(&self) -> bool {
        false
    }

    /// Whether a few long tasks find better solutions than many short ones.
    fn prefers_long_tasks(&self) -> bool {
        false
    }

    /// Whether it fills the threads by itself, and so takes a batch's whole budget as one task.
    fn is_parallel(&self) -> bool {
        false
    }

    /// Searches until the task's budget ends. [`Stop::Optimal`] says that the other workers can stop.
    fn run(&self, state: &S, task: Task<S>) -> Found<S>;
}

/// What a heuristic has for one run on one worker.
pub struct Task<'a, S: SharedState> {
    /// Its time and work.
    pub budget: &'a Budget,
    /// A random stream that no other task has.
    pub random: &'a mut Stream,
    /// The heuristic's best solution in its previous batch.
    pub last: Option<&'a S::Solution>,
}
