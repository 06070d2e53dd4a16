"""The runs in which we and the peers solve the same problem, on the same cores."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

from . import ours, peers
from .paths import CORES
from .problems import day_matrix, day_program
from .problems.day import Day
from .problems.forms import Matrix, Program
from .problems.model import Model
from .records import Instance, Result, Trial, is_below
from .runner import Run

# The time limit of each method or peer, in seconds. None stands for our default work.
Limits = Mapping[str, float | None]


@dataclass(frozen=True)
class PeerDay:
    """A day as the peers get it."""

    day: Day
    # They start from what we start from: the colors in place, or else Maintain Color.
    start: list[str]

    def program(self) -> Program:
        """The day as an integer program."""
        return day_program.program(self.day, self.start)

    def weights(self) -> tuple[float, ...]:
        """The penalty weights that are worth trying."""
        return day_matrix.WEIGHTS

    def matrix(self, weight: float) -> Matrix:
        """The day as a QUBO with this penalty weight."""
        return day_matrix.matrix(self.day, weight)


def on_day(panel: str, name: str, day: Day, limits: Limits) -> Iterator[Run]:
    """A run for each of the limits, on all cores."""
    for method, seconds in limits.items():
        trial = Trial(Instance(name, panel), method, seconds, CORES)
        yield Run(
            trial,
            partial(_solve_day_with_peer if method in peers.PEERS else _solve_day, day, trial),
        )


def on_model(
    panel: str, name: str, model: Model, limits: Limits, threads: int = 1
) -> Iterator[Run]:
    """A run for each of the limits. A sampler is skipped if we know no penalty weights for it."""
    for method, seconds in limits.items():
        trial = Trial(Instance(name, panel, model.sign), method, seconds, threads)
        if method not in peers.PEERS:
            yield Run(trial, partial(_solve_model, model, trial))
        elif model.weights() or method not in peers.SAMPLERS:
            yield Run(trial, partial(peers.solve, model, trial))


def _solve_day(day: Day, trial: Trial) -> Result:
    printed, result = ours.solve("paintshop", day.path, day.flags, trial)
    cost = day.cost(printed["colors"])
    if cost != printed.get("cost", printed["switches"]):
        raise ValueError(f"{day.path}: our plan breaks a rule, or is miscounted")
    facts = {"cars": len(day.sequence)}
    if day.in_place:
        facts |= {"given": printed["given_switches"], "moved": printed["moved"]}
    return replace(result, objective=cost, facts=facts)


def _solve_day_with_peer(day: Day, trial: Trial) -> Result:
    greedy = replace(trial, method="maintain-color", time_limit=None)
    start = day.in_place or ours.solve("paintshop", day.path, day.flags, greedy)[0]["colors"]
    return peers.solve(PeerDay(day, start), trial)


def _solve_model(model: Model, trial: Trial) -> Result:
    printed, result = ours.solve("qubo", model.path, f"--format {model.format}", trial)
    if printed["solution"] is None:
        return replace(result, objective=math.inf)
    value, reported = model.value(printed["solution"]), model.sign * printed["objective"]
    if is_below(value, reported) or is_below(reported, value):
        raise ValueError(f"{model.path}: our solution is not valid, or is miscounted")
    return replace(result, objective=value)
