"""CP-SAT on a day with a buffer, in a model that uses its scheduling constraints.

Each body has a place at the booth, a lane, and a time of arrival, counted in bodies that have left.
It is an optional interval in each lane, and the lane is a cumulative resource. Two bodies of one
lane keep their order. Each place has one color, and the runs of each color are counted.
"""

import math
from itertools import combinations, pairwise
from typing import Any

from ortools.sat.python import cp_model

from ..problems.buffered_day import BufferedDay
from ..records import Result, Trial

# With fewer workers CP-SAT leaves out parts of its portfolio, so they share the cores.
WORKERS = 8


def solve(buffered: BufferedDay, trial: Trial) -> Result:
    """Solves the day from the list as given, and recounts the result."""
    model, given = cp_model.CpModel(), buffered.day.in_place or []
    cars = range(len(given))
    # A body passes only bodies that wait in other lanes.
    most_early = (buffered.lanes - 1) * buffered.length
    takes = {
        (body, place): model.new_bool_var("")
        for body in cars
        for place in cars[max(0, body - most_early) :]
    }
    for car in cars:
        model.add_exactly_one(takes[car, place] for place in cars if (car, place) in takes)
        model.add_exactly_one(takes[body, car] for body in cars if (body, car) in takes)
    for (body, place), variable in takes.items():
        model.add_hint(variable, body == place)
    places = [model.new_int_var(max(0, body - most_early), cars[-1], "") for body in cars]
    for body in cars:
        model.add(places[body] == sum(at * takes[body, at] for at in cars if (body, at) in takes))
    lanes = _add_lanes(model, buffered, places)
    paints = _add_colors(model, buffered, takes)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = trial.time_limit
    solver.parameters.num_workers = WORKERS
    switches: float = sum(a != b for a, b in pairwise(given))
    if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        found = buffered.cost(
            sorted(cars, key=lambda body: solver.value(places[body])),
            [[*map(solver.value, own)].index(1) for own in lanes],
            [next(color for color in own if solver.value(own[color])) for own in paints],
        )
        if found == math.inf:
            raise ValueError(f"{buffered.day.path}: CP-SAT's plan cannot be run")
        switches = min(switches, found)
    bound = max(0, math.ceil(solver.best_objective_bound - 1e-6))
    return Result(switches, solver.wall_time, bound, bound >= switches)


def _add_lanes(model: Any, buffered: BufferedDay, places: list[Any]) -> list[list[Any]]:
    """For each body, whether it takes each lane."""
    cars = range(len(places))
    lanes = [[model.new_bool_var("") for _ in range(buffered.lanes)] for _ in cars]
    arrivals = [model.new_int_var(0, body, "") for body in cars]
    stays = [model.new_int_var(1, len(cars), "") for _ in cars]
    for body in cars:
        model.add_exactly_one(lanes[body])
        model.add_hint(lanes[body][0], True)
        # The lanes are alike, so the first bodies need not try the later ones.
        model.add_bool_and(~lane for lane in lanes[body][body + 1 :])
    for earlier, later in pairwise(arrivals):
        model.add(earlier <= later)
    for lane in range(buffered.lanes):
        intervals = [
            model.new_optional_interval_var(
                arrivals[body], stays[body], places[body] + 1, lanes[body][lane], ""
            )
            for body in cars
        ]
        model.add_cumulative(intervals, [1] * len(cars), buffered.length)
    for a, b in combinations(cars, 2):
        is_in_order = model.new_bool_var("")
        model.add(places[a] < places[b]).only_enforce_if(is_in_order)
        model.add(places[a] > places[b]).only_enforce_if(~is_in_order)
        for first, second in zip(lanes[a], lanes[b], strict=True):
            model.add_bool_or([~first, ~second, is_in_order])
    return lanes


def _add_colors(
    model: Any, buffered: BufferedDay, takes: dict[tuple[int, int], Any]
) -> list[dict[str, Any]]:
    """For each place, whether it has each color. It also sets the objective."""
    day, given = buffered.day, buffered.day.in_place or []
    cars = range(len(given))
    # Bodies of one group can get each other's colors. Without trades, a group is a color.
    groups = day.sequence if buffered.has_trades else given
    kinds = list(zip(groups, given, strict=True))
    has_kind = [{kind: model.new_bool_var("") for kind in sorted(set(kinds))} for _ in cars]
    for kind in has_kind[0]:
        model.add(sum(own[kind] for own in has_kind) == kinds.count(kind))
    paints = [{color: model.new_bool_var("") for color in sorted(set(given))} for _ in cars]
    for place, own in enumerate(has_kind):
        for group in sorted(set(groups)):
            bodies = [takes[b, place] for b in cars if groups[b] == group and (b, place) in takes]
            model.add(sum(bodies) == sum(own[kind] for kind in own if kind[0] == group))
        for color, paint in paints[place].items():
            model.add(paint == sum(own[kind] for kind in own if kind[1] == color))
    runs = []
    for color in paints[0]:
        starts = [paints[0][color], *(model.new_bool_var("") for _ in cars[1:])]
        for start, (before, after) in zip(starts[1:], pairwise(paints), strict=True):
            model.add_bool_or([start, before[color], ~after[color]])
        model.add_bool_or(starts)
        runs += starts
    model.minimize(sum(runs) - 1)
    return paints
