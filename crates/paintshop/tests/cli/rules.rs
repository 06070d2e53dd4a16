//! A plant's rules, given as flags.

use serde_json::json;

use crate::TestDir;

#[test]
fn a_plan_under_every_rule_passes_the_check_and_fails_a_stricter_one() {
    let dir = TestDir::new();
    let day = dir.read("day.csv");
    let locked = day.lines().enumerate().map(|(row, line)| {
        let cell = match row {
            0 => "locked",
            1..=20 => "yes",
            _ => "",
        };
        format!("{line},{cell}\n")
    });
    dir.write("replan.csv", locked.collect::<String>());
    dir.write("costs.csv", dir.read("costs.csv").replace("Onyx Black", "onyx"));
    dir.write("replan.csv", dir.read("replan.csv").replace("Onyx Black", "Onyx"));
    let rules = "--coat both --costs costs.csv --previous-color ONYX --json";

    for plan in ["plan.xlsx", "plan.json", "plan.csv"] {
        let solved = dir
            .run(&format!(
                "paintshop solve replan.csv {rules} --max-run 8 --iterations 2000 -o {plan}"
            ))
            .json();
        let checked =
            dir.run(&format!("paintshop check replan.csv {plan} {rules} --max-run 8")).json();
        for field in ["switches", "filler_switches", "cost", "given_switches", "given_cost"] {
            assert!(solved[field].is_number() && solved[field] == checked[field], "{plan} {field}");
        }
        assert!(
            solved["lower_bound"].as_f64() <= solved["cost"].as_f64()
                && solved["cost"].as_f64() < solved["given_cost"].as_f64()
        );
    }
    assert!(dir.read("plan.csv").lines().take(21).eq(dir.read("replan.csv").lines().take(21)));
    let stricter = dir.run(&format!("paintshop check replan.csv plan.csv {rules} --max-run 7"));
    assert_eq!(stricter.code, 1);
    assert!(stricter.stdout.contains("the longest run allowed is 7"));
}

#[test]
fn proved_impossible_is_distinguished_from_none_found() {
    let dir = TestDir::new();
    let impossible = dir
        .pipe("model,color\na,red\na,red\na,red\na,blue", "paintshop solve - --max-run 1 --json");
    assert_eq!(
        (
            impossible.code,
            json!([impossible.json()["status"], impossible.json()["proved_impossible"]])
        ),
        (1, json!(["no-valid-solution", true]))
    );
    assert!(impossible.stderr.contains("Proved impossible: 3 cars need \"red\""));
    let not_found = dir.run("paintshop solve day.csv --max-run 1 --iterations 0");
    assert_eq!(not_found.code, 1);
    assert!(not_found.stdout.contains("No valid plan was found in the time"));
}

#[test]
fn the_previous_color_of_the_filler_coat_may_be_a_filler_or_a_color_on_it() {
    let dir = TestDir::new();
    let day = "model,color,filler\na,red,black\na,sand,white";
    for previous in ["WHITE", "sand"] {
        let solved = dir
            .pipe(
                day,
                &format!("paintshop solve - --coat filler --previous-color {previous} --json"),
            )
            .json();
        assert_eq!(
            json!([solved["colors"], solved["switches"], solved["given_switches"]]),
            json!([["white", "black"], 1, 2])
        );
    }
}

#[test]
fn the_summary_ends_a_run_with_its_line() {
    let day = include_str!("../cases/options/two-booths.csv");
    let summary = TestDir::empty().pipe(day, "paintshop solve -").stdout;
    for line in ["Booth 1", "Booth 2"] {
        let runs = format!("{line}: 1 run of color, in line order:\n  red x3\n");
        assert!(summary.contains(&runs), "{summary}");
    }
}

#[test]
fn a_list_with_forbidden_changes_is_said_to_break_the_rule_and_has_no_cost_to_compare_with() {
    let dir = TestDir::empty();
    let rows = "2041,van,white\n2042,van,black\n2043,van,white\n2044,van,black\n2045,van,white\n";
    dir.write("day.csv", format!("Seq,Model,Color\n{rows}"));
    dir.write("costs.csv", "from,to,cost\nblack,white,x\nwhite,black,4\n");
    let line = "paintshop solve day.csv --costs costs.csv";
    let summary = dir.run(&format!("{line} --report page.html")).stdout;
    assert!(summary.contains("Cost 4 (1 switch); proved optimal"), "{summary}");
    assert!(summary.contains("has 2 forbidden changes, first at row 4, Seq 2043"), "{summary}");
    let page = dir.read("page.html");
    assert!(page.contains("forbidden changes, from 2<") && page.contains("total cost<"));
    assert_eq!(dir.run(&format!("{line} --json")).json()["given_forbidden"], 2);
}

#[test]
fn a_proof_that_there_is_no_plan_names_the_lists_own_position() {
    let dir = TestDir::empty();
    let rows = "2041,a,blue\n2042,b,red\n2043,b,red\n2044,b,red\n2045,a,white\n";
    dir.write("day.csv", format!("Seq,Model,Color\n{rows}"));
    let output = dir.run("paintshop solve day.csv --max-run 2");
    assert!(output.stdout.contains("too long by row 5, Seq 2044"), "{}", output.stdout);
}
