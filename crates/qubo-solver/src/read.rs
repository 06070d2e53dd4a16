//! One solve of a model, as its contenders see it. As in dimod, it is called a *read*.

use qubo_core::{Solution, State};
use search_core::{Arena, Budget, Incumbent, Observer, Rank, Stop, Turn, stream};

use crate::kit::Kit;
use crate::merge::merge;

/// How many of the runners-up of a heat are merged into the best solution.
const MERGED: usize = 4;

pub(crate) struct Read<'a, 'm> {
    pub(crate) kit: &'a Kit<'m>,
    /// The caller's own start, if there is one.
    pub(crate) start: Option<Solution>,
    pub(crate) best: Incumbent<'a, Solution>,
    /// Roughly the sweeps that the whole race has.
    pub(crate) sweeps: f64,
    /// Whether the solutions of a heat are merged with each other.
    pub(crate) merges: bool,
    pub(crate) observer: Observer<'a>,
}

impl<'a, 'm> Read<'a, 'm> {
    /// A read whose best so far is `start`, or a random assignment from the first stream if that is better.
    pub(crate) fn new(
        kit: &'a Kit<'m>,
        start: Option<Solution>,
        seed: u64,
        budget: &Budget,
        observer: Observer<'a>,
    ) -> Self {
        let random = kit.model.evaluate(kit.tabu.random_start(&mut stream(seed, 0)));
        let first = start.clone().filter(|start| start.rank(&random).is_le()).unwrap_or(random);
        let (best, sweeps) = (Incumbent::new(first, observer), kit.features.sweeps_in(budget));
        let mut read = Self { kit, start, best, sweeps, merges: false, observer };
        read.offer(Vec::new());
        read
    }

    /// Where a contender that resumes goes on from, if it has anything to go on from.
    pub(crate) fn resumed(&self, turn: &Turn<Self>) -> Option<Vec<bool>> {
        turn.last.or(self.start.as_ref()).map(|solution| solution.bits().to_vec())
    }
}

impl Arena for Read<'_, '_> {
    type Solution = Solution;

    /// Of two invalid solutions, the one that breaks less is nearer to a valid one, whatever it costs.
    fn rank(&self, solution: &Solution) -> Rank {
        let penalty = || solution.energy() - self.kit.model.objective(solution.bits());
        solution.objective().map_or_else(|| Rank::new(false, penalty()), Rank::of)
    }

    fn offer(&mut self, mut found: Vec<Solution>) {
        found.push(self.best.solution.clone());
        found.sort_by(Solution::rank);
        let (model, mut leader) = (self.kit.model, found.remove(0));
        if self.merges {
            let mut state = State::new(model, leader.bits().to_vec(), &[]);
            found.iter().take(MERGED).for_each(|other| merge(model, &mut state, other.bits()));
            leader = model.evaluate(state.bits().to_vec());
        }
        self.best.offer_or_drift(self.rank(&leader), |best| *best = leader);
    }

    fn objective(&self) -> Option<f64> {
        self.best.objective()
    }

    /// A structure without moves has only one solution.
    fn settled(&self) -> Option<Stop> {
        (self.kit.tabu.moves_per_iteration() == 0).then_some(Stop::Finished)
    }
}
