"""Fewer color switches in the paint booth, and a dimod sampler that keeps k-hot constraints.

>>> import paintshop
>>> demand = {"van": {"red": 1, "blue": 1}, "car": {"red": 1}}
>>> paintshop.solve(["van", "car", "van"], demand).switches
1
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from ._orders import Note, Part, PlannedOrders, Savings, plan
from ._paint import LateOrder, NoPlanError, Plan, RuleResult, solve

__all__ = [
    "LateOrder",
    "NoPlanError",
    "Note",
    "Part",
    "Plan",
    "PlannedOrders",
    "RuleResult",
    "Savings",
    "dimod",
    "plan",
    "solve",
]

if TYPE_CHECKING:
    from . import dimod
else:

    def __getattr__(name: str) -> ModuleType:
        # Importing dimod takes longer than solving a day, so it waits until it is used.
        if name == "dimod":
            return importlib.import_module(".dimod", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
