"""The paint shop problem for dwave-samplers' simulated annealer."""

import os
from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise

import dimod

from .days import Day
from .samplers import anneals

# The paper's penalty, the switches of Maintain Color, freezes an annealer at once.
WEIGHTS = (0.55, 0.7, 0.85, 1.1)
BETA_RANGE = (1.3, 12.0)

Decoder = Callable[[Mapping[Hashable, int]], list[str]]


def formulate(day: Day, weight: float) -> tuple[dimod.BinaryQuadraticModel, Decoder]:
    """The smallest QUBO that fits the day, and the way back from a sample to colors."""
    bqm = dimod.BinaryQuadraticModel("BINARY")
    colors = sorted({color for _, color in day.demand})
    cars: dict[str, list[int]] = {}
    for car, model in enumerate(day.sequence):
        cars.setdefault(model, []).append(car)

    if len(colors) == 2 and set(day.demand.values()) == {1} and len(day.demand) == 2 * len(cars):
        # The binary paint shop as max-cut: one bit for each model, and no penalty.
        sides = [(model, car != cars[model][0]) for car, model in enumerate(day.sequence)]
        bqm.add_variables_from((model, 0) for model in cars)
        for (a, side_a), (b, side_b) in pairwise(sides):
            if a != b:
                sign = 1 if side_a == side_b else -1
                bqm.add_linear_from([(a, sign), (b, sign)])
                bqm.add_quadratic(a, b, -2 * sign)
        return bqm, lambda sample: [colors[int(sample[model]) ^ side] for model, side in sides]

    if len(colors) == 2:
        for car in range(1, len(day.sequence)):
            bqm.add_linear_from([(car - 1, 1), (car, 1)])
            bqm.add_quadratic(car - 1, car, -2)
        for model, own in cars.items():
            bqm.add_linear_equality_constraint(
                [(car, 1) for car in own], weight, -day.demand[model, colors[1]]
            )
        return bqm, lambda sample: [colors[sample[car]] for car in range(len(day.sequence))]

    palettes = day.palettes()
    usable = [palettes[model] for model in day.sequence]
    for car, palette in enumerate(usable):
        bqm.add_linear_equality_constraint([((car, color), 1) for color in palette], 2 * weight, -1)
        for color in set(palette) & set(usable[car - 1] if car else ()):
            bqm.add_linear_from([((car - 1, color), 0.5), ((car, color), 0.5)])
            bqm.add_quadratic((car - 1, color), (car, color), -1)
        for other in (car - 1, car + 1):
            if 0 <= other < len(usable):
                bqm.add_linear_from(
                    ((car, color), 0.5) for color in set(palette) - set(usable[other])
                )
    for (model, color), needed in day.demand.items():
        bqm.add_linear_equality_constraint(
            [((car, color), 1) for car in cars[model]], weight, -needed
        )
    return bqm, lambda sample: [
        "+".join(color for color in palette if sample[car, color])
        for car, palette in enumerate(usable)
    ]


def anneal(day: Day, seconds: float, weight: float) -> int | None:
    """The best valid plan of as many anneals as fit the time, each about a quarter of it."""
    bqm, decode = formulate(day, weight)
    found: list[int] = []
    for sample in anneals(bqm, seconds, int(1000 * weight), 4, BETA_RANGE):
        try:
            found.append(day.recount(decode(sample)))
        except ValueError:
            continue
    return min(found, default=None)


def solve(day: Day, seconds: float) -> int | None:
    """The best over all weights, each of which gets the whole time on one core.

    If none gives a valid plan, the weights are raised and the time starts again.
    """
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        for factor in (1, 2.4, 6):
            results = pool.map(partial(anneal, day, seconds), [factor * w for w in WEIGHTS])
            if valid := [switches for switches in results if switches is not None]:
                return min(valid)
    return None
