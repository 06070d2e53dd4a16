//! `paintshop.solve`.

use std::collections::BTreeSet;

use paintshop_io::internal::{Changeover, Loaded, RuleOptions};
use paintshop_model::{Instance, InstanceBuilder, InstanceError};
use pyo3::prelude::*;

use crate::search::{Search, value_error};
use crate::solve::{parse_options, result_json, solve};

/// The arguments of `solve`, with every label as text.
#[derive(FromPyObject)]
pub(crate) struct Day {
    sequence: Vec<String>,
    demand: Vec<(String, String, u64)>,
    filler: Vec<(String, String)>,
    colors: Option<Vec<String>>,
    /// An order, the first place that it may take, and the place after its last.
    windows: Vec<(usize, usize, usize)>,
    /// Unlike the option of this name, it is matched exactly, since it stands for any Python value.
    previous_color: Option<String>,
    locked: Vec<(usize, String)>,
    /// The color before, the color after, and the cost unless the change is forbidden.
    costs: Vec<(String, String, Option<f64>)>,
    /// The other keywords, as JSON.
    options: String,
}

impl Day {
    fn load(&self) -> PyResult<Loaded> {
        let costs = self.costs.iter().cloned();
        let changeovers = costs.map(|(from, to, cost)| Changeover { from, to, cost }).collect();
        let options = RuleOptions { changeovers, ..parse_options(&self.options)? };
        Loaded::of_instance(self.instance().map_err(value_error)?, options).map_err(value_error)
    }

    fn instance(&self) -> Result<Instance, InstanceError> {
        let mut builder = InstanceBuilder::default();
        self.sequence.iter().try_for_each(|model| builder.add_car(model))?;
        // As in an instance file, the colors are numbered by name.
        let colors: BTreeSet<_> = self.demand.iter().map(|(_, color, _)| color).collect();
        colors.into_iter().try_for_each(|color| builder.add_color(color))?;
        for (model, color, cars) in &self.demand {
            builder.add_demand(model, color, *cars)?;
        }
        self.filler.iter().try_for_each(|(color, filler)| builder.set_filler(color, filler))?;
        if let Some(color) = &self.previous_color {
            builder.set_previous_color(color)?;
        }
        self.locked.iter().try_for_each(|(car, color)| builder.lock(*car, color))?;
        if let Some(colors) = &self.colors {
            builder.set_colors_in_place(colors.iter().map(String::as_str))?;
        }
        for &(order, start, end) in &self.windows {
            builder.set_window(order, start..end);
        }
        builder.build()
    }
}

#[pyfunction]
pub(crate) fn solve_day(python: Python, day: Day, search: Search) -> PyResult<String> {
    search.run(python, |context| {
        let loaded = day.load()?;
        let solved = solve(&loaded, &search, context)?;
        let name = |car| format!("the order at index {car}");
        Ok(result_json(
            &loaded,
            &solved,
            solved.impossible.as_ref().map(|why| why.naming_orders(name)),
        ))
    })
}
