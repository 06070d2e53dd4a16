//! What the round driver asks of a problem, and of each search that contends on it.

use crate::{Budget, Outcome, Rank, Stop, Stream};

/// A problem with the best solution so far, as a [`Race`](crate::Race) sees it.
pub trait Arena: Sync + Sized {
    /// What contenders find.
    type Solution: Clone + Send + Sync;

    /// How good a solution is.
    fn rank(&self, solution: &Self::Solution) -> Rank;

    /// Takes in what the lanes of a heat have found, in the order of the lanes.
    fn offer(&mut self, found: Vec<Self::Solution>);

    /// The objective of the best valid solution so far.
    fn objective(&self) -> Option<f64>;

    /// Why nothing is left to search for, such as a bound that is met.
    fn settled(&self) -> Option<Stop>;

    /// Spends one lane's turn. An arena can use a part of it for work of its own.
    fn spend(&self, contender: &dyn Contender<Self>, turn: Turn<Self>) -> Found<Self> {
        contender.run(self, turn)
    }
}

/// The outcome of a turn, which may have found nothing.
pub type Found<A> = Outcome<Option<<A as Arena>::Solution>>;

/// One search in a race.
pub trait Contender<A: Arena>: Sync {
    /// Its name in the log; by default, that of its type.
    fn name(&self) -> &'static str {
        let path = std::any::type_name::<Self>().split('<').next().unwrap_or_default();
        path.rsplit(':').next().unwrap_or_default()
    }

    /// Whether it is worth its turns on this problem. A wrong guess costs time, never an answer.
    fn suits(&self, _arena: &A) -> bool {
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

    /// Whether it fills the threads by itself, and so takes a heat's whole budget as one turn.
    fn is_parallel(&self) -> bool {
        false
    }

    /// Searches until the turn's budget ends. [`Stop::Optimal`] says that the other lanes can stop.
    fn run(&self, arena: &A, turn: Turn<A>) -> Found<A>;
}

/// What a contender has for one run on one lane.
pub struct Turn<'a, A: Arena> {
    /// Its time and work.
    pub budget: &'a Budget,
    /// A stream that no other turn has.
    pub random: &'a mut Stream,
    /// The contender's best solution in its previous heat.
    pub last: Option<&'a A::Solution>,
    /// Whether this is the last lane of the heat, which is the first to start.
    pub is_last_lane: bool,
}
