//! The paper's two searches as contenders: tabu search, and scatter search around it.

use qubo_core::{Outcome, Solution};
use rand::Rng;
use scatter_search::{ScatterSearch, ScatterSettings};
use search_core::{Contender, Turn};

use crate::read::Read;

pub(crate) struct Tabu;

impl<'a, 'm> Contender<Read<'a, 'm>> for Tabu {
    fn resumes(&self) -> bool {
        true
    }

    fn run(&self, read: &Read<'a, 'm>, turn: Turn<Read<'a, 'm>>) -> Outcome<Option<Solution>> {
        let tabu = &read.kit.tabu;
        let start = read.resumed(&turn).unwrap_or_else(|| tabu.random_start(turn.random));
        read.kit
            .in_sweeps(tabu.improve(
                start,
                &read.kit.in_moves(turn.budget),
                turn.random,
                read.observer,
            ))
            .map(Some)
    }
}

pub(crate) struct Scatter;

impl<'a, 'm> Contender<Read<'a, 'm>> for Scatter {
    fn suits(&self, read: &Read) -> bool {
        read.kit.suits_scanning()
    }

    fn resumes(&self) -> bool {
        true
    }

    fn is_parallel(&self) -> bool {
        true
    }

    fn run(&self, read: &Read<'a, 'm>, turn: Turn<Read<'a, 'm>>) -> Outcome<Option<Solution>> {
        let scatter = ScatterSearch::new(&read.kit.tabu, &ScatterSettings::default())
            .expect("the defaults are valid");
        let (seed, budget) = (turn.random.next_u64(), read.kit.in_moves(turn.budget));
        read.kit
            .in_sweeps(scatter.search(read.resumed(&turn), seed, &budget, read.observer))
            .map(Some)
    }
}
