"""A day under a plant file's rules on any column, and the recount of a plan for it.

A plan is a list of *sources*: for each place, the place that its car came from, counted from 0.
Only the keys that the benchmark's days use are read, and any other key is refused.
"""

import csv
import math
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise
from pathlib import Path
from typing import Any

import tomllib

Car = Mapping[str, str]

PLANT_KEYS = {"version", "max_run", "rule"}
COUNT_KEYS = {"at_least", "at_most", "in_any", "in_each", "from", "to"}
RULE_KEYS = {"name", "cars", "before", "no_worse", *COUNT_KEYS}


@dataclass(frozen=True)
class Rule:
    """One `[[rule]]`. A car is known by its place in the list as given."""

    name: str
    cars: frozenset[int]
    # Each window is a range of places in which the rule's cars are counted.
    windows: list[range]
    at_least: int
    at_most: int
    # The other cars that must come after all of the rule's cars.
    followers: frozenset[int]
    is_no_worse: bool

    def violations(self, sources: Sequence[int]) -> int:
        """The cars too many or too few in each window, and the followers that come too early."""
        running = [0, *accumulate(int(car in self.cars) for car in sources)]
        counts = (running[window.stop] - running[window.start] for window in self.windows)
        miscounted = sum(max(0, n - self.at_most) + max(0, self.at_least - n) for n in counts)
        last = max((place for place, car in enumerate(sources) if car in self.cars), default=0)
        return miscounted + sum(car in self.followers for car in sources[:last])


@dataclass(frozen=True)
class RuledDay:
    """The cars in the order given, and their rules. The plant file lies beside the sheet."""

    path: Path
    colors: list[str]
    # A car may take only a place of its model. With reordering, all cars have the same one.
    models: list[str]
    rules: list[Rule]
    max_run: int | None
    may_reorder: bool

    @property
    def given(self) -> range:
        """The plan that moves nothing."""
        return range(len(self.colors))

    @property
    def flags(self) -> str:
        """What the command line needs in order to read the sheet as this day."""
        plant = ["--plant", str(self.path.with_suffix(".toml"))]
        return shlex.join([*plant, "--reorder"] if self.may_reorder else plant)

    def allowance(self, rule: Rule) -> int:
        """The violations that a plan may have under a rule."""
        return rule.violations(self.given) if rule.is_no_worse else 0

    def fault(self, sources: Sequence[int]) -> str | None:
        """Why a plan is not valid, or None if it is."""
        if sorted(sources) != list(self.given):
            return "it does not have each car once"
        if [self.models[car] for car in sources] != self.models:
            return "it gives a place another model"
        longest = max(len(list(run)) for _, run in groupby(sources, self.colors.__getitem__))
        if longest > (self.max_run or longest):
            return "it breaks max_run"
        for rule in self.rules:
            if rule.violations(sources) > self.allowance(rule):
                return f"it breaks the rule {rule.name!r}"
        return None

    def cost(self, sources: Sequence[int]) -> float:
        """The switches of a plan; infinite if it is not valid."""
        if self.fault(sources):
            return math.inf
        return sum(self.colors[a] != self.colors[b] for a, b in pairwise(sources))


def read_ruled_day(path: Path, may_reorder: bool) -> RuledDay:
    """Reads a clean CSV file with `Color`, and with `Model` and `Quantity` where it needs them."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        cars = [row for row in csv.DictReader(file) for _ in range(int(row.get("Quantity", 1)))]
    plant_path = path.with_suffix(".toml")
    plant = tomllib.loads(plant_path.read_text(encoding="utf-8"))
    tables = plant.get("rule", [])
    unknown = (plant.keys() - PLANT_KEYS) | ({key for own in tables for key in own} - RULE_KEYS)
    if unknown:
        raise ValueError(f"{plant_path}: the benchmark cannot recount {', '.join(sorted(unknown))}")
    return RuledDay(
        path,
        colors=[car["Color"] for car in cars],
        models=["" if may_reorder else car["Model"] for car in cars],
        rules=[_rule(table, cars) for table in tables],
        max_run=plant.get("max_run"),
        may_reorder=may_reorder,
    )


def _rule(table: Mapping[str, Any], cars: Sequence[Car]) -> Rule:
    own = _matching(table["cars"], cars)
    is_count = "before" not in table
    return Rule(
        table["name"],
        own,
        windows=_windows(table, len(cars)) if is_count else [],
        at_least=table.get("at_least", 0),
        at_most=table.get("at_most", len(cars)),
        followers=frozenset() if is_count else _matching(table["before"], cars) - own,
        is_no_worse=table.get("no_worse", False),
    )


def _matching(columns: Mapping[str, str | list[str]], cars: Sequence[Car]) -> frozenset[int]:
    """The cars that have one of the listed values in every one of the columns."""
    listed = {name: own if isinstance(own, list) else [own] for name, own in columns.items()}
    return frozenset(
        at for at, car in enumerate(cars) if all(car[name] in listed[name] for name in listed)
    )


def _windows(table: Mapping[str, Any], places: int) -> list[range]:
    def index(place: int) -> int:
        """A plant file counts places from 1, or from the end if the number is negative."""
        return place - 1 if place > 0 else places + place

    start = max(index(table.get("from", 1)), 0)
    stop = min(index(table.get("to", -1)) + 1, places)
    if "in_any" not in table and "in_each" not in table:
        return [range(start, stop)] if start < stop else []
    length, step = table.get("in_any") or table["in_each"], table.get("in_each", 1)
    return [range(first, first + length) for first in range(start, stop - length + 1, step)]
