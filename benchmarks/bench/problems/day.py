"""A paint shop day, and the files that it is read from."""

import csv
import json
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from pathlib import Path


@dataclass(frozen=True)
class Day:
    """The model of each car, how many cars each (model, color) needs, and the plant's rules."""

    path: Path
    sequence: list[str]
    demand: Counter[tuple[str, str]]
    in_place: list[str] | None = None
    # What the command line needs in order to read the file as this day.
    flags: str = ""
    max_shift: int | None = None
    max_run: int | None = None
    previous_color: str | None = None
    # The filler under each color, if its switches count too.
    fillers: dict[str, str] | None = None

    def cost(self, colors: Sequence[str]) -> float:
        """The switches of a plan; infinite if it breaks the demand or a rule."""
        longest = max(len(list(run)) for _, run in groupby(colors))
        if (
            Counter(zip(self.sequence, colors, strict=True)) != self.demand
            or longest > (self.max_run or longest)
            or (self.max_shift is not None and self.shift(colors) > self.max_shift)
        ):
            return math.inf
        coats = [[self.previous_color or colors[0], *colors]]
        coats += [[self.fillers[color] for color in colors]] if self.fillers else []
        return sum(a != b for coat in coats for a, b in pairwise(coat))

    def shift(self, colors: Sequence[str]) -> int:
        """The longest move of an order. It is least if equal orders stay in their sequence."""

        def places(plan: Sequence[str]) -> list[int]:
            return sorted(range(len(plan)), key=lambda at: (self.sequence[at], plan[at]))

        pairs = zip(places(self.in_place or []), places(colors), strict=True)
        return max(abs(before - after) for before, after in pairs)

    def within(self, places: int) -> "Day":
        """The same day, on which no order may move further."""
        return replace(self, max_shift=places, flags=f"{self.flags} --max-shift {places}")

    def palettes(self) -> dict[str, list[str]]:
        """The colors that each model needs."""
        palettes: dict[str, list[str]] = {}
        for model, color in sorted(self.demand):
            palettes.setdefault(model, []).append(color)
        return palettes


def of_orders(path: Path, orders: list[tuple[str, str]], flags: str = "") -> Day:
    """The day of these (model, color) pairs in line order."""
    return Day(path, [m for m, _ in orders], Counter(orders), [c for _, c in orders], flags)


def read_instance(path: Path) -> Day:
    """Reads an instance in JSON."""
    stored = json.loads(path.read_text())
    rows = stored["demand"].items()
    demand = {(model, color): n for model, row in rows for color, n in row.items() if n}
    return Day(path, stored["sequence"], Counter(demand))


def read_orders(path: Path, model_columns: list[str], color_column: str) -> Day:
    """Reads a clean CSV file with one order in each row."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    orders = [("|".join(row[name] for name in model_columns), row[color_column]) for row in rows]
    flags = f"--model-columns {','.join(model_columns)} --color-column {color_column}"
    return of_orders(path, orders, flags)


def read_renault(folder: Path, with_rules: bool = False) -> Day:
    """Reads a day of the ROADEF 2005 challenge. Cars with equal options are one model."""
    lines = (folder / "vehicles.txt").read_text().splitlines()[1:]
    rows = [line.strip().rstrip(";").split(";") for line in lines if ";" in line]
    cars = sorted(rows, key=lambda car: int(car[1]))
    orders = [("".join(car[4:]), car[3]) for car in cars if car[0] == rows[-1][0]]
    if not with_rules:
        return of_orders(folder / "vehicles.txt", orders)
    limit = int((folder / "paint_batch_limit.txt").read_text().split()[1].rstrip(";"))
    previous = [car[3] for car in cars if car[0] != rows[-1][0]][-1]
    return replace(of_orders(folder, orders), max_run=limit, previous_color=previous)
