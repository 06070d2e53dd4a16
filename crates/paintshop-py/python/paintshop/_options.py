"""Hands the keywords for a day's columns and rules to the native half, as a plant file's keys."""

import json
import math
from collections.abc import Iterable, Mapping
from typing import Any

from ._search import whole_number

# The least value of each keyword that is a count.
_MINIMUM = {
    "header_row": 1,
    "max_run": 1,
    "purge_after": 1,
    "fill": 1,
    "lock_first": 0,
    "max_delay": 0,
    "max_advance": 0,
    "max_shift": 0,
}
_COSTS = {
    "default_cost": "the default cost",
    "purge_cost": "the cost of a purge",
    "move_cost": "the cost of a move",
    "switch_money": "the money that a switch costs",
    "switch_solvent": "the solvent that a switch takes",
    "switch_minutes": "the time that a switch takes",
}


def options_json(**keywords: Any) -> str:
    """The keywords that are set, as JSON. The native half refuses any that it does not know."""
    options = {name: value for name, value in keywords.items() if value is not None}
    for name, least in _MINIMUM.items():
        if name in options:
            options[name] = whole_number(name, options[name], least)
    for name, meaning in _COSTS.items():
        if name in options:
            if not math.isfinite(options[name]):
                raise ValueError(f"{meaning} is {options[name]}; it must be a finite number")
            options[name] = float(options[name])
    return json.dumps(options, default=_plain)


def _plain(value: Any) -> Any:
    """What JSON can hold of a value in a rule, such as a set, a time or a number of NumPy's."""
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if hasattr(value, "isoformat"):
        return value.isoformat()
    if isinstance(value, Iterable):
        return list(value)
    raise TypeError(f"a rule cannot hold a {type(value).__name__}")
