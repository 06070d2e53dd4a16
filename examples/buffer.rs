//! Sorts the sample day in a buffer of lanes before the booth, and prints the conveyor's first steps.
//!
//! `cargo run --release --example buffer`, from the root of a checkout.

use paintshop::{Budget, Buffer, Day, InstanceBuilder, Settings, Step, solve};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let day = Day::read("data/day.csv")?;
    let mut builder = InstanceBuilder::from(day.instance().clone());
    builder.set_buffer(Buffer::new([4, 4, 6])?.with_fill(9)?);
    // The first two cars of the list already stand in the last lane.
    builder.set_lane(0, 2);
    builder.set_lane(1, 2);
    let instance = builder.build()?;

    let budget = Budget::start().with_iterations(2_000);
    let solved = solve(&instance, &Settings::default(), &budget, &|_| ())?;
    let plan = solved.plan.ok_or("no plan keeps the rules")?;
    let schedule = plan.schedule().ok_or("the day has no buffer")?;
    println!(
        "{} switches, and a store of {} places restores the order",
        plan.switches(),
        schedule.store_needed()
    );
    for step in instance.steps(&plan)?.into_iter().take(12) {
        match step {
            Step::Store { body, lane } => println!("Store body {body} in lane {lane}"),
            Step::Release { body, place, .. } => {
                println!(
                    "Release body {body}, to be painted {}",
                    instance.color_name(plan.colors()[place])
                );
            }
            _ => {}
        }
    }
    Ok(())
}
