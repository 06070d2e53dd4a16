//! Server state: uploads, jobs, and the threads that work on them.

use std::sync::Arc;

use axum::extract::State;
use search_core::{Budget, Interrupt};

use super::day::Sheet;
use super::job::Job;
use crate::admission::Admission;
use crate::error::{ApiError, ApiResult};
use crate::limits;
use crate::store::Store;

/// How a handler receives the state.
pub(super) type App = State<Arc<AppState>>;

pub(crate) struct AppState {
    pub(super) sheets: Arc<Store<Sheet>>,
    pub(super) jobs: Arc<Store<Job>>,
    pub(crate) admission: Admission,
}

/// Ends a search when the request that waits for it is dropped, which happens when its client disconnects.
struct CancelOnDrop(Interrupt);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.raise();
    }
}

impl AppState {
    /// The state of a server that may hold this many bytes.
    pub(crate) fn new(memory_limit: usize) -> Self {
        let sheets = Arc::new(Store::new("sheet"));
        let jobs = Arc::new(Store::new("job"));
        let admission = Admission::new(memory_limit, vec![jobs.clone(), sheets.clone()]);
        Self { sheets, jobs, admission }
    }

    /// The thread holds the permit until the work ends, even if the request is dropped before.
    async fn spawn<T: Send + 'static>(
        self: &Arc<Self>,
        permit: impl Send + 'static,
        work: impl FnOnce(&Self) -> ApiResult<T> + Send + 'static,
    ) -> ApiResult<T> {
        let state = self.clone();
        let task = tokio::task::spawn_blocking(move || {
            let _permit = permit;
            work(&state)
        });
        task.await.map_err(|_| ApiError::internal("the work ended unexpectedly"))?
    }

    /// Reads or writes a file's content on a thread of its own.
    pub(super) async fn spawn_io<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> ApiResult<T> + Send + 'static,
    ) -> ApiResult<T> {
        self.spawn(self.admission.io_permit()?, work).await
    }

    /// Searches on a thread of its own, for as long as the request waits.
    pub(super) async fn spawn_search<T: Send + 'static>(
        self: &Arc<Self>,
        budget: Budget,
        work: impl FnOnce(&Self, &Budget) -> ApiResult<T> + Send + 'static,
    ) -> ApiResult<T> {
        let _cancel = CancelOnDrop(budget.interrupt().clone());
        self.spawn(self.admission.search_permit(&budget)?, move |state| work(state, &budget)).await
    }

    /// Stops the jobs that nobody polls, deletes the sheets and jobs that were idle too long, and checks the memory.
    pub(crate) fn maintain(&self) {
        self.sheets.expire(|_, _| ());
        self.jobs.expire(|job, idle| {
            if idle > limits::JOB_IDLE_TIMEOUT {
                job.stop();
            }
        });
        self.admission.check_memory();
    }
}
