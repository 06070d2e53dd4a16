//! The planner's page and the HTTP API behind `paintshop serve`. `docs/planner/serve.md` describes both.
//!
//! Nothing is parsed or solved here: a sheet goes through the same reader as a command's, and the page
//! shows the report's own pieces. This crate serves that command, and may change in any release; the
//! API under `/api/v1` only grows.

mod api;
mod assets;
mod error;
mod guard;
mod limits;
mod shelf;

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::time::Duration;

use axum::extract::DefaultBodyLimit;
use axum::http::StatusCode;
use search_core::Interrupt;

use self::error::Refusal;
use self::guard::Origins;
pub use self::guard::PublicUrl;

/// How often the server looks for Ctrl-C, and for work that nobody waits for.
const TICK: Duration = Duration::from_millis(100);

/// A server that has its port, on the loopback address only.
pub struct Server {
    listener: TcpListener,
    port: u16,
    public_url: Option<PublicUrl>,
}

impl Server {
    /// Takes a port; 0 picks a free one.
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
        let (desk, origins) =
            (Arc::new(api::Desk::default()), Arc::new(Origins::new(self.port, self.public_url)));
        let app = api::router(desk.clone())
            .merge(assets::router())
            .fallback(async || {
                Refusal::new(StatusCode::NOT_FOUND, "there is nothing at this address")
            })
            .method_not_allowed_fallback(async || {
                Refusal::new(StatusCode::METHOD_NOT_ALLOWED, "this address takes another method")
            })
            .layer(DefaultBodyLimit::max(limits::BODY_BYTES))
            .layer(axum::middleware::from_fn_with_state(origins, guard::guard));
        // One thread is enough for the requests, since all real work goes to threads of its own.
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let served = runtime.block_on(async {
            tokio::spawn(
                axum::serve(tokio::net::TcpListener::from_std(self.listener)?, app).into_future(),
            );
            while !interrupt.is_raised() {
                tokio::time::sleep(TICK).await;
                desk.tidy();
            }
            Ok(())
        });
        runtime.shutdown_background();
        served
    }
}
