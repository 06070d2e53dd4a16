//! A plant's own rules, reordering and late orders, through the commands.

use serde_json::json;

use crate::TestDir;

const DAY: &str = "assembly.csv --plant assembly.toml";

/// A plant file with one rule, which begins in line 3.
fn plant_with(dir: &TestDir, keys: &str) {
    dir.write(
        "plant.toml",
        format!("version = 1\n\n[[rule]]\nname = \"Ours\"\n{}\n", keys.replace("; ", "\n")),
    );
}

#[test]
fn every_kind_of_plan_passes_the_check_with_its_figures_and_a_plan_by_colors_fails_it() {
    let dir = TestDir::new();
    for (flags, plan) in [
        ("", "plan.json"),
        ("--reorder", "plan.xlsx"),
        ("--max-shift 40 --lock-first 30", "plan.csv"),
    ] {
        let solved = dir
            .run(&format!("paintshop solve {DAY} {flags} --iterations 300 -o {plan} --json"))
            .json();
        let checked = dir.run(&format!("paintshop check {DAY} {plan} {flags} --json")).json();
        assert_eq!(
            solved["rules"][0],
            json!({"name": "Sunroof station", "violations": 0, "given_violations": 0})
        );
        assert!(solved["switches"].as_u64() < solved["given_switches"].as_u64());
        for field in ["switches", "rules", "source"] {
            assert_eq!(checked[field], solved[field], "{flags}: {field}");
        }
    }
    assert_eq!(dir.run(&format!("paintshop check {DAY} plan.xlsx")).code, 1);
    dir.run("paintshop solve assembly.csv --max-run 20 --iterations 300 -o colors.csv");
    let refused = dir.run(&format!("paintshop check {DAY} colors.csv --json")).json();
    assert!(
        refused["reason"].as_str().unwrap().contains("\"Sunroof station\" is broken"),
        "{refused}"
    );
}

#[test]
fn each_recipe_of_the_manual_gives_a_plan_of_the_sample_day() {
    let dir = TestDir::new();
    let page = std::fs::read_to_string("../../docs/planner/rules.md").unwrap().replace('\r', "");
    let recipes =
        Vec::from_iter(page.split("```toml\n").skip(1).filter_map(|rest| rest.split("```").next()));
    assert_eq!(recipes.len(), 5);
    for recipe in recipes {
        dir.write("plant.toml", recipe);
        let flags = if recipe.contains("min_run") { "--reorder" } else { "" };
        let result = dir
            .run(&format!(
                "paintshop solve assembly.csv --plant plant.toml {flags} --iterations 300 --json"
            ))
            .json();
        assert_eq!(
            (&result["rules"][0]["violations"], &result["notes"]),
            (&json!(0), &json!([])),
            "{recipe}"
        );
    }
}

#[test]
fn a_wrong_rule_is_refused_with_its_name_and_its_line() {
    let dir = TestDir::new();
    let roofs = "cars = { Sunroof = \"yes\" }";
    for (keys, line, words) in [
        (format!("{roofs}; at_mots = 1"), 6, "at_most"),
        (format!("{roofs}; at_most = -1"), 6, "not a whole number"),
        (roofs.into(), 3, "asks for nothing"),
        ("at_most = 1".into(), 3, "names no cars"),
        (format!("{roofs}; each = \"Model\"; at_most = 1"), 3, "both cars and each"),
        (format!("{roofs}; at_most = 1; in_any = 3; in_each = 3"), 3, "both in_any and in_each"),
        (
            format!("{roofs}; at_most = 1; no_worse = true; weight = 1"),
            3,
            "both no_worse and weight",
        ),
        (format!("{roofs}; min_run = 2; to = 5"), 3, "to goes with at_most"),
        (format!("{roofs}; change_cost = 1"), 3, "needs a column"),
        (format!("{roofs}; at_least = 3; at_most = 2"), 3, "at least 3 cars, and at most 2"),
        (format!("{roofs}; at_least = 4; in_any = 3"), 3, "4 cars in 3 places"),
        (
            format!("{roofs}; at_most = 1; in_any = 5001"),
            3,
            "5000 places in a row, which is the limit",
        ),
        (format!("{roofs}; at_most = 1; from = 0"), 3, "count from 1"),
        (format!("{roofs}; at_most = 1; from = 9; to = 3"), 3, "comes before"),
        (format!("{roofs}; at_most = 1; to = \"noon\""), 3, "is no time"),
        (format!("{roofs}; at_most = 1; weight = -2"), 3, "must be from 0"),
        (format!("{roofs}; at_most = 1; in_each = \"Drive\""), 3, "place_columns"),
        ("cars = { Shift = \"Early\" }; at_most = 1".into(), 3, "belongs to the place"),
        ("cars = { Hitch = \"yes\" }; at_most = 1".into(), 3, "no column \"Hitch\""),
    ] {
        plant_with(&dir, &keys);
        let output = dir.run("paintshop solve assembly.csv --plant plant.toml");
        let wanted = [&format!("plant.toml, line {line}"), "\"Ours\"", words];
        assert!(
            output.code == 2 && wanted.iter().all(|own| output.stderr.contains(own)),
            "{keys}: {}",
            output.stderr
        );
    }
    dir.write("plant.toml", format!("[[rule]]\n{roofs}\nat_most = 500\n").repeat(201));
    assert!(
        dir.run("paintshop solve assembly.csv --plant plant.toml")
            .stderr
            .contains("more than 200 rules")
    );
}

#[test]
fn what_cannot_honor_a_rule_refuses() {
    let dir = TestDir::new();
    plant_with(&dir, "cars = { Model = \"Sedan\" }; at_most = 2; in_any = 3; weight = 1");
    for (line, words) in [
        (format!("solve {DAY} --method rpmts"), "cannot honor"),
        ("solve day.csv --move-cost 1 --coat sequential".into(), "plan both together"),
        ("solve small.json --plant plant.toml".into(), "not an order list"),
        ("solve small.json --reorder".into(), "not an order list"),
        ("solve small.json --move-cost 1".into(), "without the orders in place"),
        ("solve assembly.csv --two-tone".into(), "--column roof="),
        ("export assembly.csv --plant plant.toml --format lp".into(), "own rules"),
    ] {
        let output = dir.run(&format!("paintshop {line}"));
        assert!(output.code == 2 && output.stderr.contains(words), "{line}: {}", output.stderr);
    }
}

#[test]
fn a_time_is_a_range_of_places_and_a_ban_on_a_color_keeps_the_proof() {
    let dir = TestDir::new();
    plant_with(
        &dir,
        "cars = { Color = \"polar  white\" }; at_most = 0; from = 06:00:00; to = \"8:00\"",
    );
    let result = dir.run("paintshop solve assembly.csv --plant plant.toml --reorder --json").json();
    let given = dir
        .read("assembly.csv")
        .lines()
        .skip(1)
        .take(61)
        .filter(|row| row.contains("White"))
        .count();
    assert_eq!(
        (&result["status"], &result["rules"][0]["given_violations"]),
        (&json!("optimal"), &json!(given))
    );
    assert!(!result["colors"].as_array().unwrap()[..61].contains(&json!("Polar White")));
}

#[test]
fn the_report_and_the_tradeoff_show_each_rule() {
    let dir = TestDir::new();
    dir.write("day.csv", "Model,Color,Sunroof\nvan,red,x\nvan,red,x\nbus,red,\nbus,blue,\n");
    dir.write("plant.toml", "[[rule]]\nname = \"<i>\"\ncars = { Sunroof = \"x\" }\nat_most = 1\nin_any = 2\nweight = 3\n");
    let output = dir.run("paintshop solve day.csv --plant plant.toml --report plan.html");
    assert!(output.stdout.contains("<i>: 1 violation, from 1"), "{}", output.stdout);
    let page = dir.read("plan.html");
    assert!(page.contains("breaks it at positions 1–2") && page.contains("&#60;i&#62;"));
    let points =
        dir.run("paintshop tradeoff day.csv --plant plant.toml --reorder --shifts 0 --json").json();
    let violations = [0, 1].map(|point| &points["points"][point]["rules"][0]["violations"]);
    assert_eq!(violations, [&json!(1), &json!(0)]);
}

#[test]
fn quantities_are_split_to_keep_a_rule_and_a_plan_must_keep_the_counted_columns() {
    let dir = TestDir::new();
    dir.write("day.csv", "Color,Sunroof,Qty\nred,1.0,3\nred,0,2\nTotal,,5\n");
    plant_with(&dir, "cars = { Sunroof = 1 }; at_most = 1; in_any = 2");
    dir.run("paintshop solve day.csv --plant plant.toml --reorder -o plan.csv");
    let rows = "red,1.0,1\nred,0,1\n".repeat(2);
    assert_eq!(dir.read("plan.csv"), format!("Color,Sunroof,Qty\n{rows}red,1.0,1\nTotal,,5\n"));
    dir.write("bare.csv", "Color,Qty\nred,5\n");
    let checked =
        dir.run("paintshop check day.csv bare.csv --plant plant.toml --reorder --json").json();
    assert!(checked["reason"].as_str().unwrap().contains("does not tell"), "{checked}");
}

#[test]
fn a_conflict_blames_no_innocent_rule_and_says_what_would_help() {
    let dir = TestDir::new();
    dir.write("day.csv", "Order,Model,Color,Latest\nK1,van,red,\nK2,van,blue,1\nK3,van,red,1\n");
    let result = dir.run("paintshop solve day.csv --max-run 5 --json").json();
    let reason = result["reason"].as_str().unwrap();
    assert_eq!(result["conflict"], json!(["latest"]));
    assert!(
        reason.contains("K2") && reason.contains("--allow-late") && !reason.contains("longest run"),
        "{reason}"
    );
    let late = dir.run("paintshop solve day.csv --allow-late").stdout;
    assert!(
        late.contains("1 order late, by 1 place in all:\n  order K3 (row 4), by 1 place"),
        "{late}"
    );
    dir.write("day.csv", "Order,Model,Color,Latest\nK1,van,red,\nK2,van,blue,\nK3,van,red,1\n");
    assert_eq!(
        dir.run("paintshop solve day.csv --max-shift 1 --json").json()["conflict"],
        json!(["max_shift", "latest"])
    );
}

#[test]
fn a_column_of_roofs_and_history_get_a_note() {
    let dir = TestDir::new();
    dir.write(
        "day.csv",
        "Model,Color,Roof color\nvan,red,black\nvan,red,black\nvan,blue,none\nvan,red,\n",
    );
    plant_with(&dir, "cars = { \"Roof color\" = \"black\" }; at_most = 1; in_any = 3");
    let output = dir.run("paintshop solve day.csv --plant plant.toml --lock-first 2");
    assert!(
        output.code == 0
            && ["add --two-tone", "that is history"]
                .iter()
                .all(|words| output.stderr.contains(words)),
        "{}",
        output.stderr
    );
}

#[test]
fn times_of_day_find_their_places_on_a_short_shift_and_past_midnight() {
    let dir = TestDir::new();
    for (first_hour, range, places) in [
        (6, "from = \"13:00\"; to = \"22:00\"", 2),
        (6, "from = \"22:00\"; to = \"07:00\"", 2),
        (6, "from = \"22:00\"", 0),
        (6, "to = \"23:00\"", 9),
        (6, "from = 3; to = \"10.00\"", 3),
        (22, "from = \"23:00\"; to = \"02:00\"", 4),
        (22, "from = \"05:00\"", 2),
        (22, "from = \"18:00\"; to = \"06:00\"", 9),
        (15, "from = \"20:00\"; to = \"24:00\"", 4),
        (22, "to = \"07:00\"", 9),
    ] {
        let rows =
            (first_hour..first_hour + 9).map(|hour| format!("{:02}:00,van,red\n", hour % 24));
        dir.write("day.csv", format!("Start time,Model,Color\n{}", String::from_iter(rows)));
        plant_with(
            &dir,
            &format!("cars = {{ Color = \"red\" }}; at_most = 0; weight = 1; {range}"),
        );
        let result = dir.run("paintshop solve day.csv --plant plant.toml --json").json();
        assert_eq!(result["rules"][0]["violations"], places, "{range}");
    }
}

#[test]
fn a_car_without_options_needs_nothing_but_its_color() {
    let dir = TestDir::new();
    dir.write(
        "day.csv",
        "Color,Sunroof\nred,x\nred,\nblue,\nred,x\nblue,\ngreen,x\nblue,\nblue,\n",
    );
    let result = dir.run("paintshop solve day.csv --reorder --strict --json").json();
    assert_eq!(result["colors"].as_array().map(Vec::len), Some(8));
    assert_eq!(result["switches"], 2);
}

#[test]
fn what_may_be_misread_under_the_new_flags_is_refused_by_a_strict_run() {
    let dir = TestDir::new();
    let cars = "red,y\nblue,n\nred,n\n";
    plant_with(&dir, "cars = { Color = \"red\" }; at_most = 1; in_each = \"Shift\"");
    for (day, flags, words) in [
        (format!("Color,Sunroof\n{cars}Break\n{cars}"), "--reorder", "may be headings: row 5"),
        (
            "Color\nred\nblue\nred\nChecked by the night crew\n".into(),
            "--reorder",
            "may be headings: row 5",
        ),
        (format!("Color,Sunroof\n{cars},y\n{cars}"), "--reorder", "row 5: the color is empty"),
        ("Color,Roof color\nred,x\nred,\n".into(), "--reorder --two-tone", "which is no color"),
        (
            "Color,Roof\nred,red\nblue,glass\n".into(),
            "--reorder --two-tone",
            "no body has: \"glass\"",
        ),
        (
            "Shift,Color\n,red\n,red\nB,blue\nB,red\n".into(),
            "--reorder --plant plant.toml",
            "are not counted",
        ),
    ] {
        dir.write("day.csv", &day);
        let output = dir.run(&format!("paintshop solve day.csv --strict {flags}"));
        assert!(output.code == 2 && output.stderr.contains(words), "{day}: {}", output.stderr);
    }
    for flag in ["--two-tone", "--reorder"] {
        assert_eq!(dir.run(&format!("paintshop solve plant --strict {flag}")).code, 2);
    }
    plant_with(&dir, "each = \"Model\"; min_run = 2; max_run = 3");
    assert!(
        dir.run("paintshop solve assembly.csv --plant plant.toml").stderr.contains("move it above")
    );
}
