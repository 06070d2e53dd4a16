//! The preview of how a sheet is read.

use axum::response::Response;
use paintshop_io::internal::{COST_TABLE, DayView, Loaded, Preview, RuleOptions};
use paintshop_io::{Day, FileError, Role};
use paintshop_result::summary;
use serde::Serialize;
use utoipa::ToSchema;

use super::body::Body;
use super::day::{ParsedDay, Sheet};
use super::http::json;
use super::state::{App, AppState};
use super::task::Task;
use crate::error::{ApiError, ApiResult, Note};

/// How a sheet is read.
#[derive(Default, Serialize, ToSchema)]
#[schema(as = Reading)]
pub(super) struct DayPreview {
    /// The sheets of a workbook.
    sheets: Vec<String>,
    /// The sheet that is read.
    sheet: Option<String>,
    /// The number of the header's row, from 1.
    header_row: Option<usize>,
    /// The first cells of each row that could be chosen as the header.
    header_choices: Vec<Row>,
    columns: Vec<Column>,
    /// The headers that the rules give a role, and that the table lacks.
    missing_columns: Vec<String>,
    /// The first rows, and the rows of the problem.
    rows: Vec<Row>,
    /// The size of the day in words.
    size: Option<String>,
    /// The names of its colors.
    colors: Vec<String>,
    notes: Vec<String>,
    /// The same notes, each with its level, row, cause and hint.
    diagnostics: Vec<Note>,
    /// Why the day cannot be planned under these rules.
    problem: Option<ApiError>,
    /// Whether that problem lies in the table of costs.
    problem_is_in_costs: bool,
    /// The day, if the sheet can be read. The rules need not fit it.
    day: Option<DayView>,
}

#[derive(Serialize, ToSchema)]
struct Column {
    header: String,
    role: Option<String>,
    /// Whether its cells stay in place when orders move.
    stays: bool,
}

#[derive(Serialize, ToSchema)]
struct Row {
    number: usize,
    cells: Vec<String>,
}

/// See how a day is read, and what keeps it from being planned
#[utoipa::path(post, path = "/api/v1/preview", request_body = Task,
    responses((status = 200, description = "The preview", body = DayPreview)))]
pub(super) async fn preview(state: App, body: Body) -> ApiResult<Response> {
    let read = move |state: &AppState| {
        let (task, _memory) = body.json::<Task>(state)?;
        let sheet = state.sheets.get(&task.sheet)?;
        let rules = task.checked_rules()?;
        let ParsedDay { day, memory: _memory, .. } = sheet.parse(&state.admission, &rules)?;
        let mut preview = DayPreview::default();
        if preview.add_day(day, &task, &sheet, &rules) {
            preview.add_table(&sheet, &rules);
        }
        json(preview)
    };
    state.spawn_io(read).await
}

impl DayPreview {
    /// Fills in what follows from loading the day. Returns whether the file may be a table. One that cannot be read
    /// may still be one, and its rows then help to find the problem.
    fn add_day(
        &mut self,
        day: Result<Day, FileError>,
        task: &Task,
        sheet: &Sheet,
        rules: &RuleOptions,
    ) -> bool {
        let day = match day {
            Ok(day) => day,
            Err(problem) => {
                self.problem = Some(problem.into());
                return true;
            }
        };
        let is_table = day.columns().is_some();
        let instance = day.instance();
        self.colors = instance.colors().map(|color| instance.color_name(color).into()).collect();
        let mut view = DayView::new(&day, rules);
        match task.with_locks(rules.clone()).and_then(|rules| {
            Ok(Loaded::of_day(day, sheet.name.as_ref(), rules, &task.locked_rows)?)
        }) {
            Ok(loaded) => {
                view.add_violations(&loaded);
                self.size = Some(summary::size(&loaded));
                self.notes = loaded.notes.iter().map(ToString::to_string).collect();
                self.diagnostics = loaded.notes.into_iter().map(Note::from).collect();
            }
            Err(problem) => {
                self.problem_is_in_costs = problem.file.as_deref() == Some(COST_TABLE);
                self.problem = Some(problem);
            }
        }
        self.day = Some(view);
        is_table
    }

    /// Fills in the columns, and the rows to show.
    fn add_table(&mut self, sheet: &Sheet, rules: &RuleOptions) {
        let bad_rows = self.problem.as_mut().map(|problem| problem.keep_rows_in(&sheet.name));
        let table = Preview::new(
            sheet.bytes.to_vec(),
            &rules.read_options(),
            &bad_rows.unwrap_or_default(),
        );
        let column = |(header, role, stays): (_, Option<Role>, _)| Column {
            header,
            role: role.map(|role| role.to_string()),
            stays,
        };
        let row = |(number, cells)| Row { number, cells };
        self.sheets = table.sheets;
        self.sheet = table.sheet;
        self.header_row = table.header_row;
        self.header_choices = table.header_choices.into_iter().map(row).collect();
        self.columns = table.columns.into_iter().map(column).collect();
        self.missing_columns = table.missing_columns;
        self.rows = table.rows.into_iter().map(row).collect();
    }
}
