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

/// The words of a page, with one space between them.
fn words(html: &str) -> String {
    let body = html.split_once("<body>").unwrap().1;
    let texts = body.split('<').map(|rest| rest.split_once('>').map_or(rest, |(_, text)| text));
    Vec::from_iter(texts.flat_map(str::split_whitespace)).join(" ")
}

#[test]
fn each_day_of_each_line_has_its_own_figures_and_runs_at_the_lists_own_positions() {
    let dir = TestDir::empty();
    let mut list = "Line,Day,Seq,Model,Color\n".to_owned();
    for (line, first) in [("North", 2041), ("South", 7001)] {
        for (car, color) in ["red", "red", "red", "red", "blue", "red"].iter().enumerate() {
            list += &format!("{line},2027-03-1{},{},van,{color}\n", 6 + car / 3, first + car);
        }
    }
    dir.write("day.csv", list);
    assert_eq!(dir.run("paintshop solve day.csv --report page.html").code, 0);
    let page = words(&dir.read("page.html"));
    for expected in [
        "North, 2027-03-16 3 cars, 0 switches, from 0 Before After 2041 2043",
        "South, 2027-03-17 3 cars, 1 switch, from 2 Before After 7004 7006",
        "Runs of the plan: North, 2027-03-16 2041–2043 red red ×3",
        "Runs of the plan: North, 2027-03-17 2044–2045 red red ×2 2046 BL blue ×1",
    ] {
        assert!(page.contains(expected), "{expected}: {page}");
    }
}

#[test]
fn a_label_has_at_most_two_wide_characters() {
    let dir = TestDir::empty();
    dir.write("day.csv", "model,color\nvan,珍珠白\nvan,珍珠黑\nvan,红\n");
    dir.run("paintshop solve day.csv --report page.html");
    assert!(words(&dir.read("page.html")).contains("珍珠 珍珠白 ×1 珍黑 珍珠黑 ×1 红 红 ×1"));
}
