"""Solves a day."""

import json
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

from . import _native
from ._options import options_json
from ._search import Progress, Search, whole_number
from ._tables import costs_by_rows, demand_by_rows, is_table


@dataclass(frozen=True)
class RuleResult:
    """The violations of one of a plant's own rules. For a cost of changes, they are the changes."""

    name: str
    violations: int
    given_violations: int


@dataclass(frozen=True)
class LateOrder:
    """An order that comes after its last place."""

    order: str
    """What messages call it."""
    source: int
    """The index of the place that it came from."""
    place: int
    """The index of the place that it has."""
    places: int
    """By how many places it is late."""


@dataclass(frozen=True)
class Plan:
    """A checked plan."""

    colors: list[Any]
    """One color for each car; with coat="filler", its filler."""
    switches: int
    lower_bound: float | None
    """No plan has a lower `cost`. None if the method proves no bound."""
    cost: float
    """What was minimized: the switches, unless there are costs, weights or two coats."""
    filler_switches: int | None
    """None unless there are two coats."""
    status: Literal["optimal", "feasible"]
    stop: str
    """Why the search ended. It is "running" in a plan that `on_plan` is given."""
    purges: int | None = field(default=None, kw_only=True)
    """None unless `purge_after` is set."""
    moved: int | None = field(default=None, kw_only=True)
    """How many orders change places. It and the next three need the colors in place."""
    max_delay: int | None = field(default=None, kw_only=True)
    max_advance: int | None = field(default=None, kw_only=True)
    source: list[int] | None = field(default=None, kw_only=True)
    """For each place, the index of the place that its order came from."""
    rules: list[RuleResult] = field(default_factory=list, kw_only=True)
    late: int | None = field(default=None, kw_only=True)
    """How many orders are late. It and the next two are None unless `allow_late` is set."""
    late_places: int | None = field(default=None, kw_only=True)
    late_orders: list[LateOrder] | None = field(default=None, kw_only=True)
    bodies: list[int] | None = field(default=None, kw_only=True)
    """For each place at the booth, the index of its body. It and the next three need a buffer."""
    lanes: list[int | None] | None = field(default=None, kw_only=True)
    """For each body, its lane, counted from 1 as in a sheet; None if it has left the buffer."""
    store_needed: int | None = field(default=None, kw_only=True)
    """The places that a store after the booth needs to restore the bodies' order."""
    traded: int | None = field(default=None, kw_only=True)
    """How many orders get another body than their own."""


class NoPlanError(RuntimeError):
    """No plan keeps the rules, or none was found in the time."""

    proved_impossible: bool = False
    conflict: list[str] | None = None
    """With that proof, the names of rules that cannot hold together."""


@dataclass(frozen=True)
class Day:
    """A day with every name as text."""

    sequence: list[str]
    demand: list[tuple[str, str, int]]
    filler: list[tuple[str, str]]
    colors: list[str] | None
    windows: list[tuple[int, int, int]]
    previous_color: str | None
    locked: list[tuple[int, str]]
    costs: list[tuple[str, str, float | None]]
    options: str


class _Names:
    """Gives each label a distinct name for the solver. `labels` maps the names back."""

    def __init__(self) -> None:
        self.labels: dict[str, Hashable] = {}
        self._names: dict[Hashable, str] = {}

    def __call__(self, label: Hashable) -> str:
        if label not in self._names:
            name = (
                str(label) if str(label) not in self.labels else f"{label!r} ({len(self.labels)})"
            )
            self._names[label], self.labels[name] = name, label
        return self._names[label]


def _items(name: str, mapping: Any) -> Iterable[tuple[Any, Any]]:
    if mapping is not None and not hasattr(mapping, "items"):
        raise TypeError(f"{name} must be a dict, not {type(mapping).__name__}")
    return () if mapping is None else list(mapping.items())


def solve(
    sequence: Iterable[Hashable],
    demand: Mapping[Any, Mapping[Any, int]],
    time_limit: float | None = None,
    seed: int | None = 0,
    *,
    method: str = "auto",
    iterations: int | None = None,
    threads: int | None = None,
    coat: Literal["base", "filler", "sequential", "both"] = "base",
    filler: Mapping[Any, Hashable] | None = None,
    max_run: int | None = None,
    previous_color: Hashable | None = None,
    locked: Mapping[int, Hashable] | None = None,
    costs: Mapping[Any, Mapping[Any, float | str]] | None = None,
    colors: Iterable[Hashable] | None = None,
    earliest: Mapping[int, int] | None = None,
    latest: Mapping[int, int] | None = None,
    purge_after: int | None = None,
    default_cost: float | None = None,
    lock_first: int | None = None,
    max_delay: int | None = None,
    max_advance: int | None = None,
    max_shift: int | None = None,
    purge_cost: float | None = None,
    move_cost: float | None = None,
    allow_late: bool = False,
    progress: Progress | None = None,
    start: Plan | Iterable[Hashable] | None = None,
    on_plan: Callable[[Plan], object] | None = None,
) -> Plan:
    """Finds a plan with few color switches.

    `sequence` is the model of each car in line order, and `demand[model][color]` how many of its
    cars need that color. With neither `time_limit` (in seconds) nor `iterations`, the search does
    a fixed amount of work for the day's size, and is repeatable. A `seed` of None draws one.

    The plant's rules: `filler[color]` is the filler under a color, and `coat` says which coats
    count; `max_run` is the longest run of one color; `previous_color` is in the nozzle;
    `locked[i]` is the color that `sequence[i]` must get; `costs[before][after]` is what a
    changeover costs, or "forbidden", and `default_cost` is for those that it leaves out;
    `purge_after` cars of one color, a purge costs `purge_cost`, or as much as a switch.

    `colors` are those of the orders as they stand. With them, the plan moves few orders, and these
    can limit how far: `max_delay`, `max_advance` and `max_shift` in places, `lock_first`, and
    `earliest[i]` and `latest[i]`, the first and last index that the order at index i may take.
    With `allow_late`, as few orders as possible miss their `latest`. Each order that moves costs
    `move_cost`.

    `demand` and `costs` may be pandas tables, with a row for each model or color before. `progress`
    is called with the seconds and the best cost so far, when that has fallen.

    `start` is an earlier result, or a color for each car; the result then costs no more. `on_plan`
    is called with each cheaper Plan, which has the best `lower_bound` so far. An exception that it
    raises stops the search, and is raised here.

    Raises ValueError if the day does not add up or `start` is not a valid plan for it, and
    NoPlanError if there is no plan.
    """
    search = Search(method, time_limit, iterations, seed, threads, progress)
    sequence = list(sequence)
    demand = demand_by_rows(demand, sequence) if is_table(demand) else demand
    model, color, filler_color = _Names(), _Names(), _Names()
    painted = filler_color if coat == "filler" else color
    firsts = dict(_items("earliest", earliest))
    lasts = dict(_items("latest", latest))
    day = Day(
        sequence=[model(label) for label in sequence],
        demand=[
            (model(label), color(paint), whole_number(f"demand[{label!r}][{paint!r}]", cars))
            for label, row in _items("demand", demand)
            for paint, cars in _items(f"demand[{label!r}]", row)
        ],
        filler=[(color(paint), filler_color(under)) for paint, under in _items("filler", filler)],
        colors=None if colors is None else [color(paint) for paint in colors],
        windows=[
            (
                whole_number("a key of earliest or latest", order),
                whole_number(f"earliest[{order}]", firsts.get(order, 0)),
                whole_number(f"latest[{order}]", lasts.get(order, 2**32)) + 1,
            )
            for order in firsts | lasts
        ],
        previous_color=None if previous_color is None else color(previous_color),
        locked=[
            (whole_number("a key of locked", car), color(paint))
            for car, paint in _items("locked", locked)
        ],
        costs=[],
        options=options_json(
            coat=coat,
            max_run=max_run,
            purge_after=purge_after,
            default_cost=default_cost,
            lock_first=lock_first,
            max_delay=max_delay,
            max_advance=max_advance,
            max_shift=max_shift,
            purge_cost=purge_cost,
            move_cost=move_cost,
            allow_late=bool(allow_late),
        ),
    )
    costs = costs_by_rows(costs, painted.labels.values()) if is_table(costs) else costs
    own_colors = set(painted.labels)
    for before, row in _items("costs", costs):
        for after, cost in _items(f"costs[{before!r}]", row):
            is_forbidden = cost in ("forbidden", "x", float("inf"))
            if cost is None:
                raise TypeError(f'costs[{before!r}][{after!r}] must be a number or "forbidden"')
            day.costs.append((painted(before), painted(after), None if is_forbidden else cost))
    if day.costs and len(own_colors) > 1 and all(own_colors.isdisjoint(c[:2]) for c in day.costs):
        raise ValueError(f"the costs name none of the day's colors, {sorted(own_colors)[:10]}")

    def labelled(result_json: str) -> Plan:
        plan = Plan(**plan_fields(result_json))
        return replace(plan, colors=[painted.labels[name] for name in plan.colors])

    set_start(search, start, painted)
    search.report_plan = plan_reporter(on_plan, labelled)
    return labelled(_native.solve_day(day, search))


def set_start(search: Search, start: Any, name: Callable[[Hashable], str]) -> None:
    """Gives the search the solver's name for each color of `start`, and its orders, if any."""
    if start is None:
        return
    colors = start.colors if isinstance(start, Plan) else start
    if isinstance(colors, str | Mapping) or is_table(colors) or not isinstance(colors, Iterable):
        kind = type(start).__name__
        raise TypeError(f"start must be an earlier result or a color for each car, not {kind}")
    search.start = [name(color) for color in colors]
    search.start_source = start.source if isinstance(start, Plan) else None
    if isinstance(start, Plan) and start.bodies is not None and start.lanes is not None:
        search.start_schedule = (start.bodies, [(lane or 1) - 1 for lane in start.lanes])


def plan_reporter(
    on_plan: Callable[[Plan], object] | None, parse: Callable[[str], Plan]
) -> Callable[[str], object] | None:
    """What the solver calls with each better plan, which it gives as JSON."""
    if on_plan is None:
        return None
    if not callable(on_plan):
        raise TypeError("on_plan must be a function of a Plan")
    return lambda result_json: on_plan(replace(parse(result_json), stop="running"))


def plan_fields(result_json: str, kind: type[Plan] = Plan) -> dict[str, Any]:
    """The fields of a `kind` of plan, from the solver's result. Raises NoPlanError without one."""
    result = json.loads(result_json)
    if result["colors"] is None:
        reason = result["impossible"]
        cause = f"proved impossible: {reason}" if reason else "no valid plan was found in the time"
        error = NoPlanError(cause + result["rules_at_fault"])
        error.conflict = result.get("conflict")
        error.proved_impossible = reason is not None
        raise error
    # The JSON result counts places from 1, and has no cost where only the switches count.
    result.setdefault("cost", result["switches"])
    for name in result.keys() & {"source", "bodies"}:
        result[name] = [place - 1 for place in result[name]]
    result["rules"] = [RuleResult(**rule) for rule in result.get("rules", [])]
    if "late_orders" in result:
        result["late_orders"] = [
            LateOrder(late["order"], late["source"] - 1, late["place"] - 1, late["places"])
            for late in result["late_orders"]
        ]
    return {known.name: result.get(known.name) for known in fields(kind)}
