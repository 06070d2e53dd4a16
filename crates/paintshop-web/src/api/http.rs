//! The queries that several handlers take, and the responses that they give.

use std::time::Duration;

use axum::Json;
use axum::extract::Query;
use axum::extract::rejection::QueryRejection;
use axum::http::{HeaderName, header};
use axum::response::{Html, IntoResponse, Response};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use search_core::Budget;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::error::{ApiError, ApiResult};
use crate::limits;

const MAX_NAME_BYTES: usize = 150;

// A handler takes a failed extraction as a value, so that `?` turns it into our own JSON error.
pub(super) type Params<T> = Result<Query<T>, QueryRejection>;

/// The bytes of a file.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
#[allow(dead_code, reason = "it only describes a body")]
pub(super) struct File(Vec<u8>);

/// How long to search.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
#[serde(deny_unknown_fields)]
pub(super) struct SearchQuery {
    /// In seconds, including the time to read the day.
    #[param(minimum = 0, maximum = 600, nullable = false)]
    time_limit: Option<f64>,
    /// The seed of every random choice.
    #[serde(default)]
    #[param(required = false)]
    pub(super) seed: u64,
}

impl SearchQuery {
    /// The budget, whose clock starts now. Without a time limit here or in `default`, the search does a
    /// fixed amount of work.
    pub(super) fn budget(&self, default: Option<f64>) -> ApiResult<Budget> {
        let limit = |seconds| Budget::start().with_time_limit(Duration::from_secs_f64(seconds));
        match self.time_limit.or(default) {
            None => Ok(limit(limits::MAX_SECONDS).unpaced()),
            // `abs` turns -0 into 0.
            Some(seconds) if (0.0..=limits::MAX_SECONDS).contains(&seconds) => {
                Ok(limit(seconds.abs()))
            }
            Some(seconds) => Err(ApiError::unprocessable(format_args!(
                "time_limit is {seconds}; it must be from 0 to {}",
                limits::MAX_SECONDS
            ))),
        }
    }
}

/// The name of an uploaded file.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
#[serde(deny_unknown_fields)]
pub(super) struct NameQuery {
    /// It appears in messages and downloads. Its extension decides the format if the content does not.
    #[param(nullable = false)]
    name: Option<String>,
}

impl NameQuery {
    pub(super) fn name(&self) -> Option<String> {
        file_name(self.name.as_deref()?)
    }

    pub(super) fn name_or(&self, default: &str) -> String {
        self.name().unwrap_or_else(|| default.into())
    }
}

/// A file's name as a client sent it, without its folders. A long name keeps its end, which has the extension.
pub(super) fn file_name(sent: &str) -> Option<String> {
    let name = sent.rsplit(['/', '\\']).next().filter(|name| !["", "-"].contains(name))?;
    let start = name.ceil_char_boundary(name.len().saturating_sub(MAX_NAME_BYTES));
    Some(user_files::internal::printable(&name[start..]))
}

/// The header that names a response's file. The name is percent-encoded (RFC 8187), so that it cannot inject a header.
fn disposition(kind: &str, name: &str) -> [(HeaderName, String); 1] {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');
    let value = format!("{kind}; filename*=UTF-8''{}", utf8_percent_encode(name, ESCAPED));
    [(header::CONTENT_DISPOSITION, value)]
}

/// A response that a browser saves as a file.
pub(super) fn download(name: &str, kind: &'static str, bytes: Vec<u8>) -> Response {
    ([(header::CONTENT_TYPE, kind)], disposition("attachment", name), bytes).into_response()
}

/// A report, which a browser shows, or saves under this name.
pub(super) fn report_page(name: &str, html: String) -> Response {
    // It has inline styles, and no script.
    const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";
    ([(header::CONTENT_SECURITY_POLICY, POLICY)], disposition("inline", name), Html(html))
        .into_response()
}

/// A value as a response. A large one takes a while to write, so a worker's thread calls this.
pub(super) fn json(value: impl Serialize) -> ApiResult<Response> {
    Ok(Json(value).into_response())
}
