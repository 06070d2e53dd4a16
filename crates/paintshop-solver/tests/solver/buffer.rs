//! Days with a buffer, against an oracle that tries every step of the conveyor, and at sizes that it cannot reach.
//! `test_buffer_brute_force.py` in the crate `paintshop` mixes tiny ones with every rule.

use std::collections::{HashMap, VecDeque};

use paintshop_model::{Buffer, CarRule, Condition, Instance, InstanceBuilder, Plan, Restriction};
use paintshop_solver::internal::buffer_tradeoff;
use paintshop_solver::{Method, Settings, Solve, Solved};
use qubo_core::{Budget, Status, stream};
use rand::RngExt;

use crate::oracle::{day, run};

fn builder(cars: usize, colors: usize, seed: u64, buffer: Buffer) -> InstanceBuilder {
    let random = &mut stream(seed, 0);
    let orders = (0..cars).map(|_| (random.random_range(0..8), random.random_range(0..colors)));
    let mut builder = InstanceBuilder::from(day(&Vec::from_iter(orders)));
    builder.set_buffer(buffer);
    builder
}

fn lanes(text: &str) -> Buffer {
    text.parse().unwrap()
}

fn solved(instance: &Instance) -> Solved {
    run(instance, Method::Auto, 2, &Budget::start().with_iterations(600))
}

fn switches(builder: InstanceBuilder) -> u64 {
    solved(&builder.build().unwrap()).plan.unwrap().switches()
}

/// The colors in the lanes, the bodies that have arrived, and the color in the booth.
type Conveyor = (Vec<VecDeque<usize>>, usize, Option<usize>);

/// The fewest switches from a state on, by trying each store and each release.
fn fewest(
    colors: &[usize],
    buffer: &Buffer,
    state: Conveyor,
    known: &mut HashMap<Conveyor, u64>,
) -> u64 {
    if let Some(&switches) = known.get(&state) {
        return switches;
    }
    let (lanes, arrived, last) = &state;
    let is_at_fill = buffer.fill() == Some(lanes.iter().map(VecDeque::len).sum());
    let mut options = Vec::new();
    for (lane, &places) in buffer.lanes().iter().enumerate() {
        if *arrived < colors.len() && lanes[lane].len() < places && !is_at_fill {
            let mut lanes = lanes.clone();
            lanes[lane].push_back(colors[*arrived]);
            options.push(fewest(colors, buffer, (lanes, arrived + 1, *last), known));
        }
        let mut lanes = lanes.clone();
        if let Some(head) = lanes[lane].pop_front()
            && (buffer.fill().is_none() || is_at_fill || *arrived == colors.len())
        {
            let switch = u64::from(last.is_some_and(|last| last != head));
            options.push(switch + fewest(colors, buffer, (lanes, *arrived, Some(head)), known));
        }
    }
    let switches = options.into_iter().min().unwrap_or(0);
    known.insert(state, switches);
    switches
}

fn optimum(instance: &Instance) -> u64 {
    let colors = Vec::from_iter(instance.given_colors().unwrap().iter().map(|color| color.index()));
    let buffer = instance.buffer().unwrap();
    fewest(
        &colors,
        buffer,
        (vec![VecDeque::new(); buffer.lanes().len()], 0, None),
        &mut HashMap::new(),
    )
}

#[test]
fn a_tiny_day_is_proved_and_a_longer_one_is_bounded_below_the_optimum() {
    let mut meet_their_bound = 0;
    for (seed, text) in (0..).zip(["2x2", "1,3", "3x1", "2,1,2", "4x1"].repeat(3)) {
        let buffer = lanes(text).without_trades();
        let buffer = if seed >= 10 { buffer.with_fill(3).unwrap() } else { buffer };
        let tiny = builder(14, 4, seed, buffer.clone()).build().unwrap();
        let result = solved(&tiny);
        assert_eq!(
            (result.status(), result.plan.unwrap().switches()),
            (Status::Optimal, optimum(&tiny))
        );

        // This one is too long for the complete search, so its bound is the relaxation's.
        let longer = builder(45, 4, seed, buffer).build().unwrap();
        let (result, optimum) = (solved(&longer), optimum(&longer));
        assert!(result.lower_bound.unwrap().value() <= optimum as f64, "{seed}");
        assert!(
            (optimum..=optimum + 1).contains(&result.plan.as_ref().unwrap().switches()),
            "{seed}"
        );
        meet_their_bound += usize::from(result.status() == Status::Optimal);
    }
    assert!(meet_their_bound >= 5, "{meet_their_bound}");
}

#[test]
fn the_bound_with_trades_counts_more_than_the_colors_and_stays_below_every_plan() {
    // Only the first model has two colors, so the optimum is the better of two days without trades.
    let with_first = |colors: [usize; 2], buffer: Buffer| {
        let others = (0..60).map(|car| (1 + car % 5, car % 5));
        let mut builder = InstanceBuilder::from(day(&Vec::from_iter(
            colors.map(|color| (0, color)).into_iter().chain(others),
        )));
        builder.set_buffer(buffer);
        builder.build().unwrap()
    };
    let best = [[0, 3], [3, 0]]
        .map(|colors| optimum(&with_first(colors, lanes("2x2"))))
        .into_iter()
        .min()
        .unwrap();
    let bound = solved(&with_first([0, 3], lanes("2x2"))).lower_bound.unwrap().value();
    assert!((15.0..=best as f64).contains(&bound), "{bound} of {best}");
}

#[test]
fn lanes_and_trades_together_beat_one_after_the_other() {
    let instance = builder(400, 10, 1, lanes("3x4")).build().unwrap();
    let orders = |colors: &[paintshop_model::Color]| {
        Vec::from_iter(
            instance
                .sequence()
                .iter()
                .zip(colors)
                .map(|(model, color)| (model.index(), color.index())),
        )
    };
    let without_buffer = day(&orders(instance.given_colors().unwrap()));
    let traded = solved(&without_buffer).plan.unwrap();
    let mut in_turn = InstanceBuilder::from(day(&orders(traded.colors())));
    in_turn.set_buffer(lanes("3x4").without_trades());
    assert!(solved(&instance).plan.unwrap().switches() < switches(in_turn));
}

#[test]
fn long_lanes_do_about_as_well_as_their_first_ten_places() {
    let with = |text| switches(builder(600, 8, 6, lanes(text).without_trades()));
    assert!(100 * with("2x400") <= 105 * with("2x10"));
}

#[test]
fn no_rule_leads_a_long_day_into_a_dead_end() {
    let rules: [fn(&mut InstanceBuilder); 5] = [
        |day| day.set_max_delay(8),
        |day| day.set_max_run(3).unwrap(),
        |day| (10..400).step_by(25).for_each(|order| day.set_window(order, 0..order - 4)),
        |day| day.set_forbidden([("c0", "c1"), ("c1", "c2"), ("c2", "c0"), ("c3", "c0")]),
        |day| {
            let apart = Condition::Count { at_least: 0, at_most: Some(1), in_any: Some(3) };
            day.add_rule(CarRule::new(
                "pairs",
                (0..400).map(|order| (order % 10 < 2).then_some(0)),
                apart,
            ))
            .unwrap();
        },
    ];
    for (index, rule) in rules.into_iter().enumerate() {
        for buffer in [lanes("4x4"), lanes("4x4").with_fill(11).unwrap().without_trades()] {
            let mut day = builder(400, 6, 2, buffer);
            rule(&mut day);
            // The list has about 330 switches.
            assert!(switches(day) < 220, "rule {index}");
        }
    }
}

#[test]
fn an_order_that_no_buffer_can_bring_forward_in_time_is_named_as_the_conflict() {
    let mut day = builder(200, 6, 3, lanes("2x3").without_trades());
    day.set_max_run(50).unwrap();
    day.set_window(100, 0..97);
    let result = solved(&day.build().unwrap());
    assert_eq!(result.conflict.unwrap().rules, [Restriction::Latest]);
}

#[test]
fn the_threads_do_not_change_a_plan_and_a_start_is_never_lost() {
    let mut day = builder(700, 8, 4, lanes("3x4"));
    day.set_max_delay(40);
    let instance = day.build().unwrap();
    let budget = Budget::start().with_iterations(400);
    let [one, three] = [1, 3].map(|threads| run(&instance, Method::Auto, threads, &budget));
    assert_eq!(one, three);
    let start = one.plan.unwrap();
    let (settings, none) = (Settings::default(), Budget::start().with_iterations(0));
    let again = Solve::new(&instance, &settings, &none).with_start(&start).run().unwrap();
    assert_eq!(again.plan.map(|plan| plan.switches()), Some(start.switches()));
}

#[test]
fn a_larger_buffer_is_never_worse_in_a_tradeoff() {
    let texts = ["4,5,4", "3x4", "6,4,5", "3,4,3", "4x6"];
    let days = texts.map(|text| builder(350, 8, 5, lanes(text).without_trades()).build().unwrap());
    let points =
        buffer_tradeoff(&days, &Settings::default(), &Budget::start().with_iterations(50), &|_| ())
            .unwrap();
    let switches = [3, 1, 0, 2, 4]
        .map(|index| points[index].solved.plan.as_ref().map(Plan::switches).unwrap());
    assert!(switches.is_sorted_by(|smaller, larger| smaller >= larger), "{switches:?}");
    for (point, text) in points.iter().zip(texts) {
        let (buffer, rule_of_thumb) = point.buffer.as_ref().unwrap();
        assert_eq!(buffer.lanes(), lanes(text).lanes());
        assert!(point.solved.plan.as_ref().unwrap().switches() < *rule_of_thumb);
    }
}
