//! `paintshop.plan`.

use std::path::PathBuf;

use paintshop_io::{Day, Loaded, OutputFile, Plant};
use paintshop_model::Plan;
use pyo3::prelude::*;
use user_files::table::Belongs;

use crate::answer::{Answer, solve};
use crate::limits::Limits;
use crate::search::{Search, refusal};

#[derive(FromPyObject)]
pub(crate) struct Request {
    path: PathBuf,
    /// A table as CSV, which `path` then only names.
    content: Option<String>,
    output: Option<PathBuf>,
    plant: Option<PathBuf>,
    sheet: Option<String>,
    columns: Vec<(String, String)>,
    place_columns: Vec<String>,
    coat: Option<String>,
    limits: Limits,
    previous_color: Option<String>,
    costs: Option<PathBuf>,
    cost_table: Option<String>,
    costs_sheet: Option<String>,
}

#[derive(IntoPyObject)]
pub(crate) struct Planned {
    answer: Answer,
    given_switches: Option<u64>,
    columns: Option<String>,
    notes: Vec<String>,
    /// For a file: its header, and then the plan's row for each order.
    rows: Vec<Vec<String>>,
    /// For a table: each new row's target, place, order and count, as in a `Piece`.
    pieces: Vec<(usize, usize, usize, Option<usize>)>,
    /// For each column, which of a piece's three rows gives its cell.
    sources: Vec<usize>,
    count_column: Option<usize>,
}

impl Request {
    fn choices(&self) -> PyResult<Plant> {
        let mut plant = Plant {
            coat: self.coat.as_deref().map(Plant::coat_named).transpose().map_err(refusal)?,
            previous_color: self.previous_color.clone(),
            costs: self.costs.clone(),
            cost_table: self.cost_table.clone(),
            costs_sheet: self.costs_sheet.clone(),
            ..self.limits.plant()
        };
        (plant.options.sheet, plant.options.place_columns) =
            (self.sheet.clone(), self.place_columns.clone());
        for (role, header) in &self.columns {
            plant.name_column(role, header).map_err(refusal)?;
        }
        Ok(plant)
    }
}

#[pyfunction]
pub(crate) fn plan_orders(python: Python, request: Request, search: Search) -> PyResult<Planned> {
    search.run(python, |budget, observer| {
        let site = request
            .plant
            .as_deref()
            .map(Plant::read)
            .transpose()
            .map_err(refusal)?
            .unwrap_or_default();
        let others = [&request.plant, &request.costs, &site.costs].into_iter().flatten().cloned();
        let inputs: Vec<PathBuf> = Day::files(&request.path).into_iter().chain(others).collect();
        let output = request
            .output
            .as_deref()
            .map(|path| OutputFile::new(path, &inputs))
            .transpose()
            .map_err(refusal)?;
        let content = request.content.clone().map(String::into_bytes);
        let loaded =
            Loaded::new(&request.path, content, &request.choices()?, site).map_err(refusal)?;
        let (solved, problem) =
            (solve(&loaded.instance, loaded.coat, &search, budget, observer)?, loaded.problem());
        let mut planned = Planned {
            answer: Answer::new(problem, loaded.has_two_coats(), &solved, |car| {
                loaded.order_name(car)
            }),
            given_switches: problem.given_colors().map(|given| problem.switches(given)),
            columns: loaded.day.columns(),
            notes: loaded.notes.clone(),
            rows: Vec::new(),
            pieces: Vec::new(),
            sources: Vec::new(),
            count_column: None,
        };
        if let Some(plan) = &solved.plan {
            planned.add_orders(&loaded, plan, request.content.is_some());
            let written = output.map(|file| loaded.day.write_plan_with_notes(problem, plan, &file));
            planned.notes.extend(written.transpose().map_err(refusal)?.unwrap_or_default());
        }
        Ok(planned)
    })
}

impl Planned {
    fn add_orders(&mut self, loaded: &Loaded, plan: &Plan, is_table: bool) {
        let (table, header, arrangement) = loaded.arranged(plan);
        let width = table.rows[header].cells.len();
        if is_table {
            self.pieces = arrangement
                .pieces
                .iter()
                .map(|one| (one.target, one.place, one.order, one.count))
                .collect();
            let source = |column| match arrangement.belongs(column) {
                Belongs::Sheet => 0,
                Belongs::Place => 1,
                Belongs::Order => 2,
            };
            (self.sources, self.count_column) =
                ((0..width).map(source).collect(), arrangement.count_column);
        } else {
            let table = table.rearranged(&arrangement);
            let own = || (0..width).filter(|&column| arrangement.belongs(column) != Belongs::Sheet);
            let cells =
                |row| own().map(|column| table.cell(row, column).trim().to_owned()).collect();
            self.rows = std::iter::once(header).chain(arrangement.new_rows()).map(cells).collect();
        }
    }
}
