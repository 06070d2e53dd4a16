"""The paint shop problem for OR-Tools CP-SAT."""

import os
from dataclasses import dataclass
from itertools import pairwise

from ortools.sat.python import cp_model

from .days import Day


@dataclass(frozen=True)
class Result:
    """A recounted plan, or the hint if it found none. Times leave out the building of the model."""

    switches: int
    lower_bound: int
    optimal: bool
    seconds: float
    trace: list[tuple[float, int]]


class Tracer(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    """Notes each better solution as (seconds, objective)."""

    def __init__(self) -> None:
        super().__init__()
        self.steps: list[tuple[float, int]] = []

    def on_solution_callback(self) -> None:
        """Called by the solver."""
        self.steps.append((self.wall_time, round(self.objective_value)))


def solve(day: Day, seconds: float, hint: list[str]) -> Result:
    """Solves with a Boolean for each car and usable color, from the plan `hint`.

    Each color has its own variable for the end of a run, which gives the full LP bound.
    """
    model = cp_model.CpModel()
    palettes = day.palettes()
    cars = [{color: model.new_bool_var("") for color in palettes[name]} for name in day.sequence]
    quotas: dict[tuple[str, str], list[cp_model.IntVar]] = {quota: [] for quota in day.demand}
    for name, car, hinted in zip(day.sequence, cars, hint, strict=True):
        model.add_exactly_one(car.values())
        for color, has in car.items():
            quotas[name, color].append(has)
            model.add_hint(has, color == hinted)
    for quota, needed in day.demand.items():
        model.add(sum(quotas[quota]) == needed)
    ends = []
    for (car, following), (own, later) in zip(pairwise(cars), pairwise(hint), strict=True):
        for color, has in car.items():
            if color in following:
                ends.append(model.new_bool_var(""))
                model.add_bool_or([~has, following[color], ends[-1]])
                model.add_hint(ends[-1], own == color != later)
            else:
                ends.append(has)
    model.minimize(sum(ends))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    # With fewer than 8 workers CP-SAT leaves out parts of its portfolio. They share the cores.
    solver.parameters.num_workers = max(8, os.cpu_count() or 1)
    tracer = Tracer()
    status = solver.solve(model, tracer)
    switches = day.recount(hint)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        switches = day.recount(
            [next(c for c, has in car.items() if solver.value(has)) for car in cars]
        )
    bound = round(solver.best_objective_bound)
    return Result(switches, bound, status == cp_model.OPTIMAL, solver.wall_time, tracer.steps)
