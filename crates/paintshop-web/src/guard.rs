//! Checks each request's Host, Origin and size, and adds the security headers to each response.
//!
//! Any web page can make a browser send requests to the loopback address, and can even point a name of
//! its own at it (DNS rebinding). So a request must name this server as its host, and may come only
//! from its own page.

use std::str::FromStr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderName, HeaderValue, StatusCode, Uri, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use user_files::internal::Diagnostic;

use crate::error::{ApiError, ApiResult};
use crate::limits;

const SECURITY_HEADERS: [(HeaderName, &str); 4] = [
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::REFERRER_POLICY, "same-origin"),
    (header::CACHE_CONTROL, "no-store"),
];

/// The address at which a proxy shows the page.
#[derive(Clone, Debug)]
pub struct PublicUrl {
    host: String,
    origin: String,
}

impl FromStr for PublicUrl {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "expected an address such as https://paint.example.com";
        let url: Uri = text.to_lowercase().parse().map_err(|_| EXPECTED)?;
        let (Some(scheme @ ("http" | "https")), Some(host)) = (url.scheme_str(), url.host()) else {
            return Err(EXPECTED);
        };
        Ok(Self { host: host.into(), origin: origin(scheme, host, url.port_u16()) })
    }
}

/// An origin as a browser writes it, which is without the default port of its scheme.
fn origin(scheme: &str, host: &str, port: Option<u16>) -> String {
    match (scheme, port) {
        (_, None) | ("http", Some(80)) | ("https", Some(443)) => format!("{scheme}://{host}"),
        (_, Some(port)) => format!("{scheme}://{host}:{port}"),
    }
}

/// The addresses of the server's own page.
pub(crate) struct Origins {
    /// The two on this computer.
    local: [String; 2],
    public: Option<PublicUrl>,
}

impl Origins {
    pub(crate) fn new(port: u16, public: Option<PublicUrl>) -> Self {
        let local = ["127.0.0.1", "localhost"].map(|host| origin("http", host, Some(port)));
        Self { local, public }
    }

    /// Proxies pass on the public name with any port or none. It is the name alone that rules out DNS rebinding.
    fn has_host(&self, header: &str) -> bool {
        header.parse::<Authority>().is_ok_and(|host| {
            self.local.contains(&origin("http", host.host(), host.port_u16()))
                || self.public.as_ref().is_some_and(|public| public.host == host.host())
        })
    }

    fn has_origin(&self, header: &str) -> bool {
        header.parse().is_ok_and(|PublicUrl { origin, .. }| {
            self.local.contains(&origin)
                || self.public.as_ref().is_some_and(|public| public.origin == origin)
        })
    }

    fn check(&self, request: &Request) -> ApiResult<()> {
        let header_text = |name| {
            request.headers().get(name).map(|value| value.to_str().unwrap_or("?").to_lowercase())
        };
        let forbidden = |what| {
            let fault = Diagnostic::new(format_args!("the request's {what} is not this server"))
                .with_hint("--public-url names the address of a proxy");
            ApiError::from(fault).with_status(StatusCode::FORBIDDEN)
        };
        if !header_text(header::HOST).is_some_and(|host| self.has_host(&host)) {
            return Err(forbidden("Host"));
        }
        if header_text(header::ORIGIN).is_some_and(|origin| !self.has_origin(&origin)) {
            return Err(forbidden("Origin"));
        }
        let length =
            header_text(header::CONTENT_LENGTH).and_then(|bytes| bytes.parse::<u64>().ok());
        if length.is_some_and(|bytes| bytes > limits::MAX_BODY_BYTES as u64) {
            return Err(ApiError::too_large());
        }
        Ok(())
    }
}

/// The middleware around every route.
pub(crate) async fn guard(
    State(origins): State<Arc<Origins>>,
    request: Request,
    next: Next,
) -> Response {
    let mut response = match origins.check(&request) {
        Ok(()) => next.run(request).await,
        Err(error) => error.into_response(),
    };
    for (name, value) in SECURITY_HEADERS {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}
