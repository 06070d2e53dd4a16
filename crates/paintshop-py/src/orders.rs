//! `paintshop.plan`.

use std::path::PathBuf;

use paintshop_io::OutputFile;
use paintshop_io::internal::{Loaded, RuleOptions};
use paintshop_model::Plan;
use paintshop_result::summary;
use pyo3::prelude::*;
use user_files::internal::is_same_output;
use user_files::internal::table::Belongs;

use crate::search::{Search, value_error};
use crate::solve::{parse_options, result_json, solve};

/// The arguments of `plan` as plain data.
#[derive(FromPyObject)]
pub(crate) struct Request {
    path: PathBuf,
    /// A DataFrame as CSV. If it is given, `path` is only a name for messages.
    content: Option<String>,
    output: Option<PathBuf>,
    plant: Option<PathBuf>,
    costs: Option<PathBuf>,
    buffer_moves: Option<PathBuf>,
    /// The other keywords, as JSON.
    options: String,
}

/// What Python needs to build a `PlannedOrders`.
#[derive(Default, IntoPyObject)]
pub(crate) struct Planned {
    result: String,
    columns: Option<String>,
    /// For a file: its header, and then the plan's row for each order.
    rows: Vec<Vec<String>>,
    /// For a table: each new row's target, place, order and count, as in a `NewRow`.
    new_rows: Vec<(usize, usize, usize, Option<usize>)>,
    /// For each column, which row gives a new row its cell: the target (0), the place (1) or the order (2).
    sources: Vec<usize>,
    count_column: Option<usize>,
    /// For a table: the row and the column of each ditto mark, and the row that it stands for.
    copies: Vec<((usize, usize), usize)>,
}

#[pyfunction]
pub(crate) fn plan_orders(python: Python, request: Request, search: Search) -> PyResult<Planned> {
    search.run(python, |context| {
        let flags =
            RuleOptions { costs: request.costs.clone(), ..parse_options(&request.options)? };
        let plant = request.plant.as_deref().map(RuleOptions::read);
        let plant = plant.transpose().map_err(value_error)?.unwrap_or_default();
        let inputs = Loaded::inputs(&request.path, &flags, (request.plant.as_deref(), &plant));
        let output = request.output.as_deref().map(|path| OutputFile::new(path, &inputs));
        let output = output.transpose().map_err(value_error)?;
        let steps = request.buffer_moves.as_deref().or(plant.buffer_moves.as_deref());
        let steps =
            steps.map(|path| OutputFile::new(path, &inputs)).transpose().map_err(value_error)?;
        if steps
            .as_ref()
            .zip(output.as_ref())
            .is_some_and(|(steps, output)| is_same_output(steps, output))
        {
            return Err(value_error("output and buffer_moves name the same file"));
        }
        let content = request.content.clone().map(String::into_bytes);
        let mut loaded = Loaded::new(&request.path, content, flags, plant).map_err(value_error)?;
        if steps.is_some() && loaded.instance.buffer().is_none() {
            return Err(value_error("buffer_moves needs a buffer"));
        }
        let solved = solve(&loaded, &search, context)?;
        let mut planned = Planned { columns: loaded.day.columns(), ..Planned::default() };
        if let Some(plan) = &solved.plan {
            planned.add_orders(&loaded, plan, request.content.is_some());
            if let Some(file) = output {
                let notes = loaded.write_plan(plan, &file).map_err(value_error)?;
                loaded.notes.extend(notes);
            }
            if let Some(file) = steps {
                loaded
                    .day
                    .write_buffer_moves(loaded.problem(), plan, &file)
                    .map_err(value_error)?;
            }
        }
        let impossible = summary::why_impossible(&loaded, &solved);
        planned.result = result_json(&loaded, &solved, impossible);
        Ok(planned)
    })
}

impl Planned {
    fn add_orders(&mut self, loaded: &Loaded, plan: &Plan, is_table: bool) {
        let (table, header, arrangement) = loaded.arranged(plan);
        let width = header.len();
        if is_table {
            let rows = arrangement.rows.iter();
            self.new_rows = rows.map(|row| (row.target, row.place, row.order, row.count)).collect();
            let source = |column| match arrangement.belongs(column) {
                Belongs::Sheet => 0,
                Belongs::Place => 1,
                Belongs::Order => 2,
            };
            self.sources = (0..width).map(source).collect();
            self.count_column = arrangement.count_column;
            self.copies = table.copies.into_iter().collect();
        } else {
            let table = table.rearranged(&arrangement);
            let columns =
                || (0..width).filter(|&column| arrangement.belongs(column) != Belongs::Sheet);
            let cells =
                |row| columns().map(|column| table.cell(row, column).trim().to_owned()).collect();
            let names = columns().map(|column| header[column].clone()).collect();
            self.rows =
                std::iter::once(names).chain(arrangement.row_numbers().map(cells)).collect();
        }
    }
}
