//! The instances and runs that a protocol asks for.

use std::hash::Hasher;

use anyhow::{Context, ensure};
use paintshop_io::{Day, InstanceFormat, write_instance};
use paintshop_model::{Generator, Instance};
use paintshop_solver::{Method, solve};
use qubo_core::Budget;

use crate::config::{Coat, Setup};
use crate::record::{Experiment, InstanceFacts, Key};

/// The longest that one run may be given: a month.
const MAX_SECONDS: f64 = 2_592_000.0;

pub(crate) struct Case {
    pub(crate) instance: Instance,
    pub(crate) facts: InstanceFacts,
    pub(crate) seconds: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub(crate) case: &'a Case,
    pub(crate) method: Method,
    pub(crate) seed: u64,
}

impl Run<'_> {
    pub(crate) fn key(&self) -> Key {
        (self.case.facts.name.clone(), self.method.to_string(), self.seed)
    }

    /// The longest that it can take.
    pub(crate) fn seconds(&self) -> f64 {
        if self.method == Method::MaintainColor { 0.0 } else { self.case.seconds }
    }
}

pub(crate) struct Grid {
    pub(crate) setup: Setup,
    cases: Vec<Case>,
    pub(crate) experiment: Experiment,
}

impl Grid {
    /// Makes every instance and tries every method's settings, so that no fault shows hours later.
    pub(crate) fn new(setup: Setup) -> anyhow::Result<Self> {
        let cases = cases(&setup)?;
        let mut hasher = fnv::FnvHasher::default();
        hasher.write(&serde_json::to_vec(&setup.protocol)?);
        for Case { instance, .. } in &cases {
            let mut bytes = Vec::new();
            write_instance(instance, InstanceFormat::Json, &mut bytes)?;
            bytes.extend(
                instance
                    .given_colors()
                    .into_iter()
                    .flatten()
                    .flat_map(|color| (color.index() as u16).to_le_bytes()),
            );
            hasher.write(&bytes);
        }
        let Setup { title, figures, profile, shortened, protocol, .. } = setup.clone();
        let runs = cases.len() * protocol.methods.len() * protocol.seeds as usize;
        let fingerprint = format!("{:016x}", hasher.finish());
        let experiment = Experiment {
            title,
            figures,
            profile,
            shortened,
            methods: protocol.methods,
            runs,
            fingerprint,
        };
        let grid = Self { setup, cases, experiment };

        let is_trial = |run: &Run| {
            run.seed == 1
                && (std::ptr::eq(run.case, &grid.cases[0])
                    || run.case.instance.rules().next().is_some())
        };
        for run in grid.runs().filter(is_trial) {
            let settings =
                grid.setup.protocol.parameters.settings(run.method, 0, grid.setup.protocol.threads);
            let tried =
                solve(&run.case.instance, &settings, &Budget::start().with_iterations(0), &|_| ());
            tried.with_context(|| format!("{} on {}", run.method, run.case.facts.name))?;
        }
        Ok(grid)
    }

    /// Seeds are outermost and methods innermost: a part of the runs already covers every size, and
    /// a spell of noise on the machine hits all methods alike.
    pub(crate) fn runs(&self) -> impl Iterator<Item = Run<'_>> {
        let methods = || self.setup.protocol.methods.iter().filter_map(|name| Method::named(name));
        let of_seed = move |seed| {
            self.cases
                .iter()
                .flat_map(move |case| methods().map(move |method| Run { case, method, seed }))
        };
        (1..=u64::from(self.setup.protocol.seeds)).flat_map(of_seed)
    }
}

fn cases(setup: &Setup) -> anyhow::Result<Vec<Case>> {
    let (protocol, wanted) = (&setup.protocol, &setup.protocol.instances);
    let case = |instance: Instance, name: String, panel: String, size: String| {
        let instance = if wanted.coat == Coat::Filler {
            instance.filler_problem().context(name.clone())?
        } else {
            instance
        };
        let (cars, colors) = (instance.car_count(), instance.color_count());
        let seconds = protocol.seconds.of(cars, colors) * protocol.time_scale;
        ensure!(
            seconds <= MAX_SECONDS,
            "{name}: a run would take {seconds} seconds, and the limit is {MAX_SECONDS}"
        );
        let greedy = solve(
            &instance,
            &protocol.parameters.settings(Method::MaintainColor, 0, 1),
            &Budget::start(),
            &|_| (),
        );
        let maintain_color = greedy.ok().and_then(|solved| Some(solved.plan?.switches()));
        Ok(Case {
            instance,
            facts: InstanceFacts { name, panel, size, cars, colors, maintain_color },
            seconds,
        })
    };
    let mut cases = Vec::new();
    for number in 1..=u64::from(wanted.count) {
        for (&colors, &cars) in wanted
            .colors
            .iter()
            .flat_map(|colors| wanted.cars.iter().map(move |cars| (colors, cars)))
        {
            let instance = Generator::new(cars, colors)
                .generate(number)
                .with_context(|| format!("instances of {cars} cars"))?;
            let panel = if wanted.coat == Coat::Filler {
                format!("fillers of {colors} colors")
            } else {
                format!("{colors} colors")
            };
            cases.push(case(
                instance,
                format!("n{cars}-c{colors}-{number}"),
                panel,
                cars.to_string(),
            )?);
        }
    }
    for file in &wanted.files {
        let instance = Day::read(setup.folder.join(file))?.instance().clone();
        cases.push(case(instance, file.clone(), InstanceFacts::FILES.into(), file.clone())?);
    }
    Ok(cases)
}
