//! The page's own files, which are part of the binary.

use axum::Router;
use axum::http::header;
use axum::routing::get;

const HTML: &str = "text/html; charset=utf-8";
const CSS: &str = "text/css; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";

/// Each file's path, media type and content.
const FILES: [(&str, &str, &str); 9] = [
    ("/", HTML, include_str!("../assets/index.html")),
    ("/report.css", CSS, paintshop_io::internal::REPORT_STYLE),
    ("/page.css", CSS, include_str!("../assets/page.css")),
    ("/page.js", SCRIPT, include_str!("../assets/page.js")),
    ("/api.js", SCRIPT, include_str!("../assets/api.js")),
    ("/columns.js", SCRIPT, include_str!("../assets/columns.js")),
    ("/dom.js", SCRIPT, include_str!("../assets/dom.js")),
    ("/icon.svg", "image/svg+xml", include_str!("../assets/icon.svg")),
    ("/sample.csv", "text/csv; charset=utf-8", include_str!("../assets/sample.csv")),
];

pub(crate) fn router() -> Router {
    FILES.into_iter().fold(Router::new(), |router, (path, kind, content)| {
        router.route(path, get(async move || ([(header::CONTENT_TYPE, kind)], content)))
    })
}
