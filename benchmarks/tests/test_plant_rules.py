"""The recount and the peer's model of a day under rules, against brute force, and their tables."""

import itertools
import math
import random

import pytest
from bench import peers, tables
from bench.problems import random_rules, ruled_program
from bench.problems.ruled_day import read_ruled_day
from bench.records import Instance, Record, Result, Trial
from bench.reference import known
from bench.suites import plant_rules

# Each rule's keys, and its violations on a word of six letters, written out by hand.
# The rule's cars have the option x.
RULES = {
    "at_most = 1\nin_any = 3": lambda w: sum(max(0, w[i : i + 3].count("x") - 1) for i in range(4)),
    "at_most = 1\nin_any = 2\nfrom = 3\nto = 5": lambda w: (w[2:4] == "xx") + (w[3:5] == "xx"),
    "at_least = 1\nin_each = 2\nfrom = 2": lambda w: ("x" not in w[1:3]) + ("x" not in w[3:5]),
    "at_least = 1\nat_most = 1\nfrom = -2": lambda w: abs(w[4:].count("x") - 1),
    "at_most = 0\nto = 2": lambda w: w[:2].count("x"),
    'before = { Option = ["x", "y"] }': lambda w: w.rpartition("x")[0].count("y"),
}


def written(folder, sheet, plant, may_reorder=True):
    (folder / "day.csv").write_text(sheet)
    (folder / "day.toml").write_text(plant)
    return read_ruled_day(folder / "day.csv", may_reorder)


def rule(keys, is_no_worse=False):
    ending = "no_worse = true\n" if is_no_worse else ""
    return f'[[rule]]\nname = "X"\ncars = {{ Option = "x" }}\n{keys}\n{ending}'


def small_day(folder, seed):
    """A day of six cars under two rules, and the switches of every plan by the hand-made counts."""
    draw = random.Random(seed)
    cars = [(draw.choice("aab"), draw.choice("rrgw"), draw.choice("xxyz")) for _ in range(6)]
    chosen = {keys: draw.random() < 0.6 for keys in draw.sample(list(RULES), 2)}
    max_run, may_reorder = draw.choice([2, 3, 6]), seed % 2 == 0

    def cost(sources):
        models, colors, options = map("".join, zip(*(cars[at] for at in sources), strict=True))
        given_models, _, given = map("".join, zip(*cars, strict=True))
        is_valid = (
            (may_reorder or models == given_models)
            and not any(color * (max_run + 1) in colors for color in "rgw")
            and all(RULES[k](options) <= RULES[k](given) * soft for k, soft in chosen.items())
        )
        return sum(a != b for a, b in itertools.pairwise(colors)) if is_valid else math.inf

    sheet = "Model,Color,Option\n" + "".join(",".join(car) + "\n" for car in cars)
    plant = f"max_run = {max_run}\n" + "".join(itertools.starmap(rule, chosen.items()))
    costs = {sources: cost(sources) for sources in itertools.permutations(range(6))}
    return written(folder, sheet, plant, may_reorder), costs


@pytest.mark.parametrize("keys", RULES)
def test_a_rule_counts_its_violations_as_they_are_counted_by_hand(tmp_path, keys):
    day = written(tmp_path, "Color,Option,Quantity\nr,x,3\nr,y,2\nr,z,1\n", rule(keys))
    for sources in itertools.permutations(range(6)):
        word = "".join("xxxyyz"[at] for at in sources)
        assert day.rules[0].violations(sources) == RULES[keys](word)


def test_the_recount_agrees_with_brute_force_on_every_plan(tmp_path):
    for seed in range(20):
        day, costs = small_day(tmp_path, seed)
        assert {sources: day.cost(sources) for sources in costs} == costs


def test_the_program_proves_the_optimum_or_finds_no_plan(tmp_path):
    optima = set()
    for seed in range(60):
        day, costs = small_day(tmp_path, seed)
        trial = Trial(Instance("test", "test"), peers.CP_SAT, 60, 1)
        result, best = peers.solve(plant_rules.PeerRuledDay(day), trial), min(costs.values())
        assert result.objective == best
        assert best == math.inf or (result.lower_bound, result.is_proved) == (best, True)
        optima.add(best)
    assert {1, 2, 3, math.inf} <= optima


def test_the_program_starts_from_the_given_order_exactly_if_that_is_valid(tmp_path):
    for seed in range(40):
        day, costs = small_day(tmp_path, seed)
        program, given = ruled_program.program(day), costs[tuple(range(6))]
        assert (program.start is None) == (given == math.inf)
        if program.start is not None:
            assert program.cqm.check_feasible(program.start)
            assert program.cqm.objective.energy(program.start) == given


def test_a_key_that_the_recount_does_not_know_is_refused(tmp_path):
    with pytest.raises(ValueError, match="day.toml.*min_run"):
        written(tmp_path, "Color,Option\nr,x\n", rule("min_run = 2"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"source": [1, 3, 3]}, "each car once"),
        ({"source": [1, 2, 3]}, "breaks the rule 'X'"),
        ({"switches": 1}, "miscounted"),
        ({"rules": [{"name": "X", "violations": 0, "given_violations": 0}]}, "miscounted"),
    ],
)
def test_a_wrong_result_of_ours_is_an_error(tmp_path, change, message):
    sheet = "Color,Option,Quantity\nr,x,2\nw,y,1\n"
    day = written(tmp_path, sheet, rule("at_most = 1\nin_any = 2"))
    counts = [{"name": "X", "violations": 0, "given_violations": 1}]
    printed = {"status": "feasible", "source": [1, 3, 2], "switches": 2, "rules": counts}
    assert plant_rules.recounted(day, printed, Result()).objective == 2
    with pytest.raises(ValueError, match=message):
        plant_rules.recounted(day, printed | change, Result())


def test_a_generated_day_breaks_rules_that_its_cars_can_keep(tmp_path):
    plant, sheet = random_rules.plant_file(is_no_worse=False), random_rules.sheet(1500, 1)
    ordered = random_rules.sheet(1500, 1, displaced=0)
    day = written(tmp_path, ordered, plant)
    assert day.fault(day.given) is None
    day = written(tmp_path, sheet, plant)
    assert all(own.violations(day.given) for own in day.rules)
    cars = [sorted(row.split(",")[1:] for row in own.splitlines()) for own in (sheet, ordered)]
    assert cars[0] == cars[1]


def test_the_table_shows_the_worst_seed_and_every_run_without_a_plan():
    def record(row, method, seconds, switches, seed=1):
        trial = Trial(Instance(row.file, row.problem), method, seconds, 2, seed)
        return Record(trial, Result(switches, lower_bound=5))

    made = []
    for row in known("ruled"):
        made += [record(row, "auto", 4, 10 + seed, seed) for seed in range(1, 6)]
        made += [record(row, "auto", 0.5, 20), record(row, "CP-SAT", 10, math.inf)]
    for at, row in enumerate(known("spacing")):
        made += [record(row, "auto", 4, 10), record(row, "CP-SAT", 10, 30)]
        made += [record(row, "auto", 0.5, 20 if at else math.inf)]
    lines = tables.named("plant-rules-days", {"plant-rules": made}).splitlines()
    assert lines[2].endswith("| 206 (54) | no plan | 15 | 13.0 | 5 | 20 |")
    assert lines[-1].endswith("from 2,014 |  | 240 (40) |  | 80 | 40 | no plan in 1 of 8 |")
