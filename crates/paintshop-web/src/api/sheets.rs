//! Uploaded sheets.

use std::sync::Arc;

use axum::Json;
use axum::extract::Path;
use axum::http::StatusCode;
use serde::Serialize;
use utoipa::ToSchema;

use super::body::Body;
use super::day::Sheet;
use super::http::{File, NameQuery, Params};
use super::state::App;
use crate::error::ApiResult;

/// The id of a new sheet or job.
#[derive(Serialize, ToSchema)]
#[schema(as = Kept)]
pub(super) struct Created {
    pub(super) id: String,
}

/// Upload a day, in any format that the command reads
#[utoipa::path(post, path = "/api/v1/sheets", params(NameQuery), request_body(content = File, content_type = "application/octet-stream"),
    responses((status = 201, description = "The sheet is stored", body = Created)))]
pub(super) async fn upload(
    state: App,
    query: Params<NameQuery>,
    body: Body,
) -> ApiResult<(StatusCode, Json<Created>)> {
    let sheet = Sheet { name: query?.name_or("day"), bytes: body.0 };
    let id = state.sheets.put(Arc::new(sheet))?;
    Ok((StatusCode::CREATED, Json(Created { id })))
}

/// Delete an upload
#[utoipa::path(delete, path = "/api/v1/sheets/{id}", operation_id = "forget_sheet", params(("id" = String, Path)),
    responses((status = 204, description = "The sheet is deleted")))]
pub(super) async fn delete(state: App, Path(id): Path<String>) -> ApiResult<StatusCode> {
    state.sheets.remove(&id).map(|_| StatusCode::NO_CONTENT)
}
