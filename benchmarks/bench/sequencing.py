"""`car-sequencing` against the values that Benoist published, and on CSPLib."""

import csv
import json
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import mean, median
from typing import Any

from . import table
from .ours import GNU_TIME, PAINTSHOP, call, peak_megabytes

BINARY = "car-sequencing"
PAINT, HIGH, LOW = CRITERIA = ("paint_changes", "high_violations", "low_violations")


@dataclass(frozen=True)
class Published:
    """A day, with its row of sequencing.csv."""

    path: Path
    row: dict[str, str]

    @property
    def name(self) -> str:
        """Its set and folder."""
        return self.row["file"]

    @property
    def first(self) -> str:
        """The first criterion that is not trivial."""
        if self.row["family"] == "easy":
            return PAINT
        return LOW if self.row["family"] == "hard" and self.value("best", HIGH) == 0 else HIGH

    def value(self, kind: str, criterion: str) -> int:
        """A value that is `best`, a `bound` or `given`."""
        return int(self.row[f"{kind}_{criterion}"])

    @property
    def criteria(self) -> list[str]:
        """Those that count, from the first."""
        lines = (self.path / "optimization_objectives.txt").read_text().split("\n")[1:]
        starts = [line.split(";")[1][:3] for line in lines if line.strip()]
        return [name for start in starts for name in CRITERIA if name.startswith(start)]

    def objective(self, kind: str) -> int:
        """The weighted sum of the `best` or the `given` values."""
        weights = zip((10**6, 10**3, 1), self.criteria, strict=False)
        return sum(weight * self.value(kind, name) for weight, name in weights)

    def reaches(self, result: dict[str, Any]) -> bool:
        """Whether a result is as good as the best known, up to the first criterion not trivial."""
        names = self.criteria[: self.criteria.index(self.first) + 1]
        return [result[name] for name in names] <= [self.value("best", name) for name in names]


def published(data: Path) -> list[Published]:
    """The 55 days with published values."""
    with (data / "renault" / "sequencing.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["family"]]
    return [Published(data / "renault" / row["file"], row) for row in rows]


def run(*arguments: object, stdin: str = "") -> str:
    """What the command prints."""
    command = [str(PAINTSHOP.with_name(BINARY)), *map(str, arguments)]
    return subprocess.run(command, input=stdin, text=True, capture_output=True, check=True).stdout


def auto(data: Path, limit: int = 60) -> None:
    """`limit` seconds for each day. For an objective below the best known, the checker speaks."""
    names = ("Day", "First criterion", "Best known", "Ours", "Best known objective", "Ours")
    table.header(*names, "Seconds", "Million moves a second and core", "Peak MB")
    reached, worse_than_given, gaps, beaten = 0, 0, [], []
    for day in published(data):
        result, seconds, log = call(day.path, f"--time-limit {limit} --threads 2", GNU_TIME, BINARY)
        checked, best = run("check", day.path, "-", stdin=json.dumps(result)), day.objective("best")
        if f"objective {result['objective']}:" not in checked:
            raise ValueError(f"{day.name}: the checker says {checked}")
        reached += day.reaches(result)
        worse_than_given += result["objective"] > day.objective("given")
        gaps.append(100 * (result["objective"] / best - 1))
        if result["objective"] < best:
            beaten.append(f"{day.name}: {checked}")
        first = (day.first.split("_")[0], day.value("best", day.first), result[day.first])
        speed = result["evaluations"] / result["elapsed_seconds"] / 2e6
        effort = (f"{seconds:.1f}", f"{speed:.1f}", round(peak_megabytes(log)))
        table.row(day.name, *first, best, result["objective"], *effort)
    print(f"\nReached: {reached}. Worse than the plant's order: {worse_than_given}.")
    print(f"Mean gap of the objective: {mean(gaps):.2f}%. Below the best known:\n")
    print("".join(beaten))


def bounds(data: Path) -> None:
    """The days on which the bound on the first criterion that is not trivial is not the paper's."""
    table.header("Day", "Paper's bound", "Ours", "Best known")
    reached, wrong, times = 0, 0, []
    for day in published(data):
        started = time.perf_counter()
        result = json.loads(run("bounds", day.path, "--json"))
        times.append(time.perf_counter() - started)
        ours, theirs = result["lower_bounds"][day.first], day.value("bound", day.first)
        reached += ours >= theirs
        for kind, name in ((kind, name) for kind in ("best", "given") for name in day.criteria):
            holds = all(day.value(kind, c) <= v for c, v in result["conditions"][name].items())
            wrong += holds and result["lower_bounds"][name] > day.value(kind, name)
        if ours != theirs:
            table.row(day.name, theirs, ours, day.value("best", day.first))
    print(f"\nReached: {reached}. Above a known solution: {wrong}.")
    print(f"Seconds: median {median(times):.2f}, most {max(times):.2f}.")


def paper_methods(data: Path) -> None:
    """The objective's gap to the best known, as in the paper's table 4.

    There a gap is infinite, and no part of the mean, if the first criterion can be 0 and is not.
    """
    means = ("Mean gap", "Infinite gaps", "Mean of the others", "Median gap", "Mean seconds")
    table.header("Method", "Set", "Days", *means)
    for flags in ("--method greedy", "--method star-relinking --time-limit 10"):
        for letter in "AB":
            gaps, finite, times = [], [], []
            for day in (day for day in published(data) if day.name.startswith(letter)):
                (result, seconds, _), best = (
                    call(day.path, flags, binary=BINARY),
                    day.objective("best"),
                )
                gaps.append(100 * (result["objective"] / best - 1))
                times.append(seconds)
                if not best < 10**6 <= result["objective"]:
                    finite.append(gaps[-1])
            shown = (f"{mean(gaps):.1f}%", len(gaps) - len(finite), f"{mean(finite):.1f}%")
            table.row(
                f"`{flags}`",
                letter,
                len(gaps),
                *shown,
                f"{median(gaps):.2f}%",
                f"{mean(times):.1f}",
            )


def recolor(data: Path) -> None:
    """Paint changes on the days where they are the first criterion that is not trivial."""
    table.header("Seconds", "With the paint shop solver", "Without", "Days better", "Days worse")
    days = [day for day in published(data) if day.first == PAINT]
    for seconds in (0.3, 3):
        flags = [f"--time-limit {seconds}", f"--time-limit {seconds} --no-recolor"]
        pairs = [[call(day.path, f, binary=BINARY)[0][PAINT] for f in flags] for day in days]
        counts = (sum(a < b for a, b in pairs), sum(a > b for a, b in pairs))
        table.row(seconds, *map(sum, zip(*pairs, strict=True)), *counts)


def csplib(data: Path) -> None:
    """The satisfiable problems of 200 cars."""
    table.header("Problems", "Without a violation", "Median seconds", "Most seconds")
    runs = [call(path, "--time-limit 1", binary=BINARY) for path in (data / "csplib").iterdir()]
    times = [seconds for _, seconds, _ in runs]
    solved = sum(result["objective"] == 0 for result, _, _ in runs)
    table.row(len(runs), solved, f"{median(times):.3f}", f"{max(times):.3f}")
