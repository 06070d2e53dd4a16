//! Reads an order list, plans it under a plant's rule, and writes the same list in the new order.
//!
//! cargo run --release --example plan_a_day -- data/day.csv plan.xlsx

use std::error::Error;
use std::path::Path;
use std::time::Duration;

use paintshop::{Budget, Day, InstanceBuilder, OutputFile, Settings, solve};

/// The nozzle must be cleaned after this many cars of one color.
const LONGEST_RUN: usize = 25;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [orders, planned] = &arguments[..] else {
        return Err("name the order list, and then the plan to write".into());
    };
    plan(
        orders.as_ref(),
        planned.as_ref(),
        &Budget::start().with_time_limit(Duration::from_secs(1)),
    )
}

fn plan(orders: &Path, planned: &Path, budget: &Budget) -> Result<(), Box<dyn Error>> {
    // This fails now, and not after the search, if the plan cannot be written there.
    let output = OutputFile::new(planned, &Day::files(orders))?;
    let day = Day::read(orders)?;

    // Rules belong to the instance, so no plan that breaks one can exist.
    let mut builder = InstanceBuilder::from(day.instance().clone());
    builder.set_max_run(LONGEST_RUN)?;
    let instance = builder.build()?;

    let solved = solve(&instance, &Settings::default(), budget, &|_| ())?;
    let plan = solved.plan.ok_or("no plan keeps the rule")?;
    day.write_plan(&instance, &plan, &output)?;
    let bound = solved.lower_bound.unwrap_or_default();
    println!("{} switches; no plan has fewer than {bound}", plan.switches());
    Ok(())
}

#[test]
fn the_written_plan_keeps_the_rule_and_has_fewer_switches() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let orders = Path::new("../data/day.csv");
    let planned = folder.path().join("plan.xlsx");
    plan(orders, &planned, &Budget::start().with_iterations(2000))?;
    let [before, after] = [orders, &planned].map(|path| Day::read(path).unwrap());
    let [before, after] = [&before, &after].map(|day| day.instance().given().unwrap());
    assert!(after.switches() < before.switches());
    assert!(after.runs().all(|(_, cars)| cars <= LONGEST_RUN));
    Ok(())
}
