//! Command lines that are refused before any search.

use crate::TestDir;

#[test]
fn bad_usage_exits_2_and_says_what_to_do() {
    let dir = TestDir::new();
    let day = dir.read("day.csv");
    for (line, hint) in [
        ("paintshop solve day.csv --time-limt 1", "--time-limit"),
        ("paintshop solve day.csv --method ss-khot", "similar value"),
        ("paintshop solve day.csv --time-limit -1", "0 or more"),
        ("paintshop solve day.csv --time-limit nan", "0 or more"),
        ("paintshop solve day.csv --threads 0", "--threads"),
        ("paintshop solve absent.csv", "absent.csv: "),
        ("paintshop solve day.csv -o ./day.csv", "this is an input file"),
        (
            "paintshop solve day.csv --time-limit 1000 -o absent/plan.csv",
            "its folder does not exist",
        ),
        ("paintshop solve day.csv --time-limit 1000 -o plan.doc", "a plan is written as"),
        ("paintshop solve day.csv --costs costs.csv -o costs.csv", "this is an input file"),
        ("paintshop solve day.csv --report plan.csv", "a report is written as"),
        ("paintshop solve day.csv --model-columns model,trim", "there is no column \"trim\""),
        ("paintshop solve day.csv --sheet 2", "it is not a workbook"),
        ("paintshop solve small.json --color-column paint", "it is not an order list"),
        ("paintshop solve day.csv --max-run 0", "--max-run"),
        (
            "paintshop solve day.csv --coat both --previous-color pink",
            "color \"pink\" has no filler",
        ),
        ("paintshop export day.csv --format lp --max-run 5", "no place for a longest run"),
        ("rpmts day.csv --max-run 5", "the method rpmts cannot honor a longest run"),
        ("paintshop check day.csv small.toml", "small.toml: it gives no car a color"),
        ("paintshop generate --cars 100 --colors 1", "the number of colors must be"),
        ("paintshop export day.csv --format coo --penalty 0", "above 0"),
        ("paintshop export day.csv --format coo --penalty 1e300", "too large"),
        ("scatter-search day.csv --reference-set 1", "the reference set size must be"),
        ("scatter-search day.csv --varient k-hot", "--variant"),
        ("khot-tabu day.csv --variant k-hot --cap 5", "--cap needs a capped variant"),
        ("khot-tabu day.csv --tenure 7", "the tenure must be"),
        ("rpmts day.csv --penalty inf", "above 0"),
        ("maintain-color day.csv --jsn", "--json"),
    ] {
        let output = dir.run(line);
        assert_eq!((output.code, output.stdout.len()), (2, 0), "{line}");
        assert!(output.stderr.contains(hint), "{line}: {}", output.stderr);
    }
    assert_eq!(dir.read("day.csv"), day);
}
