"""Numbers and tables as the manual shows them."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table; numbers get thousands separators."""
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(cell, line))} |\n" for line in lines)


def cell(value: object) -> str:
    """One cell. An infinite value stands for no valid solution."""
    if isinstance(value, int | float):
        return f"{value + 0:,.12g}" if math.isfinite(value) else "none"
    return str(value)


def rough(value: float) -> str:
    """A measured ratio or time, to two digits."""
    return cell(float(f"{value:.2g}"))


def duration(seconds: float) -> str:
    """A measured time with its unit."""
    return f"{rough(1000 * seconds)} ms" if seconds < 0.995 else f"{rough(seconds)} s"


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """The items of each key, in order of first appearance."""
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups
