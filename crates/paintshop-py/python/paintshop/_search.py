"""The keywords that every search takes."""

import secrets
import time
from collections.abc import Callable
from numbers import Real
from typing import Any

Progress = Callable[[float, float], object]


def whole_number(name: str, value: Any, least: int = 0) -> int:
    """`value` as an int, if it is a whole number that 64 bits can hold."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} is {value!r}; it must be a whole number")
    number: Any = value
    if not least <= number < 2**64 or number != int(number):
        raise ValueError(f"{name} is {value!r}; it must be a whole number, {least} or more")
    return int(number)


class Search:
    """Checked keywords. The time limit runs from when this is made."""

    def __init__(
        self,
        method: str,
        time_limit: float | None,
        iterations: int | None,
        seed: int | None,
        threads: int | None,
        progress: Progress | None = None,
    ) -> None:
        if progress is not None and not callable(progress):
            raise TypeError("progress must be a function of the seconds and the best objective")
        if time_limit is not None and not 0 <= time_limit < 1e15:
            raise ValueError(f"time_limit is {time_limit!r}; it must be seconds, 0 or more")
        self._started = time.perf_counter()
        self._limit = time_limit
        self.method = method
        self.iterations = None if iterations is None else whole_number("iterations", iterations)
        self.seed = secrets.randbits(64) if seed is None else whole_number("seed", seed)
        self.threads = None if threads is None else whole_number("threads", threads, 1)
        self._progress = progress
        # A value at which to stop, and a constant of the objective that the solver does not see.
        self.threshold: float | None = None
        self.offset = 0.0
        # Only for a day: the colors to start from, and a function that takes each plan as JSON.
        self.start: list[str] | None = None
        self.start_source: list[int] | None = None
        self.start_schedule: tuple[list[int], list[int]] | None = None
        self.report_plan: Callable[[str], object] | None = None

    @property
    def target(self) -> float | None:
        """The threshold as the solver sees it."""
        return None if self.threshold is None else self.threshold - self.offset

    @property
    def report(self) -> Callable[[float], object] | None:
        """What the solver calls with a better objective."""
        progress = self._progress
        return progress and (lambda best: progress(self.elapsed, best + self.offset))

    @property
    def elapsed(self) -> float:
        """The seconds since the start."""
        return time.perf_counter() - self._started

    @property
    def time_limit(self) -> float | None:
        """The seconds that are left."""
        return None if self._limit is None else max(0.0, self._limit - self.elapsed)
