"""pandas tables of costs and demands, read by rows as the same CSV file would be."""

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

Nested = dict[Any, dict[Any, Any]]


def is_table(value: Any) -> bool:
    """Whether it is a DataFrame."""
    return hasattr(value, "iloc") and hasattr(value, "columns")


def has_labels(table: Any) -> bool:
    """Whether the index holds labels. A RangeIndex does only if the columns are the same range."""
    return type(table.index).__name__ != "RangeIndex" or list(table.index) == list(table.columns)


def costs_by_rows(table: Any, colors: Iterable[Hashable]) -> Nested:
    """A matrix with a row for the color before, or a list of before, after and cost."""
    known = {str(color): color for color in colors}
    names = [str(name) for name in table.columns]
    first = set(map(str, table.iloc[:, 0])) if names else set()
    if not has_labels(table) and len(names) == 3 and not first & set(names[1:]):
        costs: Nested = {}
        for before, after, cost in table.dropna().itertuples(index=False):
            if costs.setdefault(before, {}).setdefault(after, cost) != cost:
                raise ValueError(f"costs has two values from {before!r} to {after!r}")
    else:
        costs = _cells("costs", _labelled(table))
    # A header that was read from a file is text, also where the colors are numbers.
    return {
        known.get(str(before), before): {
            known.get(str(after), after): c for after, c in row.items()
        }
        for before, row in costs.items()
    }


def demand_by_rows(table: Any, sequence: list[Hashable]) -> Nested:
    """A row for each model, or a column for each if only that adds up to the sequence."""
    cars = Counter(sequence)

    def fits(candidate: Any) -> bool:
        totals = candidate.sum(axis=1, numeric_only=True)
        return bool(+Counter(totals.to_dict()) == cars)

    rows = next((candidate for candidate in (table, table.T) if fits(candidate)), None)
    return _cells("demand", _labelled(table) if rows is None else rows)


def _labelled(table: Any) -> Any:
    return table if has_labels(table) or table.empty else table.set_index(table.columns[0])


def _cells(name: str, table: Any) -> Nested:
    if not table.index.is_unique or not table.columns.is_unique:
        raise ValueError(f"{name} has a label on two rows or on two columns")
    return {label: row.dropna().to_dict() for label, row in table.astype(object).iterrows()}
