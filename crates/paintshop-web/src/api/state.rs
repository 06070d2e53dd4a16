//! Server state: uploads, jobs and concurrency limits.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::body::Bytes;
use axum::extract::State;
use axum::http::StatusCode;
use paintshop_io::internal::{Loaded, RuleOptions};
use paintshop_solver::Solved;
use search_core::{Budget, Interrupt};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::error::{ApiError, ApiResult};
use crate::limits;
use crate::store::Store;

/// An uploaded file. Its name is only shown, and never used as a path.
pub(super) struct Sheet {
    pub(super) name: String,
    pub(super) bytes: Bytes,
}

impl Sheet {
    /// Reads the day under `rules`, which count as those of a plant file.
    pub(super) fn load(&self, rules: RuleOptions) -> ApiResult<Loaded> {
        let content = Some(self.bytes.to_vec());
        Ok(Loaded::new(self.name.as_ref(), content, RuleOptions::default(), rules)?)
    }
}

/// A search that runs in the background, or has ended.
pub(super) struct Job {
    /// The name of its sheet.
    pub(super) name: String,
    pub(super) loaded: Loaded,
    pub(super) seed: u64,
    pub(super) budget: Budget,
    pub(super) status: Mutex<JobStatus>,
}

/// What a job has found so far.
#[derive(Clone, Default)]
pub(super) struct JobStatus {
    pub(super) has_ended: bool,
    /// How many results there have been.
    pub(super) revision: u64,
    /// The latest result, and the seconds that it took.
    pub(super) solved: Option<Solved>,
    pub(super) seconds: f64,
    /// Why the search failed. There is no result then.
    pub(super) error: Option<ApiError>,
}

impl Job {
    pub(super) fn status(&self) -> MutexGuard<'_, JobStatus> {
        self.status.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// How a handler receives the state.
pub(super) type App = State<Arc<AppState>>;

pub(crate) struct AppState {
    pub(super) sheets: Store<Sheet>,
    pub(super) jobs: Store<Job>,
    searches: Arc<Semaphore>,
    io_tasks: Arc<Semaphore>,
}

impl Default for AppState {
    fn default() -> Self {
        Self {
            sheets: Store::new("sheet"),
            jobs: Store::new("job"),
            searches: Arc::new(Semaphore::new(limits::MAX_CONCURRENT)),
            io_tasks: Arc::new(Semaphore::new(limits::MAX_CONCURRENT)),
        }
    }
}

/// Takes a permit if one is free. A request does not queue, but is told to try again. `what` names
/// the tasks in that error.
fn try_acquire(semaphore: &Arc<Semaphore>, what: &str) -> ApiResult<OwnedSemaphorePermit> {
    semaphore.clone().try_acquire_owned().map_err(|_| {
        let limit = limits::MAX_CONCURRENT;
        let cause =
            format_args!("{limit} {what} are running, which is the limit; try again shortly");
        ApiError::new(StatusCode::TOO_MANY_REQUESTS, cause)
    })
}

/// Ends a search when the request that waits for it is dropped, which happens when its client disconnects.
struct CancelOnDrop(Interrupt);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.raise();
    }
}

/// The thread holds the permit until the work ends, even if the request is dropped before.
async fn spawn_blocking<T: Send + 'static>(
    permit: OwnedSemaphorePermit,
    work: impl FnOnce() -> ApiResult<T> + Send + 'static,
) -> ApiResult<T> {
    let task = tokio::task::spawn_blocking(move || {
        let _permit = permit;
        work()
    });
    task.await.map_err(|_| ApiError::internal("the work ended unexpectedly"))?
}

impl AppState {
    pub(super) fn search_permit(&self) -> ApiResult<OwnedSemaphorePermit> {
        try_acquire(&self.searches, "searches")
    }

    /// Reads or writes a file's content on a thread of its own.
    pub(super) async fn spawn_io<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> ApiResult<T> + Send + 'static,
    ) -> ApiResult<T> {
        spawn_blocking(try_acquire(&self.io_tasks, "file operations")?, work).await
    }

    /// Searches on a thread of its own, for as long as the request waits.
    pub(super) async fn spawn_search<T: Send + 'static>(
        &self,
        budget: Budget,
        work: impl FnOnce(&Budget) -> ApiResult<T> + Send + 'static,
    ) -> ApiResult<T> {
        let _cancel = CancelOnDrop(budget.interrupt().clone());
        spawn_blocking(self.search_permit()?, move || work(&budget)).await
    }

    /// Stops the jobs that nobody polls, and deletes the sheets and jobs that were idle too long.
    pub(crate) fn expire(&self) {
        self.sheets.expire(|_, _| ());
        self.jobs.expire(|job, idle| {
            if idle > limits::JOB_IDLE_TIMEOUT {
                job.budget.interrupt().raise();
            }
        });
    }
}
