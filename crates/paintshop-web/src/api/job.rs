//! A search that runs in the background or has ended, and what can be said of it at any moment.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::body::Bytes;
use axum::http::StatusCode;
use paintshop_io::internal::{NamedRestriction, PlanView, ReportPart, headline};
use paintshop_model::{Cost, Plan};
use paintshop_result::summary;
use paintshop_solver::internal::interim;
use paintshop_solver::{Progress, Solve, Solved};
use search_core::Budget;
use serde::Serialize;
use utoipa::ToSchema;

use super::day::LoadedDay;
use super::outcome::Outcome;
use crate::error::{ApiError, ApiResult, Note};
use crate::store::Stored;

pub(super) struct Job {
    pub(super) day: LoadedDay,
    seed: u64,
    budget: Budget,
    latest: Mutex<Snapshot>,
    /// A revision, and its [`JobResult`] as JSON.
    pub(super) result_cache: tokio::sync::Mutex<Option<(u64, Bytes)>>,
}

/// What a job had found at one moment.
#[derive(Clone, Default)]
pub(super) struct Snapshot {
    has_ended: bool,
    /// How many results there have been.
    pub(super) revision: u64,
    /// The latest result, and the seconds that it took. A plan works out its moves when they are first needed, and is
    /// shared so that it does so once.
    solved: Option<Arc<Solved>>,
    seconds: f64,
    /// Why the search failed. There is no result then.
    error: Option<ApiError>,
}

/// How far a job has come.
#[derive(Serialize, ToSchema)]
pub(super) struct JobStatus {
    running: bool,
    /// It rises with each new result.
    revision: u64,
    /// The share of the time limit that has passed, from 0 to 1.
    progress: f64,
}

/// A job's best result so far.
#[derive(Serialize, ToSchema)]
pub(super) struct JobResult {
    /// The result in a sentence.
    headline: Option<String>,
    result: Option<Outcome>,
    /// Why that result has no plan.
    no_plan: Option<Note>,
    /// Why the search could not run.
    problem: Option<ApiError>,
}

/// All that the page shows of a job.
#[derive(Serialize, ToSchema)]
pub(super) struct Details {
    status: JobStatus,
    /// The best plan so far.
    plan: Option<PlanView>,
    /// What the user should know of the plan's file, once the job has ended.
    notes: Vec<String>,
    /// Why the job has ended without a plan.
    no_plan: Option<NoPlan>,
    /// Why the search could not run.
    problem: Option<ApiError>,
}

/// Why there is no plan.
#[derive(Serialize, ToSchema)]
struct NoPlan {
    /// The proof that there can be none. Null if none was found in the time.
    proof: Option<String>,
    /// With a proof, rules that cannot hold together. Otherwise, those that the closest sequence still broke.
    rules: Vec<RuleAtFault>,
    /// Whether it is proved that these can hold without any one of them.
    is_minimal: bool,
}

#[derive(Serialize, ToSchema)]
struct RuleAtFault {
    /// As in the result's `conflict`.
    key: String,
    /// For one of the plant's own rules, its index from 0.
    rule: Option<usize>,
    /// What it asks.
    meaning: String,
}

/// The parts of a job's report as HTML, in which users' text is escaped. Our own page draws from `Details`, and this
/// stays for other clients.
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

impl Stored for Job {
    fn bytes(&self) -> usize {
        self.day.bytes()
    }

    fn is_busy(&self) -> bool {
        !self.latest().has_ended
    }
}

impl Snapshot {
    /// The best plan, and its bound.
    pub(super) fn plan(&self) -> ApiResult<(&Plan, Option<Cost>)> {
        match self.solved.as_deref() {
            Some(Solved { plan: Some(plan), lower_bound, .. }) => Ok((plan, *lower_bound)),
            _ => Err(ApiError::new(StatusCode::CONFLICT, "the job has no plan")),
        }
    }

    fn without_plan(&self) -> Option<&Solved> {
        self.solved.as_deref().filter(|solved| solved.plan.is_none())
    }
}

impl Job {
    pub(super) fn new(day: LoadedDay, seed: u64, budget: Budget) -> Self {
        Self { day, seed, budget, latest: Mutex::default(), result_cache: None.into() }
    }

    fn latest(&self) -> MutexGuard<'_, Snapshot> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn snapshot(&self) -> Snapshot {
        self.latest().clone()
    }

    pub(super) fn stop(&self) {
        self.budget.interrupt().raise();
    }

    /// Searches, and records each better plan or bound for the clients that poll. The search's `resources` are given
    /// back before it is seen to have ended, so that a client can then start another.
    pub(super) fn run(&self, start: Option<Plan>, resources: impl Sized) {
        let settings = self.day.settings(self.seed);
        let on_progress = |progress: &Progress| {
            if progress.plan.is_some() {
                self.record(Ok(interim(progress)), false);
            }
        };
        let mut solve = Solve::new(&self.day.loaded.instance, &settings, &self.budget);
        if let Some(start) = &start {
            solve = solve.with_start(start);
        }
        let result = match catch_unwind(AssertUnwindSafe(|| solve.on_progress(&on_progress).run()))
        {
            Ok(result) => result.map_err(ApiError::unprocessable),
            Err(_) => Err(ApiError::internal("the search ended unexpectedly")),
        };
        drop(resources);
        self.record(result, true);
    }

    fn record(&self, result: ApiResult<Solved>, has_ended: bool) {
        let mut latest = self.latest();
        *latest = Snapshot {
            has_ended,
            revision: latest.revision + 1,
            seconds: self.budget.elapsed().as_secs_f64(),
            error: result.as_ref().err().cloned(),
            solved: result.ok().map(Arc::new),
        };
    }

    pub(super) fn status(&self, snapshot: &Snapshot) -> JobStatus {
        JobStatus {
            running: !snapshot.has_ended,
            revision: snapshot.revision,
            progress: if snapshot.has_ended { 1.0 } else { self.budget.progress(0) },
        }
    }

    pub(super) fn result(&self, snapshot: &Snapshot) -> JobResult {
        let loaded = &self.day.loaded;
        let outcome = |solved| Outcome::new(loaded, solved, self.seed, snapshot.seconds);
        JobResult {
            headline: snapshot.plan().ok().map(|(plan, bound)| headline(loaded, plan, bound)),
            result: snapshot.solved.as_deref().map(outcome),
            no_plan: snapshot.without_plan().map(|own| summary::why_no_plan(loaded, own).into()),
            problem: snapshot.error.clone(),
        }
    }

    pub(super) fn details(&self) -> Details {
        let snapshot = self.snapshot();
        let plan = snapshot.plan().ok();
        Details {
            status: self.status(&snapshot),
            plan: plan.map(|(plan, bound)| PlanView::new(&self.day.loaded, plan, bound)),
            notes: self.file_notes(&snapshot),
            no_plan: snapshot.without_plan().map(|solved| self.no_plan(solved)),
            problem: snapshot.error.clone(),
        }
    }

    fn no_plan(&self, solved: &Solved) -> NoPlan {
        let loaded = &self.day.loaded;
        let rules = solved.conflict.as_ref().map_or(&solved.unmet, |conflict| &conflict.rules);
        let at_fault =
            |NamedRestriction { key, rule, meaning, .. }| RuleAtFault { key, rule, meaning };
        NoPlan {
            proof: summary::why_impossible(loaded, solved),
            rules: loaded.name_restrictions(rules).into_iter().map(at_fault).collect(),
            is_minimal: solved.conflict.as_ref().is_some_and(|conflict| conflict.is_minimal),
        }
    }

    pub(super) fn view(&self) -> ApiResult<View> {
        let snapshot = self.snapshot();
        let (plan, bound) = snapshot.plan()?;
        let part = |part| self.day.loaded.report(&self.day.name, plan, bound, part);
        Ok(View {
            palette: part(ReportPart::Palette),
            overview: part(ReportPart::Overview),
            details: snapshot.has_ended.then(|| part(ReportPart::Details)),
            notes: self.file_notes(&snapshot),
        })
    }

    /// What the user should know of the file of the last plan, or why it cannot be written.
    fn file_notes(&self, snapshot: &Snapshot) -> Vec<String> {
        let last_plan = snapshot.plan().ok().filter(|_| snapshot.has_ended);
        match last_plan.map(|(plan, _)| self.day.plan_file(plan)) {
            Some(Ok(file)) => file.notes.into_iter().map(|note| note.cause).collect(),
            Some(Err(error)) => vec![error.error.into()],
            None => Vec::new(),
        }
    }
}
