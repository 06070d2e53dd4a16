"""The recount and the peer's model of a day with a buffer, against brute force."""

import itertools
import math
from pathlib import Path

import pytest
from bench import peers
from bench.problems.buffered_day import BufferedDay
from bench.problems.day import of_orders
from bench.records import Instance, Trial


def test_the_recount_refuses_what_the_lanes_cannot_do():
    day = of_orders(Path(), [("van", "red"), ("van", "blue"), ("bus", "red")])
    buffered, colors = BufferedDay(day, 2, 1, has_trades=False), ["red", "red", "blue"]
    assert buffered.cost([0, 2, 1], [0, 0, 1], colors) == 1
    assert buffered.cost([0, 2, 1], [0, 0, 0], colors) == math.inf
    assert buffered.cost([2, 0, 1], [0, 0, 1], colors) == math.inf
    assert buffered.cost([0, 1, 2], [0, 0, 0], ["blue", "red", "red"]) == math.inf
    assert BufferedDay(day, 2, 1, False, fill=1).cost([0, 2, 1], [0, 0, 1], colors) == math.inf


@pytest.mark.parametrize(("length", "has_trades"), [(1, False), (2, False), (1, True)])
def test_the_peers_model_has_the_optimum_of_brute_force(length, has_trades):
    orders = list(zip("aabbab", ["red", "blue", "grey", "red", "grey", "blue"], strict=True))
    buffered = BufferedDay(of_orders(Path(), orders), 2, length, has_trades)
    permutations = list(itertools.permutations(range(6)))
    lanes = list(itertools.product(range(2), repeat=6))
    runnable = [order for order in permutations if any(buffered.can_run(order, x) for x in lanes)]
    patterns = {tuple(orders[b][0] if has_trades else b for b in order) for order in runnable}
    optimum = min(
        sum(orders[a][1] != orders[b][1] for a, b in itertools.pairwise(plan))
        for plan in permutations
        if tuple(orders[o][0] if has_trades else o for o in plan) in patterns
    )
    result = peers.solve_buffered(buffered, Trial(Instance("", ""), peers.CP_SAT, 60, 2))
    assert (result.objective, result.is_proved) == (optimum, True)
