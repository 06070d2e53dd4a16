"""A day under rules on any column as an integer program.

Cars of one model and one color that no rule tells apart form a *class*. Each place has a Boolean
for each class of its model, so the solver never has to choose among like cars. A further Boolean
says whether a place has a certain color, or one of a rule's cars. The windows are sums of those,
and the switches are counted as in the usual model:

    switches = Σ over places and colors of begins
    begins ≥ (the place has the color) − (the place before has it)
"""

from collections.abc import Iterable
from itertools import pairwise

from .day_program import Builder
from .forms import Program, Sample
from .ruled_day import Rule, RuledDay

# A linear sum, as each variable with its factor.
Terms = list[tuple[str, int]]


class Places:
    """The class that each place takes. A class is known by the first of its cars."""

    def __init__(self, builder: Builder, day: RuledDay) -> None:
        self.builder = builder
        alike: dict[object, list[int]] = {}
        for car in day.given:
            roles = tuple((car in rule.cars, car in rule.followers) for rule in day.rules)
            alike.setdefault((day.models[car], day.colors[car], roles), []).append(car)
        self.classes = {cars[0]: cars for cars in alike.values()}
        class_of = {car: first for first, cars in self.classes.items() for car in cars}
        self.choices: list[dict[int, str]] = []
        for place, model in enumerate(day.models):
            fitting = (first for first in self.classes if day.models[first] == model)
            choice = {first: builder.variable(first == class_of[place]) for first in fitting}
            builder.row(((name, 1) for name in choice.values()), "==", 1)
            self.choices.append(choice)
        for first, cars in self.classes.items():
            taken = ((choice[first], 1) for choice in self.choices if first in choice)
            builder.row(taken, "==", len(cars))
        self.known: dict[frozenset[int], list[str]] = {}

    def having(self, cars: frozenset[int]) -> list[str]:
        """For each place, a Boolean for whether it has one of these cars."""
        if cars not in self.known:
            self.known[cars] = [
                self._any_of([name for first, name in choice.items() if first in cars])
                for choice in self.choices
            ]
        return self.known[cars]

    def _any_of(self, names: list[str]) -> str:
        if len(names) == 1:
            return names[0]
        total = self.builder.variable(sum(self.builder.start[name] for name in names))
        self.builder.row([(total, -1), *((name, 1) for name in names)], "==", 0)
        return total

    def sources(self, sample: Sample) -> list[int]:
        """The plan of a solution. A class that is taken too often gives −1, which is no car."""
        left = {first: iter(cars) for first, cars in self.classes.items()}
        taken = (first for own in self.choices for first, name in own.items() if sample[name])
        return [next(left[first], -1) for first in taken]


def program(day: RuledDay) -> Program:
    """The program of a day. It starts from the order as given if that keeps the rules."""
    builder = Builder()
    places = Places(builder, day)
    for rule in day.rules:
        _limit(builder, _rows_of(builder, places, rule), day.allowance(rule))
    switches: Terms = []
    for color in sorted(set(day.colors)):
        cars = frozenset(car for car in day.given if day.colors[car] == color)
        painted = places.having(cars)
        for before, here in pairwise(painted):
            begins = builder.variable(builder.start[here] > builder.start[before])
            builder.row([(begins, 1), (here, -1), (before, 1)], ">=", 0)
            switches.append((begins, 1))
        if day.max_run is not None and len(cars) > day.max_run:
            for first in range(len(painted) - day.max_run):
                run = painted[first : first + day.max_run + 1]
                builder.row(((name, 1) for name in run), "<=", day.max_run)
    builder.cqm.set_objective(switches)

    def evaluate(sample: Sample) -> float:
        sources = places.sources(sample)
        if fault := day.fault(sources):
            raise ValueError(f"{day.path}: a peer's plan is not valid, since {fault}")
        return day.cost(sources)

    start = None if day.fault(day.given) else builder.start
    return Program(builder.cqm, evaluate, start, least_workers=2)


def _rows_of(builder: Builder, places: Places, rule: Rule) -> Iterable[tuple[Terms, int]]:
    """Sums with their upper limits. Each unit above a limit is one violation of the rule."""
    own = places.having(rule.cars)
    for window in rule.windows:
        if rule.at_most < len(window):
            yield [(own[place], 1) for place in window], rule.at_most
        if rule.at_least > 0:
            yield [(own[place], -1) for place in window], -rule.at_least
    if rule.followers:
        # A place is pending if one of the rule's cars stands there or later.
        last = max(rule.cars, default=-1)
        pending = [builder.variable(place <= last) for place in range(len(own))]
        for here, following in pairwise(pending):
            builder.row([(here, 1), (following, -1)], ">=", 0)
        for place, follower in enumerate(places.having(rule.followers)):
            builder.row([(pending[place], 1), (own[place], -1)], ">=", 0)
            yield [(pending[place], 1), (follower, 1)], 1


def _limit(builder: Builder, rows: Iterable[tuple[Terms, int]], allowance: int) -> None:
    """Lets the sums pass their limits by no more than the allowance in all."""
    if allowance == 0:
        for terms, limit in rows:
            builder.row(terms, "<=", limit)
        return
    excesses = []
    for terms, limit in rows:
        given = sum(factor * builder.start[name] for name, factor in terms)
        highest = sum(factor > 0 for _, factor in terms)
        excess = builder.variable(max(0, given - limit), 0, min(highest - limit, allowance))
        builder.row([*terms, (excess, -1)], "<=", limit)
        excesses.append((excess, 1))
    builder.row(excesses, "<=", allowance)
