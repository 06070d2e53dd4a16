"""Turns dimod's models into the arrays that the native solver takes."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import dimod
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# dimod calls a constraint satisfied within this absolute tolerance, plus this share of its limit.
_ATOL, _RTOL = 1e-8, 1e-6
# What is set aside for the solver's own tolerance, as a share of a row's magnitude.
_SOLVER_RTOL = 2e-11


def _indices(values: Any) -> bytes:
    return np.asarray(values, dtype=np.uint32).tobytes()


def _floats(values: Any) -> bytes:
    return np.asarray(values, dtype=np.float64).tobytes()


@dataclass(frozen=True)
class Sum:
    """Variables with their values, and pairs of variables with theirs."""

    terms: tuple[bytes, bytes]
    products: tuple[bytes, bytes, bytes]

    @classmethod
    def of(cls, terms: list[tuple[int, float]], products: list[tuple[int, int, float]]) -> "Sum":
        """From a tuple for each term and each product."""
        singles = np.array(terms).reshape(-1, 2)
        pairs = np.array(products).reshape(-1, 3)
        return cls(
            (_indices(singles[:, 0]), _floats(singles[:, 1])),
            (_indices(pairs[:, 0]), _indices(pairs[:, 1]), _floats(pairs[:, 2])),
        )


@dataclass(frozen=True)
class Monomials:
    """Terms of any order: each one's number of factors, all those factors, and each one's value."""

    orders: bytes
    factors: bytes
    values: bytes
    are_spins: bool


@dataclass(frozen=True)
class Arrays:
    """A model without its constant. A kind is the first letter of a vartype: B, S, I or R."""

    kinds: str
    bounds: bytes
    objective: Sum
    rows: list[tuple[Sum, float, float]] = field(default_factory=list)
    monomials: Monomials | None = None


def _matrix(kind: str, linear: Any, quadratic: Any) -> Arrays:
    count = len(linear)
    firsts, seconds, values = quadratic
    terms = _indices(np.arange(count)), _floats(linear)
    objective = Sum(terms, (_indices(firsts), _indices(seconds), _floats(values)))
    return Arrays(kind * count, _floats([-1, 1]) * count, objective)


def from_bqm(bqm: dimod.BinaryQuadraticModel) -> Arrays:
    """The variables are numbered in the model's own order."""
    linear, quadratic, *_ = bqm.to_numpy_vectors(sort_labels=False)
    return _matrix(bqm.vartype.name[0], linear, quadratic)


def from_polynomial(polynomial: Any, labels: list[Hashable]) -> Arrays:
    """The variables are bits, also if the polynomial is one of spins. Its constant is a term."""
    numbers = {label: number for number, label in enumerate(labels)}
    values = np.array(list(polynomial.values()), dtype=np.float64)
    if not np.isfinite(values).all():
        raise ValueError("the polynomial has a value that is not a finite number")
    monomials = Monomials(
        _indices([len(term) for term in polynomial]),
        _indices(
            [number for term in polynomial for number in sorted(map(numbers.__getitem__, term))]
        ),
        _floats(values),
        polynomial.vartype is dimod.SPIN,
    )
    return Arrays("B" * len(labels), _floats([0, 1]) * len(labels), Sum.of([], []), [], monomials)


def from_dqm(dqm: Any) -> tuple[Arrays, NDArray[np.int64]]:
    """A bit for each case and a 1-hot row for each variable, and where each variable's bits end."""
    starts, linear, quadratic, *_ = dimod.DiscreteQuadraticModel.to_numpy_vectors(dqm, True)
    arrays = _matrix("B", linear, quadratic)
    edges = np.append(starts.astype(np.int64), len(linear))
    for first, end in zip(edges[:-1], edges[1:], strict=True):
        arrays.rows.append((Sum.of([(bit, 1) for bit in range(first, end)], []), 1, 1))
    return arrays, edges


class Constrained:
    """A constrained model. Each soft constraint adds a continuous variable for its violation."""

    def __init__(self, cqm: dimod.ConstrainedQuadraticModel) -> None:
        self._numbers = {label: number for number, label in enumerate(cqm.variables)}
        self.kinds = [cqm.vartype(label).name[0] for label in cqm.variables]
        self.bounds = [(cqm.lower_bound(v), cqm.upper_bound(v)) for v in cqm.variables]
        self._rows: list[tuple[Sum, float, float]] = []
        self._terms, self._products = self._sum(cqm.objective)
        # The constraint behind each row.
        self.row_labels: list[Hashable] = []
        for label, constraint in cqm.constraints.items():
            self._add_constraint(label, constraint)
            self.row_labels += [label] * (len(self._rows) - len(self.row_labels))
        objective = Sum.of(self._terms, self._products)
        self.arrays = Arrays("".join(self.kinds), _floats(self.bounds), objective, self._rows)

    def _sum(self, sum: Any) -> tuple[list[tuple[int, float]], list[tuple[int, int, float]]]:
        numbers = self._numbers
        terms = [(numbers[label], bias) for label, bias in sum.iter_linear() if bias]
        return terms, [(numbers[a], numbers[b], bias) for a, b, bias in sum.iter_quadratic()]

    def _add_constraint(self, label: Hashable, constraint: Any) -> None:
        terms, products = self._sum(constraint.lhs)
        values = np.array([term[-1] for term in (*terms, *products)], dtype=np.float64)
        limit = float(constraint.rhs - constraint.lhs.offset)
        if not np.isfinite([*values, constraint.lhs.offset]).all() or math.isnan(limit):
            raise ValueError(f"the constraint {label!r} has a value that is not a finite number")
        least = -math.inf if constraint.sense.value == "<=" else limit
        most = math.inf if constraint.sense.value == ">=" else limit
        is_whole = bool((values == values.round()).all())
        if constraint.lhs.is_soft():
            self._add_violation(terms, products, least, most, constraint.lhs)
            return
        # Widen the limits by dimod's tolerance, so that a sample is valid wherever dimod calls it
        # feasible. A row with a continuous variable needs no tolerance.
        has_slack = any(self.kinds[v] == "R" and len(set(self.bounds[v])) > 1 for v, _ in terms)
        if math.isfinite(limit) and not has_slack:
            tolerance = _ATOL + _RTOL * abs(constraint.rhs)
            has_equal_terms = not products and len(set(values)) == 1 and values[0] > 0
            unit = float(values[0]) if has_equal_terms else 1.0
            if (is_whole or has_equal_terms) and all(self.kinds[v] != "R" for v, _ in terms):
                # The sum is a whole number of units, so a k-hot group stays one.
                terms = [(variable, value / unit) for variable, value in terms]
                least, most = (
                    np.ceil((least - tolerance) / unit),
                    np.floor((most + tolerance) / unit),
                )
            else:
                # The solver has a small tolerance of its own, which must stay within dimod's.
                magnitude = float(np.abs(values).sum() + abs(limit))
                tolerance = max(0.0, tolerance - _SOLVER_RTOL * magnitude)
                least, most = least - tolerance, most + tolerance
        self._rows.append((Sum.of(terms, products), least, most))

    def _add_violation(
        self,
        terms: list[tuple[int, float]],
        products: list[tuple[int, int, float]],
        least: float,
        most: float,
        soft: Any,
    ) -> None:
        """The objective pays for a new variable, and the sum may pass its limits by that much."""
        violation = len(self.kinds)
        self.kinds.append("R")
        self.bounds.append((0, math.inf))
        if soft.penalty() == "linear":
            self._terms.append((violation, soft.weight()))
        else:
            self._products.append((violation, violation, soft.weight()))
        if most < math.inf:
            self._rows.append((Sum.of([*terms, (violation, -1)], products), -math.inf, most))
        if least > -math.inf:
            self._rows.append((Sum.of([*terms, (violation, 1)], products), least, math.inf))


def as_bqm(model: Any) -> dimod.BinaryQuadraticModel:
    """A binary model itself, a matrix Q as x'Qx, or a QuadraticModel whose variables are alike."""
    if isinstance(model, dimod.BinaryQuadraticModel):
        return model
    if isinstance(model, dimod.QuadraticModel):
        kinds = {model.vartype(variable) for variable in model.variables} or {dimod.BINARY}
        if kinds not in ({dimod.BINARY}, {dimod.SPIN}):
            raise TypeError(
                "sample takes a QuadraticModel only if its variables are all binary or all spins; "
                "make it the objective of a ConstrainedQuadraticModel, and use sample_cqm"
            )
        return dimod.BinaryQuadraticModel(model.linear, model.quadratic, model.offset, kinds.pop())
    if not hasattr(model, "shape") or not hasattr(model, "T"):
        raise TypeError(
            "sample takes a BinaryQuadraticModel or a matrix; sample_cqm takes a constrained "
            "model, sample_dqm a discrete one, and sample_qubo a dict"
        )
    if len(model.shape) != 2 or model.shape[0] != model.shape[1]:
        raise ValueError(f"the matrix has the shape {model.shape}; it must be square")
    labels: list[Any] = list(range(model.shape[0]))
    if hasattr(model, "iloc"):
        labels = list(model.columns)
        model = (model.loc[labels] if set(model.index) == set(labels) else model).to_numpy(float)
    if hasattr(model, "tocoo"):
        entries = model.tocoo()
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        rows, columns = np.nonzero(np.asarray(model))
        values = np.asarray(model)[rows, columns]
    if np.iscomplexobj(values):
        raise ValueError("the matrix is complex; it must be real")
    values = values.astype(np.float64)
    off_diagonal = rows != columns
    linear = np.bincount(rows[~off_diagonal], values[~off_diagonal], model.shape[0])
    quadratic = rows[off_diagonal], columns[off_diagonal], values[off_diagonal]
    bqm: dimod.BinaryQuadraticModel = dimod.BinaryQuadraticModel.from_numpy_vectors(
        linear, quadratic, 0.0, dimod.BINARY, variable_order=labels
    )
    return bqm
