"""A day as the smallest QUBO that fits it."""

from collections.abc import Callable
from itertools import pairwise

import dimod

from .day import Day
from .forms import Matrix, Sample

# We tuned these for an annealer. The paper's weight, the switches of Maintain Color, freezes it.
WEIGHTS = (0.55, 0.7, 0.85, 1.1)
BETA_RANGE = (1.3, 12.0)

Decoder = Callable[[Sample], list[str]]


def matrix(day: Day, weight: float) -> Matrix:
    """The QUBO of a day without rules, with this weight on the demand."""
    bqm = dimod.BinaryQuadraticModel("BINARY")
    colors = sorted({color for _, color in day.demand})
    cars: dict[str, list[int]] = {}
    for car, model in enumerate(day.sequence):
        cars.setdefault(model, []).append(car)
    if len(colors) > 2:
        decode = _any_colors(bqm, day, cars, weight)
    elif set(day.demand.values()) == {1} and len(day.demand) == 2 * len(cars):
        decode = _max_cut(bqm, day, cars, colors)
    else:
        decode = _two_colors(bqm, day, cars, colors, weight)
    return Matrix(bqm, lambda sample: day.cost(decode(sample)), BETA_RANGE)


def _max_cut(
    bqm: dimod.BinaryQuadraticModel, day: Day, cars: dict[str, list[int]], colors: list[str]
) -> Decoder:
    """The binary paint shop needs one bit for each model, and no penalty."""
    # A model's bit is the color of its first car, and its second car has the other color.
    sides = [(model, car != cars[model][0]) for car, model in enumerate(day.sequence)]
    bqm.add_variables_from((model, 0) for model in cars)
    for (a, side_a), (b, side_b) in pairwise(sides):
        if a != b:
            sign = 1 if side_a == side_b else -1
            bqm.add_linear_from([(a, sign), (b, sign)])
            bqm.add_quadratic(a, b, -2 * sign)
    return lambda sample: [colors[int(sample[model]) ^ side] for model, side in sides]


def _two_colors(
    bqm: dimod.BinaryQuadraticModel,
    day: Day,
    cars: dict[str, list[int]],
    colors: list[str],
    weight: float,
) -> Decoder:
    """One bit for each car."""
    for car in range(1, len(day.sequence)):
        bqm.add_linear_from([(car - 1, 1), (car, 1)])
        bqm.add_quadratic(car - 1, car, -2)
    for model, members in cars.items():
        needed = day.demand[model, colors[1]]
        bqm.add_linear_equality_constraint([(car, 1) for car in members], weight, -needed)
    return lambda sample: [colors[sample[car]] for car in range(len(day.sequence))]


def _any_colors(
    bqm: dimod.BinaryQuadraticModel, day: Day, cars: dict[str, list[int]], weight: float
) -> Decoder:
    """One bit for each car and each color that its model needs."""
    palettes = day.palettes()
    usable = [palettes[model] for model in day.sequence]
    for car, palette in enumerate(usable):
        bqm.add_linear_equality_constraint([((car, color), 1) for color in palette], 2 * weight, -1)
    # Two neighbors cost ½ + ½, and 1 less if they have the same color.
    for car, (members, following) in enumerate(pairwise(usable)):
        bqm.add_linear_from(((car, color), 0.5) for color in members)
        bqm.add_linear_from(((car + 1, color), 0.5) for color in following)
        bqm.add_quadratic_from(((car, c), (car + 1, c), -1) for c in members if c in following)
    for (model, color), needed in day.demand.items():
        quota = [((car, color), 1) for car in cars[model]]
        bqm.add_linear_equality_constraint(quota, weight, -needed)
    return lambda sample: [
        "+".join(color for color in palette if sample[car, color])
        for car, palette in enumerate(usable)
    ]
