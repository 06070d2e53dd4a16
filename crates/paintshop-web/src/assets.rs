//! The page's own files, which are part of the binary.

use axum::Router;
use axum::http::header;
use axum::routing::get;

const HTML: &str = "text/html; charset=utf-8";
const CSS: &str = "text/css; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";

/// The path, media type and content of each of these scripts in `assets/`.
macro_rules! scripts {
    ($($name:literal),+ $(,)?) => {
        [$((concat!("/", $name), SCRIPT, include_str!(concat!("../assets/", $name)))),+]
    };
}

const SCRIPTS: &[(&str, &str, &str)] = &scripts![
    "actions/days.js",
    "actions/files.js",
    "actions/reading.js",
    "actions/search.js",
    "actions/settings.js",
    "api.js",
    "dom.js",
    "main.js",
    "model/columns.js",
    "model/costs.js",
    "model/exceptions.js",
    "model/numbers.js",
    "model/own-rules.js",
    "model/request.js",
    "model/situation.js",
    "state.js",
    "storage.js",
    "views/app.js",
    "views/controls.js",
    "views/costs.js",
    "views/day.js",
    "views/history.js",
    "views/lanes.js",
    "views/orders.js",
    "views/places.js",
    "views/plan.js",
    "views/problems.js",
    "views/rule-editor.js",
    "views/run-list.js",
    "views/settings.js",
    "words.js",
];

const OTHER_FILES: &[(&str, &str, &str)] = &[
    ("/", HTML, include_str!("../assets/index.html")),
    ("/page.css", CSS, include_str!("../assets/page.css")),
    ("/icon.svg", "image/svg+xml", include_str!("../assets/icon.svg")),
    ("/sample.csv", "text/csv; charset=utf-8", include_str!("../assets/sample.csv")),
    // The HTML of `GET jobs/ID/view` needs this.
    ("/report.css", CSS, paintshop_io::internal::REPORT_STYLE),
];

pub(crate) fn router() -> Router {
    SCRIPTS.iter().chain(OTHER_FILES).fold(Router::new(), |router, &(path, kind, content)| {
        router.route(path, get(async move || ([(header::CONTENT_TYPE, kind)], content)))
    })
}
