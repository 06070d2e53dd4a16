//! Uploaded sheets, and the preview of how they are read.

use std::sync::Arc;

use axum::Json;
use axum::extract::Path;
use axum::http::StatusCode;
use paintshop_io::internal::{Loaded, Preview, RuleOptions};
use paintshop_result::summary;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::http::{Body, File, NameQuery, Params, json};
use super::rules;
use super::state::{App, Sheet};
use crate::error::{ApiError, ApiResult, Note};

/// The id of a new sheet or job.
#[derive(Serialize, ToSchema)]
#[schema(as = Kept)]
pub(super) struct Created {
    pub(super) id: String,
}

/// An uploaded day, and the rules to plan it under.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields, expecting = "an object with a sheet")]
pub(super) struct Task {
    /// The id of the upload.
    pub(super) sheet: String,
    #[serde(default)]
    pub(super) rules: RuleOptions,
    /// The positions, from 1, of further orders that keep their places.
    #[serde(default)]
    locked: Vec<u32>,
}

impl Task {
    pub(super) fn load(&self, sheet: &Sheet) -> ApiResult<Loaded> {
        if self.locked.contains(&0) {
            return Err(ApiError::unprocessable("locked: positions count from 1"));
        }
        let locked_cars = self.locked.iter().map(|&position| position as usize - 1).collect();
        sheet.load(RuleOptions { locked_cars, ..rules::checked(&self.rules)? })
    }
}

/// How a sheet is read.
#[derive(Serialize, ToSchema)]
#[schema(as = Reading)]
pub(super) struct DayPreview {
    /// The sheets of a workbook.
    sheets: Vec<String>,
    /// The sheet that is read.
    sheet: Option<String>,
    columns: Vec<Column>,
    /// The first rows, and the row of the problem.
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

/// Upload a day, in any format that the command reads
#[utoipa::path(post, path = "/api/v1/sheets", params(NameQuery), request_body(content = File, content_type = "application/octet-stream"),
    responses((status = 201, description = "The sheet is stored", body = Created)))]
pub(super) async fn upload(
    state: App,
    query: Params<NameQuery>,
    body: Body,
) -> ApiResult<(StatusCode, Json<Created>)> {
    let sheet = Sheet { name: query?.name_or("day"), bytes: body? };
    let bytes = sheet.bytes.len();
    let id = state.sheets.put(Arc::new(sheet), bytes, |_| false)?;
    Ok((StatusCode::CREATED, Json(Created { id })))
}

/// Delete an upload
#[utoipa::path(delete, path = "/api/v1/sheets/{id}", operation_id = "forget_sheet", params(("id" = String, Path)),
    responses((status = 204, description = "The sheet is deleted")))]
pub(super) async fn delete(state: App, Path(id): Path<String>) -> ApiResult<StatusCode> {
    state.sheets.remove(&id).map(|_| StatusCode::NO_CONTENT)
}

/// See how a day is read, and what keeps it from being planned
#[utoipa::path(post, path = "/api/v1/preview", request_body = Task,
    responses((status = 200, description = "The preview", body = DayPreview)))]
pub(super) async fn preview(state: App, body: Body) -> ApiResult<Json<DayPreview>> {
    let task: Task = json(body)?;
    let sheet = state.sheets.get(&task.sheet)?;
    state.spawn_io(move || Ok(Json(day_preview(&task, &sheet)?))).await
}

fn day_preview(task: &Task, sheet: &Sheet) -> ApiResult<DayPreview> {
    let options = rules::checked(&task.rules)?.read_options();
    let loaded = task.load(sheet);
    let mut problem = loaded.as_ref().err().cloned();
    // The page marks the problem's row in the sheet, so a row of the table of costs is left out.
    if let Some(problem) = &mut problem
        && problem.file.as_deref() != Some(&sheet.name)
    {
        problem.row = None;
    }
    let loaded = loaded.ok();
    // A day that cannot be loaded may still be a table, whose rows then help to find the problem.
    let may_be_table = loaded.as_ref().is_none_or(|loaded| loaded.day.columns().is_some());
    let preview = if may_be_table {
        let problem_row = problem.as_ref().and_then(|problem| problem.row);
        Preview::new(sheet.bytes.to_vec(), &options, problem_row.as_slice())
    } else {
        Preview::default()
    };
    let columns = preview.columns.into_iter().map(|(header, role, stays)| Column {
        header,
        role: role.map(|role| role.to_string()),
        stays,
    });
    let day = loaded.as_ref().map(|loaded| loaded.day.instance());
    let colors = day.iter().flat_map(|day| day.colors().map(|color| day.color_name(color)));
    let notes = loaded.iter().flat_map(|loaded| &loaded.notes);
    Ok(DayPreview {
        sheets: preview.sheets,
        sheet: preview.sheet,
        columns: columns.collect(),
        rows: preview.rows.into_iter().map(|(number, cells)| Row { number, cells }).collect(),
        size: loaded.as_ref().map(summary::size),
        colors: colors.map(String::from).collect(),
        notes: notes.clone().map(ToString::to_string).collect(),
        diagnostics: notes.cloned().map(Note::from).collect(),
        problem,
    })
}
