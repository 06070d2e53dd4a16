"""Starts, targets, .sol files and further solutions of `qubo solve`, against SCIP and HiGHS."""

import csv
import json
import random
import subprocess

import highspy
import pyscipopt
import pytest

JOBS, MACHINES = 24, 4


def run(*arguments):
    return subprocess.run(["qubo", "solve", *map(str, arguments)], capture_output=True, text=True)


def solve(*arguments):
    ran = run(*arguments, "--json")
    assert ran.returncode == 0, ran.stderr
    return json.loads(ran.stdout)


def scip(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    return model


def highs(path):
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.readModel(str(path))
    return model


@pytest.fixture
def shop(tmp_path):
    """Jobs for machines, with a continuous makespan and a constant as Pyomo writes it."""
    draw = random.Random(1)
    lines = ["Minimize", " time: span + 2 ONE_VAR_CONSTANT", "Subject To"]
    for job in range(JOBS):
        lines.append(f" job{job}: {' + '.join(f'x({job},{m})' for m in range(MACHINES))} = 1")
    for m in range(MACHINES):
        load = " + ".join(f"{draw.randint(5, 90) / 2} x({job},{m})" for job in range(JOBS))
        lines.append(f" load{m}: {load} - span <= 0")
    lines += [" one: ONE_VAR_CONSTANT = 1", "Binary"]
    lines += [f" x({job},{m})" for job in range(JOBS) for m in range(MACHINES)]
    (tmp_path / "shop.lp").write_text("\n".join([*lines, "End"]))
    return tmp_path / "shop.lp"


def test_scip_and_highs_read_our_solution_and_agree_that_it_is_optimal(shop):
    written = shop.with_suffix(".sol")
    result = solve(shop, "-o", written)
    model = scip(shop)
    solution = model.readSolFile(str(written))
    assert model.checkSol(solution)
    assert model.getSolObjVal(solution) == result["objective"] == result["bound"]
    model.optimize()
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(model.getObjVal()))

    model = highs(shop)
    assert model.readSolution(str(written), 0) == highspy.HighsStatus.kOk
    values = dict(zip(model.getLp().col_names_, model.getSolution().col_value, strict=True))
    assert values == result["solution"] | {"ONE_VAR_CONSTANT": 1}


@pytest.mark.parametrize("writer", ["scip", "highs", "highs sparse", "json", "csv", "sol", "csv 3"])
def test_a_start_from_any_writer_is_kept_without_a_search(shop, writer):
    start = shop.with_name("start." + (writer[:4].strip() if "h" not in writer else "sol"))
    if writer == "scip":
        model = scip(shop)
        model.optimize()
        model.writeBestSol(str(start))
    elif "highs" in writer:
        model = highs(shop)
        model.run()
        model.writeSolution(str(start), 4 if "sparse" in writer else 0)
    else:
        solve(shop, "-o", start, *(["--solutions", 3] if "3" in writer else []))
    kept = solve(shop, "--start", start, "--method", "tabu", "--iterations", 0)
    assert kept["objective"] == solve(shop)["objective"]


@pytest.mark.parametrize(
    "text",
    [
        '{"x(0,3)": 1, "x(1,3)": true, "x(2,0)": null, "gone": 1}',
        '\ufeffvariable;value\r\nx(0,3);1,0\r\n"x(1,3)";1\r\nx(2,0);\r\ngone;1\r\n',
        '"x(0,3)",1\n"x(1,3)", 1\ngone,1',
        "# Gurobi\nx(0,3)\t0.9999999\nx(1,3)  1\ngone 0",
    ],
)
def test_a_start_in_part_is_completed(shop, text):
    shop.with_name("start.txt").write_text(text, encoding="utf-8")
    ran = run(shop, "--start", shop.with_name("start.txt"), "--target", 1e6, "--json")
    result = json.loads(ran.stdout)
    assert result["solution"]["x(0,3)"] == result["solution"]["x(1,3)"] == 1
    assert result["stop"] == "target" and '"gone"' in ran.stderr


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x(0,0) 0.5", 'line 1: the variable "x(0,0)" is 0.5'),
        ("x(0,0) 2", "must be 0 or 1"),
        ("x(0,0) 1\nx(0,0) 0", 'line 2: the variable "x(0,0)" appears twice'),
        ("x(0,0) 1\nx(1,0) yes", 'line 2: "yes" is not a number'),
        ("y 1", "none of its names"),
        ('{"status": "no-valid-solution", "solution": null}', "has no solution"),
        ("variable,value", "no variable a value"),
    ],
)
def test_a_bad_start_names_its_place_and_cause(shop, text, words):
    shop.with_name("start.sol").write_text(text)
    ran = run(shop, "--start", shop.with_name("start.sol"))
    assert ran.returncode == 2 and "start.sol" in ran.stderr and words in ran.stderr


def test_the_cheapest_of_thirty_is_optimal_and_the_next_ones_follow(tmp_path):
    prices = [round(random.Random(at).uniform(3, 9), 2) for at in range(30)]
    costs = " + ".join(f"{price} x{at}" for at, price in enumerate(prices))
    names = [f"x{at}" for at in range(30)]
    path = tmp_path / "pick.lp"
    path.write_text(f"Max\n {costs}\nst\n {' + '.join(names)} = 1\nBinary\n {' '.join(names)}\nEnd")
    result = solve(path, "--minimize", "--solutions", 4, "-o", tmp_path / "all.csv")
    assert (result["status"], result["bound"]) == ("optimal", min(prices))
    assert [own["objective"] for own in result["solutions"]] == sorted(prices)[:4]
    with (tmp_path / "all.csv").open() as file:
        assert next(csv.reader(file)) == ["variable", "value", "value_2", "value_3", "value_4"]
    assert solve(path, "--method", "tabu", "--target", 3)["stop"] in ("target", "optimal")


def test_a_conflict_names_the_rows_that_bound_an_integer_or_a_makespan(shop):
    shop.write_text(shop.read_text().replace("Binary", " deadline: span <= 20\nBinary"))
    result = json.loads(run(shop, "--json").stdout)
    assert result["proved_impossible"] and "deadline" in result["conflict"]
    model = scip(shop)
    for row in model.getConss():
        if row.name not in result["conflict"]:
            model.delCons(row)
    model.optimize()
    assert model.getStatus() == "infeasible"

    rows = "few: a <= 3\n other: b >= 1\n some: b <= 2 \n many: a + b >= 6"
    shop.write_text(f"Min\n a\nst\n {rows}\nGeneral\n a b\nEnd")
    assert json.loads(run(shop, "--json").stdout)["conflict"] == ["few", "some", "many"]

    shop.write_text("Min\n x\nst\n big: [ x ^ 2 ] >= 50\n small: x <= 1\nBounds\n x <= 10\nGen\n x")
    assert json.loads(run(shop, "--json").stdout)["conflict"] == ["big", "small"]
