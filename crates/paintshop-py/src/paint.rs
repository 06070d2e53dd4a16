//! `paintshop.solve`.

use paintshop_io::Plant;
use paintshop_model::{Cost, Instance, InstanceBuilder};
use paintshop_solver::Coats;
use pyo3::prelude::*;
use user_files::Fault;

use crate::answer::{Answer, solve};
use crate::limits::Limits;
use crate::search::{Search, refusal};

#[derive(FromPyObject)]
pub(crate) struct Day {
    sequence: Vec<String>,
    demand: Vec<(String, String, u64)>,
    filler: Vec<(String, String)>,
    coat: String,
    limits: Limits,
    colors: Option<Vec<String>>,
    /// An order, the first place that it may take, and the first that it may not.
    windows: Vec<(usize, usize, usize)>,
    forbidden: Vec<(String, String)>,
    previous_color: Option<String>,
    locked: Vec<(usize, String)>,
    costs: Vec<(String, String, f64)>,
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
        self.build(costs.collect::<PyResult<_>>()?).map_err(|fault| refusal(fault.in_words()))
    }

    fn build(&self, costs: Vec<(&str, &str, Cost)>) -> Result<Instance, Fault> {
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
        self.colors.iter().try_for_each(|colors| {
            builder.set_colors_in_place(colors.iter().map(String::as_str))
        })?;
        self.windows.iter().for_each(|&(order, start, end)| builder.set_window(order, start..end));
        if self.coat == "filler" {
            builder = InstanceBuilder::from(builder.build()?.filler_problem()?);
        }
        self.limits.plant().apply(&mut builder)?;
        builder.set_forbidden(self.forbidden.iter().map(|(from, to)| (from.as_str(), to.as_str())));
        builder.set_costs(costs)?;
        Ok(builder.build()?)
    }
}

#[pyfunction]
pub(crate) fn solve_day(python: Python, day: Day, search: Search) -> PyResult<Answer> {
    let coat = Plant::coat_named(&day.coat).map_err(refusal)?;
    search.run(python, |budget, observer| {
        let instance = day.instance()?;
        let solved = solve(&instance, coat, &search, budget, observer)?;
        let has_two_coats = Coats::from(coat) != Coats::One;
        let two_coats =
            has_two_coats.then(|| instance.both_coats_problem()).transpose().map_err(refusal)?;
        Ok(Answer::new(two_coats.as_ref().unwrap_or(&instance), has_two_coats, &solved, |car| {
            format!("the order at index {car}")
        }))
    })
}
