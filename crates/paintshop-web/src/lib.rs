//! The planner's page and the HTTP API behind `paintshop serve`. `docs/planner/serve.md` describes both.
//!
//! Nothing is parsed or solved here: a sheet goes through the same reader as a command's, and the page
//! shows the report's own parts. This crate serves that command, and may change in any release; the
//! API under `/api/v1` only grows.

mod api;
mod assets;
mod error;
mod guard;
mod limits;
mod store;

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::time::Duration;

use axum::extract::DefaultBodyLimit;
use axum::http::StatusCode;
use search_core::Interrupt;
use tower_http::timeout::RequestBodyTimeoutLayer;

use self::error::ApiError;
use self::guard::Origins;
pub use self::guard::PublicUrl;

/// How often the server checks for Ctrl-C, and for idle sheets and jobs.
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

    /// Answers requests until `interrupt` is raised.
    pub fn run(self, interrupt: &Interrupt) -> io::Result<()> {
        let state = Arc::new(api::AppState::default());
        let origins = Arc::new(Origins::new(self.port, self.public_url));
        let app = api::router(state.clone())
            .merge(assets::router())
            .fallback(async || {
                ApiError::new(StatusCode::NOT_FOUND, "there is nothing at this address")
            })
            .method_not_allowed_fallback(async || {
                ApiError::new(StatusCode::METHOD_NOT_ALLOWED, "this address takes another method")
            })
            .layer(DefaultBodyLimit::max(limits::MAX_BODY_BYTES))
            // Only the wait for a body is limited. A search has its own time limit.
            .layer(RequestBodyTimeoutLayer::new(limits::BODY_IDLE_TIMEOUT))
            .layer(axum::middleware::from_fn_with_state(origins, guard::guard));
        // One thread is enough for the requests, since all real work goes to threads of its own.
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let served = runtime.block_on(async {
            let listener = tokio::net::TcpListener::from_std(self.listener)?;
            tokio::spawn(axum::serve(listener, app).into_future());
            while !interrupt.is_raised() {
                tokio::time::sleep(POLL_INTERVAL).await;
                state.expire();
            }
            Ok(())
        });
        runtime.shutdown_background();
        served
    }
}
