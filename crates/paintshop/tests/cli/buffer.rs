//! A buffer before the booth, through the commands.

use serde_json::json;

use crate::TestDir;

/// Red and white in turn, on bodies of one model.
const STRIPES: &str = "Seq,Order,Color\n1,K1,red\n2,K2,white\n3,K3,red\n4,=K4,white\n";

#[test]
fn the_plan_the_steps_and_the_report_tell_of_the_same_lanes() {
    let dir = TestDir::empty();
    dir.write("day.csv", STRIPES);
    let flags = "--buffer 2x1 --no-trades --previous-color red";
    let files = "-o plan.csv --buffer-moves moves.csv --report plan.html";
    let result = dir.run(&format!("paintshop solve day.csv {flags} {files} --json")).json();
    assert_eq!(
        [&result["bodies"], &result["store_needed"], &result["switches"]],
        [&json!([1, 3, 2, 4]), &json!(1), &json!(1)]
    );
    assert_eq!(
        dir.read("plan.csv"),
        "Seq,Order,Color\n1,K1,red\n2,K3,red\n3,K2,white\n4,'=K4,white\n"
    );
    let moves = dir.read("moves.csv");
    let steps = Vec::from_iter(
        moves
            .lines()
            .skip(1)
            .map(|row| Vec::from_iter(row.split(',')))
            .map(|row| format!("{} {}", row[1], row[6])),
    );
    assert_eq!(
        steps.join(", "),
        "store K1, release K1, store K2, store K3, release K3, release K2, store '=K4, release '=K4"
    );
    let bar = format!(
        "x=\"1\" y=\"{}\" width=\"2\" height=\"1\"><title>From position 2,",
        result["lanes"][1].as_u64().unwrap() - 1
    );
    assert!(dir.read("plan.html").contains(&bar));
}

#[test]
fn the_check_replays_a_result_and_says_where_it_fails() {
    let dir = TestDir::empty();
    dir.write("day.csv", STRIPES);
    let colors = ["red", "red", "white", "white"];
    for (lanes, flags, cause) in [
        ([1, 1, 2, 1], "--buffer 2x1", "valid: 1 switch"),
        ([1, 1, 1, 1], "--buffer 2x1", "lane 1 is full when body 3 must enter it"),
        ([1, 1, 1, 1], "--buffer 2x2", "body 2 is ahead of it in lane 1"),
        ([1, 1, 3, 1], "--buffer 2x2", "body 3 goes to a lane that the buffer does not have"),
        ([1, 1, 2, 1], "--buffer 2x2 --fill 1", "needs body 3, which has not arrived"),
        ([1, 1, 2, 1], "--buffer 2x2 --max-delay 0", "position 2 gets no place"),
    ] {
        let result = json!({"colors": colors, "source": [1, 3, 2, 4], "bodies": [1, 3, 2, 4], "lanes": lanes});
        let output = dir
            .pipe(&result.to_string(), &format!("paintshop check day.csv - --no-trades {flags}"));
        assert!(
            (output.stdout.clone() + &output.stderr).contains(cause),
            "{flags}: {}{}",
            output.stdout,
            output.stderr
        );
        assert_eq!(output.code, i32::from(!cause.starts_with("valid")));
    }
}

#[test]
fn lanes_are_read_as_people_write_them_and_painted_cars_have_left() {
    let dir = TestDir::empty();
    dir.write(
        "day.csv",
        "Color;Status;Spur\nblue;Painted;2\nred;;Lane 2\nblue;; L1\nred;;2,0\nblue;;-\nred;;\n",
    );
    let result = dir.run("paintshop solve day.csv --buffer 2x2 --no-trades --json").json();
    assert_eq!(
        result["lanes"].as_array().unwrap()[..4],
        [json!(null), json!(2), json!(1), json!(2)]
    );
    assert_eq!(result["bodies"], json!([1, 3, 5, 2, 4, 6]));
}

#[test]
fn cars_in_lanes_are_never_overlooked() {
    let dir = TestDir::empty();
    dir.write("noon.csv", "Color,Lane at noon\nred,1\nblue,1\nred,\n");
    dir.write("mixed.csv", "Color,Lane,Status\nred,1,\nblue,,Painted\nred,,\n");
    for (file, cause) in [("noon", "may hold the lanes"), ("mixed", "list the painted cars first")]
    {
        let output =
            dir.run(&format!("paintshop solve {file}.csv --buffer 2x2 --no-trades --strict"));
        assert!(output.code == 2 && output.stderr.contains(cause), "{}", output.stderr);
    }
}

#[test]
fn the_rule_of_thumb_keeps_bodies_in_their_days_and_counts_roofs() {
    let dir = TestDir::empty();
    dir.write("day.csv", "Day,Color,Roof color\n2027-03-16,red,\n2027-03-16,blue,\n2027-03-17,red,\n2027-03-17,red,black\n");
    let line =
        "paintshop tradeoff day.csv --buffers 1x1,4x1 --fill 4 --no-trades --two-tone --json";
    // Red, blue, red, black and red, where sorting across the days would have saved a switch.
    assert_eq!(dir.run(line).json()["points"][1]["rule_of_thumb"], 4);
}

#[test]
fn a_tradeoff_has_each_buffer_in_the_order_given_beside_the_rule_of_thumb() {
    let dir = TestDir::empty();
    dir.write("day.csv", "Color\nred\nwhite\nblue\nred\nwhite\nblue\n");
    let line =
        "paintshop tradeoff day.csv --buffers 3x2,1x1,1+2 --no-trades --report curve.html --json";
    let points = dir.run(line).json()["points"].take();
    let figures = |key: &str| {
        Vec::from_iter(points.as_array().unwrap().iter().map(|point| point[key].clone()))
    };
    assert_eq!(figures("buffer"), ["3x2", "1x1", "1+2"]);
    assert_eq!(figures("switches"), [2, 5, 2]);
    assert_eq!(figures("rule_of_thumb")[..2], [2, 5]);
    assert!(dir.read("curve.html").contains("What a buffer is worth"));
}

#[test]
fn what_cannot_be_honored_is_refused_by_name() {
    let dir = TestDir::new();
    dir.write("plant.toml", "version = 1\nbuffer = [4, 0]\n");
    for (name, lanes) in [("gap", "1,,2"), ("zero", "0,1,"), ("far", "1,3,"), ("three", "1,2,2")] {
        let rows = lanes.split(',').map(|lane| format!("van,red,{lane}\n"));
        dir.write(&format!("{name}.csv"), format!("Model,Color,Lane\n{}", String::from_iter(rows)));
    }
    for (line, cause) in [
        ("solve day.csv --buffer 5by6", "such as 5x6"),
        ("solve day.csv --buffer 501x1", "more than 500 lanes"),
        ("solve day.csv --buffer 99999999999999999999x2", "more than 500 lanes"),
        ("solve day.csv --buffer 2x501", "more than 1000 places"),
        ("solve day.csv --plant plant.toml", "each lane at least one place"),
        ("solve day.csv --buffer 2x3 --fill 7", "from 1 to the buffer's 6 places"),
        ("solve day.csv --fill 7", "--fill needs a buffer"),
        ("solve day.csv --no-trades", "--no-trades needs a buffer"),
        ("solve day.csv --buffer-moves m.csv", "--buffer-moves needs a buffer"),
        ("solve day.csv --buffer 2x3 --buffer-moves m.csv -o ./m.csv", "the same file"),
        ("solve day.csv --buffer 2x3 --buffer-moves day.csv", "an input file"),
        ("solve day.csv --buffer 2x3 --reorder", "--buffer and --reorder"),
        ("solve day.csv --buffer 2x3 --coat sequential", "--buffer and --coat sequential"),
        ("solve day.csv --buffer 2x3 --method rpmts", "cannot honor a buffer"),
        (
            "solve day.csv --buffer 2x3 --model-columns model --place-columns model",
            "cannot stay in place",
        ),
        ("solve small.json --buffer 2x3", "not an order list"),
        ("export day.csv --buffer 2x3 --format lp", "a buffer"),
        ("check day.csv day.csv --buffer 2x3", "check the result that --json prints"),
        ("solve gap.csv --buffer 2x3", "row 4: a car stands in a lane, but one before it does not"),
        ("solve zero.csv --buffer 2x3", "not the number of a lane"),
        ("solve far.csv --buffer 2x3", "row 3: a car stands in lane 3"),
        ("solve three.csv --buffer 2x3 --fill 2", "than the fill of 2"),
        ("tradeoff three.csv --buffers 2x3,2x1", "with the buffer 2x1"),
        ("tradeoff day.csv --buffers 8,8,10", "8+8+10"),
    ] {
        let output = dir.run(&format!("paintshop {line}"));
        assert!(output.code == 2 && output.stderr.contains(cause), "{line}: {}", output.stderr);
    }
}
