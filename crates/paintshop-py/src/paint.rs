//! `paintshop.solve`.

use paintshop_model::{Cost, Instance, InstanceBuilder, InstanceError, Plan};
use paintshop_solver::{Coats, Method, Settings};
use pyo3::prelude::*;

use crate::search::{Search, refusal};

#[derive(FromPyObject)]
pub(crate) struct Day {
    sequence: Vec<String>,
    demand: Vec<(String, String, u64)>,
    filler: Vec<(String, String)>,
    coat: String,
    max_run: Option<usize>,
    previous_color: Option<String>,
    locked: Vec<(usize, String)>,
    costs: Vec<(String, String, f64)>,
}

#[derive(IntoPyObject)]
pub(crate) struct Answer {
    colors: Option<Vec<String>>,
    switches: Option<u64>,
    filler_switches: Option<u64>,
    cost: Option<f64>,
    lower_bound: Option<f64>,
    status: String,
    stop: String,
    impossible: Option<String>,
}

impl Day {
    fn instance(&self) -> PyResult<Instance> {
        let costs = self.costs.iter().map(|(from, to, value)| {
            let cause = || {
                format!(
                    "the cost from {from:?} to {to:?} is {value}; it must be from 0 to {}",
                    Cost::MAX_CHANGEOVER
                )
            };
            Ok((from.as_str(), to.as_str(), Cost::new(*value).ok_or_else(|| refusal(cause()))?))
        });
        self.build(costs.collect::<PyResult<_>>()?).map_err(refusal)
    }

    fn build(&self, costs: Vec<(&str, &str, Cost)>) -> Result<Instance, InstanceError> {
        let mut builder = InstanceBuilder::default();
        self.sequence.iter().try_for_each(|model| builder.add_car(model))?;
        // As in an instance file, the colors are numbered by name.
        let colors: std::collections::BTreeSet<_> =
            self.demand.iter().map(|entry| &entry.1).collect();
        colors.into_iter().try_for_each(|color| builder.add_color(color))?;
        self.demand
            .iter()
            .try_for_each(|(model, color, cars)| builder.add_demand(model, color, *cars))?;
        self.filler.iter().try_for_each(|(color, filler)| builder.set_filler(color, filler))?;
        self.previous_color.iter().try_for_each(|color| builder.set_previous_color(color))?;
        self.locked.iter().try_for_each(|(car, color)| builder.lock(*car, color))?;
        if self.coat == "filler" {
            builder = InstanceBuilder::from(builder.build()?.filler_problem()?);
        }
        self.max_run.into_iter().try_for_each(|cars| builder.set_max_run(cars))?;
        builder.set_costs(costs)?;
        builder.build()
    }
}

#[pyfunction]
pub(crate) fn solve_day(python: Python, day: Day, search: Search) -> PyResult<Answer> {
    let mut settings = Settings::default();
    (settings.method, settings.seed, settings.threads) =
        (search.method(Method::all())?, search.seed, search.threads);
    settings.coats = match day.coat.as_str() {
        "base" | "filler" => Coats::One,
        "sequential" => Coats::Sequential,
        "both" => Coats::Both,
        other => {
            return Err(refusal(user_files::unknown_name(
                "coat",
                other,
                &["base", "filler", "sequential", "both"],
            )));
        }
    };
    search.run(python, |budget| {
        let instance = day.instance()?;
        let solved =
            paintshop_solver::solve(&instance, &settings, budget, &|_| ()).map_err(refusal)?;
        let two_coats = (settings.coats != Coats::One)
            .then(|| instance.both_coats_problem())
            .transpose()
            .map_err(refusal)?;
        let (problem, plan) = (two_coats.as_ref().unwrap_or(&instance), solved.plan.as_ref());
        Ok(Answer {
            colors: plan.map(|plan| {
                plan.colors().iter().map(|&color| problem.color_name(color).into()).collect()
            }),
            switches: plan.map(Plan::switches),
            filler_switches: plan
                .zip(two_coats.as_ref())
                .and_then(|(plan, both)| both.filler_switches(plan.colors())),
            cost: plan.map(|plan| plan.cost().value()),
            lower_bound: solved.lower_bound.map(Cost::value),
            status: solved.status().to_string(),
            stop: solved.stop.to_string(),
            impossible: solved.impossible.as_ref().map(ToString::to_string),
        })
    })
}
