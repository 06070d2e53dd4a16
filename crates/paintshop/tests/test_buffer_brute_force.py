"""With a buffer, `solve` and `check` agree with brute force on tiny days under seeded random rules.

The oracle is `buffer_oracle.py`. PAINTSHOP_BUFFER_DAYS sets the number of days.
"""

import csv
import json
import os
import random
from collections import Counter

import pytest
from buffer_oracle import BufferedDay, store_needed
from rule_oracle import Day
from test_rules_brute_force import assert_same_figures, draw_day, plant_text, run, sheet_text

USUAL_DAYS = 200
SEEDS = range(int(os.environ.get("PAINTSHOP_BUFFER_DAYS", USUAL_DAYS)))
BUFFERS = [[3], [1, 1], [1, 1, 1], [2, 2], [1, 3], [2, 1, 2], [3, 3], [2, 2, 2], [1] * 5]


def stand_in_lanes(rng, day, sizes, most):
    """Puts up to `most` cars of each line in lanes, at times after some locked ones."""
    for row in day.rows:
        row["Lane"] = ""
    for line in day.lines:
        locked = next((n for n, place in enumerate(line) if place not in day.locked), len(line))
        slots = [lane + 1 for lane, places in enumerate(sizes) for _ in range(places)]
        lanes = rng.sample(slots, rng.randint(1, most))
        for place, lane in zip(line[rng.randint(0, locked) :], lanes, strict=False):
            day.rows[place]["Lane"] = str(lane)


def random_day(seed):
    rng = random.Random(seed)
    day = draw_day(rng)
    plant = {key: value for key, value in day.plant.items() if key != "reorder"}
    plant["buffer"] = rng.choice(BUFFERS)
    if rng.random() < 0.3:
        plant["rule"] = []
    if rng.random() < 0.5:
        plant["no_trades"] = True
    if rng.random() < 0.35:
        plant["fill"] = rng.randint(1, sum(plant["buffer"]))
    if rng.random() < 0.35:
        stand_in_lanes(rng, day, plant["buffer"], plant.get("fill", sum(plant["buffer"])))
    return BufferedDay(day.rows, plant, day.costs)


def assert_is_run_as_reported(day, result, folder):
    """The result, the list of moves and the written sheet tell of one plan, which can be run."""
    plan, bodies = ([place - 1 for place in result[key]] for key in ["source", "bodies"])
    with (folder / "moves.csv").open(encoding="utf-8-sig") as file:
        steps = list(csv.DictReader(file))
    assert day.replay(steps) == bodies
    assert day.keeps_days_and_locks(bodies) and day.pattern(bodies) == day.pattern(plan)
    assert day.booth.is_valid(plan)
    assert result["store_needed"] == store_needed(bodies)
    for step in steps:
        assert result["lanes"][int(step["body"]) - 1] == int(step["lane"])
        assert step["order"] == day.rows[plan[int(step["place"]) - 1]]["Order"]
    assert (folder / "plan.csv").read_text(encoding="utf-8") == sheet_text(day, plan)
    assert_same_figures(day.booth, plan, result)


def can_run(day, bodies, lanes):
    """Whether some order of steps takes each body through its lane."""

    def search(queues, coming, places):
        if not places:
            return True
        lane = lanes[bodies[places[0]]]
        if queues[lane][:1] == (bodies[places[0]],) and day.may_release(queues, coming):
            rest = (*queues[:lane], queues[lane][1:], *queues[lane + 1 :])
            if search(rest, coming, places[1:]):
                return True
        if not coming or not day.may_store(queues, lane := lanes[coming[0]]):
            return False
        return search(
            (*queues[:lane], (*queues[lane], coming[0]), *queues[lane + 1 :]), coming[1:], places
        )

    def runs(line):
        have_left, queues, coming = day.start(line)
        are_in_place = all(lanes[body] == lane for lane, own in enumerate(queues) for body in own)
        return are_in_place and search(queues, coming, line[len(have_left) :])

    return day.keeps_days_and_locks(bodies) and all(map(runs, day.booth.lines))


def assert_check_judges_a_change(day, result, folder, rng):
    """Changes a lane or swaps two places, which may or may not leave a plan."""
    changed = json.loads(json.dumps(result))
    a, b = rng.sample(range(len(day.rows)), 2)
    if rng.random() < 0.5 and changed["lanes"][a]:
        changed["lanes"][a] = rng.randint(1, len(day.sizes))
    else:
        for key in ["bodies", "source", "colors"]:
            changed[key][a], changed[key][b] = changed[key][b], changed[key][a]
    plan, bodies = ([place - 1 for place in changed[key]] for key in ["source", "bodies"])
    lanes = [lane and lane - 1 for lane in changed["lanes"]]
    is_valid = can_run(day, bodies, lanes) and day.booth.is_valid(plan)
    (folder / "changed.json").write_text(json.dumps(changed), encoding="utf-8")
    assert run(folder, "check day.csv changed.json")[1]["valid"] == is_valid


@pytest.mark.parametrize("seed", SEEDS)
def test_solve_and_check_agree_with_brute_force(seed, tmp_path):
    day = random_day(seed)
    files = {
        "day.csv": sheet_text(day, day.booth.places),
        "plant.toml": plant_text(Day(day.rows, day.plant, day.booth.costs)),
    }
    for file, text in files.items():
        (tmp_path / file).write_text(text, encoding="utf-8")
        print(f"{file}:\n{text}")
    best = min((day.booth.figures(plan).rank() for plan in day.valid_plans()), default=None)

    code, result = run(tmp_path, "solve day.csv -o plan.csv --buffer-moves moves.csv --threads 1")
    if best is None:
        assert (code, result["proved_impossible"]) == (1, True)
        return
    assert (code, result["status"]) == (0, "optimal")
    assert day.booth.figures([place - 1 for place in result["source"]]).rank() == best
    assert_is_run_as_reported(day, result, tmp_path)

    (tmp_path / "result.json").write_text(json.dumps(result), encoding="utf-8")
    code, checked = run(tmp_path, "check day.csv result.json")
    assert (code, checked["bodies"], checked["lanes"]) == (0, result["bodies"], result["lanes"])
    assert_check_judges_a_change(day, result, tmp_path, random.Random(seed))


def test_the_usual_seeds_mix_a_buffer_with_each_rule():
    seen = Counter()
    for day in map(random_day, range(USUAL_DAYS)):
        seen.update([*day.plant, *day.rows[0], *(key for t in day.booth.tables for key in t)])
        seen["have-left"] += any(day.start(line)[0] for line in day.booth.lines)
    features = """no_trades fill Lane have-left in_any in_each before min_run change_cost no_worse
        weight allow_late two_tone move_cost purge_after max_run previous_color default_cost
        max_delay max_advance Earliest Latest Locked lock_first Day"""
    assert min(seen[feature] for feature in [*features.split(), "Paint line"]) >= 3
