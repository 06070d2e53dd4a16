"""The models that `qubo` is measured on, read and recounted without it."""

import random
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import dimod

from .days import Day
from .ours import call, trace


@dataclass(frozen=True)
class Model:
    """A file, the flags that read it, and the objective to minimize under its constraints."""

    path: Path
    flags: str
    objective: dimod.BinaryQuadraticModel
    # Each k-hot constraint as its variables and its k.
    groups: tuple[tuple[tuple[str, ...], int], ...] = ()
    sign: int = -1

    def value(self, sample: Any) -> int | None:
        """The objective in the file's own sense, if the sample is valid."""
        if any(sum(int(sample[v]) for v in group) != k for group, k in self.groups):
            return None
        return self.sign * round(float(self.objective.energy(sample)))

    def penalized(self, weight: float) -> dimod.BinaryQuadraticModel:
        """The objective plus each constraint's squared violation."""
        bqm: dimod.BinaryQuadraticModel = self.objective.copy()
        for group, k in self.groups:
            bqm.add_linear_equality_constraint([(v, 1) for v in group], weight, -k)
        return bqm


def read_matrix(path: Path, kind: str, choose: int = 0) -> Model:
    """An OR-Library file, or an edge list for a cut or a subgraph."""
    head, *lines = (line.split() for line in path.read_text().splitlines() if line.strip())
    names = tuple(str(number + 1) for number in range(int(head[0])))
    bqm = dimod.BinaryQuadraticModel(dict.fromkeys(names, 0), {}, 0, "BINARY")
    for a, b, value in lines:
        if a == b:
            bqm.add_linear(a, -int(value))
            continue
        bqm.add_quadratic(a, b, {"orlib": -2, "maxcut": 2, "subgraph": -1}[kind] * int(value))
        if kind == "maxcut":
            bqm.add_linear_from([(a, -int(value)), (b, -int(value))])
    if choose:
        return Model(path, f"--format {kind} --choose {choose}", bqm, ((names, choose),))
    return Model(path, f"--format {kind}", bqm)


def write_graph(path: Path, vertices: int, degree: int) -> Path:
    """A random graph with weights from 100 to 1,000, as in Zheng and Hao 2024."""
    draw, edges = random.Random(vertices + degree), set[tuple[int, int]]()
    while len(edges) < vertices * degree // 2:
        a, b = sorted(draw.sample(range(1, vertices + 1), 2))
        edges.add((a, b))
    lines = "".join(f"{a} {b} {draw.randint(100, 1000)}\n" for a, b in sorted(edges))
    path.write_text(f"{vertices} {len(edges)}\n{lines}")
    return path


def write_day(path: Path, day: Day) -> Model:
    """A day of black and white cars as a plain constrained model, which dimod writes."""
    names = [f"x{car}" for car in range(len(day.sequence))]
    objective = dimod.BinaryQuadraticModel("BINARY")
    for a, b in pairwise(names):
        objective.add_linear_from([(a, 1), (b, 1)])
        objective.add_quadratic(a, b, -2)
    cars = list(zip(names, day.sequence, strict=True))
    groups = tuple(
        (tuple(name for name, own in cars if own == model), day.demand[model, "black"])
        for model in sorted(set(day.sequence))
    )
    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(objective)
    for group, k in groups:
        cqm.add_constraint_from_iterable([(v, 1) for v in group], "==", k)
    path.write_text(dimod.lp.dumps(cqm))
    return Model(path, "", objective, groups, sign=1)


def solve(model: Model, flags: str) -> tuple[int, list[tuple[float, int]]]:
    """Our recounted objective, and each better one with its time."""
    result, _, log = call(model.path, f"{model.flags} -vv {flags}", binary="qubo")
    if model.value(result["solution"]) != result["objective"]:
        raise ValueError(f"{model.path}: the reported objective is wrong")
    return result["objective"], trace(log, r"objective (-?\d+)")
