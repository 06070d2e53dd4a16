//! The routes that search while the request waits, and answer with the result.

use std::collections::{BTreeMap, BTreeSet};

use axum::response::Response;
use paintshop_io::internal::{ResultNote, RuleOptions, tradeoff_curve};
use paintshop_result::{PointFields, tradeoff_point};
use paintshop_solver::internal;
use search_core::Budget;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::body::Body;
use super::day::Sheet;
use super::http::{Params, SearchQuery, json};
use super::outcome::Outcome;
use super::state::{App, AppState};
use super::task::Task;
use crate::error::{ApiError, ApiResult};
use crate::limits;

/// The time limit of a tradeoff, unless the request says otherwise.
const TRADEOFF_SECONDS: f64 = 2.0;

/// An instance file's content. It can have every further key of that format, such as `max_run`.
#[derive(ToSchema)]
#[schema(examples(json!({"sequence": ["van", "sedan", "van"], "demand": {"van": {"red": 1, "white": 1}, "sedan": {"red": 1}}})))]
#[allow(dead_code, reason = "it only describes a body, which is parsed as an instance file")]
struct Instance {
    /// The model of each car, in line order.
    sequence: Vec<String>,
    /// For each model, the cars of each color.
    demand: BTreeMap<String, BTreeMap<String, u32>>,
}

/// Solve an instance
///
/// Without a time limit, the search does a fixed amount of work, and is repeatable. A day that has no plan
/// is answered with the status `no-valid-solution`.
#[utoipa::path(post, path = "/api/v1/solve", params(SearchQuery), request_body = Instance,
    responses((status = 200, description = "The result", body = Outcome)))]
pub(super) async fn solve(
    state: App,
    query: Params<SearchQuery>,
    body: Body,
) -> ApiResult<Response> {
    let query = query?.0;
    let sheet = Sheet { name: "instance.json".into(), bytes: body.0 };
    let search = move |state: &AppState, budget: &Budget| {
        let day = sheet.load(&state.admission, RuleOptions::default(), &BTreeSet::new()).map_err(
            |error| {
                let is_json = serde_json::from_slice::<IgnoredAny>(&sheet.bytes).is_ok();
                if is_json { error } else { ApiError::malformed(error) }
            },
        )?;
        let (solved, _memory) = day.solve(&state.admission, query.seed, budget)?;
        json(Outcome::new(&day.loaded, &solved, query.seed, budget.elapsed().as_secs_f64()))
    };
    state.spawn_search(query.budget(None)?, search).await
}

/// A day, and the limits on moves to try.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields, expecting = "an object with a task and shifts")]
#[schema(as = Question)]
struct TradeoffRequest {
    task: Task,
    /// How many places an order may move, earlier or later. The day is also solved without a limit.
    #[schema(value_type = Vec<u32>, max_items = 12)]
    shifts: Vec<usize>,
}

/// The best result under each limit on moves.
#[derive(Serialize, ToSchema)]
pub(super) struct Tradeoff {
    points: Vec<PointFields>,
    /// The curve as HTML. The page draws from the points, and this stays for other clients.
    curve: String,
    /// Every note and warning on how the day was read.
    notes: Vec<ResultNote>,
}

/// Compare the results under several limits on moves
#[utoipa::path(post, path = "/api/v1/tradeoff", params(SearchQuery), request_body = TradeoffRequest,
    responses((status = 200, description = "A point for each limit", body = Tradeoff)))]
pub(super) async fn tradeoff(
    state: App,
    query: Params<SearchQuery>,
    body: Body,
) -> ApiResult<Response> {
    let query = query?.0;
    let search = move |state: &AppState, budget: &Budget| {
        let (TradeoffRequest { task, shifts }, _memory) = body.json(state)?;
        if shifts.len() > limits::MAX_SHIFTS {
            let cause = format_args!("shifts: there may be at most {}", limits::MAX_SHIFTS);
            return Err(ApiError::unprocessable(cause));
        }
        if task.start.is_some() {
            return Err(ApiError::unprocessable("start: only a job takes one"));
        }
        let day = task.load(state)?;
        let _memory = day.reserve_tradeoff(&state.admission, shifts.len() + 1)?;
        let (loaded, settings) = (&day.loaded, day.settings(query.seed));
        let points = internal::tradeoff(&loaded.instance, &shifts, &settings, budget, &|_| ())
            .map_err(ApiError::unprocessable)?;
        let rows = Vec::from_iter(points.iter().map(tradeoff_point));
        let curve = tradeoff_curve(loaded.problem(), &rows);
        let notes = loaded.notes.iter().map(Into::into).collect();
        let points = points.iter().map(|point| PointFields::new(loaded, point)).collect();
        json(Tradeoff { points, curve, notes })
    };
    state.spawn_search(query.budget(Some(TRADEOFF_SECONDS))?, search).await
}
