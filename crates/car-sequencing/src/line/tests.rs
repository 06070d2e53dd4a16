use std::ops::RangeInclusive;

use rand::RngExt;
use search_core::{Stream, stream};

use super::*;
use crate::exact::fewest_changes_order;
use crate::test_days::DaySize;

const COSTS: CostModel = CostModel {
    weights: Score { paint_changes: 1, high_violations: 1, low_violations: 1 },
    floors: Score { paint_changes: 0, high_violations: 0, low_violations: 0 },
};

/// Tiny days of many shapes, each with a line and a random stream.
fn days() -> impl Iterator<Item = (u64, Problem, Line, Stream)> {
    (0..150).map(|seed| {
        let size =
            DaySize { cars: 1 + seed as usize % 40, colors: 3, ratios: 1 + seed as usize % 23 };
        let problem = size.day(seed);
        let line = Line::new(&problem, fewest_changes_order(&problem), &Criterion::ALL);
        (seed, problem, line, stream(seed, 1))
    })
}

fn random_move(span: RangeInclusive<usize>, random: &mut Stream) -> Move {
    let mut cuts = [0; 4].map(|_| random.random_range(span.clone()));
    cuts.sort_unstable();
    Move { cuts, reverses: [random.random(), random.random()] }
}

#[test]
fn every_move_is_evaluated_and_refused_as_the_checker_would() {
    for (seed, problem, mut line, mut random) in days() {
        let evenness = |order: &[usize]| {
            let runs = order.chunk_by(|&a, &b| problem.cars[a].color == problem.cars[b].color);
            runs.map(|run| (run.len() as f32).ln()).sum::<f32>()
        };
        for _ in 0..300 {
            let step = random_move(0..=problem.car_count(), &mut random);
            let mut order = line.order.clone();
            step.apply(&mut order);
            let evens = evenness(&order) - evenness(&line.order);
            assert!(
                (line.runs.added_evenness(&step) - evens).abs() < 1e-4,
                "seed {seed}, {step:?}"
            );
            let cost =
                |score: Score| score.weighted(COSTS.weights) - line.score.weighted(COSTS.weights);
            let threshold = random.random_range(-1..6);
            let expected = problem
                .check(order)
                .ok()
                .map(|sequence| sequence.score())
                .filter(|&score| cost(score) <= threshold);
            let found =
                line.evaluate(&step, &COSTS, threshold).map(|added| line.apply(&step, added));
            assert_eq!(found.map(|()| line.score), expected, "seed {seed}, {step:?}");
        }
    }
}

#[test]
fn the_prefilter_drops_many_moves_but_none_that_could_be_made() {
    let batch = &mut MoveBatch::empty();
    let mut dropped = 0;
    for (seed, problem, mut line, mut random) in days() {
        batch.fill(|_| (random_move(0..=problem.car_count(), &mut random), true));
        batch.limit(0, 2.0, &mut random);
        let affordable = |batch: &MoveBatch, line: &mut Line| {
            batch
                .left()
                .filter(|(step, threshold)| line.evaluate(step, &COSTS, *threshold).is_some())
                .count()
        };
        let before = affordable(batch, &mut line);
        line.prefilter(batch, &COSTS);
        assert_eq!(affordable(batch, &mut line), before, "seed {seed}");
        dropped += MoveBatch::SIZE - batch.left().len();
    }
    assert!(dropped > 500, "{dropped}");
}

#[test]
fn moves_before_a_cut_and_beyond_its_reach_add_up() {
    let mut tried = 0;
    for (seed, problem, line, mut random) in days() {
        let cars = problem.car_count();
        for cut in (0..cars).filter(|&cut| cut + line.reach_after(cut) < cars) {
            let steps = [0..=cut, cut + line.reach_after(cut)..=cars]
                .map(|span| random_move(span, &mut random));
            let [Some(first), Some(second)] =
                steps.map(|step| line.clone().evaluate(&step, &COSTS, 1 << 20))
            else {
                continue;
            };
            let mut order = line.order.clone();
            steps.iter().for_each(|step| step.apply(&mut order));
            let summed = Score::from_fn(|criterion| {
                line.score[criterion] + first[criterion] + second[criterion]
            });
            assert_eq!(
                problem.check(order).map(|sequence| sequence.score()),
                Ok(summed),
                "seed {seed}"
            );
            tried += 1;
        }
    }
    assert!(tried > 300, "{tried}");
}
