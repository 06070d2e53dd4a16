"""The paint shop under a plant's rules on any column, with trades and with reordering."""

import json
import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from .. import ours, peers
from ..paths import generated
from ..problems import random_rules, ruled_program
from ..problems.forms import Matrix, Program
from ..problems.ruled_day import RuledDay, read_ruled_day
from ..records import Instance, Result, Trial, is_below
from ..reference import known
from ..runner import Run
from . import sizes

# The panels. The first two are also the names of their problems in the reference table.
RULED, SPACING, GROWTH = "ruled", "spacing", "growth"
REORDER, TRADES = "`--reorder`", "Trades under `no_worse`"
THREADS = 2
# The short run shows whether there is a valid plan that early.
SECONDS, SHORT_SECONDS, PEER_SECONDS = 4, 0.5, 10


@dataclass(frozen=True)
class PeerRuledDay:
    """A day under rules as the peers get it."""

    day: RuledDay

    def program(self) -> Program:
        """The day as an integer program."""
        return ruled_program.program(self.day)

    def weights(self) -> tuple[float, ...]:
        """There are none, since the samplers do not get these days."""
        return ()

    def matrix(self, weight: float) -> Matrix:
        """We know no QUBO for such a day."""
        raise NotImplementedError


def runs(data: Path) -> Iterator[Run]:
    """Real days beside CP-SAT, and then generated ones at the usual size and at ten times that."""
    for panel, seeds in [(RULED, 5), (SPACING, 1)]:
        for row in known(panel):
            day = read_ruled_day(data / row.file, may_reorder=panel == RULED)
            first = Trial(Instance(row.file, panel), "auto", SECONDS, THREADS, seed=1)
            seeded = [replace(first, seed=seed) for seed in range(1, seeds + 1)]
            for trial in [*seeded, replace(first, time_limit=SHORT_SECONDS)]:
                yield Run(trial, partial(_solve, day, trial))
            theirs = Trial(first.instance, peers.CP_SAT, PEER_SECONDS, THREADS)
            yield Run(theirs, partial(peers.solve, PeerRuledDay(day), theirs))
    for way in (REORDER, TRADES):
        for cars in (1_500, 15_000):
            trial = Trial(Instance(f"{cars:,} cars", GROWTH), way, None, THREADS, seed=1)
            yield Run(trial, partial(_grow, cars, trial))


def recounted(day: RuledDay, printed: Mapping[str, Any], result: Result) -> Result:
    """Our result with the switches of its plan. A plan that is wrong in any way is an error."""
    if printed["status"] not in ("optimal", "feasible"):
        return result
    sources = [place - 1 for place in printed["source"]]
    if fault := day.fault(sources):
        raise ValueError(f"{day.path}: our plan is not valid, since {fault}")
    switches = day.cost(sources)
    counted = [(r.name, r.violations(sources), r.violations(day.given)) for r in day.rules]
    reported = [(r["name"], r["violations"], r["given_violations"]) for r in printed["rules"]]
    if switches != printed["switches"] or counted != reported:
        raise ValueError(f"{day.path}: our switches or violations are miscounted")
    if is_below(switches, result.lower_bound or 0):
        raise ValueError(f"{day.path}: our bound is above our own plan")
    return replace(result, objective=switches)


def _solve(day: RuledDay, trial: Trial) -> Result:
    return recounted(day, *ours.solve("paintshop", day.path, day.flags, trial))


def _grow(cars: int, trial: Trial) -> Result:
    may_reorder = trial.method == REORDER
    name = f"rules-n{cars}-{'reorder' if may_reorder else 'trades'}"
    generated(f"{name}.toml", random_rules.plant_file(is_no_worse=not may_reorder))
    path = generated(f"{name}.csv", random_rules.sheet(cars, trial.seed))
    day = read_ruled_day(path, may_reorder)
    flags = f"{day.flags} --threads {trial.threads} --seed {trial.seed} --json"
    command = ["paintshop", "solve", str(path), *shlex.split(flags)]
    output, result = sizes.measured(command, path.parent, codes=(0, 1))
    printed = json.loads(output)
    is_proved = printed["status"] == "optimal"
    result = replace(result, lower_bound=printed.get("lower_bound"), is_proved=is_proved)
    return recounted(day, printed, result)
