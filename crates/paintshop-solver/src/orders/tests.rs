//! The parts that a whole solve of a tiny day does not show, since the complete search settles it first.

use paintshop_model::{CarRule, Condition, Cost, Instance, InstanceBuilder, Plan};
use rand::RngExt;
use search_core::{Budget, Stream, stream};
use sequence_moves::Move;

use super::bound::Prover;
use super::energy::Energy;
use super::line::Line;
use super::problem::{Problem, term};

const COLORS: [&str; 3] = ["red", "white", "blue"];

fn random_cost(random: &mut Stream) -> Cost {
    Cost::new(f64::from(random.random_range(1..8)) / 2.0).unwrap()
}

/// A rule on counts in windows of up to `longest` places.
fn count_rule(cars: usize, longest: usize, random: &mut Stream) -> CarRule {
    let groups = random.random_range(1..=2);
    let members = Vec::from_iter(
        (0..cars).map(|_| Some(random.random_range(0..3)).filter(|&own| own < groups)),
    );
    let length = random.random_range(1..=longest);
    let limit = [1, length - 1, random.random_range(0..=length)][random.random_range(0..3)];
    let (at_least, at_most) =
        [(0, Some(limit)), (0, Some(limit)), (limit, None), (limit.min(1), Some(limit))]
            [random.random_range(0..4)];
    let count = |in_any| {
        CarRule::new("count", members.clone(), Condition::Count { at_least, at_most, in_any })
    };
    let start = random.random_range(0..cars / 2);
    match random.random_range(0..4) {
        0 => count(None).within(
            (start..=cars - length.min(cars)).step_by(length).map(|at| at..cars.min(at + length)),
        ),
        1 => count(Some(length)).within([0..start, start + 1..cars]),
        _ => count(Some(length)),
    }
}

/// A day with random colors, roofs, locks and costs, and without rules that must hold.
fn random_day(cars: usize, random: &mut Stream) -> InstanceBuilder {
    let mut builder = InstanceBuilder::default();
    let (models, has_roofs) = (random.random_range(1..=2), random.random_bool(0.3));
    for car in 0..cars {
        let color = COLORS[random.random_range(0..3)];
        builder.add_order(["van", "bus"][random.random_range(0..models)], color).unwrap();
        if has_roofs && random.random() {
            builder.set_roof(car, COLORS[random.random_range(0..3)]).unwrap();
        }
    }
    builder.lock_first(random.random_range(0..4usize).saturating_sub(1)).unwrap();
    if random.random() {
        builder.set_previous_color("white").unwrap();
    }
    if random.random_bool(0.4) {
        let pairs = COLORS
            .into_iter()
            .flat_map(|from| COLORS.map(|to| (from, to)))
            .filter(|(from, to)| from != to);
        builder
            .set_costs(Vec::from_iter(pairs.map(|(from, to)| (from, to, random_cost(random)))))
            .unwrap();
    }
    if random.random_bool(0.3) {
        builder.set_move_cost(random_cost(random));
    }
    builder
}

fn problem_of(instance: &Instance) -> Problem<'_> {
    Problem::new(instance, instance.given_colors().unwrap())
}

fn random_move(cars: usize, random: &mut Stream) -> Move {
    let mut cuts = [(); 4].map(|()| random.random_range(0..=cars));
    cuts.sort_unstable();
    let length = random.random_range(1..=3).min(cuts[1] - cuts[0]).min(cuts[3] - cuts[2]);
    let reverses = [random.random(), random.random()];
    match random.random_range(0..3) {
        0 if length > 0 => Move::swap(cuts[0], cuts[2]),
        1 => Move { cuts: [cuts[0], cuts[0] + length, cuts[2], cuts[2] + length], reverses },
        _ => Move { cuts, reverses },
    }
}

#[test]
fn after_any_moves_a_line_has_the_values_that_the_checker_counts() {
    let mut moves_made = 0;
    for seed in 0..120 {
        let random = &mut stream(seed, 0);
        let cars = [8, 30, 300][seed as usize % 3];
        let mut builder = random_day(cars, random);
        builder.set_purge_after(2).unwrap();
        builder.allow_late();
        builder.set_window(cars / 2, 0..cars / 3);
        let mut groups =
            || Vec::from_iter((0..cars).map(|_| random.random_range(0..3u32).checked_sub(1)));
        let is_later = groups().iter().map(Option::is_some).collect();
        let mut rules = vec![
            CarRule::new("runs", groups(), Condition::MinRun(3)),
            CarRule::new("changes", groups(), Condition::NoChange),
            CarRule::new("first", groups(), Condition::Before(is_later))
                .within([0..cars / 2, cars / 2..cars]),
        ];
        rules.extend((0..8).map(|_| count_rule(cars, 12, random)));
        rules
            .into_iter()
            .for_each(|rule| builder.add_rule(rule.with_weight(random_cost(random))).unwrap());
        let instance = &builder.build().unwrap();
        let problem = &problem_of(instance);
        let mut line = Line::new(problem, (0..cars).collect());
        for _ in 0..60 {
            let step = &random_move(cars, random);
            if step.cuts[0] == step.cuts[3]
                || line.evaluate(step, &Energy::zero(problem.terms.len()), 0).is_none()
            {
                continue;
            }
            line.apply(step);
            moves_made += 1;
            let plan = Plan::from_sources(instance, line.order.clone()).unwrap();
            let counted =
                Vec::from_iter(line.values[term::FIRST_RULE..].iter().map(|&own| own as u64));
            assert_eq!(counted, instance.violations(plan.moves()), "seed {seed}, {step:?}");
            let score = problem.score(&line.values);
            assert_eq!(
                (score.cost as u64, score.late[1] as u64),
                (plan.cost().ticks(), plan.lateness().places),
                "seed {seed}"
            );
        }
    }
    assert!(moves_made > 2_000, "{moves_made}");
}

/// The least cost of all sequences that begin with the first `placed` of `sources`, by the checker.
fn least_cost(instance: &Instance, sources: &mut [usize], placed: usize) -> Option<Cost> {
    if placed == sources.len() {
        return Plan::from_sources(instance, sources.to_vec()).ok().map(|plan| plan.cost());
    }
    let mut least = Vec::new();
    for next in placed..sources.len() {
        if instance.sequence()[sources[next]] == instance.sequence()[placed] {
            sources.swap(placed, next);
            least.extend(least_cost(instance, sources, placed + 1));
            sources.swap(placed, next);
        }
    }
    least.into_iter().min()
}

#[test]
fn the_bound_is_never_above_the_optimum_and_counting_refutes_only_days_without_a_plan() {
    let (mut bounds_met, mut refuted) = (0, 0);
    for seed in 0..400 {
        let random = &mut stream(seed, 1);
        let mut builder = random_day(6, random);
        if random.random_bool(0.3) {
            builder.set_forbidden([("blue", "red")]);
        }
        (0..random.random_range(1..=2))
            .for_each(|_| builder.add_rule(count_rule(6, 4, random)).unwrap());
        let instance = &builder.build().unwrap();
        let optimum = least_cost(instance, &mut [0, 1, 2, 3, 4, 5], 0);
        let (problem, budget) = (&problem_of(instance), &Budget::start().with_iterations(1_000));
        let prover = || Prover::new(problem, budget, 1_000.0);
        if prover().colliding_terms(|_| true).is_some() {
            assert_eq!(optimum, None, "seed {seed}");
            refuted += 1;
        }
        if let Some(optimum) = optimum.map(|cost| cost.ticks() as i64) {
            let bound =
                prover().changeover_bound(&vec![1.0; problem.terms.len()], 2 * optimum + 100_000);
            assert!(bound <= optimum, "seed {seed}: {bound} > {optimum}");
            bounds_met += usize::from(bound == optimum);
        }
    }
    assert!(bounds_met > 30 && refuted > 50, "{bounds_met}, {refuted}");
}
