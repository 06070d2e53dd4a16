import itertools
import os
import random
import signal
import threading
import unittest

import dimod
import dimod.testing
import numpy as np
import paintshop
import pandas
import pytest
import scipy.sparse
from paintshop.dimod import Sampler

METHODS = Sampler().properties["methods"]


@dimod.testing.load_sampler_bqm_tests(Sampler)
class TestWithDimodsOwnTests(unittest.TestCase):
    def test_api(self):
        dimod.testing.assert_sampler_api(Sampler())


def glass(size, seed=0, vartype="SPIN"):
    return dimod.generators.gnp_random_bqm(size, min(1, 8 / size), vartype, random_state=seed)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_every_method_finds_the_ground_state_under_any_labels(method, vartype):
    bqm = dimod.generators.ran_r(5, 12, seed=3).change_vartype(vartype, inplace=False)
    bqm.relabel_variables({0: ("a", 1), 1: frozenset("b"), 2: "c", 3: 2.5})
    best = dimod.ExactSolver().sample(bqm).first.energy
    assert Sampler().sample(bqm, method=method).first.energy == pytest.approx(best)


def test_a_seed_repeats_and_reads_differ():
    bqm = dimod.generators.ran_r(1, 300, seed=1)
    runs = [Sampler().sample(bqm, num_reads=4, iterations=40, seed=5, threads=n) for n in (1, 2)]
    assert runs[0] == runs[1]
    assert len(runs[0].aggregate()) == 4


@pytest.mark.parametrize("method", METHODS)
def test_no_read_is_worse_than_its_initial_state(method):
    bqm = glass(200)
    good = Sampler().sample(bqm, iterations=2000).first
    start = dict(reversed(good.sample.items()))
    keywords = dict(method=method, iterations=3, num_reads=3, initial_states_generator="tile")
    energies = Sampler().sample(bqm, initial_states=start, **keywords).record.energy
    assert len(energies) == 3 and max(energies) <= good.energy + 1e-9


def test_an_unknown_keyword_warns_and_a_bad_value_raises():
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning):
        Sampler().sample(glass(3), num_sweeps=5)
    for keywords in [{"method": "aneal"}, {"num_reads": 0}, {"initial_states": {7: 1}}]:
        with pytest.raises(ValueError):
            Sampler().sample(glass(3), **keywords)
    with pytest.raises(ValueError, match="finite"):
        Sampler().sample_qubo({(0, 1): float("nan")})


@pytest.mark.parametrize("seed", range(60))
def test_constrained_models_match_the_exact_solver(seed):
    draw = random.Random(seed)
    x = [(dimod.Spin if draw.random() < 0.3 else dimod.Binary)(("x", i)) for i in range(6)]

    def linear():
        return dimod.quicksum(draw.randint(-3, 3) * variable for variable in x)

    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(linear() + sum(draw.randint(-4, 4) * a * b for a, b in itertools.pairwise(x)))
    cqm.add_constraint(linear() <= draw.randint(-1, 3), label="most")
    cqm.add_constraint(x[0] + x[1] + x[2] == 1, label="group")
    cqm.add_constraint(x[3] * x[4] + x[5] >= 1, label="product")
    penalty = draw.choice(["linear", "quadratic"])
    bits = [v for v in x if v.vartype is dimod.BINARY] + [dimod.Binary("spare")]
    cqm.add_constraint(sum(bits) == 2 if seed % 2 else sum(bits) >= 3, weight=1.5, penalty=penalty)

    found = Sampler().sample_cqm(cqm, seed=seed)
    every = dimod.ExactCQMSolver().sample_cqm(cqm)
    feasible = every.filter(lambda row: row.is_feasible)
    assert found.first.is_feasible == bool(len(feasible))
    assert found.record.dtype.names == every.record.dtype.names
    assert found.info["constraint_labels"] == list(cqm.constraints)
    if len(feasible):
        assert found.first.energy == pytest.approx(feasible.first.energy)


@pytest.mark.parametrize("variable", [dimod.Integer("stock"), dimod.Real("stock")])
def test_unbounded_and_continuous_variables_are_refused_by_name(variable):
    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(dimod.Binary("x") - variable)
    with pytest.raises(ValueError, match="'stock' is (an integer|continuous)"):
        Sampler().sample_cqm(cqm)


@pytest.mark.parametrize("seed", range(20))
def test_integers_under_hard_and_soft_rows_match_the_exact_solver(seed):
    draw = random.Random(seed)
    x = [dimod.Integer(i, lower_bound=-i, upper_bound=draw.choice([1, 5, 14])) for i in range(3)]

    def linear():
        return dimod.quicksum(draw.randint(1, 5) * draw.choice([-1, 1]) * own for own in x)

    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(linear() * linear() + linear())
    cqm.add_constraint(x[0] * x[1] + linear() <= 4)
    cqm.add_constraint(linear() == 3, weight=2.5)
    every = dimod.ExactCQMSolver().sample_cqm(cqm).filter(lambda row: row.is_feasible)
    best = Sampler().sample_cqm(cqm, iterations=50_000).first
    assert best.is_feasible and best.energy == every.first.energy
    again = Sampler().sample_cqm(cqm, initial_states=best.sample, iterations=1, method="tabu").first
    assert again.is_feasible and again.energy == best.energy


def test_rows_bound_an_integer_and_a_slack_gets_its_value():
    vans, trucks, spare = dimod.Integer("vans"), dimod.Integer("trucks"), dimod.Real("spare")
    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(3 * trucks - vans)
    cqm.add_constraint(4 * vans + spare == 30.5)
    cqm.add_constraint(2 * trucks >= 7)
    assert Sampler().sample_cqm(cqm).first.sample == {"vans": 7, "trucks": 4, "spare": 2.5}


@pytest.mark.parametrize(
    "wrap", [np.array, scipy.sparse.csr_array, scipy.sparse.dok_matrix, pandas.DataFrame]
)
def test_a_matrix_is_q_in_xqx(wrap):
    q = np.random.default_rng(1).integers(-9, 9, (6, 6))
    least = min(x @ q @ x for x in map(np.array, itertools.product([0, 1], repeat=6)))
    assert (
        Sampler().sample(wrap(q)).first.energy
        == Sampler().sample_qubo(wrap(q)).first.energy
        == least
    )


def test_a_binary_quadratic_model_of_the_general_class_is_taken():
    bqm = glass(8)
    with Sampler(token=None) as sampler:
        found = sampler.sample(dimod.QuadraticModel.from_bqm(bqm), timeout=50).first.energy
    assert found == pytest.approx(dimod.ExactSolver().sample(bqm).first.energy)


def test_the_penalties_of_cqm_to_bqm_are_found():
    cqm = dimod.ConstrainedQuadraticModel()
    x = {(i, j): dimod.Binary(f"{i} {j}") for i in range(8) for j in range(4)}
    cqm.set_objective(sum((i * j % 5) * own for (i, j), own in x.items()))
    for i in range(8):
        cqm.add_constraint(sum(x[i, j] for j in range(4)) == 1)
    cqm.add_constraint(sum((i + 1) * x[i, 0] for i in range(8)) <= 14)
    samples = Sampler().sample(dimod.cqm_to_bqm(cqm)[0], iterations=5000)
    assert samples.info["recovered"] == dict(
        k_hot_groups=8, matrices=0, at_most_one_groups=0, slack_rows=1
    )


def test_progress_falls_to_the_result_and_can_raise():
    bqm, told = glass(300), []
    bqm.offset = 500
    best = Sampler().sample(bqm, 0.2, progress=lambda *step: told.append(step)).first.energy
    assert [energy for _, energy in told] == sorted((energy for _, energy in told), reverse=True)
    assert told[-1][1] == pytest.approx(best) and told[0][0] > 0
    with pytest.raises(ZeroDivisionError):
        long_day(time_limit=1e6, progress=lambda *_: 1 / 0)


@pytest.mark.parametrize(
    "costs",
    [
        pandas.DataFrame([[None, 1], [9, None]], [7, 8], [7, 8]),
        pandas.DataFrame({"from": [7, 8], "7": [0, 9], "8": [1, 0]}),
        pandas.DataFrame({"from": [7, 8], "to": [8, 7], "cost": [1, 9]}),
    ],
)
def test_tables_are_read_by_rows(costs):
    demand = pandas.DataFrame([[1, 1]], ["van"], [7, 8])
    for own in (demand, demand.T, demand.reset_index()):
        plan = paintshop.solve(["van", "van"], own, costs=costs)
        assert (plan.colors, plan.cost) == ([7, 8], 1)


def long_day(**keywords):
    draw = random.Random(1)
    sequence = [draw.randrange(50) for _ in range(2000)]
    demand = {m: dict(enumerate((sequence.count(m) + c) // 9 for c in range(9))) for m in sequence}
    paintshop.solve(sequence, demand, **keywords)


@pytest.mark.parametrize("search", [long_day, lambda **k: Sampler().sample(glass(500), **k)])
def test_another_thread_runs_during_a_search_and_can_interrupt_it(search):
    # A shell's background job starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        search(time_limit=1e6)
