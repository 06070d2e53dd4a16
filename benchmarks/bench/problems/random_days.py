"""Generated days. Each is the same on every machine."""

import json
import random
from collections import Counter

import numpy as np

from .. import ours
from ..paths import generated
from .day import Day, read_instance, read_orders


def as_in_the_paper(cars: int, colors: int, seed: int = 1) -> Day:
    """A day from `paintshop generate`."""
    made = ours.call("paintshop", "generate", "--cars", cars, "--colors", colors, "--seed", seed)
    return read_instance(generated(f"n{cars}-c{colors}-{seed}.json", made.stdout))


def orders(cars: int, models: int, colors: int, batch: int = 1) -> list[tuple[str, str]]:
    """Orders whose models come in batches of this mean length. Most colors are rare."""
    draw = random.Random(f"{cars} {models} {colors} {batch}")
    model_weights = [(rank + 1) ** -0.7 for rank in range(models)]
    color_weights = [(rank + 1) ** -1.2 for rank in range(colors)]
    rows: list[tuple[str, str]] = []
    while len(rows) < cars:
        model = draw.choices(range(models), model_weights)[0]
        drawn = draw.choices(range(colors), color_weights, k=draw.randint(1, 2 * batch - 1))
        rows += [(f"m{model}", f"c{color}") for color in drawn]
    return rows[:cars]


def order_list(cars: int, models: int, colors: int, batch: int = 1) -> Day:
    """Those orders as a CSV file."""
    rows = "".join(f"{model},{color}\n" for model, color in orders(cars, models, colors, batch))
    path = generated(f"n{cars}-m{models}-c{colors}-b{batch}.csv", "model,color\n" + rows)
    return read_orders(path, ["model"], "color")


def binary(pairs: int) -> Day:
    """A random word of the binary paint shop."""
    word = [str(model) for model in 2 * list(range(pairs))]
    random.Random(pairs).shuffle(word)
    path = generated(f"pairs{pairs}.txt", " ".join(word))
    return Day(path, word, Counter((model, color) for model in set(word) for color in "01"))


def dwave_example() -> Day:
    """The 1,000 cars of 30 models in D-Wave's paint shop example, drawn from its seed of 111.

    From a third to two thirds of each model's cars are black.
    """
    draw = np.random.RandomState(111)
    sequence = [f"m{model:02}" for model in draw.choice(30, 1000)]
    demand = {}
    for model, cars in sorted(Counter(sequence).items()):
        black = int(draw.randint(cars // 3, 2 * cars // 3))
        demand[model] = {"black": black, "white": cars - black}
    stored = {"version": 1, "sequence": sequence, "demand": demand}
    return read_instance(generated("dwave-example.json", json.dumps(stored)))
