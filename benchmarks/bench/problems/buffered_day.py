"""A day with a buffer of equal lanes before the booth, and the replay that recounts its plans."""

import math
from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from .day import Day


@dataclass(frozen=True)
class BufferedDay:
    """Bodies, places and lanes count from 0."""

    day: Day
    lanes: int
    length: int
    has_trades: bool
    fill: int | None = None

    @property
    def flags(self) -> str:
        """What the command line needs in order to read the file as this day."""
        flags = f"{self.day.flags} --buffer {self.lanes}x{self.length}"
        flags += "" if self.has_trades else " --no-trades"
        return flags + (f" --fill {self.fill}" if self.fill else "")

    def can_run(self, bodies: Sequence[int], lanes: Sequence[int]) -> bool:
        """Whether the bodies can leave in this order, if each goes through its lane."""
        cars = len(self.day.sequence)
        if sorted(bodies) != list(range(cars)):
            return False
        queues: list[deque[int]] = [deque() for _ in range(self.lanes)]
        arrived = 0
        for place, body in enumerate(bodies):
            needed = min(cars, place + self.fill) if self.fill else body + 1
            for coming in range(arrived, needed):
                queues[lanes[coming]].append(coming)
            arrived, own = max(arrived, needed), queues[lanes[body]]
            if max(map(len, queues)) > self.length or not own or own.popleft() != body:
                return False
        return True

    def cost(self, bodies: Sequence[int], lanes: Sequence[int], colors: Sequence[str]) -> float:
        """The switches of a plan with these colors at the booth; infinite if it is not valid."""
        painted = [self.day.sequence[body] for body in bodies]
        own_colors = [(self.day.in_place or [])[body] for body in bodies]
        if (
            not self.can_run(bodies, lanes)
            or Counter(zip(painted, colors, strict=True)) != self.day.demand
            or (not self.has_trades and own_colors != list(colors))
        ):
            return math.inf
        return sum(a != b for a, b in pairwise(colors))
