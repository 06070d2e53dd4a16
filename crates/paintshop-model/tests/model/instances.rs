//! The builder, the checker, the filler problem and the generator.

use paintshop_model::{
    Generator, GeneratorError, Instance, InstanceBuilder, InstanceError, Moves, Plan,
};

fn day() -> InstanceBuilder {
    let mut builder = InstanceBuilder::default();
    for (model, color) in [("van", "red"), ("van", "silver"), ("sedan", "blue"), ("van", "blue")] {
        builder.add_order(model, color).unwrap();
    }
    builder
}

#[test]
fn demand_that_does_not_add_up_names_the_model_and_both_counts() {
    let mut builder = day();
    builder.add_demand("van", "red", 2).unwrap();
    let message = "model \"van\" has 3 cars in the sequence, but its demand adds up to 5";
    assert_eq!(builder.build().unwrap_err().to_string(), message);
    assert_eq!(InstanceBuilder::default().build(), Err(InstanceError::NoCars));
}

#[test]
fn the_checker_names_what_is_wrong() {
    let instance = day().build().unwrap();
    let fault = |names: &[&str]| Plan::from_names(&instance, names).unwrap_err().to_string();
    assert_eq!(fault(&["red"]), "the plan has 1 cars, but the day has 4");
    assert!(
        fault(&["red", "pink", "blue", "blue"]).starts_with("position 2 has the color \"pink\"")
    );
    assert_eq!(
        fault(&["red", "red", "blue", "blue"]),
        "model \"van\" needs 1 cars in \"red\", but the plan has 2"
    );
    assert!(fault(&["red", "silver", "red", "blue"]).starts_with("model \"sedan\""));
}

#[test]
fn the_filler_problem_sums_the_demand_of_the_colors_on_each_filler() {
    let mut builder = day();
    builder.set_filler("red", "black").unwrap();
    builder.set_filler("silver", "white").unwrap();
    assert_eq!(
        builder.clone().build().unwrap().filler_problem(),
        Err(InstanceError::NoFiller("blue".into()))
    );
    assert!(matches!(builder.set_filler("red", "white"), Err(InstanceError::TwoFillers { .. })));
    builder.set_filler("blue", "black").unwrap();
    let fillers = builder.build().unwrap().filler_problem().unwrap();
    let demand = |color| fillers.demand(fillers.sequence()[0], fillers.color_named(color).unwrap());
    assert_eq!((demand("black"), demand("white"), fillers.given().unwrap().switches()), (2, 1, 2));
}

fn fixed_cars(instance: &Instance) -> usize {
    instance
        .models()
        .filter(|&m| instance.demand_of(m).len() == 1)
        .map(|m| instance.cars_of(m).len())
        .sum()
}

#[test]
fn generated_instances_follow_the_recipe() {
    for (cars, models) in [(10, 3), (69, 3), (70, 4), (150, 8), (1500, 75)] {
        for seed in 0..20 {
            let instance = Generator::new(cars, 5).generate(seed).unwrap();
            let fillers = instance.filler_problem().unwrap();
            assert_eq!(
                (instance.car_count(), instance.model_count(), instance.color_count()),
                (cars, models, 5)
            );
            assert_eq!(fillers.color_count(), 2);
            assert!(10 * fixed_cars(&instance).max(fixed_cars(&fillers)) <= 3 * cars);
            assert_eq!(instance, Generator::new(cars, 5).generate(seed).unwrap());
            assert_ne!(instance, Generator::new(cars, 5).generate(seed + 1).unwrap());
        }
    }
}

#[test]
fn the_generator_refuses_sizes_that_it_cannot_meet() {
    assert!(matches!(Generator::new(3, 5).generate(0), Err(GeneratorError::TooRigid { .. })));
    for (cars, colors) in [(0, 5), (2, 5), (100, 1), (usize::MAX, 5), (100, 1001)] {
        assert!(matches!(
            Generator::new(cars, colors).generate(0),
            Err(GeneratorError::Setting(_))
        ));
    }
}

#[test]
fn a_run_ends_with_its_line() {
    let mut builder = InstanceBuilder::default();
    for model in ["van", "van", "sedan", "sedan", "sedan"] {
        builder.add_order(model, "red").unwrap();
    }
    builder.start_line(2).unwrap();
    let instance = builder.build().unwrap();
    let lengths = instance.given().unwrap().runs().map(|(_, cars)| cars);
    assert_eq!(Vec::from_iter(lengths), [2, 3]);
}

#[test]
fn a_plan_knows_which_order_stands_where() {
    let instance = day().build().unwrap();
    let plan = Plan::from_names(&instance, &["blue", "silver", "blue", "red"]).unwrap();
    assert_eq!(plan.moves().unwrap().sources(), [3, 1, 2, 0]);
    // Under another instance's limits, these colors have no moves.
    let mut limited = day();
    limited.set_max_delay(2);
    assert_eq!(Moves::of(&limited.build().unwrap(), &plan), None);
}
