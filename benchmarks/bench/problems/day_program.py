"""A day as an integer program.

A *block* is all the cars of one model that stand together. The order of colors within it matters
only at its ends, so it needs a count of each color, a Boolean for whether that color is used, and a
first and a last color. It begins a run for each color that it uses, less one if it starts on the
color before it:

    runs = Σ over blocks and colors (used − first + begins)
    begins ≥ first − (last of the block before)

For a block of one car all four are one Boolean, and this is the usual model with the full LP bound.
Under a limit on moves every car is a block of its own, and each quota's running count must lie
between the orders that must have come and those that can have.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable
from itertools import groupby, pairwise

import dimod

from .day import Day
from .forms import Program, Sample

# With shorter blocks than this, CP-SAT does better if every car is a block of its own.
LEAST_MEAN_BLOCK = 1.5


class Builder:
    """A model, with the value that each variable has in the plan to start from."""

    def __init__(self) -> None:
        self.cqm = dimod.ConstrainedQuadraticModel()
        self.start: dict[str, int] = {}

    def variable(self, start: int, least: int = 0, most: int = 1) -> str:
        """A new whole number."""
        name = f"x{len(self.start)}"
        if (least, most) == (0, 1):
            self.cqm.add_variable("BINARY", name)
        else:
            self.cqm.add_variable("INTEGER", name, lower_bound=least, upper_bound=most)
        self.start[name] = int(start)
        return name

    def row(self, terms: Iterable[tuple[str, int]], sense: str, limit: int) -> None:
        """A new constraint."""
        self.cqm.add_constraint_from_iterable(terms, sense, limit, f"c{len(self.cqm.constraints)}")

    def one_of(self, colors: Iterable[str], start: str) -> dict[str, str]:
        """A Boolean for each color, of which one is true."""
        chosen = {color: self.variable(color == start) for color in colors}
        self.row(((name, 1) for name in chosen.values()), "==", 1)
        return chosen


class Block:
    """The variables of one block, by color. `most` has the cars that each color can take."""

    def __init__(self, builder: Builder, most: dict[str, int], start: list[str]) -> None:
        size, counts = len(start), Counter(start)
        self.cars = self.used = self.first = self.last = builder.one_of(most, start[0])
        if size == 1:
            return
        # The start has each color in one run, and keeps its last color unless that is its first.
        end = start[-1] if start[-1] != start[0] else list(counts)[-1]
        self.last = builder.one_of(most, end)
        self.used = {color: builder.variable(color in counts) for color in most}
        self.cars = {c: builder.variable(counts[c], 0, min(size, most[c])) for c in most}
        builder.row(((cars, 1) for cars in self.cars.values()), "==", size)
        for color, cars in self.cars.items():
            used, first, last = self.used[color], self.first[color], self.last[color]
            builder.row([(used, min(size, most[color])), (cars, -1)], ">=", 0)
            builder.row([(cars, 1), (used, -1)], ">=", 0)
            builder.row([(used, 1), (first, -1)], ">=", 0)
            builder.row([(used, 1), (last, -1)], ">=", 0)
            # A color that is both the first and the last fills the block.
            builder.row([(cars, 1), (first, -size), (last, -size)], ">=", -size)

    def colors(self, sample: Sample) -> list[str]:
        """The color of each car."""
        order = sorted(self.cars, key=lambda c: sample[self.last[c]] - sample[self.first[c]])
        return [color for color in order for _ in range(sample[self.cars[color]])]


def program(day: Day, start: list[str]) -> Program:
    """The program of a day without a longest run, a previous color or fillers."""
    builder = Builder()
    if day.max_shift is None:
        blocks = _by_counts(builder, day, start)
    else:
        blocks = _by_running_counts(builder, day, day.max_shift)
    runs: Counter[str] = Counter()
    for block in blocks:
        runs.update(block.used.values())
        runs.subtract(block.first.values())
    for before, block in pairwise(blocks):
        for color, first in block.first.items():
            if last := before.last.get(color):
                begins = builder.variable(builder.start[first] > builder.start[last])
                builder.row([(begins, 1), (first, -1), (last, 1)], ">=", 0)
            else:
                begins = first
            runs[begins] += 1
    builder.cqm.set_objective([(name, factor) for name, factor in runs.items() if factor])

    def evaluate(sample: Sample) -> float:
        return day.cost([color for block in blocks for color in block.colors(sample)])

    return Program(builder.cqm, evaluate, builder.start)


def _by_counts(builder: Builder, day: Day, start: list[str]) -> list[Block]:
    blocks, palettes = [], day.palettes()
    quotas: dict[tuple[str, str], list[str]] = {quota: [] for quota in sorted(day.demand)}
    is_batched = len(day.sequence) >= LEAST_MEAN_BLOCK * len(list(groupby(day.sequence)))
    for _, run in groupby(range(len(start)), lambda car: day.sequence[car] if is_batched else car):
        cars = list(run)
        model = day.sequence[cars[0]]
        most = {color: day.demand[model, color] for color in palettes[model]}
        blocks.append(Block(builder, most, [start[car] for car in cars]))
        for color, count in blocks[-1].cars.items():
            quotas[model, color].append(count)
    for quota, counts in quotas.items():
        builder.row(((count, 1) for count in counts), "==", day.demand[quota])
    return blocks


def _by_running_counts(builder: Builder, day: Day, shift: int) -> list[Block]:
    given, palettes = day.in_place or [], day.palettes()
    orders: dict[tuple[str, str], list[int]] = {quota: [] for quota in sorted(day.demand)}
    for at, quota in enumerate(zip(day.sequence, given, strict=True)):
        orders[quota].append(at)

    def orders_up_to(quota: tuple[str, str], place: int) -> int:
        return bisect_right(orders[quota], place)

    blocks = []
    for at, model in enumerate(day.sequence):
        # A place can take only the colors of which an order lies within reach.
        near = {
            color: 1
            for color in palettes[model]
            if orders_up_to((model, color), at + shift)
            > orders_up_to((model, color), at - shift - 1)
        }
        blocks.append(Block(builder, near, [given[at]]))
    for quota in orders:
        cars = enumerate(zip(day.sequence, blocks, strict=True))
        places = [at for at, (model, block) in cars if model == quota[0] and quota[1] in block.cars]
        before: list[tuple[str, int]] = []
        for at, following in pairwise([*places, len(given) + shift + 1]):
            # The count has each order that cannot wait for the quota's next place, and none that
            # cannot come this early.
            least = orders_up_to(quota, following - shift - 1)
            most = orders_up_to(quota, at + shift)
            count = builder.variable(orders_up_to(quota, at), least, most)
            builder.row([(count, -1), (blocks[at].cars[quota[1]], 1), *before], "==", 0)
            before = [(count, 1)]
    return blocks
