//! Each bound against every order of tiny days. Each must also be of use on some of them.

use search_core::Budget;

use super::*;
use crate::builder::ProblemBuilder;
use crate::test_days::{DaySize, every_score};

fn days() -> impl Iterator<Item = (u64, Problem, Vec<Score>)> {
    (0..500).map(|seed| {
        let problem = DaySize {
            cars: 4 + seed as usize % 4,
            colors: 2 + seed as usize % 2,
            ratios: 2 + seed as usize % 3,
        }
        .day(seed);
        let scores = every_score(&problem);
        (seed, problem, scores)
    })
}

fn least(scores: &[Score], criterion: Criterion, given: impl Fn(&Score) -> bool) -> i64 {
    scores
        .iter()
        .filter(|score| given(score))
        .map(|score| score[criterion])
        .min()
        .unwrap_or(i64::MAX)
}

#[test]
fn no_bound_exceeds_the_optimum_under_its_condition() {
    let budget = &Budget::start();
    let mut gains = [0; 4];
    for (seed, problem, scores) in days() {
        let problem = &problem;
        let high = Criterion::High;
        let spacings = &Spacing::all(problem, &[high]);
        let singles: i64 = spacings.iter().map(Spacing::least).sum();
        let fewest = least(&scores, Criterion::Paint, |_| true);
        let optimum = least(&scores, high, |_| true);
        let cases = [
            (pairs::bound(problem, spacings, 1.0, budget), singles, optimum),
            (linear::bound(problem, spacings, 1.0, budget), singles, optimum),
            (
                paint_first::bound(problem, high, fewest, budget),
                singles,
                least(&scores, high, |score| score.paint_changes == fewest),
            ),
            (
                ratios_first::bound(problem, &[high]),
                fewest,
                least(&scores, Criterion::Paint, |score| score[high] == 0),
            ),
        ];
        for (kind, (bound, plain, optimum)) in cases.into_iter().enumerate() {
            assert!(
                (plain..=optimum).contains(&bound),
                "seed {seed}, kind {kind}: {plain}, {bound}, {optimum}"
            );
            gains[kind] += usize::from(bound > plain && optimum < i64::MAX);
        }
        if spacings.len() == 2 && spacings.iter().all(Spacing::is_simple) {
            let unlimited = Problem { batch_limit: problem.car_count(), ..problem.clone() };
            assert_eq!(
                cases[0].0,
                least(&every_score(&unlimited), high, |_| true),
                "the program is exact for two simple ratios; seed {seed}"
            );
        }
    }
    assert!(gains.iter().all(|&days| days > 0), "{gains:?}");
}

#[test]
fn stated_bounds_hold_and_only_an_optimum_is_called_one() {
    let mut proved = 0;
    for (seed, problem, scores) in days().step_by(3) {
        let stated = bounds(&problem, Some(1), &Budget::start()).unwrap();
        for criterion in Criterion::ALL {
            let given = |score: &Score| {
                stated.given(criterion).iter().all(|&(earlier, most)| score[earlier] <= most)
            };
            assert!(stated.values()[criterion] <= least(&scores, criterion, given), "seed {seed}");
        }
        let known_bounds = KnownBounds::quick(&problem, &Budget::start());
        let best = scores.iter().map(|&score| problem.objective(score)).min();
        for &score in scores.iter().filter(|&&score| known_bounds.is_optimal(&problem, score)) {
            assert_eq!(Some(problem.objective(score)), best, "seed {seed}");
            proved += 1;
        }
    }
    assert!(proved > 0);
}

/// A day whose high-priority ratio 1/`window` comes before paint. A car is its color, in upper case if it
/// has the option, and `yesterday` is that day's last car.
fn day_from_letters(window: usize, yesterday: char, today: &str) -> Problem {
    let mut builder = ProblemBuilder::default();
    builder.add_ratio("R", 1, window, Criterion::High).unwrap();
    for (rank, car) in [yesterday].into_iter().chain(today.chars()).enumerate() {
        let add = if rank == 0 { ProblemBuilder::prepend } else { ProblemBuilder::add_car };
        let color = car.to_lowercase().to_string();
        add(&mut builder, &rank.to_string(), &color, &[car.is_uppercase()]).unwrap();
    }
    builder.add_criterion(Criterion::High).unwrap();
    builder.add_criterion(Criterion::Paint).unwrap();
    builder.build(10).unwrap()
}

/// The two conventions that give Benoist's higher paint bounds, each on a day where it is too high.
#[test]
fn crowded_colors_may_lead_the_day_and_share_their_cars_without_the_option() {
    // Three batches of color a and two between them make 4 changes after a, and 5 after any other.
    let leads = day_from_letters(2, 'a', "AAAcc");
    // Under 1/3, a and b each need two batches. Apart, these would make 7 changes after c. But the spare
    // cars of a and b make a gap together, as in AccAabBccB, which has 6.
    let shares = day_from_letters(3, 'c', "AAaBBbcccc");
    for (problem, order, fewest) in
        [(leads, vec![0, 3, 1, 4, 2], 4), (shares, vec![0, 6, 7, 1, 2, 5, 3, 8, 9, 4], 6)]
    {
        let score = problem.check(order).unwrap().score();
        assert_eq!((score.high_violations, score.paint_changes), (0, fewest));
        assert_eq!(ratios_first::bound(&problem, &[Criterion::High]), fewest);
    }
}
