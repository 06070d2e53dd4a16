//! The report page, made from names that try to inject markup and scripts.

use std::process::Command;

use crate::TestDir;

const HOSTILE: [&str; 6] = [
    "<script>window.hacked=1</script>",
    "\"><img src=x onerror=window.hacked=1>",
    "</style><b id=injected>",
    "x' onfocus='window.hacked=1",
    "\u{202e}Weiß & {{ 1 }} 蒸",
    "Signal Red",
];

/// A page of 1,500 cars whose colors, models and headers are all hostile.
fn hostile_page(dir: &TestDir) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\""));
    let row = |car: usize| {
        format!(
            "{},{},{car:06}{}\n",
            quoted(HOSTILE[car * car % 7 % 6]),
            quoted(HOSTILE[car * 5 / 3 % 6]),
            "x".repeat(300)
        )
    };
    dir.write(
        "<i>.csv",
        format!("model,color,{}\n{}", quoted(HOSTILE[1]), (0..1500).map(row).collect::<String>()),
    );
    assert_eq!(dir.run("paintshop solve <i>.csv --iterations 400 --report page.html").code, 0);
    dir.read("page.html")
}

#[test]
fn the_page_holds_no_script_and_needs_no_other_file() {
    let page = hostile_page(&TestDir::new());
    for markup in ["<script", "<img", "<link", "<b id", "url(", "<i>.csv"] {
        assert!(!page.contains(markup), "{markup}");
    }
    assert_eq!(page.matches("aria-label=\"Position ").count(), 3000);
}

/// A script that measures the loaded page, and replaces its body with the findings as JSON.
const PROBE: &str = r#"<script>addEventListener("load", () => {
    const cars = [...document.querySelectorAll(".cars i")], last = cars[cars.length - 1];
    last.focus();
    const red = [...document.querySelectorAll(".legend li")].find(item => item.textContent.includes("Signal Red"));
    const findings = {
        hacked: Boolean(window.hacked || document.querySelector("img, #injected")),
        cars: cars.length,
        narrowest: Math.min(...cars.map(car => car.offsetWidth)),
        overflows: document.documentElement.scrollWidth > innerWidth,
        details: getComputedStyle(last, "::after").content,
        names: [...document.querySelectorAll(".legend bdi")].map(name => name.textContent).sort(),
        labels: new Set([...document.querySelectorAll(".legend .chip")].map(chip => chip.textContent)).size,
        red: getComputedStyle(red.firstChild).backgroundColor,
    };
    document.body.textContent = "@@" + JSON.stringify(findings).replace(/[<>&]/g, c => "\\u00" + c.charCodeAt(0).toString(16)) + "@@";
})</script>"#;

#[test]
#[ignore = "needs chromium on the PATH"]
fn in_a_browser_names_stay_text_and_1500_cars_stay_readable() {
    let dir = TestDir::new();
    // Without the page's own ban on scripts, so that the escaping is what is tested.
    let page = hostile_page(&dir).replace("Content-Security-Policy", "x");
    dir.write("probed.html", page.replace("</head>", &format!("{PROBE}</head>")));
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    let output = Command::new("chromium")
        .args([
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
        ])
        .args([
            "--disable-component-update",
            "--disable-sync",
            "--window-size=1200,900",
            "--dump-dom",
        ])
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", dir.path().join("profile").display()))
        .arg(dir.path().join("probed.html"))
        .output()
        .unwrap();
    let dom = String::from_utf8(output.stdout).unwrap();
    let findings: serde_json::Value =
        serde_json::from_str(dom.rsplit("@@").nth(1).unwrap()).unwrap();

    let mut names = HOSTILE.to_vec();
    names.sort_unstable();
    assert_eq!(findings["names"], serde_json::json!(names));
    assert_eq!(
        serde_json::json!([
            findings["hacked"],
            findings["overflows"],
            findings["cars"],
            findings["labels"]
        ]),
        serde_json::json!([false, false, 3000, 6])
    );
    assert!(findings["narrowest"].as_u64() >= Some(18));
    assert!(
        findings["details"].as_str().unwrap().starts_with("\"Position 1500"),
        "{}",
        findings["details"]
    );
    assert_eq!(findings["red"], "rgb(208, 32, 42)");
}
