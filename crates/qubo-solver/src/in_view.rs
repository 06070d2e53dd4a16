//! The contenders that search a view of the model. What they find may break a row of the real model, so
//! tabu search repairs and polishes it.

use qubo_core::{Outcome, Solution};
use rand::Rng;
use search_core::{Budget, Contender, Observer, Stop, Turn};

use crate::Tuning;
use crate::anneal::Replicas;
use crate::exchanges::Exchanges;
use crate::kit::Kit;
use crate::race::{self, Entrant, SEARCHES};
use crate::read::Read;
use crate::view::{PASSES, View, core_size, is_pair};
use crate::weighting::Weighting;

/// The passes that price the rows, for each sweep of the race. A pass takes as long as five sweeps.
const PRICING: f64 = 0.02;

type Found = Outcome<Option<Solution>>;

/// A race of its own, on the model with its rows on two variables as couplings.
pub(crate) struct Pairs;

impl<'a, 'm> Contender<Read<'a, 'm>> for Pairs {
    fn suits(&self, read: &Read) -> bool {
        let rows = read.kit.model.rows();
        let pairs = rows.iter().filter(|row| is_pair(row)).count();
        read.kit.can_price() && 2 * pairs > rows.len() && read.sweeps > 100.0
    }

    fn is_parallel(&self) -> bool {
        true
    }

    fn run(&self, read: &Read<'a, 'm>, turn: Turn<Read<'a, 'm>>) -> Found {
        let Some(view) = read.kit.pairs() else { return nothing(turn.budget) };
        let (tuning, seed) = (read.kit.tuning, turn.random.next_u64());
        let found = race_in(
            view,
            &SEARCHES,
            tuning,
            seed,
            &turn.budget.part_of_rest(tuning.before_polish, 0),
            &|_| (),
        );
        read.kit.polish(found, turn.budget, turn.random, read.observer).map(Some)
    }
}

/// One search on the core of a linear model.
#[derive(Clone, Copy)]
pub(crate) enum Core {
    Cold,
    Exchanges,
    Weighting,
}

impl Core {
    fn search(self) -> Entrant {
        [&Replicas::Cold as Entrant, &Exchanges, &Weighting][self as usize]
    }
}

impl<'a, 'm> Contender<Read<'a, 'm>> for Core {
    fn name(&self) -> &'static str {
        ["Core::Cold", "Core::Exchanges", "Core::Weighting"][*self as usize]
    }

    fn suits(&self, read: &Read) -> bool {
        let (kit, costs) = (read.kit, read.kit.model.linear());
        kit.model.coupling_count() == 0
            && costs.iter().any(|&cost| cost != costs[0])
            && 3 * core_size(kit.model, kit.tuning) <= 2 * costs.len()
            && PRICING * read.sweeps > PASSES[0]
            && self.search().suits(read)
    }

    fn run(&self, read: &Read<'a, 'm>, turn: Turn<Read<'a, 'm>>) -> Found {
        let (passes, tuning) = ((PRICING * read.sweeps).min(PASSES[1]) as usize, read.kit.tuning);
        let Some(view) = read.kit.core(passes, turn.budget.interrupt()) else {
            return nothing(turn.budget);
        };
        let kit = kit_of(view, tuning);
        let mut own = Read::new(&kit, None, turn.random.next_u64(), turn.budget, &|_| ());
        own.sweeps = read.sweeps;
        if kit.tabu.moves_per_iteration() == 0 || !self.search().suits(&own) {
            return nothing(turn.budget);
        }
        let (budget, random) =
            (&turn.budget.part_of_rest(tuning.before_polish, 0), &mut *turn.random);
        let found =
            self.search().run(&own, Turn { budget, random, last: None, is_last_lane: true });
        let found =
            found.map(|best| view.expand(best.as_ref().unwrap_or(&own.best.solution).bits()));
        read.kit.polish(found, turn.budget, turn.random, read.observer).map(Some)
    }
}

fn kit_of<'m>(view: &'m View, tuning: &'m Tuning) -> Kit<'m> {
    Kit::new(&view.model, &view.structure, tuning).expect("a structure that was found fits")
}

/// A turn without a result. It counts as having used its work, so that a work limit is still reached.
fn nothing(budget: &Budget) -> Found {
    Outcome::new(None, Stop::Finished, budget.iterations().unwrap_or(0), 0)
}

/// Races the `entrants` on a view, and gives the best as bits of the real model.
pub(crate) fn race_in(
    view: &View,
    entrants: &[Entrant],
    tuning: &Tuning,
    seed: u64,
    budget: &Budget,
    observer: Observer,
) -> Outcome<Vec<bool>> {
    let kit = kit_of(view, tuning);
    let outcome =
        race::run(&kit, entrants, None, seed, &kit.features.down_to_bound(budget), observer);
    outcome.map(|best| view.expand(best.bits()))
}
