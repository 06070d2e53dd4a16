"""A dimod sampler for binary, constrained and discrete quadratic models, and for polynomials."""

import importlib.metadata
import math
from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any, cast

import dimod
import numpy as np
from dimod.core.polysampler import PolySampler
from dimod.core.sampler import Sampler as BaseSampler
from dimod.higherorder.polynomial import BinaryPolynomial

from . import _arrays, _native, _reads
from ._search import Progress, Search

__all__ = ["Sampler"]

_MAX_VARIABLES = 10_000_000
# Leap has limits on these. Here only the memory does.
_UNLIMITED = (
    "maximum_time_limit_hrs",
    "maximum_number_of_biases",
    "maximum_number_of_constraints",
    "maximum_number_of_linear_biases_real",
)


class Sampler(BaseSampler, PolySampler):
    """Solves on all cores, and needs no penalty weight or temperature.

    `sample`, `sample_cqm`, `sample_dqm` and `sample_poly` take these keywords:

    time_limit: seconds for the whole call. With neither this nor `iterations`, the call does a
        fixed amount of work for the model's size, and is repeatable.
    seed: None draws one.
    num_reads: independent searches, which share the budget. Default: one for each initial state,
        or 1.
    initial_states: samples to start from, which may leave variables out. No read is worse than
        its start.
    solutions: gives this many of the best distinct feasible samples, in place of one for each read.
    method: one of `properties["methods"]`.
    iterations: a work limit, in sweeps.
    threads: default: all cores.
    energy_threshold: a read ends once its energy is this or less.
    progress: called with the seconds and the best energy so far, when that has fallen.
    """

    def __init__(self, **config: Any) -> None:
        """Takes and ignores what connects Leap's samplers, such as `profile` and `token`."""

    @property
    def solver(self) -> SimpleNamespace:
        """For programs written for Leap, which print its `name`."""
        return SimpleNamespace(name="paintshop", id="paintshop", properties=self.properties)

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords of `sample`."""
        limits = ["time_limit", "timeout", "iterations", "threads", "energy_threshold"]
        reads = ["seed", "num_reads", "initial_states", "initial_states_generator", "solutions"]
        return {name: [] for name in [*limits, *reads, "label", "progress"]} | {
            "method": ["methods"]
        }

    @property
    def properties(self) -> dict[str, Any]:
        """The names that `method` takes, and what programs written for Leap look up."""
        return {
            "methods": _native.qubo_methods(),
            "category": "hybrid",
            "version": importlib.metadata.version("paintshop"),
            "supported_problem_types": ["bqm", "cqm", "dqm"],
            "parameters": {"time_limit": "The seconds for the whole call."},
            "quota_conversion_rate": 1,
            # Any time limit is accepted. This one is as in `min_time_limit`, for each size.
            "minimum_time_limit": [[1, 1.0], [_MAX_VARIABLES, 1.0]],
            "minimum_time_limit_s": 0,
            "num_variables_multiplier": 0,
            "num_biases_multiplier": 0,
            "num_constraints_multiplier": 0,
            "maximum_number_of_variables": _MAX_VARIABLES,
            "maximum_number_of_quadratic_variables": _MAX_VARIABLES,
            "maximum_number_of_cases": _MAX_VARIABLES,
            "maximum_number_of_quadratic_variables_real": 0,
        } | dict.fromkeys(_UNLIMITED, 2**31 - 1)

    def sample(
        self,
        bqm: Any,
        time_limit: float | None = None,
        *,
        timeout: float | None = None,
        seed: int | None = 0,
        num_reads: int | None = None,
        initial_states: Any = None,
        initial_states_generator: str = "random",
        method: str = "auto",
        iterations: int | None = None,
        threads: int | None = None,
        label: str | None = None,
        energy_threshold: float | None = None,
        progress: Progress | None = None,
        solutions: int | None = None,
        **unknown: Any,
    ) -> dimod.SampleSet:
        """One low-energy sample for each read.

        `bqm` may also be a square NumPy, SciPy or pandas matrix Q, which stands for x'Qx, or a
        QuadraticModel of binary variables. `timeout` is milliseconds for each read, as in
        dwave-samplers' tabu search. Where reads outnumber initial states,
        `initial_states_generator` gives the rest: "random", "tile", or "none" for an error.
        """
        if time_limit is None and timeout is not None:
            time_limit = timeout / 1000 * (num_reads or 1)
        search = Search(method, time_limit, iterations, seed, threads, progress)
        self.remove_unknown_kwargs(**unknown)
        bqm = _arrays.as_bqm(bqm)
        search.threshold, search.offset = energy_threshold, float(bqm.offset)
        labels = list(bqm.variables)
        arrays = _arrays.from_bqm(bqm)
        starts = _reads.starts(
            labels, arrays.kinds, initial_states, num_reads, initial_states_generator
        )
        values, info = _reads.run(arrays, labels, starts, search, label, solutions)
        samples = values.astype(np.int32), labels
        return cast(dimod.SampleSet, dimod.SampleSet.from_samples_bqm(samples, bqm, info=info))

    def sample_qubo(self, Q: Any, **parameters: Any) -> dimod.SampleSet:
        """Like `sample`, for a dict of pairs or a matrix."""
        is_dict = isinstance(Q, Mapping) and not hasattr(Q, "shape")
        return self.sample(dimod.BinaryQuadraticModel.from_qubo(Q) if is_dict else Q, **parameters)

    def sample_cqm(
        self,
        cqm: dimod.ConstrainedQuadraticModel,
        time_limit: float | None = None,
        *,
        seed: int | None = 0,
        num_reads: int | None = None,
        initial_states: Any = None,
        initial_states_generator: str = "random",
        method: str = "auto",
        iterations: int | None = None,
        threads: int | None = None,
        label: str | None = None,
        energy_threshold: float | None = None,
        progress: Progress | None = None,
        solutions: int | None = None,
        **unknown: Any,
    ) -> dimod.SampleSet:
        """One sample for each read, with `is_feasible` and `is_satisfied` as from Leap.

        A read that found no feasible sample gives its least bad one. An integer variable needs
        bounds, unless the constraints or the objective imply them. A continuous one raises
        ValueError, unless it is a constant, a slack, or follows from the others as a maximum does.
        """
        search = Search(method, time_limit, iterations, seed, threads, progress)
        self.remove_unknown_kwargs(**unknown)
        if not isinstance(cqm, dimod.ConstrainedQuadraticModel):
            raise TypeError(
                "sample_cqm takes a ConstrainedQuadraticModel; sample takes a binary one"
            )
        search.threshold, search.offset = energy_threshold, float(cqm.objective.offset)
        labels = list(cqm.variables)
        model = _arrays.Constrained(cqm)
        kinds = model.arrays.kinds[: len(labels)]
        starts = _reads.starts(labels, kinds, initial_states, num_reads, initial_states_generator)
        values, info = _reads.run(model.arrays, labels, starts, search, label, solutions)
        values = values[:, : len(labels)].copy()
        if info["conflict"] is not None:
            info["conflict"] = [model.row_labels[row] for row in info["conflict"]]
        samples = values if "R" in kinds else values.astype(np.int64), labels
        return cast(dimod.SampleSet, dimod.SampleSet.from_samples_cqm(samples, cqm, info=info))

    def sample_dqm(
        self,
        dqm: Any,
        time_limit: float | None = None,
        *,
        compress: bool = False,
        seed: int | None = 0,
        num_reads: int | None = None,
        initial_states: Any = None,
        initial_states_generator: str = "random",
        method: str = "auto",
        iterations: int | None = None,
        threads: int | None = None,
        label: str | None = None,
        energy_threshold: float | None = None,
        progress: Progress | None = None,
        solutions: int | None = None,
        **unknown: Any,
    ) -> dimod.SampleSet:
        """For each read, the case of each variable. `compress` is Leap's, and has no effect."""
        search = Search(method, time_limit, iterations, seed, threads, progress)
        self.remove_unknown_kwargs(**unknown)
        if not isinstance(dqm, dimod.DiscreteQuadraticModel):
            raise TypeError("sample_dqm takes a DiscreteQuadraticModel; sample takes a binary one")
        search.threshold, search.offset = energy_threshold, float(dqm.offset)
        labels = list(cast(Any, dqm).variables)
        arrays, edges = _arrays.from_dqm(dqm)

        def bits(cases: _arrays.Floats) -> _arrays.Floats:
            is_given = ~np.isnan(cases)
            if (is_given & ((cases < 0) | (cases >= np.diff(edges)) | (cases % 1 != 0))).any():
                raise ValueError("initial_states must give each variable one of its cases")
            values = np.repeat(np.where(is_given, 0, np.nan), np.diff(edges))
            values[edges[:-1][is_given] + cases[is_given].astype(int)] = 1
            return values

        starts = _reads.starts(
            labels, "I" * len(labels), initial_states, num_reads, initial_states_generator
        )
        given = [None if start is None else bits(start) for start in starts]
        values, info = _reads.run(arrays, labels, given, search, label, solutions)
        cases = np.zeros((len(values), len(labels)), dtype=np.int64)
        for at in range(len(labels)):
            cases[:, at] = values[:, edges[at] : edges[at + 1]].argmax(axis=1)
        energies = dimod.DiscreteQuadraticModel.energies(dqm, (cases, labels))
        samples = dimod.SampleSet.from_samples((cases, labels), "DISCRETE", energies, info=info)
        return cast(dimod.SampleSet, samples)

    def sample_poly(
        self,
        polynomial: BinaryPolynomial,
        time_limit: float | None = None,
        *,
        seed: int | None = 0,
        num_reads: int | None = None,
        initial_states: Any = None,
        initial_states_generator: str = "random",
        method: str = "auto",
        iterations: int | None = None,
        threads: int | None = None,
        label: str | None = None,
        energy_threshold: float | None = None,
        progress: Progress | None = None,
        solutions: int | None = None,
        **unknown: Any,
    ) -> dimod.SampleSet:
        """One low-energy sample for each read, of a polynomial of any order in bits or in spins."""
        search = Search(method, time_limit, iterations, seed, threads, progress)
        self.remove_unknown_kwargs(**unknown)
        if not isinstance(polynomial, BinaryPolynomial):
            raise TypeError("sample_poly takes a BinaryPolynomial; sample_hubo takes a dict")
        search.threshold = energy_threshold
        # A set's order changes from run to run, and a seeded result must not.
        labels = sorted(polynomial.variables, key=repr)
        arrays = _arrays.from_polynomial(polynomial, labels)
        starts = _reads.starts(
            labels, arrays.kinds, initial_states, num_reads, initial_states_generator
        )
        bits, info = _reads.run(arrays, labels, starts, search, label, solutions)
        samples = (
            (2 * bits - 1 if polynomial.vartype is dimod.SPIN else bits).astype(np.int8),
            labels,
        )
        energies = polynomial.energies(samples)
        if polynomial.vartype is dimod.SPIN and "optimal" not in info["status"]:
            # The solver sees bits, on which the same argument gives far less.
            least = math.fsum(-abs(value) if term else value for term, value in polynomial.items())
            info["bound"] = max(info["bound"], least)
        return cast(
            dimod.SampleSet,
            dimod.SampleSet.from_samples(samples, polynomial.vartype, energies, info=info),
        )

    def min_time_limit(self, model: Any) -> float:
        """For programs written for Leap, which has a minimum. Any limit is accepted here."""
        return 1.0

    def close(self) -> None:
        """For programs written for Leap. There is nothing to close."""

    def __enter__(self) -> "Sampler":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
