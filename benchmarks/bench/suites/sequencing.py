"""What the harness does not run of car sequencing: the bounds, and CSPLib."""

import json
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from .. import ours
from ..paths import CORES
from ..records import Instance, Result, Trial
from ..reference import CRITERIA, Known, known
from ..runner import Run

BINARY = "car-sequencing"
PAINT, HIGH, LOW = CRITERIA


def values(cell: str) -> dict[str, int]:
    """A cell of the reference table, by criterion."""
    return {
        name: int(value) for name, value in zip(CRITERIA, cell.split("/"), strict=True) if value
    }


def criteria(file: str) -> list[str]:
    """A day's criteria from the first, as its name lists them."""
    names = {"RAF": PAINT, "EP": HIGH, "ENP": LOW}
    return [names[part] for part in file.split("_") if part in names]


def best_objective(row: Known) -> int:
    """The challenge's best, with its weights of 1,000,000, 1,000 and 1."""
    weighted = zip(criteria(row.file), (10**6, 10**3, 1), strict=False)
    return sum(weight * values(row.best)[name] for name, weight in weighted)


def bounds(data: Path) -> Iterator[Run]:
    """Our bound on each day's first criterion that is not trivial, as in Benoist's tables."""
    for row in known("sequencing"):
        if row.best:
            trial = Trial(Instance(row.file, "Bounds"), "bounds", None, 1)
            yield Run(trial, partial(_bound, data, row))


def _bound(data: Path, row: Known) -> Result:
    started = time.perf_counter()
    printed = json.loads(ours.call(BINARY, "bounds", data / row.file, "--json").stdout)
    seconds = time.perf_counter() - started
    order = criteria(row.file)
    best = values(row.best)
    for solution in (best, values(row.given)):
        for name in order:
            conditions = printed["conditions"][name].items()
            holds = all(solution[earlier] <= most for earlier, most in conditions)
            if holds and printed["lower_bounds"][name] > solution[name]:
                raise ValueError(f"{row.file}: the bound on {name} is above a known solution")
    # The fewest paint changes are trivial as a first criterion, and so is no violation at all.
    first = HIGH if order[0] == PAINT else next(name for name in order if best[name])
    facts = {"published": values(row.bound)[first]}
    return Result(best[first], seconds, printed["lower_bounds"][first], facts=facts)


def csplib(data: Path) -> Iterator[Run]:
    """The 70 satisfiable problems of 200 cars."""

    def solve(path: Path, trial: Trial) -> Result:
        printed, result = ours.solve(BINARY, path, "", trial)
        return replace(result, objective=printed["objective"], trace=[])

    for load in range(60, 95, 5):
        for name in (f"csplib/{load}-{number:02}.txt" for number in range(1, 11)):
            trial = Trial(Instance(name, "CSPLib's 200 cars"), "auto", 1, CORES)
            yield Run(trial, partial(solve, data / name, trial))
