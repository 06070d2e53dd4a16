"""`sample_poly`, soft constraints, and what a sample set says beside its samples."""

import random

import dimod
import numpy as np
import pytest
from paintshop.dimod import Sampler


def polynomial(count, vartype, seed):
    draw = random.Random(seed)
    terms = {
        tuple(f"v{at}" for at in draw.sample(range(count), draw.randint(0, 5))): draw.uniform(-1, 1)
        for _ in range(6 * count)
    }
    return dimod.BinaryPolynomial(terms, vartype)


@pytest.mark.parametrize("vartype", ["BINARY", "SPIN"])
@pytest.mark.parametrize("count", [6, 16])
def test_a_polynomial_reaches_the_energies_of_dimods_exact_solver(vartype, count):
    model = polynomial(count, vartype, count)
    exact = np.sort(dimod.ExactPolySolver().sample_poly(model).record.energy)
    samples = Sampler().sample_poly(model, solutions=3)
    assert samples.vartype is model.vartype
    assert list(samples.record.energy) == pytest.approx(exact[:3])
    assert -sum(map(abs, model.values())) <= samples.info["bound"] <= exact[0] + 1e-9
    assert samples.info["status"] == ["optimal", "feasible", "feasible"]


def test_the_sampler_is_a_poly_sampler():
    assert isinstance(Sampler(), dimod.PolySampler)
    assert Sampler().sample_hubo({("a", "b", "c"): -2, ("a",): 1, (): 5}).first.energy == 4
    assert Sampler().sample_hising({"a": 1}, {("a", "b", "c"): 1}).first.energy == -2
    assert Sampler().sample_hubo({}).first.energy == 0
    with pytest.raises(ValueError, match="limit"):
        Sampler().sample_hising({}, {tuple(range(40)): 1})


@pytest.mark.parametrize("seed", range(20))
def test_soft_constraints_cost_their_true_violations(seed):
    draw = random.Random(seed)
    x = list(dimod.Binaries(range(8)))

    def weighted():
        return sum(draw.uniform(-1, 1) * 10 ** draw.randint(-2, 3) * bit for bit in x)

    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(weighted() + x[0] * x[1])
    for sense in ("<=", ">=", "=="):
        penalty = draw.choice(["linear", "quadratic"])
        cqm.add_constraint(weighted(), sense, draw.random(), weight=draw.random(), penalty=penalty)
    samples = Sampler().sample_cqm(cqm)
    assert samples.first.energy == pytest.approx(
        dimod.ExactCQMSolver().sample_cqm(cqm).first.energy
    )
    assert samples.info["status"] == ["optimal"]


def test_a_conflict_has_the_labels_of_its_constraints():
    x = list(dimod.Binaries(range(40)))
    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(sum(x[at] * x[at - 1] for at in range(40)))
    cqm.add_constraint(sum(x[:9]) == 3, label="wish", weight=2)
    cqm.add_constraint(sum(x) >= 22, label=("cover", 1))
    cqm.add_constraint(x[0] + x[1] <= 1, label="pair")
    cqm.add_constraint(sum(x) <= 20, label="payroll")
    info = Sampler().sample_cqm(cqm).info
    assert (info["conflict"], info["bound"]) == ([("cover", 1), "payroll"], None)


def test_an_initial_state_may_leave_variables_out():
    bqm = dimod.generators.ran_r(1, 40, seed=1)
    given = dict.fromkeys(range(30), 1)
    samples = Sampler().sample(bqm, initial_states=given, energy_threshold=1e6)
    rest = bqm.copy()
    rest.fix_variables(given)
    assert samples.first.energy <= dimod.ExactSolver().sample(rest).first.energy
