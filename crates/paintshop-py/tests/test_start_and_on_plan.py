import itertools
import random
import signal
import threading
import time
from collections import Counter

import paintshop
import pandas
import pytest


def orders(cars=600):
    draw = random.Random(1).randrange
    return pandas.DataFrame([(draw(9), draw(12)) for _ in range(cars)], columns=["model", "color"])


def solve(table, **keywords):
    demand = {model: Counter(rows.color) for model, rows in table.groupby("model")}
    return paintshop.solve(table.model, demand, **keywords)


either = pytest.mark.parametrize("run", [solve, paintshop.plan])


@either
def test_on_plan_gets_ever_cheaper_valid_plans_on_the_calling_thread(run):
    table, found, threads = orders(), [], set()

    def on_plan(plan):
        found.append(plan)
        threads.add(threading.current_thread())

    result = run(table, iterations=2000, on_plan=on_plan)
    costs = [plan.cost for plan in found]
    assert len(costs) > 1 and costs == sorted(set(costs), reverse=True)
    assert costs[-1] == result.cost and threads == {threading.current_thread()}
    for plan in found:
        painted = zip(table.model, map(int, plan.colors), strict=True)
        assert Counter(painted) == Counter(zip(table.model, table.color, strict=True))
        assert plan.switches == sum(a != b for a, b in itertools.pairwise(plan.colors))
        assert plan.stop == "running" and (plan.lower_bound or 0) <= result.lower_bound
    assert found[-1].lower_bound > 0
    assert result.colors == run(table, iterations=2000).colors


@either
def test_a_short_solve_is_no_worse_than_its_start(run):
    table = orders()
    good = run(table, iterations=2000)
    assert run(table, iterations=1).cost > good.cost
    for start in (good, good.colors, pandas.Series(good.colors)):
        assert run(table, iterations=1, start=start).cost <= good.cost


@either
@pytest.mark.parametrize(
    ("keywords", "error", "words"),
    [
        ({"start": ["red"]}, ValueError, "not a valid plan for this day: the plan has 1 cars"),
        ({"start": ["red", "red", "pink"]}, ValueError, 'position 3 has the color "pink"'),
        ({"start": ["red", "red", "red"]}, ValueError, 'model "van" needs'),
        ({"start": ["red", "red", "blue"], "max_run": 1}, ValueError, "longest run"),
        ({"start": "red"}, TypeError, "a color for each car"),
        ({"on_plan": 3}, TypeError, "on_plan must be a function"),
    ],
)
def test_a_wrong_start_or_callback_says_why(run, keywords, error, words):
    with pytest.raises(error, match=words):
        run(pandas.DataFrame({"model": "van", "color": ["red", "blue", "red"]}), **keywords)


@either
def test_an_exception_in_on_plan_stops_the_solve(run):
    began = time.monotonic()
    with pytest.raises(ZeroDivisionError):
        run(orders(), time_limit=600, on_plan=lambda plan: 1 / 0)
    assert time.monotonic() - began < 60


@either
def test_ctrl_c_ends_a_solve_that_reports_its_plans(run):
    began, timer = time.monotonic(), threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        run(orders(), time_limit=600, on_plan=lambda plan: timer.ident or timer.start())
    assert time.monotonic() - began < 60
