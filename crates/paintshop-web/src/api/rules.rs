//! A plant's columns and rules, as JSON and as a plant file. The server opens no file that they name.

use axum::Json;
use axum::http::StatusCode;
use axum::response::Response;
use paintshop_io::internal::RuleOptions;
use serde::Serialize;
use utoipa::ToSchema;

use super::http::{Body, File, NameQuery, Params, download, json};
use super::state::App;
use crate::error::{ApiError, ApiResult};

/// Validates a request's rules in the same way as a plant file's.
pub(super) fn checked(rules: &RuleOptions) -> ApiResult<RuleOptions> {
    if rules.costs.is_some() || rules.costs_sheet.is_some() {
        let cause = "the server opens no file of costs; send its text as cost_table";
        return Err(ApiError::new(StatusCode::BAD_REQUEST, cause));
    }
    if rules.buffer_moves.is_some() {
        let cause = "the server writes no file of the buffer's moves; the result has the bodies and their lanes";
        return Err(ApiError::new(StatusCode::BAD_REQUEST, cause));
    }
    Ok(rules.clone().checked().map_err(|fault| fault.in_file("the rules".as_ref()))?)
}

/// What a plant file holds.
#[derive(Serialize, ToSchema)]
pub(super) struct PlantFile {
    rules: RuleOptions,
    /// A file of costs that it names, which the server does not open.
    unread_costs: Option<String>,
}

/// A sheet of costs as text, which can be sent as the rules' `cost_table`.
#[derive(Serialize, ToSchema)]
pub(super) struct Costs {
    cost_table: String,
}

/// Write rules as a plant file
#[utoipa::path(post, path = "/api/v1/plant-file", request_body = RuleOptions,
    responses((status = 200, description = "The file", body = String, content_type = "application/toml")))]
pub(super) async fn write_plant_file(body: Body) -> ApiResult<Response> {
    let rules: RuleOptions = json(body)?;
    checked(&rules)?;
    let file =
        format!("version = 1\n{}", toml::to_string(&rules).map_err(ApiError::unprocessable)?);
    Ok(download("plant.toml", "application/toml", file.into()))
}

/// Read a plant file
#[utoipa::path(post, path = "/api/v1/rules", params(NameQuery), request_body(content = File, content_type = "application/octet-stream"),
    responses((status = 200, description = "Its rules", body = PlantFile)))]
pub(super) async fn read_plant_file(
    state: App,
    query: Params<NameQuery>,
    body: Body,
) -> ApiResult<Json<PlantFile>> {
    let name = query?.name_or("plant.toml");
    let bytes = body?;
    let mut rules = state.spawn_io(move || Ok(RuleOptions::parse(name.as_ref(), &bytes)?)).await?;
    let unread_costs = rules.costs.take().map(|path| path.display().to_string());
    (rules.costs_sheet, rules.buffer_moves) = (None, None);
    Ok(Json(PlantFile { rules, unread_costs }))
}

/// Turn a sheet of changeover costs into text
#[utoipa::path(post, path = "/api/v1/costs", params(NameQuery), request_body(content = File, content_type = "application/octet-stream"),
    responses((status = 200, description = "The text", body = Costs)))]
pub(super) async fn read_costs(
    state: App,
    query: Params<NameQuery>,
    body: Body,
) -> ApiResult<Json<Costs>> {
    let name = query?.name_or("costs");
    let bytes = body?;
    let cost_table = state
        .spawn_io(move || {
            Ok(paintshop_io::internal::cost_table(name.as_ref(), bytes.into(), None)?)
        })
        .await?;
    Ok(Json(Costs { cost_table }))
}
