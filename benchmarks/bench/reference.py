"""The table of reference values, benchmarks/reference.csv."""

import csv
from dataclasses import dataclass
from functools import cache

from .paths import BENCHMARKS

# The criteria of a day to sequence, in the order of a cell's three values.
CRITERIA = ("paint_changes", "high_violations", "low_violations")


@dataclass(frozen=True)
class Known:
    """What is known of a public instance under one reading of it.

    A day to sequence has three values in each cell, between slashes: paint changes, and the
    violations of high and of low priority.
    """

    file: str
    problem: str
    # The best value, a bound on it, and the value of the file's own order.
    best: str
    bound: str
    given: str
    source: str


@cache
def known(problem: str) -> list[Known]:
    """The rows of one problem."""
    with (BENCHMARKS / "reference.csv").open(encoding="utf-8", newline="") as file:
        rows = [Known(**row) for row in csv.DictReader(file) if row["problem"] == problem]
    if not rows:
        raise ValueError(f"benchmarks/reference.csv has no problem {problem!r}")
    return rows
