//! Random days for tests, and brute force over them. The integration tests share this file.

use rand::RngExt;
use search_core::stream;

use crate::Criterion::{High, Low, Paint};
use crate::internal::ProblemBuilder;
use crate::{Problem, Score};

#[derive(Clone, Copy)]
pub(crate) struct DaySize {
    pub(crate) cars: usize,
    pub(crate) colors: usize,
    pub(crate) ratios: usize,
}

impl DaySize {
    /// Any order of the criteria, any ratios, and often some cars from yesterday.
    pub(crate) fn day(self, seed: u64) -> Problem {
        let random = &mut stream(seed, 0);
        let mut builder = ProblemBuilder::default();
        let mut shares = Vec::new();
        for ratio in 0..self.ratios {
            let window: u32 = random.random_range(2..7);
            let most =
                [1, window - 1, random.random_range(1..window)][random.random_range(0..3usize)];
            let priority = if random.random_bool(0.7) { High } else { Low };
            builder
                .add_ratio(&format!("R{ratio}"), most as usize, window as usize, priority)
                .unwrap();
            let load = random.random_range(0.6..1.5);
            shares.push((load * f64::from(most) / f64::from(window)).min(0.95));
        }
        let before = random.random_range(0..9usize).saturating_sub(2);
        for car in 0..before + self.cars {
            let color =
                random.random_range(0..self.colors).min(random.random_range(0..=self.colors));
            let has: Vec<bool> = shares.iter().map(|&share| random.random_bool(share)).collect();
            let add = if car < before { ProblemBuilder::prepend } else { ProblemBuilder::add_car };
            add(&mut builder, &car.to_string(), &format!("c{color}"), &has).unwrap();
        }
        let orders: [&[_]; 4] =
            [&[Paint, High, Low], &[High, Paint, Low], &[High, Low, Paint], &[High, Paint]];
        for &criterion in orders[random.random_range(0..4usize)] {
            builder.add_criterion(criterion).unwrap();
        }
        // The batch limit is raised until some order of the cars keeps it.
        let mut limits = random.random_range(1..6usize).min(self.cars)..=self.cars;
        limits.find_map(|limit| builder.clone().build(limit).ok()).unwrap()
    }
}

/// The score of every valid order.
pub(crate) fn every_score(problem: &Problem) -> Vec<Score> {
    fn extend(problem: &Problem, order: &mut [usize], fixed: usize, scores: &mut Vec<Score>) {
        if fixed == order.len() {
            scores.extend(problem.check(order.to_vec()).map(|sequence| sequence.score()));
        }
        for next in fixed..order.len() {
            order.swap(fixed, next);
            extend(problem, order, fixed + 1, scores);
            order.swap(fixed, next);
        }
    }
    let mut scores = Vec::new();
    extend(problem, &mut (0..problem.car_count()).collect::<Vec<_>>(), 0, &mut scores);
    scores
}
