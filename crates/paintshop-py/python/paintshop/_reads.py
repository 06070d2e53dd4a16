"""The reads of one call to the sampler: their starts, and the search for them."""

import re
from collections.abc import Hashable, Sequence
from typing import Any

import dimod
import numpy as np

from . import _native
from ._arrays import Arrays, Floats
from ._search import Search, whole_number

_MAX_READS = 1_000_000
_RECOVERED = ("k_hot_groups", "matrices", "at_most_one_groups", "slack_rows", "products")


class Microseconds(int):
    """A run time. Any two are equal, since dimod compares the info of sample sets too, and two
    runs with one seed are promised to be equal."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Microseconds) or super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return super().__hash__()


def starts(
    labels: Sequence[Hashable], kinds: str, states: Any, num_reads: int | None, generator: str
) -> list[Floats | None]:
    """Each read's start as a value for each variable or NaN, or None for a random start."""
    given: list[Floats | None] = []
    if states is not None:
        values, given_labels = dimod.as_samples(states)
        column = {label: at for at, label in enumerate(labels)}
        for label in given_labels:
            if label not in column:
                raise ValueError(
                    f"initial_states has {label!r}, which is not among the variables of the model"
                )
        columns = [column[label] for label in given_labels]
        values = values.astype(np.float64)
        if not np.isfinite(values).all():
            raise ValueError("initial_states must be finite numbers")
        for kind, low in (("B", 0), ("S", -1)):
            is_of_kind = np.array([kinds[at] == kind for at in columns], dtype=bool)
            if not np.isin(values[:, is_of_kind], (-1, 0, 1)).all():
                raise ValueError("initial_states must be 0 and 1, or -1 and 1")
            values[:, is_of_kind] = np.where(values[:, is_of_kind] > 0, 1, low)
        whole = np.full((len(values), len(labels)), np.nan)
        whole[:, columns] = values
        given = list(whole)
    reads = max(len(given), 1) if num_reads is None else whole_number("num_reads", num_reads, 1)
    if reads > _MAX_READS:
        raise ValueError(f"num_reads is {reads}; the limit is {_MAX_READS}")
    if generator not in ("random", "tile", "none"):
        raise ValueError(
            f"initial_states_generator is {generator!r}; expected random, tile or none"
        )
    if generator == "tile" and given:
        return [given[read % len(given)] for read in range(reads)]
    if generator != "random" and len(given) < reads:
        raise ValueError(f"there are {len(given)} initial states for {reads} reads")
    return given[:reads] + [None] * (reads - len(given))


def run(
    arrays: Arrays,
    labels: Sequence[Hashable],
    given: Sequence[Floats | None],
    search: Search,
    label: str | None,
    solutions: int | None,
) -> tuple[Floats, dict[str, Any]]:
    """A row of values for each sample, and the sample set's info. A conflict has rows' numbers."""

    def name(match: re.Match[str]) -> str:
        number = int(match[1])
        return repr(labels[number]) if number < len(labels) else "of a soft constraint's violation"

    def padded(start: Floats) -> bytes:
        return np.append(start, [np.nan] * (len(arrays.kinds) - len(start))).tobytes()

    raw = [None if start is None else padded(start) for start in given]
    wanted = 0 if solutions is None else whole_number("solutions", solutions, 1)
    try:
        found = _native.sample(arrays, raw, wanted, search)
    except ValueError as error:
        raise ValueError(re.sub(r'"#(\d+)"', name, str(error))) from None
    microseconds = Microseconds(max(1, round(1e6 * search.elapsed)))
    info = {
        "status": found["statuses"],
        "bound": None if found["bound"] is None else found["bound"] + search.offset,
        "conflict": found["conflict"],
        "seed": search.seed,
        "recovered": _recovered(found["recovered"]),
        "run_time": microseconds,
        "charge_time": microseconds,
        "qpu_access_time": 0,
    }
    samples = np.frombuffer(found["samples"]).reshape(len(found["statuses"]), len(arrays.kinds))
    return samples, info if label is None else info | {"problem_label": label}


def _recovered(counts: list[int] | None) -> dict[str, int] | None:
    """As in the JSON result, which has `products` only if there are any."""
    if counts is None:
        return None
    named = zip(_RECOVERED, counts, strict=True)
    return {name: count for name, count in named if count or name != "products"}
