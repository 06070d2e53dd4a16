"""What the commands write, read by dimod, and the other way round. They must be on the PATH."""

import json
import random
import subprocess
from pathlib import Path

import dimod
import pytest
from dimod.serialization import coo

DAY = Path(__file__).parents[3] / "data" / "small.json"


def run(*words, stdin=None):
    return subprocess.run(words, input=stdin, capture_output=True, text=True, check=True).stdout


def test_an_exported_plan_has_its_switches_as_its_energy_in_dimod():
    colors = json.loads(run("paintshop", "solve", DAY, "--json"))["colors"]
    switches = sum(a != b for a, b in zip(colors, colors[1:], strict=False))
    palette = sorted({c for row in json.loads(DAY.read_text())["demand"].values() for c in row})
    bits = [int(color == other) for color in colors for other in palette]

    text = run("paintshop", "export", DAY, "--format", "coo")
    offset = float(text.splitlines()[1].split("=")[1])
    assert coo.loads(text).energy(dict(enumerate(bits))) + offset == switches
    cqm = dimod.lp.loads(run("paintshop", "export", DAY, "--format", "lp"))
    sample = {f"x{index}": bit for index, bit in enumerate(bits)}
    assert cqm.check_feasible(sample) and cqm.objective.energy(sample) == switches


@pytest.mark.parametrize("seed", range(10))
def test_dimods_lp_files_are_solved_and_written_back(seed):
    draw = random.Random(seed)
    x = list(dimod.Binaries(["a(1,2)", "b.c", "long_" * 9, "x#4", "y", "z'"]))
    cqm = dimod.ConstrainedQuadraticModel()
    pairs = (draw.sample(x, 2) for _ in range(9))
    cqm.set_objective(sum(draw.uniform(-1, 1) * a * b for a, b in pairs) + 1e-7 * x[0] - 2.5)
    cqm.add_constraint(sum(x[:4]) == 2)
    cqm.add_constraint(sum(draw.uniform(0, 1) * v for v in x) + 1 <= 3.5, label="load")

    def optimum(model):
        every = dimod.ExactCQMSolver().sample_cqm(model)
        return pytest.approx(every.filter(lambda row: row.is_feasible).first.energy, abs=1e-12)

    text = dimod.lp.dumps(cqm)
    result = json.loads(run("qubo", "solve", "-", "--json", stdin=text))
    assert result["objective"] == optimum(cqm) and cqm.check_feasible(result["solution"])
    assert result["objective"] == optimum(
        dimod.lp.loads(run("qubo", "convert", "-", "--to", "lp", stdin=text))
    )


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_dimods_coo_files_have_the_same_ground_state(vartype):
    bqm = dimod.generators.ran_r(7, 9, seed=2)
    bqm = dimod.BQM({v: v - 4 for v in bqm.variables}, bqm.quadratic, 0, vartype)
    result = json.loads(
        run("qubo", "solve", "-", "--json", stdin=coo.dumps(bqm, vartype_header=True))
    )
    assert result["objective"] == dimod.ExactSolver().sample(bqm).first.energy
