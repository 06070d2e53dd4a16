"""The stored result of one run.

A line of a record file has the field names of the experiment harness's records, so one reader
serves both. docs/researcher/experiments.md lists them. `facts` holds what else a run counted.
"""

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

VERSION = 1

# Each better value with the seconds at which it was found.
Trace = list[tuple[float, float]]


@dataclass(frozen=True)
class Result:
    """What a run found. The objective is minimized, and is infinite if nothing was valid."""

    objective: float = math.inf
    elapsed_seconds: float = 0
    lower_bound: float | None = None
    is_proved: bool = False
    trace: Trace = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)

    def seconds_to(self, value: float) -> float:
        """When the run first had a value this good; infinite if it never did."""
        steps = [*self.trace, (self.elapsed_seconds, self.objective)]
        return min((at for at, found in steps if not is_below(value, found)), default=math.inf)


@dataclass(frozen=True)
class Instance:
    """A problem, and the group of problems that it is counted in."""

    name: str
    panel: str
    # -1 if the file maximizes, so that the objective is shown with its sign turned back.
    sign: int = 1


@dataclass(frozen=True)
class Trial:
    """What makes a run the same run."""

    instance: Instance
    method: str
    time_limit: float | None
    threads: int
    seed: int = 0


@dataclass(frozen=True)
class Record:
    """A trial with its result, and where that was measured."""

    trial: Trial
    result: Result
    commit: str = ""
    machine: str = ""

    def line(self) -> str:
        """As one line of JSON."""
        trial, result = self.trial, self.result
        is_valid = result.objective < math.inf
        found = "optimal" if result.is_proved else "feasible"
        fields = vars(trial) | {
            "instance": vars(trial.instance),
            "objective": result.objective if is_valid else None,
            "lower_bound": result.lower_bound,
            "status": found if is_valid else "no-valid-solution",
            "elapsed_seconds": round(result.elapsed_seconds, 4),
            "trace": thinned(result.trace),
            "facts": result.facts,
            "commit": self.commit,
            "machine": self.machine,
        }
        return json.dumps({"version": VERSION} | fields, separators=(",", ":")) + "\n"

    @staticmethod
    def parse(line: str) -> "Record":
        """Reads a line of ours or of the harness."""
        stored = json.loads(line)
        if stored["version"] != VERSION:
            raise ValueError(f"a record has version {stored['version']}, not {VERSION}")
        named, objective = stored["instance"], stored.get("objective", stored.get("switches"))
        instance = Instance(named["name"], named["panel"], named.get("sign", 1))
        trial = Trial(
            instance, *(stored[key] for key in ("method", "time_limit", "threads", "seed"))
        )
        result = Result(
            objective=math.inf if objective is None else objective,
            elapsed_seconds=stored["elapsed_seconds"],
            lower_bound=stored["lower_bound"],
            is_proved=stored["status"] == "optimal",
            trace=[(at, value) for at, value in stored["trace"]],
            facts=stored.get("facts", {}),
        )
        return Record(trial, result, stored["commit"], stored["machine"])


def is_below(value: float, other: float) -> bool:
    """Whether a value is lower by more than rounding."""
    return value < other and not math.isclose(value, other, rel_tol=1e-12, abs_tol=1e-6)


def thinned(trace: Trace) -> Trace:
    """A trace whose steps are at least 20% apart in time, and which keeps its last step.

    A value that is left out counts as found with the next one, so no run looks faster than it was.
    """
    kept: Trace = []
    for at, value in reversed(trace):
        if not kept or 1.2 * at < kept[-1][0]:
            kept.append((at, value))
    return [(round(at, 5), value) for at, value in reversed(kept)]


def read(path: Path) -> list[Record]:
    """The records of a file, if there is one. A last line that a crash cut short is left out."""
    records = []
    lines = path.read_text().split("\n")[:-1] if path.exists() else []
    for number, line in enumerate(lines, 1):
        try:
            records.append(Record.parse(line))
        except (KeyError, TypeError, ValueError) as error:
            raise ValueError(f"{path}, line {number}: this is no record ({error})") from error
    return records


def text(records: Iterable[Record]) -> str:
    """The content of a record file."""
    return "".join(record.line() for record in records)
