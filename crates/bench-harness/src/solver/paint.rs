//! Paint shop days, generated or from files.

use std::sync::OnceLock;

use anyhow::Context;
use paintshop_io::{Day, InstanceFormat, write_instance};
use paintshop_model::{Cost, Generator, Instance, Plan};
use paintshop_solver::{Method, solve};
use qubo_core::Budget;

use super::case::{Case, Solve};
use crate::config::{Coat, Protocol, Setup};
use crate::record::{InstanceFacts, RunResult};

const GREEDY: &str = "maintain-color";

pub(super) fn cases(setup: &Setup) -> anyhow::Result<Vec<Case>> {
    let wanted = &setup.protocol.instances;
    let mut cases = Vec::new();
    let labeled =
        |name, panel, size| InstanceFacts { name, panel, size, ..InstanceFacts::default() };
    let coat = if wanted.coat == Coat::Filler { "fillers of " } else { "" };
    for number in 1..=u64::from(wanted.count) {
        for &colors in &wanted.colors {
            for &cars in &wanted.cars {
                let instance = Generator::new(cars, colors).generate(number);
                let instance = instance.with_context(|| format!("instances of {cars} cars"))?;
                let name = format!("n{cars}-c{colors}-{number}");
                let facts = labeled(name, format!("{coat}{colors} colors"), cars.to_string());
                cases.extend(cases_of(instance, facts, &setup.protocol)?);
            }
        }
    }
    for file in &wanted.files {
        let instance = Day::read(setup.folder.join(file))?.instance().clone();
        let facts = labeled(file.clone(), InstanceFacts::FILES.into(), file.clone());
        cases.extend(cases_of(instance, facts, &setup.protocol)?);
    }
    Ok(cases)
}

/// One case for each budget in moves, or one alone if there is none. `facts` has only the labels so far.
fn cases_of(
    mut instance: Instance,
    mut facts: InstanceFacts,
    protocol: &Protocol,
) -> anyhow::Result<Vec<Case>> {
    if protocol.instances.coat == Coat::Filler {
        instance = instance.filler_problem().context(facts.name.clone())?;
    }
    facts.cars = instance.car_count();
    facts.colors = instance.color_count();
    let seconds = protocol.seconds.of(&[("N", facts.cars), ("C", facts.colors)])?;
    let settings = protocol.parameters.settings(Method::MaintainColor, 0, 1);
    let greedy = solve(&instance, &settings, &Budget::start(), &|_| ());
    facts.maintain_color = greedy.ok().and_then(|solved| Some(solved.plan?.switches()));

    let mut content = Vec::new();
    write_instance(&instance, InstanceFormat::Json, &mut content)?;
    let given = instance.given_colors().into_iter().flatten();
    content.extend(given.flat_map(|color| (color.index() as u16).to_le_bytes()));

    let case = |moves: Option<u64>| Case {
        solve: solver(&instance, protocol),
        facts: moves.map_or_else(|| facts.clone(), |moves| facts.with_move_limit(moves)),
        methods: protocol.methods.clone(),
        seconds: seconds * protocol.time_scale,
        content: content.clone(),
        instant: GREEDY,
        can_refuse: instance.rules().next().is_some(),
        bound: protocol.stop_at_bound.then(OnceLock::new),
    };
    let limited = protocol.moves.iter().map(|&moves| case(Some(moves)));
    Ok(if protocol.moves.is_empty() { vec![case(None)] } else { limited.collect() })
}

fn solver(instance: &Instance, protocol: &Protocol) -> Box<Solve> {
    let instance = instance.clone();
    let parameters = protocol.parameters.clone();
    let threads = protocol.threads;
    Box::new(move |method, seed, budget, observer| {
        let named = Method::named(method).context("unknown method")?;
        let settings = parameters.settings(named, seed, threads);
        let solved = solve(&instance, &settings, budget, observer)?;
        let settings = serde_json::to_value(&parameters)?;
        Ok(RunResult {
            switches: solved.plan.as_ref().map(Plan::switches),
            lower_bound: solved.lower_bound.map(Cost::value),
            moves: (solved.evaluations > 0 && method != GREEDY).then_some(solved.evaluations),
            ..RunResult::new(settings, solved.status(), solved.stop, solved.iterations)
        })
    })
}
