//! Jobs: searches that run in the background while a client polls them, and their plans and reports.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use axum::Json;
use axum::extract::Path;
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use paintshop_io::internal::ReportPart;
use paintshop_model::{Cost, Plan};
use paintshop_result::summary;
use paintshop_solver::internal::interim;
use paintshop_solver::{Solve, Solved};
use serde::Serialize;
use utoipa::ToSchema;

use super::http::{Body, File, Params, SearchQuery, download, json};
use super::outcome::{Outcome, settings};
use super::sheets::{Created, Task};
use super::state::{App, Job, JobStatus};
use crate::error::{ApiError, ApiResult, Note};

/// The time limit of a job, unless the request says otherwise.
const DEFAULT_SECONDS: f64 = 5.0;
/// The report's content security policy. It has inline styles, and no script.
const REPORT_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";

/// How far a job has come.
#[derive(Serialize, ToSchema)]
pub(super) struct Progress {
    running: bool,
    /// It rises with each new result.
    revision: u64,
    /// The share of the time limit that has passed, from 0 to 1.
    progress: f64,
    /// The result in a sentence.
    headline: Option<String>,
    /// The best result so far.
    result: Option<Outcome>,
    /// Why that result has no plan.
    no_plan: Option<Note>,
    /// Why the search could not run.
    problem: Option<ApiError>,
}

/// The parts of a job's report, for a page that shows them itself. Users' text in them is escaped.
#[derive(Serialize, ToSchema)]
pub(super) struct View {
    /// CSS for the day's colors.
    palette: String,
    /// HTML of the figures and the strips.
    overview: String,
    /// HTML of the cars, the runs and the moves, once the job has ended.
    details: Option<String>,
    /// What the user should know of the plan's file, once the job has ended.
    notes: Vec<String>,
}

/// A plan as the same kind of file as its day, with notes on how it was written.
struct PlanDownload {
    name: String,
    bytes: Vec<u8>,
    notes: Vec<String>,
}

impl Job {
    /// Searches, and records each better plan or bound for the clients that poll.
    fn run(&self) {
        let settings = settings(&self.loaded, self.seed);
        let on_progress = |progress: &paintshop_solver::Progress| {
            if progress.plan.is_some() {
                self.record(Ok(interim(progress)), false);
            }
        };
        let solve = Solve::new(&self.loaded.instance, &settings, &self.budget);
        let result = match catch_unwind(AssertUnwindSafe(|| solve.on_progress(&on_progress).run()))
        {
            Ok(result) => result.map_err(ApiError::unprocessable),
            Err(_) => Err(ApiError::internal("the search ended unexpectedly")),
        };
        self.record(result, true);
    }

    fn record(&self, result: ApiResult<Solved>, has_ended: bool) {
        let mut status = self.status();
        status.has_ended = has_ended;
        status.revision += 1;
        status.seconds = self.budget.elapsed().as_secs_f64();
        status.error = result.as_ref().err().cloned();
        status.solved = result.ok();
    }

    fn progress(&self) -> Progress {
        let JobStatus { has_ended, revision, solved, seconds, error } = self.status().clone();
        let loaded = &self.loaded;
        let solved = solved.as_ref();
        let headline = |solved: &Solved| {
            Some(paintshop_io::internal::headline(
                loaded,
                solved.plan.as_ref()?,
                solved.lower_bound,
            ))
        };
        let without_plan = solved.filter(|solved| solved.plan.is_none());
        Progress {
            running: !has_ended,
            revision,
            progress: if has_ended { 1.0 } else { self.budget.progress(0) },
            headline: solved.and_then(headline),
            result: solved.map(|solved| Outcome::new(loaded, solved, self.seed, seconds)),
            no_plan: without_plan.map(|solved| summary::why_no_plan(loaded, solved).into()),
            problem: error,
        }
    }

    fn view(&self) -> ApiResult<View> {
        // This is read before the plan, so that the details are never those of an earlier plan.
        let has_ended = self.status().has_ended;
        let (plan, bound) = self.plan()?;
        let part = |part| self.loaded.report(&self.name, &plan, bound, part);
        let notes = match has_ended.then(|| self.download(&plan)) {
            Some(Ok(file)) => file.notes,
            Some(Err(error)) => vec![error.error.into()],
            None => Vec::new(),
        };
        Ok(View {
            palette: part(ReportPart::Palette),
            overview: part(ReportPart::Overview),
            details: has_ended.then(|| part(ReportPart::Details)),
            notes,
        })
    }

    /// The best plan so far, and its bound.
    fn plan(&self) -> ApiResult<(Plan, Option<Cost>)> {
        match &self.status().solved {
            Some(Solved { plan: Some(plan), lower_bound, .. }) => Ok((plan.clone(), *lower_bound)),
            _ => Err(ApiError::new(StatusCode::CONFLICT, "the job has no plan")),
        }
    }

    fn download(&self, plan: &Plan) -> ApiResult<PlanDownload> {
        let day_extension = user_files::internal::extension(self.name.as_ref());
        let stem = self.name.rsplit_once('.').map_or(&*self.name, |(stem, _)| stem);
        let extension = self.loaded.plan_extension(&day_extension);
        let name = format!("{}-plan.{extension}", stem.trim_end_matches("-plan"));
        let (bytes, notes) =
            self.loaded.plan_file(plan, extension).map_err(|fault| fault.in_file(name.as_ref()))?;
        Ok(PlanDownload { name, bytes, notes: notes.into_iter().map(|note| note.cause).collect() })
    }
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
    let task: Task = json(body)?;
    let budget = query.budget(Some(DEFAULT_SECONDS))?;
    let sheet = state.sheets.get(&task.sheet)?;
    let permit = state.search_permit()?;
    let name = sheet.name.clone();
    let bytes = sheet.bytes.len();
    let loaded = state.spawn_io(move || task.load(&sheet)).await?;
    let job = Arc::new(Job { name, loaded, seed: query.seed, budget, status: Mutex::default() });
    let id = state.jobs.put(job.clone(), bytes, |job| !job.status().has_ended)?;
    tokio::task::spawn_blocking(move || {
        job.run();
        drop(permit);
    });
    Ok((StatusCode::CREATED, Json(Created { id })))
}

/// See a job's best result so far
#[utoipa::path(get, path = "/api/v1/jobs/{id}", params(("id" = String, Path)),
    responses((status = 200, description = "Its progress", body = Progress)))]
pub(super) async fn progress(state: App, Path(id): Path<String>) -> ApiResult<Json<Progress>> {
    let job = state.jobs.get(&id)?;
    state.spawn_io(move || Ok(Json(job.progress()))).await
}

/// Stop a job, and keep its best plan
#[utoipa::path(post, path = "/api/v1/jobs/{id}/stop", params(("id" = String, Path)),
    responses((status = 202, description = "The job will end shortly")))]
pub(super) async fn stop(state: App, Path(id): Path<String>) -> ApiResult<StatusCode> {
    state.jobs.get(&id)?.budget.interrupt().raise();
    Ok(StatusCode::ACCEPTED)
}

/// Cancel and delete a job
#[utoipa::path(delete, path = "/api/v1/jobs/{id}", operation_id = "forget_job", params(("id" = String, Path)),
    responses((status = 204, description = "The job is deleted")))]
pub(super) async fn delete(state: App, Path(id): Path<String>) -> ApiResult<StatusCode> {
    state.jobs.remove(&id)?.budget.interrupt().raise();
    Ok(StatusCode::NO_CONTENT)
}

/// Download the plan, as the same kind of file as the day
#[utoipa::path(get, path = "/api/v1/jobs/{id}/plan", params(("id" = String, Path)),
    responses((status = 200, description = "The file", body = File, content_type = "application/octet-stream")))]
pub(super) async fn plan(state: App, Path(id): Path<String>) -> ApiResult<Response> {
    let job = state.jobs.get(&id)?;
    let file = state.spawn_io(move || job.download(&job.plan()?.0)).await?;
    Ok(download(&file.name, "application/octet-stream", file.bytes))
}

/// Get the plan's printable page
#[utoipa::path(get, path = "/api/v1/jobs/{id}/report", params(("id" = String, Path)),
    responses((status = 200, description = "The page", body = String, content_type = "text/html")))]
pub(super) async fn report(state: App, Path(id): Path<String>) -> ApiResult<Response> {
    let job = state.jobs.get(&id)?;
    let (plan, bound) = job.plan()?;
    let render = move || Ok(job.loaded.report(&job.name, &plan, bound, ReportPart::Whole));
    let page = Html(state.spawn_io(render).await?);
    Ok(([(header::CONTENT_SECURITY_POLICY, REPORT_POLICY)], page).into_response())
}

/// Get the parts of the plan's printable page
#[utoipa::path(get, path = "/api/v1/jobs/{id}/view", params(("id" = String, Path)),
    responses((status = 200, description = "The parts", body = View)))]
pub(super) async fn view(state: App, Path(id): Path<String>) -> ApiResult<Json<View>> {
    let job = state.jobs.get(&id)?;
    state.spawn_io(move || job.view().map(Json)).await
}
