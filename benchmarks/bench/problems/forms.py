"""The two forms in which a problem is given to another solver."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import dimod

Sample = Mapping[Any, int]
# The problem's own objective for a sample; infinite if the sample is not valid.
Evaluator = Callable[[Sample], float]


@dataclass(frozen=True)
class Program:
    """An integer program, for a solver that takes constraints."""

    cqm: dimod.ConstrainedQuadraticModel
    evaluate: Evaluator
    start: Sample | None = None
    # With fewer than 8 workers CP-SAT leaves out parts of its portfolio, so they share the cores.
    least_workers: int = 8


@dataclass(frozen=True)
class Matrix:
    """A QUBO whose constraints are penalties, for a solver that takes none."""

    bqm: dimod.BinaryQuadraticModel
    evaluate: Evaluator
    # An annealer's first and last inverse temperature, where we know better ones than its own.
    beta_range: tuple[float, float] | None = None


class Problem(Protocol):
    """What a peer is given."""

    def program(self) -> Program:
        """The best integer program that we know for it."""
        ...

    def weights(self) -> tuple[float, ...]:
        """The penalty weights that are worth trying."""
        ...

    def matrix(self, weight: float) -> Matrix:
        """The smallest QUBO that we know for it."""
        ...
