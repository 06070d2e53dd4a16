//! Days of many colors, dear changes or wide limits, each against the same day under another rule.

use paintshop_model::{Cost, Instance, InstanceBuilder};
use paintshop_solver::{Method, Solved};
use qubo_core::{Budget, stream};
use rand::RngExt;

use crate::oracle::{day, run};

/// Models that change after `batch` cars on average, and colors of falling frequency.
fn random_day(cars: usize, models: usize, colors: usize, batch: u32) -> InstanceBuilder {
    let (mut random, mut model) = (stream(1, 0), 0);
    let mut order = |car: usize| {
        if random.random_ratio(1, batch) {
            model = random.random_range(0..models);
        }
        let color = random.random_range(0..colors).min(random.random_range(0..colors));
        (model, if car < colors { car } else { color })
    };
    day(&Vec::from_iter((0..cars).map(&mut order))).into()
}

/// Costs from 1 to 9, but for the changes that `special` gives a cost.
fn with_costs(
    mut builder: InstanceBuilder,
    colors: usize,
    special: impl Fn(usize, usize) -> Option<f64>,
) -> InstanceBuilder {
    let (names, mut random) =
        (Vec::from_iter((0..colors).map(|color| format!("c{color}"))), stream(2, 0));
    let pairs = (0..colors).flat_map(|from| (0..colors).map(move |to| (from, to)));
    let table = pairs.filter(|(from, to)| from != to).map(|(from, to)| {
        let usual = f64::from(random.random_range(1..=9));
        (&names[from][..], &names[to][..], Cost::new(special(from, to).unwrap_or(usual)).unwrap())
    });
    builder.set_costs(table).unwrap();
    builder
}

fn cost(solved: &Solved) -> f64 {
    solved.plan.as_ref().unwrap().cost().value()
}

fn search(instance: &Instance, sweeps: u64) -> Solved {
    run(instance, Method::Auto, 2, &Budget::start().with_iterations(sweeps))
}

#[test]
fn a_dear_change_that_plans_can_avoid_is_no_worse_than_a_forbidden_one() {
    let day = || random_day(200, 5, 10, 1);
    let mut forbidden = with_costs(day(), 10, |_, _| None);
    forbidden.set_forbidden([("c1", "c0"), ("c4", "c2")]);
    let strict = search(&forbidden.build().unwrap(), 8000);
    for dear in [1e3, 1e5] {
        let special = |from, to| [(1, 0), (4, 2)].contains(&(from, to)).then_some(dear);
        let loose = search(&with_costs(day(), 10, special).build().unwrap(), 8000);
        assert!(cost(&loose) <= 1.25 * cost(&strict), "{} against {}", cost(&loose), cost(&strict));
    }
}

#[test]
fn on_batches_a_wide_limit_on_moves_costs_little_even_in_a_short_search() {
    let mut builder = random_day(600, 4, 20, 12);
    let free = search(&builder.clone().build().unwrap(), 6000);
    builder.set_max_delay(550);
    let limited = search(&builder.build().unwrap(), 6000);
    assert!(cost(&limited) <= 1.1 * cost(&free), "{} against {}", cost(&limited), cost(&free));
}

#[test]
fn a_day_too_large_for_its_lattice_gets_a_checked_plan_and_a_bound() {
    // The list has the first of these changes, so with them there is no plan to start from.
    for forbidden in [&[][..], &[("c0", "c1"), ("c5", "c2")]] {
        let mut builder = with_costs(random_day(1500, 2, 80, 1), 80, |_, _| None);
        let given = builder.clone().build().unwrap().given().unwrap().cost().value();
        builder.set_forbidden(forbidden.iter().copied());
        builder.set_max_run(30).unwrap();
        // These use up some quotas of rare colors.
        (0..80).skip(60).for_each(|car| builder.lock(car, &format!("c{car}")).unwrap());
        let instance = builder.build().unwrap();
        let solved = search(&instance, 40);
        // Each color has a change of cost 1 that leads to it, and needs a run for every 30 cars.
        let cars =
            |color| instance.given_colors().unwrap().iter().filter(|&&own| own == color).count();
        let runs: usize = instance.colors().map(|color| cars(color).div_ceil(30)).sum();
        assert_eq!(solved.lower_bound.unwrap().value(), (runs - 1) as f64);
        assert!(cost(&solved) < given / 4.0, "{} against {given}", cost(&solved));
        assert_eq!(solved, run(&instance, Method::Auto, 1, &Budget::start().with_iterations(40)));
    }
}
