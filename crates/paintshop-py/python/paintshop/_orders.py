"""Plans a list of orders, from a file or from a pandas DataFrame."""

import csv
import io
import json
import logging
import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from . import _native
from ._options import options_json
from ._paint import Plan, plan_fields, plan_reporter, set_start
from ._search import Progress, Search
from ._tables import has_labels

FilePath = str | os.PathLike[str]


@dataclass(frozen=True)
class Note:
    """What the user should know of how a file was read or written."""

    level: Literal["note", "warning"]
    text: str
    row: int | None = None
    """The number of the first row that it is about, as a spreadsheet shows it."""


@dataclass(frozen=True)
class Part:
    """One day of one line. A switch counts in the part of the car that gets the new color."""

    day: str | None
    line: str | None
    cars: int
    given_switches: int | None
    switches: int


@dataclass(frozen=True)
class Savings:
    """What a plan saves against the list as given. A figure is negative if the plan takes more."""

    switches: float
    """The switches that are priced. They include purges, and with two coats the filler's."""
    money: float | None = None
    currency: str | None = None
    solvent_liters: float | None = None
    minutes: float | None = None


@dataclass(frozen=True)
class PlannedOrders(Plan):
    """A plan, with the orders in their new places."""

    orders: Any
    """For a DataFrame, a new one with the same columns and types, in which each order keeps its
    index label. For a file, a list with one dict of text for each row of orders."""
    given_switches: int | None
    columns: str | None
    """What each column was taken for."""
    notes: list[str]
    """The command's notes on how the files were read and written. They are also logged."""
    diagnostics: list[Note] = field(default_factory=list, kw_only=True)
    """The same notes, each with its level and row."""
    order_numbers: list[str] | None = field(default=None, kw_only=True)
    """The order number in each place, in line order. None if the list has no order numbers."""
    parts: list[Part] = field(default_factory=list, kw_only=True)
    """The figures of each day of each line."""
    savings: Savings | None = field(default=None, kw_only=True)
    """None unless the plant says what a switch takes."""


@dataclass(frozen=True)
class Request:
    """The arguments of `plan` as plain data."""

    path: FilePath
    content: str | None
    output: FilePath | None
    plant: FilePath | None
    costs: FilePath | None
    buffer_moves: FilePath | None
    options: str


def plan(
    table_or_path: Any,
    time_limit: float | None = None,
    seed: int | None = 0,
    *,
    output: FilePath | None = None,
    method: str = "auto",
    iterations: int | None = None,
    threads: int | None = None,
    plant: FilePath | None = None,
    sheet: str | int | None = None,
    header_row: int | None = None,
    headers: Mapping[str, Hashable | Iterable[Hashable]] | None = None,
    strict: bool = False,
    model_columns: Hashable | Iterable[Hashable] = (),
    color_column: Hashable | None = None,
    columns: Mapping[str, Hashable | None] | None = None,
    place_columns: Hashable | Iterable[Hashable] = (),
    coat: Literal["base", "filler", "sequential", "both"] | None = None,
    max_run: int | None = None,
    previous_color: Hashable | None = None,
    costs: FilePath | Mapping[Any, Mapping[Any, float]] | Any | None = None,
    costs_sheet: str | int | None = None,
    purge_after: int | None = None,
    default_cost: float | None = None,
    lock_first: int | None = None,
    max_delay: int | None = None,
    max_advance: int | None = None,
    max_shift: int | None = None,
    rules: Iterable[Mapping[str, Any]] = (),
    reorder: bool = False,
    allow_late: bool = False,
    two_tone: bool = False,
    purge_cost: float | None = None,
    move_cost: float | None = None,
    buffer: str | Iterable[int] | None = None,
    fill: int | None = None,
    no_trades: bool = False,
    buffer_moves: FilePath | None = None,
    switch_money: float | None = None,
    currency: str | None = None,
    switch_solvent: float | None = None,
    switch_minutes: float | None = None,
    progress: Progress | None = None,
    start: Plan | Iterable[Hashable] | None = None,
    on_plan: Callable[[Plan], object] | None = None,
) -> PlannedOrders:
    """Reorders a list of orders for few color switches, as `paintshop solve` does.

    `table_or_path` is a pandas DataFrame, or any file that the command reads. The keywords are the
    command's flags: `columns={"locked": "On skid"}` gives a role to a column, and None says that no
    column has it. `output` is a file to write the plan to. `costs` is a file, a DataFrame laid out
    like one, or `costs[before][after]`. `progress`, `start` and `on_plan` are as for `solve`. The
    plans that `on_plan` is given have no `orders`, but their `source` says where each came from.
    `rules` has a dict for each `[[rule]]` table, and adds to those of the `plant` file. `buffer` is
    "5x6" or a list of each lane's places, and `buffer_moves` a CSV file for the conveyor's steps.

    Raises ValueError if the list cannot be read or, with `strict`, if it gets a warning, and
    NoPlanError if there is no plan. In a message, a DataFrame's header is row 1.
    """
    search = Search(method, time_limit, iterations, seed, threads, progress)
    set_start(search, start, str)
    search.report_plan = plan_reporter(on_plan, lambda text: Plan(**plan_fields(text)))
    is_file = isinstance(table_or_path, str | os.PathLike)
    if not is_file and not hasattr(table_or_path, "iloc"):
        kind = type(table_or_path).__name__
        raise TypeError(f"the orders must be a file or a pandas DataFrame, not {kind}")
    table = None if is_file else _with_named_index(table_or_path)
    roles = {role: _headers(names) or [""] for role, names in (columns or {}).items()}
    model_headers = _headers(model_columns)
    if any(roles.get("model", ())):
        model_headers += roles.pop("model")
    request = Request(
        path=table_or_path if table is None else "table.csv",
        content=None if table is None else _as_csv(table),
        output=output,
        plant=plant,
        costs=costs if isinstance(costs, str | os.PathLike) else None,
        buffer_moves=buffer_moves,
        options=options_json(
            sheet=_text(sheet),
            header_row=header_row,
            headers={role: _headers(names) for role, names in (headers or {}).items()},
            strict=bool(strict),
            model_columns=model_headers,
            color_column=_only_header("color", _headers(color_column)),
            columns={role: _only_header(role, names) for role, names in roles.items()},
            place_columns=_headers(place_columns),
            coat=coat,
            previous_color=_text(previous_color),
            cost_table=_cost_table(costs),
            costs_sheet=_text(costs_sheet),
            max_run=max_run,
            purge_after=purge_after,
            default_cost=default_cost,
            lock_first=lock_first,
            max_delay=max_delay,
            max_advance=max_advance,
            max_shift=max_shift,
            rule=[rules] if isinstance(rules, Mapping) else list(rules),
            reorder=bool(reorder),
            allow_late=bool(allow_late),
            two_tone=bool(two_tone),
            purge_cost=purge_cost,
            move_cost=move_cost,
            buffer=buffer,
            fill=fill,
            no_trades=bool(no_trades),
            switch_money=switch_money,
            currency=currency,
            switch_solvent=switch_solvent,
            switch_minutes=switch_minutes,
        ),
    )
    planned = _native.plan_orders(request, search)
    result = json.loads(planned["result"])
    notes = [Note(**note) for note in result["notes"]]
    for note in notes:
        logging.getLogger("paintshop").warning("%s", note.text)
    fields = plan_fields(planned["result"], PlannedOrders)
    if table is None:
        header, *rows = planned["rows"]
        orders = [{n: cell for n, cell in zip(header, row, strict=True) if n} for row in rows]
    else:
        orders = _rearranged(table, planned, table_or_path)
    fields.update(
        orders=orders,
        columns=planned["columns"],
        notes=[note.text for note in notes],
        diagnostics=notes,
        order_numbers=result.get("orders"),
        parts=[Part(**part) for part in result["parts"]],
        savings=Savings(**result["savings"]) if result.get("savings") else None,
    )
    return PlannedOrders(**fields)


def _text(value: Any) -> str | None:
    return None if value is None else str(value)


def _headers(names: Any) -> list[str]:
    is_one = isinstance(names, str) or not isinstance(names, Iterable)
    return [str(name) for name in ([names] if is_one else names) if name is not None]


def _only_header(role: str, headers: list[str]) -> str | None:
    if len(set(headers)) > 1:
        raise ValueError(f"the {role} can have only one column, but {headers} are named")
    return headers[0] if headers else None


def _with_named_index(table: Any) -> Any:
    """An index with a name is a column like the others, such as the order number."""
    names = table.index.names
    is_column = None not in names and not any(name in table.columns for name in names)
    return table.reset_index() if is_column else table


def _as_csv(table: Any) -> str:
    header = [str(name) for name in table.columns]
    text: str = table.set_axis(header, axis=1).to_csv(index=False, lineterminator="\r\n")
    return text


def _cost_table(costs: Any) -> str | None:
    if costs is None or isinstance(costs, str | os.PathLike):
        return None
    text = io.StringIO()
    if hasattr(costs, "iloc"):
        costs.to_csv(text, index=has_labels(costs))
    else:
        pairs = [(a, b, cost) for a, row in costs.items() for b, cost in row.items()]
        csv.writer(text).writerows([("from", "to", "cost"), *pairs])
    return text.getvalue()


def _rearranged(table: Any, planned: dict[str, Any], given: Any) -> Any:
    """The table under the plan. A row that is not an order stays where it is."""
    is_given = table is given
    if planned["copies"]:
        table = table.copy()
    # A ditto mark would stand for another cell in the plan, so it gets its value.
    for (row, column), source in planned["copies"]:
        table.iloc[row - 1, column] = table.iloc[source - 1, column]
    new_rows: dict[int, list[tuple[int, int, int, int | None]]] = {}
    for target, place, order, count in planned["new_rows"]:
        # The text that the solver read has the header for its first row.
        new_rows.setdefault(target - 1, []).append((target - 1, place - 1, order - 1, count))
    rows = [new for at in range(len(table)) for new in new_rows.get(at, [(at, at, at, None)])]
    # A cell comes from its own row of the sheet (0), its place's row (1) or its order's row (2).
    source_rows: list[list[Any]] = [[row[part] for row in rows] for part in range(3)]
    orders = table.iloc[source_rows[2]].copy()
    for column, part in enumerate(planned["sources"]):
        values = table.iloc[source_rows[part], column].array.copy()
        if column == planned["count_column"]:
            for at, (*_, count) in enumerate(rows):
                if count is not None:
                    values[at] = str(count) if isinstance(values[at], str) else count
        orders.isetitem(column, values)
    return orders if is_given else orders.set_index(given.index.names)
