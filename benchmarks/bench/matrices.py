"""Constrained models beside the same models as one shuffled matrix, which hides their structure."""

import itertools
import random
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dimod

from . import table
from .ours import PAINTSHOP, call

SECONDS = 2
SEEDS = 3


@dataclass(frozen=True)
class Stated:
    """A model with its constraints, and a penalty weight that a user might choose for it."""

    name: str
    cqm: dimod.ConstrainedQuadraticModel
    weight: float


def exported(binary: str, path: Path, weight: float | None = None) -> Stated:
    """A day, tour or assignment as our own `export` states it."""
    command = [str(PAINTSHOP.with_name(binary)), "export", str(path), "--format", "lp"]
    cqm = dimod.lp.loads(subprocess.run(command, capture_output=True, text=True, check=True).stdout)
    # A variable's couplings, shared among the lines, are about what it adds to a solution.
    sums = (sum(bias for _, bias in cqm.objective.iter_neighborhood(v)) for v in cqm.variables)
    return Stated(path.stem, cqm, weight or round(2 * max(sums) / len(cqm.constraints)))


def coloring(vertices: int, density: float, colors: int) -> Stated:
    """As few edges within a color as possible, on a random graph."""
    draw, cqm = random.Random(vertices), dimod.ConstrainedQuadraticModel()
    clashes = dimod.BinaryQuadraticModel("BINARY")
    for a, b in itertools.combinations(range(vertices), 2):
        if draw.random() < density:
            clashes.add_quadratic_from((f"x{a}_{c}", f"x{b}_{c}", 1) for c in range(colors))
    cqm.set_objective(clashes)
    for a in range(vertices):
        cqm.add_constraint_from_iterable([(f"x{a}_{c}", 1) for c in range(colors)], "==", 1)
    return Stated(f"{colors} colors, {vertices} vertices", cqm, 3)


def bisection(vertices: int, degree: int) -> Stated:
    """Two equal halves of a random graph, with few edges between them."""
    draw, cqm = random.Random(vertices), dimod.ConstrainedQuadraticModel()
    cut = dimod.BinaryQuadraticModel({f"x{a}": 0 for a in range(vertices)}, {}, 0, "BINARY")
    for _ in range(vertices * degree // 2):
        a, b = (f"x{end}" for end in draw.sample(range(vertices), 2))
        cut.add_linear_from([(a, 1), (b, 1)])
        cut.add_quadratic(a, b, -2)
    cqm.set_objective(cut)
    cqm.add_constraint_from_iterable([(v, 1) for v in cut.variables], "==", vertices // 2)
    return Stated(f"bisection, {vertices} vertices", cqm, degree)


def knapsacks(items: int, rows: int) -> Stated:
    """Valuable items under several limits, each of which becomes a row with slack bits."""
    draw, cqm = random.Random(items), dimod.ConstrainedQuadraticModel()
    worth = {f"x{item}": -draw.randint(1, 99) for item in range(items)}
    cqm.set_objective(dimod.BinaryQuadraticModel(worth, {}, 0, "BINARY"))
    for _ in range(rows):
        cqm.add_constraint_from_iterable([(v, draw.randint(1, 50)) for v in worth], "<=", 6 * items)
    return Stated(f"{rows} knapsacks, {items} items", cqm, 100)


def models(data: Path) -> Iterator[Stated]:
    """One or two of each kind."""
    for day in ("mcmcpsp/n150-c10-1.json", "mcpsp/n1000-1.json"):
        yield exported("paintshop", next(data.rglob(day)), 10)
    for name in ("berlin52.tsp", "st70.tsp", "rou20.dat", "nug30.dat"):
        yield exported("permutation-qubo", next(data.rglob(name)))
    yield coloring(125, 0.5, 17)
    yield coloring(500, 0.03, 4)
    yield bisection(1000, 6)
    yield knapsacks(100, 3)


def write_shuffled(model: Stated, path: Path, vartype: str) -> float:
    """Writes the matrix that dimod makes of a model, and returns its constant."""
    bqm = dimod.cqm_to_bqm(model.cqm, model.weight)[0].change_vartype(
        dimod.Vartype[vartype], inplace=False
    )
    numbers = random.Random(0).sample(range(len(bqm.variables)), len(bqm.variables))
    number = dict(zip(bqm.variables, numbers, strict=True))
    terms = itertools.chain(((v, v, bias) for v, bias in bqm.iter_linear()), bqm.iter_quadratic())
    lines = "".join(f"{number[a]} {number[b]} {bias}\n" for a, b, bias in terms)
    path.write_text(f"# vartype={vartype}\n{lines}")
    return float(bqm.offset)


def median_run(path: Path) -> dict[str, Any]:
    """The result with the middle objective among the seeds."""
    flags = (f"--time-limit {SECONDS} --seed {seed}" for seed in range(SEEDS))
    results = [call(path, own, binary="qubo")[0] for own in flags]
    return sorted(results, key=lambda result: result["objective"])[SEEDS // 2]


def run(data: Path) -> None:
    """Each model stated, and as a matrix in bits and in spins."""
    table.header("Model", "Constraints", "Found", "Stated", "As bits", "As spins")
    with tempfile.TemporaryDirectory() as folder:
        stated, matrix = Path(folder) / "stated.lp", Path(folder) / "matrix.coo"
        for model in models(data):
            stated.write_text(dimod.lp.dumps(model.cqm))
            values = [median_run(stated)["objective"]]
            for vartype in ("BINARY", "SPIN"):
                offset = write_shuffled(model, matrix, vartype)
                result = median_run(matrix)
                values.append(round(result["objective"] + offset))
            found = sum(n for kind, n in (result["recovered"] or {}).items() if kind != "matrices")
            table.row(model.name, len(model.cqm.constraints), found, *values)
