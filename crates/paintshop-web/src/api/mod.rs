//! The routes under `/api/v1`. Their OpenAPI document is generated from the handlers.
//!
//! Generated clients rely on the names of its schemas, so `schema(as = ...)` pins those that differ
//! from their types'.

mod body;
mod day;
mod footprint;
mod http;
mod job;
mod jobs;
mod outcome;
mod plan;
mod preview;
mod rules;
mod sheets;
mod solve;
mod state;
mod task;

use std::sync::Arc;

use axum::routing::get;
use axum::{Json, Router};
use utoipa::OpenApi;
use utoipa::openapi::{ContentBuilder, Ref, ResponseBuilder};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

pub(crate) use self::state::AppState;
use crate::error::ApiError;

/// The error responses that the document lists for every route.
const ERRORS: [(&str, &str); 8] = [
    ("400", "The query or the body is not well formed"),
    ("403", "The Host or the Origin is not this server"),
    ("404", "There is no such sheet or job"),
    ("408", "The body stopped arriving"),
    ("409", "There is no plan to send"),
    ("413", "The body is too large, or the day needs more memory than the server may use"),
    ("422", "The day, a rule or a limit is wrong"),
    ("429", "The server is busy"),
];

#[derive(OpenApi)]
#[openapi(
    info(title = "paintshop", description = "Plans a paint booth's day for few color switches."),
    components(schemas(ApiError))
)]
struct ApiDoc;

pub(crate) fn router(state: Arc<AppState>) -> Router {
    let (router, mut document) = OpenApiRouter::with_openapi(ApiDoc::openapi())
        .routes(routes!(plan::plan))
        .routes(routes!(solve::solve))
        .routes(routes!(solve::tradeoff))
        .routes(routes!(sheets::upload))
        .routes(routes!(sheets::delete))
        .routes(routes!(preview::preview))
        .routes(routes!(rules::write_plant_file))
        .routes(routes!(rules::read_plant_file))
        .routes(routes!(rules::read_costs))
        .routes(routes!(jobs::start))
        .routes(routes!(jobs::progress, jobs::delete))
        .routes(routes!(jobs::status))
        .routes(routes!(jobs::details))
        .routes(routes!(jobs::stop))
        .routes(routes!(jobs::plan))
        .routes(routes!(jobs::buffer_moves))
        .routes(routes!(jobs::report))
        .routes(routes!(jobs::view))
        .with_state(state)
        .split_for_parts();
    let paths = document.paths.paths.values_mut();
    let operations = paths.flat_map(|path| [&mut path.get, &mut path.post, &mut path.delete]);
    for operation in operations.flatten() {
        for (status, meaning) in ERRORS {
            let content =
                ContentBuilder::new().schema(Some(Ref::from_schema_name("Refusal"))).build();
            let response =
                ResponseBuilder::new().description(meaning).content("application/json", content);
            operation.responses.responses.insert(status.into(), response.build().into());
        }
    }
    router.route("/api/v1/openapi.json", get(async move || Json(document)))
}
