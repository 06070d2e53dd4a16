//! What a plan saves, in money, solvent and minutes.

use serde_json::json;

use crate::TestDir;

/// A folder with a day of five switches, whose best plan has one.
fn dir_with_day() -> TestDir {
    let dir = TestDir::empty();
    dir.write("day.csv", format!("model,color\n{}", "van,red\nvan,blue\n".repeat(3)));
    let plant =
        "switch_money = 12.6\ncurrency = 'EUR'\nswitch_solvent = 1.5\nswitch_minutes = 0.25";
    dir.write("plant.toml", plant);
    dir
}

#[test]
fn the_summary_the_report_and_the_json_price_the_saved_switches() {
    let dir = dir_with_day();
    let summary = dir.run("paintshop solve day.csv --plant plant.toml --report a.html -o a.csv");
    assert!(summary.stdout.contains("Saves 50.40 EUR, 6 L of solvent and 1 min of booth time"));
    assert!(dir.read("a.html").contains("<b>50.40 EUR</b> money saved"));
    let saved = json!({"switches": 4, "money": 50.4, "currency": "EUR", "solvent_liters": 6.0, "minutes": 1.0});
    for command in ["solve day.csv", "check day.csv a.csv"] {
        let result = dir.run(&format!("paintshop {command} --plant plant.toml --json")).json();
        assert_eq!(result["savings"], saved);
    }
    assert!(dir.run("paintshop solve day.csv --json").json().get("savings").is_none());
}

#[test]
fn purges_count_against_the_savings_and_a_worse_plan_shows_a_loss() {
    let dir = dir_with_day();
    // Each of the two runs of three needs one purge.
    let line = "paintshop solve day.csv --switch-money 10 --purge-after 2 --purge-cost 0.25 --json";
    assert_eq!(dir.run(line).json()["savings"], json!({"switches": 3.5, "money": 35.0}));

    dir.write("sorted.csv", "model,color\nvan,red\nvan,red\nvan,blue\n");
    let summary = dir.run("paintshop solve sorted.csv --max-run 1 --switch-minutes 2").stdout;
    assert!(summary.contains("Takes an extra 2 min of booth time"), "{summary}");
}

#[test]
fn an_amount_out_of_range_is_refused() {
    let dir = dir_with_day();
    for amount in ["-1", "nan", "1e10"] {
        let output = dir.run(&format!("paintshop solve day.csv --switch-solvent {amount}"));
        assert!(output.code == 2 && output.stderr.contains("switch_solvent"), "{}", output.stderr);
    }
}
