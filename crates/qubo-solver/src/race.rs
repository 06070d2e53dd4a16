//! The race of contenders on one model.

use qubo_core::{Outcome, Solution};
use search_core::{Budget, Contender, Observer, Race};

use crate::add_drop::AddDrop;
use crate::anneal::{Replicas, Single};
use crate::breakout::Breakout;
use crate::clusters::Clusters;
use crate::equations::Equations;
use crate::exchanges::Exchanges;
use crate::kit::Kit;
use crate::merge::is_mergeable;
use crate::read::Read;
use crate::steps::Steps;
use crate::tabu::Scatter;
use crate::weighting::Weighting;

/// A contender on any model.
pub(crate) type Entrant = &'static dyn for<'a, 'm> Contender<Read<'a, 'm>>;

/// The searches that work on a model as it stands, the likeliest winner first.
pub(crate) const SEARCHES: [Entrant; 12] = [
    &Steps,
    &Replicas::Steered,
    &Replicas::Warm,
    &Single,
    &Replicas::Cold,
    &Scatter,
    &Breakout,
    &Exchanges,
    &Weighting,
    &Clusters,
    &AddDrop,
    &Equations,
];

/// Spends the budget on those `entrants` that suit the model, and returns nothing worse than `start`.
pub(crate) fn run(
    kit: &Kit,
    entrants: &[Entrant],
    start: Option<Solution>,
    seed: u64,
    budget: &Budget,
    observer: Observer,
) -> Outcome {
    let mut read = Read::new(kit, start, seed, budget, observer);
    // A method of one search is left as its authors have it.
    read.merges = entrants.len() > 1 && kit.is_for_replicas_alone() && is_mergeable(kit.model);

    let contenders: Vec<&dyn Contender<Read>> =
        entrants.iter().map(|&entrant| entrant as _).collect();
    let mut race = Race::new(&read, &contenders, budget, seed, 1.0 / kit.features.sweep_seconds());
    // The random start has used the first stream.
    race.turns = 1;
    if budget.time_limit().is_some() {
        race.lanes = rayon::current_num_threads();
    }
    race.run(&mut read, Race::one_by_one).map(|()| read.best.solution)
}
