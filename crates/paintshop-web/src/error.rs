//! Errors and notes as JSON objects. Every failed request is answered with one kind of object.

use std::fmt::Display;

use axum::Json;
use axum::extract::rejection::QueryRejection;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use user_files::internal::{Diagnostic, ErrorParts, FileError};
use utoipa::ToSchema;

use crate::limits;

/// An error, a warning or a note, split into fields.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub(crate) struct Note {
    /// `note`, `warning` or `error`.
    level: &'static str,
    /// The number of the sheet's row, if it is about one.
    row: Option<usize>,
    /// What was found.
    cause: String,
    /// The command-line option that deals with it.
    hint: Option<String>,
}

impl From<Diagnostic> for Note {
    fn from(Diagnostic { level, place, cause, hint, .. }: Diagnostic) -> Self {
        Self { level: level.name(), row: place.row, cause, hint }
    }
}

pub(crate) type ApiResult<T> = Result<T, ApiError>;

// The texts are boxed to keep each handler's `Result` small.
/// Why a request failed.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = Refusal)]
#[expect(clippy::box_collection, reason = "one pointer takes half the room of a boxed slice")]
pub(crate) struct ApiError {
    #[serde(skip)]
    status: StatusCode,
    /// The whole message.
    pub(crate) error: Box<str>,
    /// The message without its hint.
    message: Box<str>,
    /// The name of the file that is at fault, if one is.
    pub(crate) file: Option<Box<str>>,
    /// Where in the sheet or the body the fault is, if it has a place.
    place: Option<Box<str>>,
    /// The number of the sheet's row, if the place is one.
    row: Option<usize>,
    /// What is wrong there.
    cause: Box<str>,
    /// The command-line option that deals with it.
    hint: Option<Box<String>>,
    /// Further mistakes in the same file, up to 19 of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<Note>>)]
    others: Option<Box<Vec<Note>>>,
}

impl ApiError {
    pub(crate) fn new(status: StatusCode, cause: impl Display) -> Self {
        Self::from(Diagnostic::new(cause)).with_status(status)
    }

    /// A request that is well formed, but cannot be carried out.
    pub(crate) fn unprocessable(cause: impl Display) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, cause)
    }

    /// A query or a body that is not well formed.
    pub(crate) fn malformed(error: impl Into<Self>) -> Self {
        error.into().with_status(StatusCode::BAD_REQUEST)
    }

    pub(crate) fn too_large() -> Self {
        let limit = limits::MAX_BODY_BYTES >> 20;
        let cause = format_args!("the request is larger than {limit} MiB, which is the limit");
        Self::new(StatusCode::PAYLOAD_TOO_LARGE, cause)
    }

    /// A request that may succeed later.
    pub(crate) fn busy(cause: impl Display) -> Self {
        Self::new(StatusCode::TOO_MANY_REQUESTS, format_args!("{cause}; try again shortly"))
    }

    /// A failure of the server itself.
    pub(crate) fn internal(cause: impl Display) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, cause)
    }

    /// The rows of all its mistakes, if they are in the file of this name. Otherwise it forgets its rows, so that they
    /// are not taken for that file's.
    pub(crate) fn keep_rows_in(&mut self, file: &str) -> Vec<usize> {
        if self.file.as_deref() != Some(file) {
            self.row = None;
            return Vec::new();
        }
        let others = self.others.iter().flat_map(|others| others.iter().filter_map(|own| own.row));
        self.row.into_iter().chain(others).collect()
    }

    pub(crate) fn with_status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }
}

impl From<Diagnostic> for ApiError {
    fn from(fault: Diagnostic) -> Self {
        let others = Vec::from_iter(fault.listed_others().iter().cloned().map(Note::from));
        Self {
            others: (!others.is_empty()).then(|| Box::new(others)),
            status: StatusCode::UNPROCESSABLE_ENTITY,
            error: fault.to_string().into(),
            message: fault.cause.as_str().into(),
            file: None,
            place: fault.place.words().map(Into::into),
            row: fault.place.row,
            cause: fault.cause.into(),
            hint: fault.hint.map(Box::new),
        }
    }
}

impl From<FileError> for ApiError {
    fn from(error: FileError) -> Self {
        let ErrorParts { file, location, diagnostic, .. } = error.clone().into();
        let message = format!("{location}: {}", diagnostic.cause).into();
        Self {
            error: error.to_string().into(),
            message,
            file: Some(file.into()),
            ..diagnostic.into()
        }
    }
}

impl From<QueryRejection> for ApiError {
    fn from(rejection: QueryRejection) -> Self {
        Self::new(rejection.status(), rejection.body_text())
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let is_busy = self.status == StatusCode::TOO_MANY_REQUESTS;
        (self.status, is_busy.then_some([(header::RETRY_AFTER, "1")]), Json(self)).into_response()
    }
}
