//! A plant's columns and rules, as JSON and as a plant file. The server opens no file that they name.

use axum::response::Response;
use paintshop_io::internal::RuleOptions;
use serde::{Deserialize, Serialize};
use user_files::internal::Diagnostic;
use utoipa::{IntoParams, ToSchema};

use super::body::Body;
use super::footprint;
use super::http::{File, NameQuery, Params, download, file_name, json};
use super::state::{App, AppState};
use crate::error::{ApiError, ApiResult};
use crate::memory::Reservation;

/// Why the key `buffer_moves` has no effect here.
pub(super) const NO_BUFFER_MOVES: &str =
    "the server writes no file of the buffer's moves; the result has the bodies and their lanes";

/// Validates a request's rules in the same way as a plant file's.
pub(super) fn checked(rules: &RuleOptions) -> ApiResult<RuleOptions> {
    if rules.costs.is_some() || rules.costs_sheet.is_some() {
        let cause = "the server opens no file of costs; send its text as cost_table";
        return Err(ApiError::malformed(Diagnostic::new(cause)));
    }
    if rules.buffer_moves.is_some() {
        return Err(ApiError::malformed(Diagnostic::new(NO_BUFFER_MOVES)));
    }
    normal_form(rules)
}

fn normal_form(rules: &RuleOptions) -> ApiResult<RuleOptions> {
    Ok(rules.clone().checked().map_err(|fault| fault.in_file("the rules".as_ref()))?)
}

/// What a plant file holds.
#[derive(Serialize, ToSchema)]
pub(super) struct PlantFile {
    rules: RuleOptions,
    /// A file of costs that it names, which the server does not open.
    unread_costs: Option<String>,
    /// The sheet of that file that it names.
    costs_sheet: Option<String>,
    /// A file for the buffer's moves that it names, which the server does not write.
    buffer_moves: Option<String>,
}

/// A sheet of costs as text, which can be sent as the rules' `cost_table`.
#[derive(Serialize, ToSchema)]
pub(super) struct Costs {
    cost_table: String,
}

/// A file of costs.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
#[serde(deny_unknown_fields)]
pub(super) struct CostsQuery {
    /// It appears in messages.
    #[param(nullable = false)]
    name: Option<String>,
    /// The sheet of a workbook that has the costs, unless it is the only one.
    #[param(nullable = false)]
    sheet: Option<String>,
}

/// Reads the content of a plant file.
pub(super) fn parse_plant_file(
    state: &AppState,
    name: &str,
    bytes: &[u8],
) -> ApiResult<(RuleOptions, Reservation)> {
    let memory = state.admission.reserve(footprint::tree(bytes))?;
    Ok((RuleOptions::parse(name.as_ref(), bytes)?, memory))
}

/// Turns the content of a file of costs into text.
pub(super) fn parse_costs(
    state: &AppState,
    name: &str,
    bytes: &[u8],
    sheet: Option<&str>,
) -> ApiResult<String> {
    let _memory = state.admission.reserve(footprint::file(name, bytes))?;
    Ok(paintshop_io::internal::cost_table(name.as_ref(), bytes.into(), sheet)?)
}

/// Write rules as a plant file
///
/// Here the rules may also name files, as `costs`, `costs_sheet` and `buffer_moves`.
#[utoipa::path(post, path = "/api/v1/plant-file", request_body = RuleOptions,
    responses((status = 200, description = "The file", body = String, content_type = "application/toml")))]
pub(super) async fn write_plant_file(state: App, body: Body) -> ApiResult<Response> {
    let write = move |state: &AppState| {
        let (rules, _memory) = body.json::<RuleOptions>(state)?;
        normal_form(&rules)?;
        let keys = toml::to_string(&rules).map_err(ApiError::unprocessable)?;
        Ok(download("plant.toml", "application/toml", format!("version = 1\n{keys}").into()))
    };
    state.spawn_io(write).await
}

/// Read a plant file
#[utoipa::path(post, path = "/api/v1/rules", params(NameQuery), request_body(content = File, content_type = "application/octet-stream"),
    responses((status = 200, description = "Its rules", body = PlantFile)))]
pub(super) async fn read_plant_file(
    state: App,
    query: Params<NameQuery>,
    body: Body,
) -> ApiResult<Response> {
    let name = query?.name_or("plant.toml");
    let read = move |state: &AppState| {
        let (mut rules, _memory) = parse_plant_file(state, &name, &body.0)?;
        // The other routes refuse rules that name files.
        let [unread_costs, buffer_moves] = [&mut rules.costs, &mut rules.buffer_moves]
            .map(|path| Some(path.take()?.display().to_string()));
        json(PlantFile { unread_costs, costs_sheet: rules.costs_sheet.take(), buffer_moves, rules })
    };
    state.spawn_io(read).await
}

/// Turn a sheet of changeover costs into text
#[utoipa::path(post, path = "/api/v1/costs", params(CostsQuery), request_body(content = File, content_type = "application/octet-stream"),
    responses((status = 200, description = "The text", body = Costs)))]
pub(super) async fn read_costs(
    state: App,
    query: Params<CostsQuery>,
    body: Body,
) -> ApiResult<Response> {
    let CostsQuery { name, sheet } = query?.0;
    let name = name.as_deref().and_then(file_name).unwrap_or_else(|| "costs".into());
    let read = move |state: &AppState| {
        json(Costs { cost_table: parse_costs(state, &name, &body.0, sheet.as_deref())? })
    };
    state.spawn_io(read).await
}
