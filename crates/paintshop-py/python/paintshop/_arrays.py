"""Turns dimod's models into arrays over binary variables with linear rows."""

import math
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import dimod
import numpy as np

# A soft constraint's violation is a sum of at most this many powers of two.
_VIOLATION_BITS = 12


@dataclass(frozen=True)
class Arrays:
    """A model as the native solver takes it. Its constant makes no difference to the search."""

    count: int
    terms: tuple[bytes, bytes, bytes]
    rows: list[tuple[bytes, bytes, float, float]] = field(default_factory=list)


def _indices(values: Any) -> bytes:
    return np.asarray(values, dtype=np.uint32).tobytes()


def _floats(values: Any) -> bytes:
    return np.asarray(values, dtype=np.float64).tobytes()


def from_bqm(bqm: dimod.BinaryQuadraticModel) -> Arrays:
    """The variables are numbered in the model's own order."""
    linear, (rows, columns, values), *_ = bqm.to_numpy_vectors(sort_labels=False)
    count, linear, values = len(linear), linear.astype(np.float64), values.astype(np.float64)
    if bqm.vartype is dimod.SPIN:
        coupled = np.bincount(rows, values, count) + np.bincount(columns, values, count)
        linear, values = 2 * linear - 2 * coupled, 4 * values
    own = _indices(np.arange(count))
    return Arrays(
        count, (own + _indices(rows), own + _indices(columns), _floats(linear) + _floats(values))
    )


def from_cqm(cqm: dimod.ConstrainedQuadraticModel) -> Arrays:
    """The model's own variables come first. Quadratic and soft constraints add more."""
    translation = _Translation(cqm)
    for label, constraint in cqm.constraints.items():
        translation.add_constraint(label, constraint)
    pairs, values = list(translation.objective), list(translation.objective.values())
    terms = _indices([a for a, _ in pairs]), _indices([b for _, b in pairs]), _floats(values)
    return Arrays(translation.count, terms, translation.rows)


class _Translation:
    def __init__(self, cqm: dimod.ConstrainedQuadraticModel) -> None:
        # Each variable's number, and its value as a factor and a constant on the binary one.
        self.variables: dict[Hashable, tuple[int, int, int]] = {}
        for number, label in enumerate(cqm.variables):
            vartype = cqm.vartype(label)
            if vartype not in (dimod.BINARY, dimod.SPIN):
                kind = "integer" if vartype is dimod.INTEGER else "continuous"
                raise ValueError(
                    f"the variable {label!r} is {kind}; only binary variables can be solved"
                )
            self.variables[label] = (number, 2, -1) if vartype is dimod.SPIN else (number, 1, 0)
        self.count = len(self.variables)
        self.rows: list[tuple[bytes, bytes, float, float]] = []
        self.products: dict[tuple[int, int], int] = {}
        self.objective, _ = self.terms(cqm.objective)

    def terms(self, expression: Any) -> tuple[dict[tuple[int, int], float], float]:
        """The terms of an expression, a linear one naming its variable twice, and its constant."""
        terms: dict[tuple[int, int], float] = defaultdict(float)
        constant = float(expression.offset)
        for label, bias in expression.iter_linear():
            a, factor, shift = self.variables[label]
            terms[a, a] += bias * factor
            constant += bias * shift
        for first, second, bias in expression.iter_quadratic():
            (a, a_factor, a_shift), (b, b_factor, b_shift) = (
                self.variables[first],
                self.variables[second],
            )
            terms[min(a, b), max(a, b)] += bias * a_factor * b_factor
            if a_shift or b_shift:
                terms[a, a] += bias * a_factor * b_shift
                terms[b, b] += bias * b_factor * a_shift
                constant += bias * a_shift * b_shift
        return terms, constant

    def add_constraint(self, label: Hashable, constraint: Any) -> None:
        terms, constant = self.terms(constraint.lhs)
        if not all(map(math.isfinite, [constant, *terms.values()])) or math.isnan(constraint.rhs):
            raise ValueError(f"the constraint {label!r} has a value that is not a finite number")
        row = {self.product(a, b): value for (a, b), value in terms.items()}
        limit, sense = constraint.rhs - constant, constraint.sense.value
        least, most = -math.inf if sense == "<=" else limit, math.inf if sense == ">=" else limit
        if not constraint.lhs.is_soft():
            return self.add_row(row, least, most)
        excess = sum(max(value, 0) for value in row.values()) - most
        shortfall = least - sum(min(value, 0) for value in row.values())
        is_whole = all(float(value).is_integer() for value in [limit, *row.values()])
        paid = self.violation(max(excess, shortfall), is_whole, constraint.lhs)
        if excess > 0:
            self.add_row(row | {bit: -size for bit, size in paid.items()}, -math.inf, most)
        if shortfall > 0:
            self.add_row(row | paid, least, math.inf)

    def violation(self, largest: float, is_whole: bool, soft: Any) -> dict[int, float]:
        """New variables, with their sizes, that sum to a violation and pay its penalty."""
        top = math.ceil(math.log2(largest + is_whole)) if largest > 0 else 0
        powers = (
            range(top) if is_whole or largest <= 0 else range(top - _VIOLATION_BITS + 1, top + 1)
        )
        sizes = {self.add_variable(): 2.0**power for power in powers}
        for a, size in sizes.items():
            if soft.penalty() == "linear":
                self.objective[a, a] += soft.weight() * size
            else:
                for b, other in sizes.items():
                    self.objective[a, b] += soft.weight() * size * other
        return sizes

    def product(self, a: int, b: int) -> int:
        """A variable that equals the product of two."""
        if a != b and (a, b) not in self.products:
            both = self.products[a, b] = self.add_variable()
            self.add_row({a: 1, b: 1, both: -2}, 0, 1)
        return self.products.get((a, b), a)

    def add_variable(self) -> int:
        self.count += 1
        return self.count - 1

    def add_row(self, row: dict[int, float], least: float, most: float) -> None:
        self.rows.append((_indices(list(row)), _floats(list(row.values())), least, most))
