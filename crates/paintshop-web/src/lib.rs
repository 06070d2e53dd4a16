//! The planner's page and the HTTP API behind `paintshop serve`. `docs/planner/serve.md` and `api.md` describe them,
//! and `docs/contributor/page.md` how they are built.
//!
//! Nothing is parsed or solved here: a sheet goes through the same reader as a command's, and the page
//! draws the report's own figures. This crate serves that command, and may change in any release; the
//! API under `/api/v1` only grows.

mod admission;
mod api;
mod assets;
mod connections;
mod error;
mod guard;
mod limits;
mod memory;
mod store;

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::middleware::{from_fn_with_state, map_response_with_state};
use axum::response::Response;
use http_body_util::BodyExt;
use search_core::Interrupt;

use self::error::ApiError;
use self::guard::Origins;
pub use self::guard::PublicUrl;
pub use self::limits::DEFAULT_MEGABYTES;
use self::memory::{MEGABYTE, Memory};

/// How often the server checks for Ctrl-C, for idle sheets and jobs, and its memory.
const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// A server that is bound to a port, on the loopback address only.
pub struct Server {
    listener: TcpListener,
    port: u16,
    public_url: Option<PublicUrl>,
}

impl Server {
    /// Binds to a port; 0 picks a free one.
    pub fn bind(port: u16, public_url: Option<PublicUrl>) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        listener.set_nonblocking(true)?;
        Ok(Self { port: listener.local_addr()?.port(), listener, public_url })
    }

    /// Where a browser finds the page.
    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    /// Answers requests until `interrupt` is raised, within this many `megabytes` of memory.
    pub fn run(self, megabytes: u32, interrupt: &Interrupt) -> io::Result<()> {
        let state = Arc::new(api::AppState::new((megabytes as usize).saturating_mul(MEGABYTE)));
        let origins = Arc::new(Origins::new(self.port, self.public_url));
        let app = api::router(state.clone())
            .merge(assets::router())
            .fallback(async || {
                ApiError::new(StatusCode::NOT_FOUND, "there is nothing at this address")
            })
            .method_not_allowed_fallback(async || {
                ApiError::new(StatusCode::METHOD_NOT_ALLOWED, "this address takes another method")
            })
            .layer(map_response_with_state(state.admission.memory.clone(), track_answer))
            .layer(from_fn_with_state(origins, guard::guard));
        // One thread is enough for the requests, since all real work goes to threads of its own.
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let served = runtime.block_on(async {
            let listener = tokio::net::TcpListener::from_std(self.listener)?;
            tokio::spawn(connections::serve(listener, app));
            while !interrupt.is_raised() {
                tokio::time::sleep(POLL_INTERVAL).await;
                state.maintain();
            }
            Ok(())
        });
        runtime.shutdown_background();
        served
    }
}

/// Counts an answer's memory until its client has read it.
async fn track_answer(State(memory): State<Arc<Memory>>, mut response: Response) -> Response {
    // A body that is mapped no longer knows its length.
    if let Some(length) = response.body().size_hint().exact().filter(|&length| length > 0) {
        response.headers_mut().insert(header::CONTENT_LENGTH, length.into());
    }
    response.map(|body| {
        Body::new(body.map_frame(move |frame| frame.map_data(|data| memory.track(data))))
    })
}
