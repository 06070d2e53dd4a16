//! Receives a request's body, within the limits on size, time and memory.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::body::Bytes;
use axum::extract::{FromRequest, Request};
use axum::http::StatusCode;
use http_body_util::BodyExt;
use serde::de::DeserializeOwned;
use tokio::sync::{Semaphore, SemaphorePermit};
use user_files::internal::decode;
use user_files::internal::document::from_json;

use super::footprint;
use super::state::AppState;
use crate::connections::Activity;
use crate::error::{ApiError, ApiResult};
use crate::limits;
use crate::memory::Reservation;

/// How often a body that has stalled checks whether its time is up.
const CHECK_INTERVAL: Duration = Duration::from_millis(250);

/// A whole body. Its memory counts for as long as any copy of it lives.
pub(super) struct Body(pub(super) Bytes);

impl Body {
    /// Parses the body. The reservation is for the value. This may wait for memory, so it belongs on a worker's thread.
    pub(super) fn json<T: DeserializeOwned>(
        &self,
        state: &AppState,
    ) -> ApiResult<(T, Reservation)> {
        let memory = state.admission.reserve(footprint::json(&self.0))?;
        let value = decode(&self.0).and_then(|(text, _)| from_json(&text));
        Ok((
            value.map_err(|fault| ApiError::malformed(fault.in_file("the body".as_ref())))?,
            memory,
        ))
    }
}

/// What has arrived of a body.
struct Upload<'a> {
    bytes: Vec<u8>,
    memory: Reservation,
    /// A permit for each byte, once the body is not small.
    permits: Option<SemaphorePermit<'a>>,
}

impl<'a> Upload<'a> {
    /// Adds a piece. None if there is no room for it.
    fn add(mut self, piece: &[u8], uploading: &'a Semaphore) -> Option<Self> {
        let length = self.bytes.len() + piece.len();
        if length <= limits::SMALL_BODY_BYTES {
            self.memory.resize(length);
        } else {
            let more = uploading.try_acquire_many(piece.len().try_into().ok()?).ok()?;
            match &mut self.permits {
                Some(permits) => permits.merge(more),
                None => self.permits = Some(more),
            }
            self.memory.try_grow(piece.len()).then_some(())?;
        }
        self.bytes.extend_from_slice(piece);
        Some(self)
    }
}

impl FromRequest<Arc<AppState>> for Body {
    type Rejection = ApiError;

    async fn from_request(request: Request, state: &Arc<AppState>) -> ApiResult<Self> {
        let activity = request.extensions().get::<Activity>().cloned();
        let activity = activity.ok_or_else(|| ApiError::internal("the connection is unknown"))?;
        let mut body = request.into_body();
        let mut upload = Some(Upload {
            bytes: Vec::new(),
            memory: state.admission.memory.empty(),
            permits: None,
        });
        let started = Instant::now();
        let mut length = 0;
        loop {
            activity.wait();
            let is_large = upload.as_ref().is_some_and(|upload| upload.permits.is_some());
            let Some(piece) = next_piece(&mut body, started, || {
                is_large && state.admission.uploads_are_crowded()
            })
            .await?
            else {
                break;
            };
            length += piece.len();
            if length > limits::MAX_BODY_BYTES {
                return Err(ApiError::too_large());
            }
            // Without room, the rest is read and dropped. A client that is still sending would miss the answer.
            upload = upload.and_then(|upload| upload.add(&piece, &state.admission.uploading));
        }
        activity.work();
        let no_room = || ApiError::busy("there is no room for another large upload");
        let Upload { mut bytes, memory, .. } = upload.ok_or_else(no_room)?;
        bytes.shrink_to_fit();
        Ok(Self(memory.attach_to(bytes.into())))
    }
}

/// The next piece of a body that began to arrive when it was `started`, or none at its end. If it `is_in_the_way`
/// of other uploads, it may stall only briefly.
async fn next_piece(
    body: &mut axum::body::Body,
    started: Instant,
    is_in_the_way: impl Fn() -> bool,
) -> ApiResult<Option<Bytes>> {
    let timed_out = |what: &str, limit: Duration| {
        let cause = format_args!("{what} {} seconds", limit.as_secs());
        Err(ApiError::new(StatusCode::REQUEST_TIMEOUT, cause))
    };
    let last_piece = Instant::now();
    loop {
        let limit =
            if is_in_the_way() { limits::CROWDED_STALL_TIMEOUT } else { limits::STALL_TIMEOUT };
        if last_piece.elapsed() > limit {
            return timed_out("nothing more of the body arrived for", limit);
        } else if started.elapsed() > limits::BODY_TIMEOUT {
            return timed_out("the body took more than", limits::BODY_TIMEOUT);
        }
        if let Ok(frame) = tokio::time::timeout(CHECK_INTERVAL, body.frame()).await {
            let broken =
                |_| ApiError::new(StatusCode::BAD_REQUEST, "the body is cut short or damaged");
            let frame = frame.transpose().map_err(broken)?;
            return Ok(frame.map(|frame| frame.into_data().unwrap_or_default()));
        }
    }
}
