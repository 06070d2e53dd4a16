"""The peers' models, against brute force."""

import itertools
import math
import random
from pathlib import Path

import dimod
import pytest
from bench import peers
from bench.comparisons import PeerDay
from bench.problems.day import of_orders
from bench.problems.model import Model
from bench.records import Instance, Trial


def solve(problem, peer, seconds=60):
    return peers.solve(problem, Trial(Instance("test", "test"), peer, seconds, 1))


def small_day(seed):
    draw, orders = random.Random(seed), []
    while len(orders) < 7:
        model = draw.choice("ab")
        orders += [(model, draw.choice("rgw")) for _ in range(draw.randint(1, 4))]
    return of_orders(Path("day.csv"), orders[:7])


def fewest_switches(day, shift):
    """Tries every way to move the orders among the places of their model."""
    best = math.inf
    for sources in itertools.permutations(range(len(day.sequence))):
        moves = enumerate(sources)
        if all(day.sequence[to] == day.sequence[at] and abs(to - at) <= shift for to, at in moves):
            colors = [day.in_place[at] for at in sources]
            best = min(best, sum(a != b for a, b in itertools.pairwise(colors)))
    return best


@pytest.mark.parametrize("peer", [peers.CP_SAT, peers.HIGHS])
def test_the_program_of_a_day_proves_its_optimum(peer):
    for seed, shift in itertools.product(range(12), (None, 1, 2)):
        day = small_day(seed) if shift is None else small_day(seed).within(shift)
        result, best = solve(PeerDay(day, day.in_place), peer), fewest_switches(day, shift or 7)
        assert (result.objective, result.lower_bound, result.is_proved) == (best, best, True)
        assert result.seconds_to(best) <= result.elapsed_seconds


def test_the_start_of_a_program_is_valid_and_no_worse_than_the_plan():
    for day in map(small_day, range(30)):
        for own in (day, day.within(2)):
            program = PeerDay(own, day.in_place).program()
            assert program.cqm.check_feasible(program.start)
            assert program.evaluate(program.start) <= day.cost(day.in_place)


@pytest.mark.parametrize("colors", ["rrww", "rwrw", "rwgr"])
def test_the_lowest_energy_of_a_days_matrix_is_its_best_plan(colors):
    day = of_orders(Path("day.csv"), list(zip("abab", colors, strict=True)))
    matrix = PeerDay(day, day.in_place).matrix(5)
    lowest = dimod.ExactSolver().sample(matrix.bqm).first.sample
    assert matrix.evaluate(lowest) == fewest_switches(day, 4)


@pytest.mark.parametrize("peer", [peers.CP_SAT, peers.SCIP, peers.ANNEALER, peers.TABU])
def test_a_peer_finds_the_best_cut_of_a_five_cycle(peer, tmp_path):
    (tmp_path / "cycle.txt").write_text("5 5\n1 2 1\n2 3 1\n3 4 1\n4 5 1\n5 1 3\n")
    assert solve(Model(tmp_path / "cycle.txt", "maxcut", sign=-1), peer, 0.5).objective == -6
