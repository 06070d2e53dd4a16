import itertools
import os
import random
import signal
import threading
import unittest

import dimod
import dimod.testing
import paintshop
import pytest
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
    for keywords in [{"method": "aneal"}, {"num_reads": 0}, {"initial_states": {0: 1}}]:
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
def test_other_variables_are_refused_by_name(variable):
    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(dimod.Binary("x") + variable)
    with pytest.raises(ValueError, match="'stock' is (integer|continuous)"):
        Sampler().sample_cqm(cqm)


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
