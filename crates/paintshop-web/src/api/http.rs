//! The queries and bodies that several handlers take, and the response for a download.

use std::time::Duration;

use axum::body::Bytes;
use axum::extract::Query;
use axum::extract::rejection::{BytesRejection, QueryRejection};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use search_core::Budget;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use utoipa::{IntoParams, ToSchema};

use crate::error::{ApiError, ApiResult};
use crate::limits;

const MAX_NAME_BYTES: usize = 150;

// A handler takes a failed extraction as a value, so that `?` turns it into our own JSON error.
pub(super) type Body = Result<Bytes, BytesRejection>;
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
    /// The name without its folders, or else `default`. A long name keeps its end, which has the extension.
    pub(super) fn name_or(&self, default: &str) -> String {
        let name = self.name.as_deref().and_then(|name| name.rsplit(['/', '\\']).next());
        let name = name.filter(|name| !["", "-"].contains(name)).unwrap_or(default);
        let start = name.ceil_char_boundary(name.len().saturating_sub(MAX_NAME_BYTES));
        user_files::internal::printable(&name[start..])
    }
}

/// Parses a JSON body.
pub(super) fn json<T: DeserializeOwned>(body: Body) -> ApiResult<T> {
    let bytes = body?;
    let read = user_files::internal::decode(&bytes)
        .and_then(|(text, _)| user_files::internal::document::from_json(&text));
    read.map_err(|fault| {
        ApiError::from(fault.in_file("the body".as_ref())).with_status(StatusCode::BAD_REQUEST)
    })
}

/// A response that a browser saves as a file. The name is percent-encoded (RFC 8187), so that it
/// cannot inject a header.
pub(super) fn download(name: &str, kind: &'static str, bytes: Vec<u8>) -> Response {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');
    let disposition =
        format!("attachment; filename*=UTF-8''{}", utf8_percent_encode(name, ESCAPED));
    ([(header::CONTENT_TYPE, kind)], [(header::CONTENT_DISPOSITION, disposition)], bytes)
        .into_response()
}
