import itertools
import random
import re
from pathlib import Path

import paintshop
import pytest

VANS = {"van": {"red": 3, "white": 1}}


def brute_force(sequence, colors, cost, is_allowed):
    wanted = sorted(zip(sequence, colors, strict=True))
    plans = set(itertools.permutations(colors))
    valid = (p for p in plans if sorted(zip(sequence, p, strict=True)) == wanted and is_allowed(p))
    return min(map(cost, valid), default=None)


@pytest.mark.parametrize("seed", range(40))
def test_every_rule_matches_brute_force(seed):
    draw = random.Random(seed)
    sequence = [draw.choice([7, 8]) for _ in range(6)]
    colors = [draw.randrange(3) for _ in sequence]
    demand = {model: {} for model in sequence}
    for model, color in zip(sequence, colors, strict=True):
        demand[model][color] = demand[model].get(color, 0) + 1
    costs = {a: {b: draw.randrange(1, 9) / 2 for b in range(3) if a != b} for a in range(3)}
    best = brute_force(
        sequence,
        colors,
        lambda plan: sum(costs[a].get(b, 0) for a, b in itertools.pairwise((1, *plan))),
        lambda plan: (
            plan[2] == colors[2] and all(len(list(r)) <= 2 for _, r in itertools.groupby(plan))
        ),
    )
    rules = dict(costs=costs, max_run=2, previous_color=1, locked={2: colors[2]})
    if best is None:
        with pytest.raises(paintshop.NoPlanError) as raised:
            paintshop.solve(sequence, demand, **rules)
        assert raised.value.proved_impossible
    else:
        plan = paintshop.solve(sequence, demand, **rules)
        assert (plan.cost, plan.lower_bound, plan.status) == (best, best, "optimal")
        assert sorted(zip(sequence, plan.colors, strict=True)) == sorted(
            zip(sequence, colors, strict=True)
        )


def test_each_coat_counts_its_own_switches():
    demand = {"van": {"red": 1, "pink": 1, "navy": 1}}
    day = dict(sequence=["van"] * 3, demand=demand, filler={"red": 0, "pink": 0, "navy": 1})
    both, filler = paintshop.solve(**day, coat="both"), paintshop.solve(**day, coat="filler")
    assert (both.switches, both.filler_switches, both.cost) == (2, 1, 3)
    assert (filler.switches, sorted(filler.colors)) == (1, [0, 0, 1])


def test_labels_that_print_alike_stay_apart():
    plan = paintshop.solve([1, "1"], {1: {2: 1}, "1": {"2": 1}})
    assert (plan.colors, plan.switches) == ([2, "2"], 1)


@pytest.mark.parametrize(
    ("demand", "keywords", "error", "words"),
    [
        ({"van": {"red": 3}}, {}, ValueError, "van"),
        ({"van": {"red": -4}}, {}, ValueError, "whole number"),
        ({"van": {"red": 3.5}}, {}, ValueError, "whole number"),
        ({"van": [4]}, {}, TypeError, "must be a dict"),
        (VANS, {"method": "exakt"}, ValueError, 'did you mean "exact"'),
        (VANS, {"coat": "bose"}, ValueError, 'did you mean "base"'),
        (VANS, {"time_limit": float("nan")}, ValueError, "time_limit"),
        (VANS, {"method": "rpmts", "max_run": 2}, ValueError, "cannot honor"),
        (VANS, {"max_rum": 2}, TypeError, "max_rum"),
    ],
)
def test_bad_input_says_why(demand, keywords, error, words):
    with pytest.raises(error, match=words):
        paintshop.solve(["van"] * 4, demand, **keywords)


def test_the_examples_of_the_manual_hold():
    manual = (Path(__file__).parents[3] / "docs" / "qubo-user" / "python.md").read_text()
    examples = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert len(examples) == 6
    for example in examples:
        exec(example, {})
