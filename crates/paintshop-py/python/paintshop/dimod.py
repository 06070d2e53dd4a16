"""A dimod sampler for binary quadratic models, and for constrained ones."""

from collections.abc import Hashable, Sequence
from typing import Any, cast

import dimod
import numpy as np
from dimod.core.sampler import Sampler as BaseSampler
from numpy.typing import NDArray

from . import _arrays, _native
from ._search import Search, whole

__all__ = ["Sampler"]

_MAX_READS = 1_000_000


class Sampler(BaseSampler):
    """Solves on all cores, and needs no penalty weight or temperature.

    Both `sample` and `sample_cqm` take these keywords:

    time_limit: seconds for the whole call. With neither this nor `iterations`, the call does about
        a second of work and is repeatable.
    seed: None draws one.
    num_reads: independent searches, which share the budget. Default: one for each initial state,
        or 1.
    initial_states: samples to start from. No read is worse than its start.
    method: one of `properties["methods"]`.
    iterations: a work limit, in sweeps.
    threads: default: all cores.
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords of `sample`."""
        limits = ["time_limit", "iterations", "threads"]
        reads = ["seed", "num_reads", "initial_states", "initial_states_generator"]
        return {name: [] for name in [*limits, *reads, "label"]} | {"method": ["methods"]}

    @property
    def properties(self) -> dict[str, Any]:
        """The names that `method` takes."""
        return {
            "methods": ["auto", "anneal", "tabu", "scatter-search", "breakout", "digital-annealer"]
        }

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        *,
        time_limit: float | None = None,
        seed: int | None = 0,
        num_reads: int | None = None,
        initial_states: Any = None,
        initial_states_generator: str = "random",
        method: str = "auto",
        iterations: int | None = None,
        threads: int | None = None,
        label: str | None = None,
        **unknown: Any,
    ) -> dimod.SampleSet:
        """One low-energy sample for each read.

        Where reads outnumber initial states, `initial_states_generator` gives the rest: "random",
        "tile", or "none" for an error.
        """
        search = Search(method, time_limit, iterations, seed, threads)
        self.remove_unknown_kwargs(**unknown)
        if not isinstance(bqm, dimod.BinaryQuadraticModel):
            raise TypeError(
                "sample takes a BinaryQuadraticModel; sample_cqm takes a constrained one"
            )
        labels = list(bqm.variables)
        starts = _starts(labels, initial_states, num_reads, initial_states_generator)
        samples, info = _solve(_arrays.from_bqm(bqm), len(labels), starts, search, label)
        samples = 2 * samples - 1 if bqm.vartype is dimod.SPIN else samples
        return cast(
            dimod.SampleSet, dimod.SampleSet.from_samples_bqm((samples, labels), bqm, info=info)
        )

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
        **unknown: Any,
    ) -> dimod.SampleSet:
        """One sample for each read, with `is_feasible` and `is_satisfied` as from Leap.

        A read that found no feasible sample gives its least bad one. Integer and continuous
        variables raise ValueError.
        """
        search = Search(method, time_limit, iterations, seed, threads)
        self.remove_unknown_kwargs(**unknown)
        if not isinstance(cqm, dimod.ConstrainedQuadraticModel):
            raise TypeError(
                "sample_cqm takes a ConstrainedQuadraticModel; sample takes a binary one"
            )
        labels = list(cqm.variables)
        starts = _starts(labels, initial_states, num_reads, initial_states_generator)
        samples, info = _solve(_arrays.from_cqm(cqm), len(labels), starts, search, label)
        if cqm.num_soft_constraints():
            # A fractional violation is rounded for the search, so its proof is of another model.
            info["status"] = ["feasible" if s == "optimal" else s for s in info["status"]]
        info["run_time"] = round(1e6 * search.elapsed)
        is_spin = np.array([cqm.vartype(variable) is dimod.SPIN for variable in labels], dtype=bool)
        samples[:, is_spin] = 2 * samples[:, is_spin] - 1
        return cast(
            dimod.SampleSet, dimod.SampleSet.from_samples_cqm((samples, labels), cqm, info=info)
        )

    def min_time_limit(self, model: Any) -> float:
        """For programs written for Leap, which has such a floor. Any limit is accepted here."""
        return 1.0


def _starts(
    labels: Sequence[Hashable], states: Any, num_reads: int | None, generator: str
) -> list[bytes | None]:
    """Each read's start as a byte for each variable, or None for a random one."""
    given: list[bytes | None] = []
    if states is not None:
        values, own = dimod.as_samples(states)
        if set(own) != set(labels):
            raise ValueError("initial_states must have exactly the variables of the model")
        if not np.isin(values, (-1, 0, 1)).all():
            raise ValueError("initial_states must be 0 and 1, or -1 and 1")
        column = {label: at for at, label in enumerate(own)}
        given = [(row > 0).tobytes() for row in values[:, [column[label] for label in labels]]]
    reads = max(len(given), 1) if num_reads is None else whole("num_reads", num_reads, 1)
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


def _solve(
    arrays: _arrays.Arrays,
    count: int,
    starts: list[bytes | None],
    search: Search,
    label: str | None,
) -> tuple[NDArray[np.int8], dict[str, Any]]:
    """The first `count` variables of each read, and the sample set's info."""
    reads = _native.sample(arrays, starts, search)
    samples = np.array([np.frombuffer(bits[:count], dtype=np.int8) for bits, _ in reads])
    info = {"status": [status for _, status in reads], "seed": search.seed}
    return samples, info if label is None else info | {"problem_label": label}
