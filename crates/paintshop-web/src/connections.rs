//! Accepts connections, and closes those whose clients have stopped sending or reading.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use axum::Router;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinHandle;
use tokio_io_timeout::TimeoutStream;

use crate::limits;

/// A connection that has waited less than this is not closed for another, since its client is probably sending.
const MIN_IDLE: Duration = Duration::from_millis(200);
/// The pause before the server looks again for room for a connection.
const RETRY_DELAY: Duration = Duration::from_millis(10);

/// Since when a connection has waited for its client. It is empty while the server works on a request. Each request
/// has its connection's as an extension.
#[derive(Clone)]
pub(crate) struct Activity(Arc<Mutex<Option<Instant>>>);

impl Activity {
    /// The server waits for the client from now on.
    pub(crate) fn wait(&self) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(Instant::now());
    }

    /// The client waits for the server from now on.
    pub(crate) fn work(&self) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = None;
    }

    fn idle_time(&self) -> Duration {
        let since = *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        since.map_or(Duration::ZERO, |since| since.elapsed())
    }
}

struct Connection {
    activity: Activity,
    task: JoinHandle<()>,
}

/// Serves `app` for ever. Idle clients cannot lock others out, since the longest idle makes room for a new one.
pub(crate) async fn serve(listener: TcpListener, app: Router) {
    let mut open: Vec<Connection> = Vec::new();
    loop {
        let Ok((stream, _)) = listener.accept().await else {
            // The usual cause is that the process may open no more files.
            close_longest_idle(&mut open).await;
            continue;
        };
        open.retain(|connection| !connection.task.is_finished());
        while open.len() >= limits::MAX_CONNECTIONS {
            close_longest_idle(&mut open).await;
        }
        let activity = Activity(Arc::new(Mutex::new(Some(Instant::now()))));
        let task = tokio::spawn(serve_connection(stream, app.clone(), activity.clone()));
        open.push(Connection { activity, task });
    }
}

/// Closes one connection, or pauses if none is idle.
async fn close_longest_idle(open: &mut Vec<Connection>) {
    let idle_times = open.iter().map(|connection| connection.activity.idle_time());
    match idle_times.zip(0..).max() {
        Some((idle_time, index)) if idle_time >= MIN_IDLE => {
            let task = open.swap_remove(index).task;
            task.abort();
            // The socket is closed once the task has ended.
            _ = task.await;
        }
        _ => tokio::time::sleep(RETRY_DELAY).await,
    }
    open.retain(|connection| !connection.task.is_finished());
}

async fn serve_connection(stream: TcpStream, app: Router, activity: Activity) {
    // An answer in several pieces would otherwise wait for the client to confirm the first.
    _ = stream.set_nodelay(true);
    let mut stream = TimeoutStream::new(stream);
    stream.set_write_timeout(Some(limits::STALL_TIMEOUT));
    let app = TowerToHyperService::new(app);
    let service = service_fn(|mut request: hyper::Request<_>| {
        activity.work();
        request.extensions_mut().insert(activity.clone());
        let (response, activity) = (app.call(request), activity.clone());
        async move {
            let response = response.await;
            activity.wait();
            response
        }
    });
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        // This clock starts when the last answer is sent, so it also ends a connection that is kept alive.
        .header_read_timeout(limits::IDLE_TIMEOUT)
        .max_buf_size(limits::CONNECTION_BUFFER_BYTES)
        // An answer is then queued and not copied, and so keeps its reservation until it is sent.
        .writev(true)
        .serve_connection(TokioIo::new(Box::pin(stream)), service);
    // An error here is the client's, and nobody is left to tell.
    _ = connection.await;
}
