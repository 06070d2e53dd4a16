//! The routes of jobs, which are searches that run in the background while a client polls them.

use std::convert::Infallible;
use std::sync::Arc;

use axum::Json;
use axum::body::Bytes;
use axum::extract::Path;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use paintshop_io::internal::ReportPart;
use serde::Serialize;
use utoipa::ToSchema;

use super::body::Body;
use super::http::{File, Params, SearchQuery, download, json, report_page};
use super::job::{Details, Job, JobResult, JobStatus, View};
use super::sheets::Created;
use super::state::{App, AppState};
use super::task::Task;
use crate::error::{ApiError, ApiResult};

/// The time limit of a job, unless the request says otherwise.
const DEFAULT_SECONDS: f64 = 5.0;

/// How far a job has come, and its best result.
#[derive(Serialize, ToSchema)]
#[allow(dead_code, reason = "it only describes an answer, whose two halves are written apart")]
struct Progress {
    #[serde(flatten)]
    #[schema(inline)]
    status: JobStatus,
    #[serde(flatten)]
    #[schema(inline)]
    result: JobResult,
}

/// Start a search
///
/// Poll its progress at least every 90 seconds, or it stops.
#[utoipa::path(post, path = "/api/v1/jobs", params(SearchQuery), request_body = Task,
    responses((status = 201, description = "The job has started", body = Created)))]
pub(super) async fn start(
    state: App,
    query: Params<SearchQuery>,
    body: Body,
) -> ApiResult<(StatusCode, Json<Created>)> {
    let query = query?.0;
    let budget = query.budget(Some(DEFAULT_SECONDS))?;
    let permit = state.admission.search_permit(&budget)?;
    let load = move |state: &AppState| {
        let (task, _memory) = body.json::<Task>(state)?;
        let day = task.load(state)?;
        let memory = day.reserve_search(&state.admission)?;
        Ok((task.start(&day)?, day, memory))
    };
    let (start, day, memory) = state.spawn_io(load).await?;
    let job = Arc::new(Job::new(day, query.seed, budget));
    let id = state.jobs.put(job.clone())?;
    tokio::task::spawn_blocking(move || job.run(start, (permit, memory)));
    Ok((StatusCode::CREATED, Json(Created { id })))
}

/// See whether a job runs, and whether it has a new result
///
/// The answer is a few bytes, whatever the size of the day.
#[utoipa::path(get, path = "/api/v1/jobs/{id}/status", params(("id" = String, Path)),
    responses((status = 200, description = "Its status", body = JobStatus)))]
pub(super) async fn status(state: App, Path(id): Path<String>) -> ApiResult<Json<JobStatus>> {
    let job = state.jobs.get(&id)?;
    Ok(Json(job.status(&job.snapshot())))
}

/// See a job's best result so far
#[utoipa::path(get, path = "/api/v1/jobs/{id}", params(("id" = String, Path)),
    responses((status = 200, description = "Its progress", body = Progress)))]
pub(super) async fn progress(state: App, Path(id): Path<String>) -> ApiResult<Response> {
    let job = state.jobs.get(&id)?;
    // Each result is written once, and all polls share its bytes.
    let mut cache = job.result_cache.lock().await;
    let snapshot = job.snapshot();
    let status = job.status(&snapshot);
    let result = match &*cache {
        Some((revision, result)) if *revision == snapshot.revision => result.clone(),
        _ => {
            let (revision, job) = (snapshot.revision, job.clone());
            let write = move |state: &AppState| {
                let _memory = job.day.reserve_output(&state.admission)?;
                serde_json::to_vec(&job.result(&snapshot)).map_err(ApiError::internal)
            };
            let result = Bytes::from(state.spawn_io(write).await?);
            cache.insert((revision, result)).1.clone()
        }
    };
    Ok(joined_objects(serde_json::to_vec(&status).map_err(ApiError::internal)?, &result))
}

/// An answer with the fields of two JSON objects. The second is not copied.
fn joined_objects(mut first: Vec<u8>, second: &Bytes) -> Response {
    // A comma takes the place of the two braces that meet.
    first.pop();
    first.push(b',');
    let pieces = [first.into(), second.slice(1..)];
    let length = pieces.iter().map(Bytes::len).sum::<usize>().to_string();
    let body =
        axum::body::Body::from_stream(futures_util::stream::iter(pieces.map(Ok::<_, Infallible>)));
    ([(header::CONTENT_TYPE, "application/json"), (header::CONTENT_LENGTH, &length)], body)
        .into_response()
}

/// Stop a job, and keep its best plan
#[utoipa::path(post, path = "/api/v1/jobs/{id}/stop", params(("id" = String, Path)),
    responses((status = 202, description = "The job will end shortly")))]
pub(super) async fn stop(state: App, Path(id): Path<String>) -> ApiResult<StatusCode> {
    state.jobs.get(&id)?.stop();
    Ok(StatusCode::ACCEPTED)
}

/// Cancel and delete a job
#[utoipa::path(delete, path = "/api/v1/jobs/{id}", operation_id = "forget_job", params(("id" = String, Path)),
    responses((status = 204, description = "The job is deleted")))]
pub(super) async fn delete(state: App, Path(id): Path<String>) -> ApiResult<StatusCode> {
    state.jobs.remove(&id)?.stop();
    Ok(StatusCode::NO_CONTENT)
}

/// Makes an answer from a job, on a worker's thread and with its memory reserved.
async fn write_from_job(
    state: App,
    id: &str,
    write: impl FnOnce(&Job) -> ApiResult<Response> + Send + 'static,
) -> ApiResult<Response> {
    let job = state.jobs.get(id)?;
    let write = move |state: &AppState| {
        let _memory = job.day.reserve_output(&state.admission)?;
        write(&job)
    };
    state.spawn_io(write).await
}

/// Get a job's best plan as data to draw, or the rules that leave it none
#[utoipa::path(get, path = "/api/v1/jobs/{id}/details", params(("id" = String, Path)),
    responses((status = 200, description = "The details", body = Details)))]
pub(super) async fn details(state: App, Path(id): Path<String>) -> ApiResult<Response> {
    write_from_job(state, &id, |job| json(job.details())).await
}

/// Download the plan, as the same kind of file as the day
#[utoipa::path(get, path = "/api/v1/jobs/{id}/plan", params(("id" = String, Path)),
    responses((status = 200, description = "The file", body = File, content_type = "application/octet-stream")))]
pub(super) async fn plan(state: App, Path(id): Path<String>) -> ApiResult<Response> {
    let write = |job: &Job| {
        let file = job.day.plan_file(job.snapshot().plan()?.0)?;
        Ok(download(&file.name, "application/octet-stream", file.bytes))
    };
    write_from_job(state, &id, write).await
}

/// Download each step of the buffer's conveyor, as CSV
#[utoipa::path(get, path = "/api/v1/jobs/{id}/buffer-moves", params(("id" = String, Path)),
    responses((status = 200, description = "The file", body = File, content_type = "application/octet-stream")))]
pub(super) async fn buffer_moves(state: App, Path(id): Path<String>) -> ApiResult<Response> {
    let write = |job: &Job| {
        let file = job.day.buffer_moves(job.snapshot().plan()?.0)?;
        Ok(download(&file.name, "application/octet-stream", file.bytes))
    };
    write_from_job(state, &id, write).await
}

/// Get the plan's printable page
#[utoipa::path(get, path = "/api/v1/jobs/{id}/report", params(("id" = String, Path)),
    responses((status = 200, description = "The page", body = String, content_type = "text/html")))]
pub(super) async fn report(state: App, Path(id): Path<String>) -> ApiResult<Response> {
    let write = |job: &Job| {
        let snapshot = job.snapshot();
        let (plan, bound) = snapshot.plan()?;
        let html = job.day.loaded.report(&job.day.name, plan, bound, ReportPart::Whole);
        Ok(report_page(&job.day.file_name("html"), html))
    };
    write_from_job(state, &id, write).await
}

/// Get the parts of the plan's printable page
#[utoipa::path(get, path = "/api/v1/jobs/{id}/view", params(("id" = String, Path)),
    responses((status = 200, description = "The parts", body = View)))]
pub(super) async fn view(state: App, Path(id): Path<String>) -> ApiResult<Response> {
    write_from_job(state, &id, |job| json(job.view()?)).await
}
