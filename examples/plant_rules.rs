//! Plans the sample day under its plant's own rules, and then with one more rule that the program adds.
//!
//! `cargo run --release --example plant_rules`, from the root of a checkout.

use paintshop::{Budget, CarRule, Condition, Day, Instance, InstanceBuilder, Settings, solve};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let day = Day::read_for_plant("data/assembly.csv", "data/assembly.toml")?;
    show(day.instance())?;

    // The first ten orders of the list are pilots, of which at most two may come in any 50 cars.
    let pilots = (0..day.instance().car_count()).map(|order| (order < 10).then_some(0));
    let apart = Condition::Count { at_least: 0, at_most: Some(2), in_any: Some(50) };
    let mut builder = InstanceBuilder::from(day.instance().clone());
    builder.add_rule(CarRule::new("Pilots", pilots, apart))?;
    show(&builder.build()?)
}

fn show(instance: &Instance) -> Result<(), Box<dyn std::error::Error>> {
    let budget = Budget::start().with_iterations(2_000);
    let solved = solve(instance, &Settings::default(), &budget, &|_| ())?;
    let plan = solved.plan.ok_or("no plan keeps the rules")?;
    println!("{} switches", plan.switches());
    let (before, after) = (instance.violations(None), instance.violations(plan.moves()));
    for (index, rule) in instance.car_rules().iter().enumerate() {
        println!("  {}: {} violations, from {}", rule.name(), after[index], before[index]);
    }
    Ok(())
}
