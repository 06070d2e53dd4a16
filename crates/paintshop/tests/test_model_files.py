"""Model files as other tools write them, and ours as those tools read them, against brute force."""

import itertools
import json
import random
import subprocess

import dimod
import highspy
import numpy as np
import pandas
import pulp
import pyscipopt
import pytest
import scipy.io
import scipy.sparse

RANGES = {"u": (0, 1), "v": (1, 1), "w": (-3, 2), "x": (0, 11), "y": (0, 1)}
ODD_NAMES = [
    "x[0,1]",
    "inflow",
    "e1",
    "free",
    "Constant",
    "größe",
    "go[a-b]",
    "go[a+b]",
    "st",
    "nan",
]


def qubo(*arguments):
    ran = subprocess.run(["qubo", *map(str, arguments)], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    return ran.stdout


def solve(path, *flags):
    return json.loads(qubo("solve", path, "--json", *flags))


class Plan:
    """A random model, whose functions work on numbers and on any tool's variables."""

    def __init__(self, seed, is_quadratic=False):
        draw = random.Random(seed)
        self.costs, self.load, self.band = (
            [draw.choice([-4, -2, -1.5, 1, 3, 5]) for _ in RANGES] for _ in range(3)
        )
        self.is_quadratic, self.maximizes = is_quadratic, seed % 2 == 1
        point = [draw.randint(*ends) for ends in RANGES.values()]
        self.most, self.middle = dot(self.load, point) + 1, dot(self.band, point)

    def objective(self, x):
        linear = dot(self.costs, x) + 7
        return linear + 2 * x[2] * x[2] - x[0] * x[3] if self.is_quadratic else linear

    def holds(self, x):
        return dot(self.load, x) <= self.most and abs(dot(self.band, x) - self.middle) <= 2

    def check(self, path, sign=1):
        points = itertools.product(*(range(low, high + 1) for low, high in RANGES.values()))
        best = (max if self.maximizes else min)(map(self.objective, filter(self.holds, points)))
        result = solve(path)
        found = [result["solution"][name] for name in RANGES]
        assert self.holds(found) and self.objective(found) == best == sign * result["objective"]
        return best


def dot(values, x):
    return sum(value * own for value, own in zip(values, x, strict=True))


def by_pulp(plan, path):
    model = pulp.LpProblem("plan", pulp.LpMaximize if plan.maximizes else pulp.LpMinimize)
    x = [model.add_variable(name, *ends, cat="Integer") for name, ends in RANGES.items()]
    # PuLP drops a constant unless a variable carries it.
    model += dot(plan.costs, x) + 7 * model.add_variable("one", 1, 1)
    model += dot(plan.load, x) <= plan.most
    model += dot(plan.band, x) + model.add_variable("slack", -2, 2) == plan.middle
    (model.writeLP if path.suffix == ".lp" else model.writeMPS)(str(path))


def by_highs(plan, path):
    model = highspy.Highs()
    model.silent()
    x = [model.addIntegral(*ends, name=name) for name, ends in RANGES.items()]
    model.addConstr(dot(plan.load, x) <= plan.most, name="load")
    model.addConstr(plan.middle - 2 <= dot(plan.band, x) <= plan.middle + 2, name="band")
    (model.maximize if plan.maximizes else model.minimize)(plan.objective(x))
    model.writeModel(str(path))


def by_scip(plan, path):
    model = pyscipopt.Model()
    x = [model.addVar(name, "I", *ends) for name, ends in RANGES.items()]
    model.addCons(dot(plan.load, x) <= plan.most)
    model.addCons(plan.middle - 2 <= (dot(plan.band, x) <= plan.middle + 2))
    goal = plan.objective(x)
    if plan.is_quadratic:
        # SCIP has only linear objectives, and moves any other into a row.
        goal, own = model.addVar("goal", lb=None), goal
        model.addCons(goal <= own if plan.maximizes else goal >= own)
    model.setObjective(goal, "maximize" if plan.maximizes else "minimize")
    model.writeProblem(str(path), verbose=False)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("extension", ["lp", "mps"])
@pytest.mark.parametrize(
    ("write", "is_quadratic"),
    [(by_pulp, False), (by_highs, False), (by_scip, False), (by_scip, True)],
)
def test_a_model_from_another_tool_has_its_optimum(write, is_quadratic, extension, seed, tmp_path):
    plan, path = Plan(seed, is_quadratic), tmp_path / f"plan.{extension}"
    write(plan, path)
    plan.check(path)


def optimum_in_scip(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    return model.getObjVal()


def optimum_in_highs(path):
    model = highspy.Highs()
    model.silent()
    assert model.readModel(str(path)) == highspy.HighsStatus.kOk
    model.run()
    return model.getObjectiveValue()


def minimum_in_dimod(path):
    every = dimod.ExactCQMSolver().sample_cqm(dimod.lp.load(str(path)))
    return every.filter(lambda row: row.is_feasible).first.energy


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("is_quadratic", [False, True])
def test_what_we_write_has_the_same_optimum_elsewhere(is_quadratic, seed, tmp_path):
    plan, given, written = Plan(seed, is_quadratic), tmp_path / "given.mps", tmp_path / "written.lp"
    by_scip(plan, given)
    qubo("convert", given, "--to", "lp", "-o", written)
    best = plan.check(written)
    assert optimum_in_scip(written) == pytest.approx(best)
    assert minimum_in_dimod(written) == pytest.approx(-best if plan.maximizes else best)
    assert is_quadratic or optimum_in_highs(written) == pytest.approx(best)


def test_any_names_are_written_so_that_others_read_them(tmp_path):
    given, written = tmp_path / "given.lp", tmp_path / "written.lp"
    terms = " ".join(f"- {cost} {name}" for cost, name in enumerate(ODD_NAMES, 1))
    rows = f" inflow: {' + '.join(ODD_NAMES)} <= 3\n c2: e1 + nan <= 1\n e1 + free <= 2\n"
    rows += " inflow: 0 e1 <= 1"
    given.write_text(
        f"min\n obj: {terms} + 5\nst\n{rows}\nbin\n {' '.join(ODD_NAMES)}\nend\n", "utf-8"
    )
    qubo("convert", given, "--to", "lp", "-o", written)
    readers = (
        optimum_in_scip,
        optimum_in_highs,
        minimum_in_dimod,
        lambda path: solve(path)["objective"],
    )
    assert [read(written) for read in readers] == [5 - 8 - 9 - 10] * 4
    assert len(solve(written)["solution"]) == len(ODD_NAMES)


NAMES = list("abcde")
SAVERS = {
    "plain.txt": np.savetxt,
    "commas.csv": lambda path, q: np.savetxt(path, q, delimiter=",", header="Q"),
    "packed.txt.gz": np.savetxt,
    "numbered.csv": lambda path, q: pandas.DataFrame(q).to_csv(path),
    "header.csv": lambda path, q: pandas.DataFrame(q).to_csv(path, index=False),
    "index.csv": lambda path, q: pandas.DataFrame(q, NAMES).to_csv(path, header=False),
    "tabs.tsv": lambda path, q: pandas.DataFrame(q, NAMES, NAMES).to_csv(path, sep="\t"),
    "sorted.csv.xz": lambda path, q: pandas.DataFrame(q, NAMES, NAMES)[::-1].to_csv(path),
    "quoted.csv": lambda path, q: pandas.DataFrame(q, NAMES, NAMES).to_csv(path, quoting=2),
    "german.csv": lambda path, q: pandas.DataFrame(q.astype(float), NAMES, NAMES).to_csv(
        path, sep=";", decimal=",", encoding="utf-8-sig", lineterminator="\r\n"
    ),
    "array.mtx": scipy.io.mmwrite,
    "sparse.mtx": lambda path, q: scipy.io.mmwrite(path, scipy.sparse.coo_array(q)),
    "fortran.npy": lambda path, q: np.save(path, np.asfortranarray(q)),
    **{
        f"{name}.npy": lambda path, q, kind=kind: np.save(path, q.astype(kind))
        for name, kind in dict(byte="i1", big=">i4", half="f2", single="f4", double=">f8").items()
    },
}


@pytest.mark.parametrize("is_symmetric", [False, True])
@pytest.mark.parametrize("name", SAVERS)
def test_a_saved_matrix_is_q_in_xqx(name, is_symmetric, tmp_path):
    q = np.random.default_rng(3).integers(-9, 9, (5, 5))
    q = q + q.T if is_symmetric else q
    SAVERS[name](tmp_path / name, q)
    values = [x @ q @ x for x in map(np.array, itertools.product([0, 1], repeat=5))]
    result = solve(tmp_path / name)
    found = np.array(list(result["solution"].values()))
    assert result["objective"] == found @ q @ found == min(values)
    assert solve(tmp_path / name, "--maximize")["objective"] == max(values)
