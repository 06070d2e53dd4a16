//! `POST /api/v1/plan`: a sheet in and its plan out, in one call, for a plant's scheduling system.

mod input;
mod orders;
mod query;

use std::collections::BTreeSet;

use axum::extract::RawQuery;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use paintshop_io::internal::ReportPart;
use paintshop_result::summary;
use paintshop_solver::Solved;
use search_core::Budget;
use tokio::runtime::Handle;
use user_files::internal::{Diagnostic, Level};

use self::input::{Form, Input, RequestFiles};
use self::orders::{Orders, OrdersBody};
use self::query::{Answer, OwnQuery, PlanQuery, PlantKeys};
use super::body::Body;
use super::day::LoadedDay;
use super::http::{File, NameQuery, SearchQuery, download, json, report_page};
use super::outcome::Outcome;
use super::state::{App, AppState};
use crate::error::{ApiError, ApiResult};

/// Plan a day in one call
///
/// The body is a sheet in any format that the command reads, or the orders as JSON, or a form that has either beside
/// a plant file. The query's keys win over the plant file's. Without a time limit, the search does a fixed amount of
/// work, and is repeatable. A day that has no plan is answered with the status `no-valid-solution`, or with 409 if a
/// file was asked for.
#[utoipa::path(post, path = "/api/v1/plan", operation_id = "plan_day",
    params(NameQuery, SearchQuery, OwnQuery, PlantKeys),
    request_body(content(
        (File = "application/octet-stream"), (OrdersBody = "application/json"), (Form = "multipart/form-data"),
    )),
    responses((status = 200, description = "What `answer` asks for", content(
        (Outcome = "application/json"), (File = "application/octet-stream"), (String = "text/html"),
    ), headers(
        ("Paintshop-Status" = String, description = "With a file: `optimal` or `feasible`"),
        ("Paintshop-Switches" = u64, description = "With a file: the plan's switches"),
        ("Paintshop-Warnings" = u64, description = "With a file: how many warnings there were"),
    ))))]
pub(super) async fn plan(
    state: App,
    RawQuery(query): RawQuery,
    headers: HeaderMap,
    body: Body,
) -> ApiResult<Response> {
    let query = PlanQuery::parse(query.as_deref().unwrap_or_default())?;
    let budget = query.search.budget(None)?;
    let search = move |state: &AppState, budget: &Budget| {
        // The body has arrived, so this waits for nothing.
        let files = Handle::current().block_on(RequestFiles::of_body(state, &headers, body))?;
        let Input { sheet, orders, rules, notes, _memory } = Input::read(state, files, &query)?;
        let mut day = sheet.load(&state.admission, rules, &BTreeSet::new())?;
        day.loaded.notes.extend(notes);
        let seed = query.search.seed;
        let (solved, _memory) = day.solve(&state.admission, seed, budget)?;
        match query.answer {
            Answer::Result => {
                json(Outcome::new(&day.loaded, &solved, seed, budget.elapsed().as_secs_f64()))
            }
            file => answer_with_file(file, &day, &solved, orders.as_ref()),
        }
    };
    state.spawn_search(budget, search).await
}

/// The planned sheet or the report, with the result's main figures as headers.
fn answer_with_file(
    answer: Answer,
    day: &LoadedDay,
    solved: &Solved,
    orders: Option<&Orders>,
) -> ApiResult<Response> {
    let Some(plan) = &solved.plan else {
        let error = ApiError::from(summary::why_no_plan(&day.loaded, solved));
        return Err(error.with_status(StatusCode::CONFLICT));
    };
    let count_warnings =
        |notes: &[Diagnostic]| notes.iter().filter(|note| note.level == Level::Warning).count();
    let mut warnings = count_warnings(&day.loaded.notes);
    let response = if answer == Answer::Report {
        let html = day.loaded.report(&day.name, plan, solved.lower_bound, ReportPart::Whole);
        report_page(&day.file_name("html"), html)
    } else {
        // Writing the file also checks that the plan reads back, so orders that came as JSON have it written too.
        let file = day.plan_file(plan)?;
        warnings += count_warnings(&file.notes);
        match orders {
            Some(orders) => download(
                &day.file_name("json"),
                "application/octet-stream",
                orders.planned(&day.loaded, plan)?,
            ),
            None => download(&file.name, "application/octet-stream", file.bytes),
        }
    };
    let figures = [
        ("paintshop-status", solved.status().to_string()),
        ("paintshop-switches", plan.switches().to_string()),
        ("paintshop-warnings", warnings.to_string()),
    ];
    Ok((figures, response).into_response())
}
