"""Hands the keywords for a day's columns and rules to the native half, as a plant file's keys."""

import json
import math
from typing import Any

from ._search import whole_number

# The least value of each keyword that is a count.
_MINIMUM = {
    "header_row": 1,
    "max_run": 1,
    "purge_after": 1,
    "lock_first": 0,
    "max_delay": 0,
    "max_advance": 0,
    "max_shift": 0,
}


def options_json(**keywords: Any) -> str:
    """The keywords that are set, as JSON. The native half refuses any that it does not know."""
    options = {name: value for name, value in keywords.items() if value is not None}
    for name, least in _MINIMUM.items():
        if name in options:
            options[name] = whole_number(name, options[name], least)
    if "default_cost" in options:
        cost = options["default_cost"]
        if not math.isfinite(cost):
            raise ValueError(f"the default cost is {cost}; it must be a finite number")
        options["default_cost"] = float(cost)
    return json.dumps(options)
