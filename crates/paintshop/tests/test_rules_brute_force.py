"""`solve` and `check` agree with brute force on tiny days under seeded random mixes of rules.

The oracle is `rule_oracle.py`. PAINTSHOP_RULE_DAYS sets the number of days. Every cost is a
multiple of a quarter, so sums of costs are exact.
"""

import json
import os
import random
import subprocess
from collections import Counter
from itertools import permutations

import pytest
from rule_oracle import FORBIDDEN, Day, grouped, in_range, matches

USUAL_DAYS = 200
SEEDS = range(int(os.environ.get("PAINTSHOP_RULE_DAYS", USUAL_DAYS)))
PLACE_COLUMNS = ["Paint line", "Day", "Start time", "Shift"]
COLORS = ["red", "white", "black"]
PRICES = [0.25, 0.5, 0.75, 1, 1.5, 2, 3]


def random_places(rng, cars):
    """The columns that stay in place. Each day of each line has at least two cars."""
    lines = ["1", "2"] if rng.random() < 0.25 else [None]
    days = ["2027-03-16", "2027-03-17"] if rng.random() < 0.3 else [None]
    parts = [(line, day) for line in lines for day in days]
    sizes = [2] * len(parts)
    while sum(sizes) < cars:
        sizes[rng.randrange(len(parts))] += 1
    rows = []
    for (line, day), size in zip(parts, sizes, strict=True):
        start, handover = rng.choice([0, 0, 5]), rng.randint(1, size)
        for index in range(size):
            time = f"06:{start + 5 * index:02}"
            cells = [line, day, time, "early" if index < handover else "late"]
            rows.append({key: cell for key, cell in zip(PLACE_COLUMNS, cells, strict=True) if cell})
    return rows


def add_column(rng, rows, column, choices):
    """Fills a column, with a value in at least one cell. `choices` takes a row's place."""
    while not any(row.get(column) for row in rows):
        for place, row in enumerate(rows):
            row[column] = str(rng.choice(choices(place)))


def random_rows(rng, plant):
    # Eight cars in any order would make brute force too slow.
    rows = random_places(rng, rng.randint(5, 7 if plant.get("reorder") else 8))
    models = rng.choice(["AB", "AAB", "AAAB", "A" if len(rows) < 7 else "AAB"])
    colors = COLORS[: rng.choice([2, 3, 3])]
    add_column(rng, rows, "Order", lambda place: [f"K{101 + place * 37 % 101}"])
    add_column(rng, rows, "Model", lambda _: models)
    add_column(rng, rows, "Color", lambda _: colors)
    add_column(rng, rows, "Sunroof", lambda _: ["yes", "no"])
    add_column(rng, rows, "Seats", lambda _: ["cloth", "leather", "vinyl"])
    add_column(rng, rows, "Top", lambda _: ["", "onyx", "silver"])
    if plant.get("two_tone"):
        add_column(rng, rows, "Roof color", lambda _: ["", "", "", "", "grey", *COLORS])
    if rng.random() < 0.2:
        add_column(rng, rows, "Locked", lambda _: ["", "", "yes"])
    lines = grouped(range(len(rows)), lambda place: rows[place].get("Paint line"))
    numbers = {place: range(1, len(line) + 1) for line in lines for place in line}
    if rng.random() < 0.15:
        add_column(rng, rows, "Earliest", lambda place: ["", "", rng.choice(numbers[place][:4])])

    def latest(place):
        earliest = int(rows[place].get("Earliest") or 1)
        blanks = [""] * (1 if plant.get("allow_late") else 3)
        return [*blanks, rng.choice(numbers[place][earliest - 1 :])]

    if plant.get("allow_late") or rng.random() < 0.15:
        add_column(rng, rows, "Latest", latest)
    return rows


def random_selection(rng, rows, columns):
    """A table for `cars` or `before`, which at least one car matches."""
    while True:
        selection = {}
        for column in rng.sample(columns, min(rng.choice([1, 1, 2]), len(columns))):
            values = sorted({row[column] for row in rows})
            as_list = len(values) > 1 and rng.random() < 0.25
            selection[column] = rng.sample(values, 2) if as_list else rng.choice(values)
        if any(matches(row, selection) for row in rows):
            return selection


def random_range(rng, rows, may_miss_a_day):
    """Keys `from` and `to`. What `at_least` asks of a day outside the range is left untested."""
    parts = grouped(range(len(rows)), lambda p: (rows[p].get("Paint line"), rows[p].get("Day")))
    times = ["06:00", "06:05", "06:10", "06:12", "06:20", "06:30"]
    while True:
        ends = times if rng.random() < 0.35 else [1, 2, 3, 4, 6, -1, -2, -3, -5]
        keys = rng.choice([["from"], ["to"], ["from", "to"]])
        limits = {key: rng.choice(ends) for key in keys}
        if (any if may_miss_a_day else all)(in_range(limits, rows, part) for part in parts):
            return limits


def random_count(rng, rows):
    size = rng.randint(2, 4)
    count = rng.choice([{"in_any": size}] * 3 + [{"in_each": size}, {"in_each": "Shift"}, {}])
    most = rng.randint(1, size - 1)
    both = {"at_least": 1, "at_most": most}
    count |= rng.choice([{"at_most": most}] * 3 + [{"at_most": most - 1}, {"at_least": most}, both])
    if rng.random() < (0.35 if count.keys() & {"in_any", "in_each"} else 0.9):
        count |= random_range(rng, rows, may_miss_a_day="at_least" not in count)
    return count


def random_rule(rng, rows, columns):
    kind = rng.choice(["count"] * 5 + ["before", "min_run", "change_cost"])
    each = {"each": rng.choice(columns if columns == ["Color"] else [*columns, "Top", "Top"])}
    if kind == "change_cost":
        return each | {"change_cost": rng.choice(PRICES)}
    rule = each if rng.random() < 0.25 else {"cars": random_selection(rng, rows, columns)}
    if kind == "before":
        rule["before"] = random_selection(rng, rows, columns)
    elif kind == "min_run":
        rule["min_run"] = rng.randint(2, 3)
    else:
        rule |= random_count(rng, rows)
    return rule | rng.choice([{}, {}, {"no_worse": True}, {"weight": rng.choice(PRICES)}])


def random_costs(rng, rows, plant):
    """A full table, a part of one with a default, or forbidden changes alone."""
    colors = {row.get(column) for row in rows for column in ["Color", "Roof color"]} - {"", None}
    pairs = list(permutations(sorted(colors), 2))
    if not pairs:
        return {}
    kind = rng.choice(["full", "default", "bans"])
    if kind == "default":
        plant["default_cost"] = rng.choice(PRICES)
        pairs = rng.sample(pairs, len(pairs) // 2)
    costs = {} if kind == "bans" else {pair: rng.choice([0, *PRICES]) for pair in pairs}
    if kind == "bans" or rng.random() < 0.5:
        costs[rng.choice(pairs)] = FORBIDDEN
    return costs


def draw_day(rng):
    options = [
        ("reorder", 0.35, [True]),
        ("allow_late", 0.2, [True]),
        ("two_tone", 0.2, [True]),
        ("move_cost", 0.2, PRICES[:4]),
        ("purge_after", 0.2, [1, 2, 2, 3]),
        ("max_run", 0.2, [1, 2, 2, 3]),
        ("max_delay", 0.15, [0, 1, 2, 3]),
        ("max_advance", 0.15, [0, 1, 2, 3]),
        ("lock_first", 0.2, [1, 2, 3]),
    ]
    plant = {"version": 1}
    plant |= {key: rng.choice(values) for key, chance, values in options if rng.random() < chance}
    rows = random_rows(rng, plant)
    if "purge_after" in plant and rng.random() < 0.7:
        plant["purge_cost"] = rng.choice(PRICES)
    if rng.random() < 0.25:
        plant["previous_color"] = rng.choice(rows)["Color"]
    costs = random_costs(rng, rows, plant) if rng.random() < 0.35 else {}
    columns = ["Color"] if rng.random() < 0.2 else ["Color", "Model", "Sunroof", "Seats"]
    plant["rule"] = [
        {"name": f"Station {number + 1}"} | random_rule(rng, rows, columns)
        for number in range(rng.choice([0, 1, 1, 1, 2, 2, 2, 3, 3]))
    ]
    return Day(rows, plant, costs)


def random_day(seed):
    """Some days without a plan are drawn once more, so that about two thirds have one."""
    rng = random.Random(seed)
    day = draw_day(rng)
    return day if rng.random() < 0.75 or day.has_plan() else draw_day(rng)


def sheet_text(day, plan):
    lines = [",".join(day.rows[0])]
    for place, order in enumerate(plan):
        cells = (day.rows[place if key in PLACE_COLUMNS else order][key] for key in day.rows[0])
        lines.append(",".join(cells))
    return "\n".join(lines) + "\n"


def plant_text(day):
    def toml(value):
        return "{ " + ", ".join(pairs(value)) + " }" if type(value) is dict else json.dumps(value)

    def pairs(table):
        return [f"{key} = {toml(value)}" for key, value in table.items() if key != "rule"]

    lines = pairs(day.plant)
    if day.costs:
        costs = "".join(f"{a},{b},{cost}\n" for (a, b), cost in day.costs.items())
        lines.append(f'cost_table = """\nfrom,to,cost\n{costs}"""')
    for table in day.tables:
        lines += ["", "[[rule]]", *pairs(table)]
    return "\n".join(lines) + "\n"


def run(folder, line):
    """Runs `paintshop`, and prints what pytest should show after a failure."""
    command = ["paintshop", *line.split(), "--plant", "plant.toml", "--json"]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", timeout=120)
    print("$", *command, f"\n{done.stderr}{' '.join(done.stdout.split())}\n")
    assert done.returncode in (0, 1), done.stderr
    return done.returncode, json.loads(done.stdout)


def assert_same_figures(day, plan, result):
    figures, given = day.figures(plan), day.figures(day.places)
    assert result["source"] == [order + 1 for order in plan]
    assert (result["switches"], result["given_switches"]) == (figures.switches, given.switches)
    assert result.get("cost", result["switches"]) == pytest.approx(figures.cost)
    if "purge_after" in day.plant:
        assert result["purges"] == figures.purges
    if day.plant.get("allow_late"):
        assert (result["late"], result["late_places"]) == (figures.late, figures.late_places)
    names = [table["name"] for table in day.tables]
    assert [
        (rule["name"], rule["violations"], rule["given_violations"])
        for rule in result.get("rules", [])
    ] == list(zip(names, figures.violations, given.violations, strict=True))


def assert_check_agrees(day, plan, folder, file):
    print(f"{file}:\n{(folder / file).read_text(encoding='utf-8')}")
    code, result = run(folder, f"check day.csv {file}")
    assert (code, result["valid"]) == ((0, True) if day.is_valid(plan) else (1, False))
    if result["valid"]:
        assert_same_figures(day, plan, result)


def assert_is_conflict(day, names):
    assert set(names) <= set(day.limit_names())
    in_file = [table["name"] for table in day.tables if table["name"] in names]
    assert [name for name in names if name in in_file] == in_file
    assert not day.with_only(names).has_plan(), f"{names} can hold together"
    # Leaving out a lock also takes away its history, so fewer rules can mean fewer plans.
    if not day.locked:
        for name in names:
            assert day.with_only(set(names) - {name}).has_plan(), f"{name} can be left out"


@pytest.mark.parametrize("seed", SEEDS)
def test_solve_and_check_agree_with_brute_force(seed, tmp_path):
    day = random_day(seed)
    for file, text in [("day.csv", sheet_text(day, day.places)), ("plant.toml", plant_text(day))]:
        (tmp_path / file).write_text(text, encoding="utf-8")
        print(f"{file}:\n{text}")
    plans = list(day.valid_plans())
    best = min(plans, key=lambda plan: day.figures(plan).rank(), default=None)
    print("Brute force:", best and ([order + 1 for order in best], day.figures(best)))

    code, result = run(tmp_path, "solve day.csv -o plan.csv --threads 1")
    if plans:
        assert (code, result["status"]) == (0, "optimal")
        plan = tuple(place - 1 for place in result["source"])
        assert day.is_valid(plan)
        assert day.figures(plan).rank() == day.figures(best).rank()
        assert result["lower_bound"] == pytest.approx(day.figures(best).cost)
        assert_same_figures(day, plan, result)
        assert_check_agrees(day, plan, tmp_path, "plan.csv")
    else:
        assert (code, result["proved_impossible"]) == (1, True)
        assert_is_conflict(day, result["conflict"])

    # The first of these may mix models, days and lines. The second can break only the rules.
    rng = random.Random(seed)
    others = [rng.sample(day.places, len(day.places)), rng.choice(list(day.candidates()))]
    for other in others + rng.sample(plans, min(len(plans), 1)):
        (tmp_path / "other.csv").write_text(sheet_text(day, other), encoding="utf-8")
        assert_check_agrees(day, other, tmp_path, "other.csv")


def features(day):
    found = {*day.plant, *day.rows[0], *day.limit_names()}
    for table, on_lines in zip(day.tables, day.rules, strict=True):
        cars = table.get("cars", {})
        ends = [table[key] for key in ["from", "to"] if key in table]
        is_hard = not table.keys() & {"no_worse", "weight", "change_cost"}
        traits = {
            "hard": is_hard,
            "history": is_hard and any(rule.allowed for rule in on_lines),
            "both-limits": table.keys() >= {"at_most", "at_least"},
            "several-columns": len(cars) > 1,
            "list": list in map(type, cars.values()),
            "color-alone": {*cars, *table.get("before", {}), table.get("each")} <= {"Color", None},
            "blocks": type(table.get("in_each")) is int,
            "shifts": table.get("in_each") == "Shift",
            "time": str in map(type, ends),
            "from-the-start": any(type(end) is int and end > 0 for end in ends),
            "from-the-end": any(type(end) is int and end < 0 for end in ends),
            "empty-cells": "change_cost" in table and table["each"] == "Top",
        }
        found |= {*table, *(trait for trait, holds in traits.items() if holds)}
    return found


FEATURES = """
    cars each at_most at_least in_any in_each from to before min_run change_cost no_worse weight
    hard history both-limits several-columns list color-alone blocks shifts time from-the-start
    from-the-end empty-cells reorder allow_late two_tone move_cost purge_after purge_cost max_run
    previous_color costs default_cost max_delay max_advance earliest latest locked lock_first Day
"""


def test_the_usual_seeds_cover_each_feature_with_and_without_a_plan():
    days = [random_day(seed) for seed in range(USUAL_DAYS)]
    outcomes = [day.has_plan() for day in days]
    assert 0.55 < sum(outcomes) / len(days) < 0.8
    seen = Counter(
        (feature, has_plan)
        for day, has_plan in zip(days, outcomes, strict=True)
        for feature in features(day)
    )
    for feature in [*FEATURES.split(), "Paint line"]:
        assert seen[feature, True] >= 3 and seen[feature, False] >= 1, feature
