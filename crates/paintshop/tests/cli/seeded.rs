//! Seeded runs of every method of every command, under a work limit. A change that only moves or
//! merges code leaves these snapshots as they are.

use std::fmt::Write;
use std::hash::Hasher;

use crate::TestDir;

/// The values that a command's help lists for `--method`.
fn methods(dir: &TestDir, command: &str) -> Vec<String> {
    let help = dir.run(&format!("{command} -h")).stdout;
    let from_flag = help.split_once("--method <NAME>").unwrap().1;
    let listed = from_flag.split_once("values:").unwrap().1.split_once(']').unwrap().0;
    listed.split(',').map(|name| name.trim().to_owned()).collect()
}

/// A line for each method of `command` on each of `inputs`, and for each of the `others`.
fn pin(dir: &TestDir, command: &str, inputs: &[&str], others: &[&str]) -> String {
    let methods = methods(dir, command);
    let of_input = |input| methods.iter().map(move |name| format!("{input} --method {name}"));
    let lines = inputs.iter().flat_map(of_input).chain(others.iter().map(|&line| line.into()));
    lines.map(|line| summary(dir, &format!("{command} {line}"))).collect()
}

/// The figures of a run, and a hash of its whole result.
fn summary(dir: &TestDir, line: &str) -> String {
    let output = dir.run(&format!("{line} --seed 7 --json"));
    if output.code == 2 {
        return format!("{line}\n    refused\n");
    }
    let (mut result, mut text) = (output.json(), format!("{line}\n   "));
    for field in ["switches", "cost", "objective", "lower_bound", "stop", "iterations"] {
        if let Some(value) = result.get(field) {
            write!(text, " {field} {value},").unwrap();
        }
    }
    for point in result.get("points").and_then(|points| points.as_array()).into_iter().flatten() {
        let [switches, bound, moved] = ["switches", "lower_bound", "moved"].map(|key| &point[key]);
        write!(text, " switches {switches} (lower_bound {bound}, moved {moved}),").unwrap();
    }
    result["elapsed_seconds"].take();
    // These follow from the plan and the input, and the notes may be reworded.
    for field in ["notes", "orders", "parts"] {
        result.as_object_mut().unwrap().remove(field);
    }
    let mut hasher = fnv::FnvHasher::default();
    hasher.write(result.to_string().as_bytes());
    format!("{text} hash {:08x}\n", hasher.finish() as u32)
}

/// Numbers below `bound` that look random and never change.
fn numbers(count: usize, bound: usize) -> impl Iterator<Item = usize> {
    (1..=count).map(move |index| index * index * index % 10_007 % bound)
}

fn joined(numbers: impl Iterator<Item = usize>) -> String {
    numbers.map(|number| format!("{number} ")).collect()
}

#[test]
fn runs_with_a_buffer_are_pinned() {
    let dir = TestDir::new();
    let lines = [
        "solve day.csv --buffer 5x6 --no-trades",
        "solve day.csv --buffer 3,4,5 --fill 8 --costs costs.csv --max-run 20",
        "solve orders.csv --buffer 12x1 --max-shift 30",
        "solve assembly.csv --plant assembly.toml --buffer 3x4",
        "tradeoff day.csv --buffers 2x4,3x4 --no-trades",
    ];
    let run = |line| summary(&dir, &format!("paintshop {line} --iterations 400"));
    insta::assert_snapshot!(String::from_iter(lines.map(run)));
}

#[test]
fn paint_shop_runs_are_pinned() {
    let dir = TestDir::new();
    dir.run("paintshop generate --cars 300 --colors 2 --seed 1 -o two.json");
    dir.run("paintshop generate --cars 200 --colors 9 --seed 1 -o nine.json");
    let colors = numbers(400, 12).zip(numbers(400, 11)).map(|(a, b)| a.min(b));
    let orders = colors.enumerate().map(|(car, color)| format!("m{},c{color}\n", car / 9 % 7 % 4));
    dir.write("batches.csv", format!("model,color\n{}", orders.collect::<String>()));
    let shuffled: std::collections::BTreeSet<_> = numbers(400, 10_007).zip(0..).collect();
    dir.write("word.txt", joined(shuffled.into_iter().map(|(_, car)| car / 2)));

    let inputs = ["two.json --iterations 2000", "nine.json --iterations 2000"];
    let others = [
        "batches.csv --iterations 20000",
        "batches.csv --iterations 20000 --method exact",
        "batches.csv --iterations 5000 --max-run 12 --previous-color c3",
        "word.txt --iterations 3000",
        "day.csv --iterations 30000",
        "day.csv --iterations 3000 --costs costs.csv --max-run 10",
        "day.csv --iterations 3000 --coat filler",
        "day.csv --iterations 3000 --coat sequential",
        "day.csv --iterations 3000 --coat both",
        "small.json --max-run 4",
    ];
    let binaries = ["scatter-search", "khot-tabu", "rpmts", "maintain-color"]
        .map(|binary| summary(&dir, &format!("{binary} nine.json --iterations 2000")));
    insta::assert_snapshot!(pin(&dir, "paintshop solve", &inputs, &others) + &binaries.concat());
}

/// A sheet of 360 orders in four models and nine colors, whose models come in batches of `batch` cars.
/// `extra` gives the cells of further columns for each car.
fn sheet(batch: usize, headers: &str, extra: impl Fn(usize) -> String) -> String {
    let colors = numbers(360, 9).zip(numbers(360, 11)).map(|(a, b)| a.min(b));
    let models: Vec<usize> = numbers(360, 4).collect();
    let row = |(car, color)| format!("m{},c{color}{}\n", models[car / batch], extra(car));
    format!("model,color{headers}\n{}", colors.enumerate().map(row).collect::<String>())
}

#[test]
fn runs_under_rules_on_orders_are_pinned() {
    let dir = TestDir::new();
    let flags =
        ["", "--reorder", "--max-shift 40 --purge-after 9 --purge-cost 0.5", "--move-cost 0.3"];
    let line = |flags| {
        format!("paintshop solve assembly.csv --plant assembly.toml --iterations 600 {flags}")
    };
    insta::assert_snapshot!(flags.map(|flags| summary(&dir, line(flags).trim_end())).concat());
}

#[test]
fn plant_rules_are_pinned() {
    let dir = TestDir::new();
    for (name, batch) in [("mixed", 1), ("batches", 9)] {
        dir.write(&format!("{name}.csv"), sheet(batch, "", |_| String::new()));
        // Single locks, and two locked cars in every fifty.
        let locked = |car| if car % 50 < 2 || car % 37 == 0 { ",x" } else { "," }.to_owned();
        dir.write(&format!("{name}-locks.csv"), sheet(batch, ",locked", locked));
        let window = |car: usize| match car % 5 {
            0 => format!(",,{}", car + 20),
            1 => format!(",{},", car.saturating_sub(30) + 1),
            _ => ",,".to_owned(),
        };
        dir.write(&format!("{name}-windows.csv"), sheet(batch, ",earliest,latest", window));
        let line = |car| format!(",booth {}", car / 150);
        dir.write(&format!("{name}-lines.csv"), sheet(batch, ",line", line));
    }
    let history = format!("model,color\n{}", "m0,c1\n".repeat(14));
    dir.write("history.csv", dir.read("mixed.csv").replace("model,color\n", &history));
    dir.write("bans.csv", "from,to,cost\nc0,c1,x\nc1,c2,x\nc3,c0,x\nc2,c0,3\nc4,c1,2.5\n");

    let rules = [
        ".csv --max-shift 25",
        ".csv --max-delay 10 --max-advance 80 --max-run 8",
        ".csv --purge-after 6",
        ".csv --purge-after 5 --max-run 12 --max-shift 40",
        ".csv --costs bans.csv --default-cost 1",
        ".csv --costs bans.csv --default-cost 1 --purge-after 7 --max-shift 60",
        ".csv --lock-first 30 --previous-color c2",
        "-locks.csv --max-run 9",
        "-windows.csv",
        "-lines.csv --max-run 10 --previous-color c1",
    ];
    let of_day = |day| rules.map(|rules| format!("solve {day}{rules} --iterations 1500"));
    let others = [
        "solve mixed.csv --purge-after 6 --max-shift 25 --method exact --iterations 1500",
        "solve history.csv --lock-first 20 --max-run 8 --purge-after 4 --iterations 1500",
        // The sample has due dates.
        "solve orders.csv --iterations 1500",
        "solve orders.csv --max-shift 60",
        "solve day.csv --max-shift 30 --coat sequential --iterations 1500",
        "solve day.csv --max-shift 30 --purge-after 8 --coat both --iterations 1500",
        "solve day.csv --lock-first 10 --max-shift 30 --coat filler --iterations 1500",
        "solve mixed.csv --max-run 1",
        "tradeoff mixed.csv --shifts 0,10,40 --iterations 4000",
        "tradeoff day.csv --shifts 5,30 --coat both --iterations 3000",
    ];
    let lines = ["mixed", "batches"].into_iter().flat_map(of_day).chain(others.map(String::from));
    let pinned: String = lines.map(|line| summary(&dir, &format!("paintshop {line}"))).collect();
    assert!(!pinned.contains("refused"), "{pinned}");
    insta::assert_snapshot!(pinned);
}

#[test]
fn qubo_runs_are_pinned() {
    let dir = TestDir::new();
    dir.run("paintshop generate --cars 80 --colors 4 --seed 1 -o day.json");
    dir.run("paintshop export day.json --format lp -o day.lp");
    let edges = numbers(900, 299).enumerate().map(|(edge, step)| {
        format!("{} {} {}\n", edge % 300 + 1, (edge + step + 1) % 300 + 1, step as i64 % 7 - 3)
    });
    dir.write("cut.txt", format!("300 900\n{}", edges.collect::<String>()));
    let sum = |bound| -> String {
        numbers(60, bound).zip(0..).map(|(size, item)| format!(" + {} x{item}", size + 1)).collect()
    };
    let (values, sizes, names) = (sum(50), sum(37), sum(1).replace("+ 1", ""));
    dir.write("bag.lp", format!("max\n{values}\nst\nc:{sizes} <= 300\nbinary\n{names}\nend\n"));

    let inputs = [
        "cut.txt --format maxcut --iterations 3000",
        "cut.txt --format subgraph --choose 40 --iterations 3000",
        "day.lp --iterations 12000",
        "bag.lp --iterations 3000",
    ];
    let others = ["day.lp --penalty 4 --iterations 3000", "crews.lp"];
    insta::assert_snapshot!(pin(&dir, "qubo solve", &inputs, &others));
}

#[test]
fn permutation_runs_are_pinned() {
    let dir = TestDir::new();
    let tour = |cities: usize| {
        let points = numbers(cities, 997).zip(numbers(cities, 991)).zip(1..);
        let points: String = points.map(|((x, y), city)| format!("{city} {x} {y}\n")).collect();
        format!("DIMENSION: {cities}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{points}")
    };
    dir.write("short.tsp", tour(14));
    dir.write("long.tsp", tour(320));
    dir.write("flows.dat", format!("12\n{}", joined(numbers(288, 20))));
    let machines = (0..5).map(|machine| joined(numbers(100, 90).skip(20 * machine).take(20)));
    dir.write("jobs.txt", format!("20 5\n{}", machines.collect::<Vec<_>>().join("\n")));

    let inputs =
        ["short.tsp --iterations 800", "flows.dat --iterations 800", "jobs.txt --iterations 800"];
    let others = [
        "long.tsp --iterations 3000",
        "flows.dat --iterations 80000",
        "deliveries.tsp --method hybrid --iterations 20000",
        "short.tsp --method anneal --encoding unary --iterations 800",
    ];
    insta::assert_snapshot!(pin(&dir, "permutation-qubo solve", &inputs, &others));
}

#[test]
fn sequencing_runs_are_pinned() {
    let dir = TestDir::for_every_solver();
    let inputs = ["plant --iterations 3", "tight.txt --iterations 3"];
    let others = [
        "plant --iterations 1500",
        "plant --iterations 1500 --recolor",
        "tight.txt --iterations 900",
    ];
    insta::assert_snapshot!(pin(&dir, "car-sequencing solve", &inputs, &others));
}
