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
_RECOVERED = ("k_hot_groups", "matrices", "at_most_one_groups", "slack_rows")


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
    """Each read's start as a value for each variable, or None for a random one."""
    given: list[Floats | None] = []
    if states is not None:
        values, given_labels = dimod.as_samples(states)
        if set(given_labels) != set(labels):
            raise ValueError("initial_states must have exactly the variables of the model")
        column = {label: at for at, label in enumerate(given_labels)}
        values = values[:, [column[label] for label in labels]].astype(np.float64)
        if not np.isfinite(values).all():
            raise ValueError("initial_states must be finite numbers")
        for kind, low in (("B", 0), ("S", -1)):
            is_of_kind = np.array([letter == kind for letter in kinds], dtype=bool)
            if not np.isin(values[:, is_of_kind], (-1, 0, 1)).all():
                raise ValueError("initial_states must be 0 and 1, or -1 and 1")
            values[:, is_of_kind] = np.where(values[:, is_of_kind] > 0, 1, low)
        given = list(values)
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
) -> tuple[Floats, dict[str, Any]]:
    """A row of values for each read, and the sample set's info."""

    def name(match: re.Match[str]) -> str:
        number = int(match[1])
        return repr(labels[number]) if number < len(labels) else "of a soft constraint's violation"

    raw = [None if start is None else start.tobytes() for start in given]
    try:
        values, statuses, found = _native.sample(arrays, raw, search)
    except ValueError as error:
        raise ValueError(re.sub(r'"#(\d+)"', name, str(error))) from None
    microseconds = Microseconds(max(1, round(1e6 * search.elapsed)))
    info = {
        "status": statuses,
        "seed": search.seed,
        "recovered": found and dict(zip(_RECOVERED, found, strict=True)),
        "run_time": microseconds,
        "charge_time": microseconds,
        "qpu_access_time": 0,
    }
    samples = np.frombuffer(values).reshape(len(given), len(arrays.kinds))
    return samples, info if label is None else info | {"problem_label": label}
