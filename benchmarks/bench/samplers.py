"""Runs dwave-samplers for a given time on all cores. Building a model does not count."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import dimod
from dwave.samplers import SimulatedAnnealingSampler, TabuSampler

from .qubo_models import Model

CORES = os.cpu_count() or 1

Sampler = Callable[[dimod.BinaryQuadraticModel, float, int], Iterator[Any]]


def anneals(
    bqm: dimod.BinaryQuadraticModel,
    seconds: float,
    seed: int,
    count: int = 1,
    beta_range: tuple[float, float] | None = None,
) -> Iterator[Any]:
    """About `count` anneals that fill the time. Two short ones before it measure their speed."""

    def run(sweeps: int, seed: int) -> tuple[Any, float]:
        started = time.perf_counter()
        samples = SimulatedAnnealingSampler().sample(
            bqm, num_sweeps=sweeps, beta_range=beta_range, seed=seed
        )
        return samples.first.sample, time.perf_counter() - started

    overhead, sweeps = run(1, seed)[1], 100
    while (took := run(sweeps, seed)[1] - overhead) < seconds / 40:
        sweeps *= 3
    deadline = time.perf_counter() + seconds
    while (left := deadline - time.perf_counter() - overhead) > seconds / 20:
        sweeps, seed = max(1, int(sweeps * min(seconds / count, left) / took)), seed + 1
        sample, took = run(sweeps, seed)
        took = max(took - overhead, took / 10)
        yield sample


def tabu(bqm: dimod.BinaryQuadraticModel, seconds: float, seed: int) -> Iterator[Any]:
    """One multistart tabu search."""
    yield TabuSampler().sample(bqm, timeout=int(1000 * seconds), seed=seed).first.sample


def _run(model: Model, sampler: Sampler, seconds: float, weight: float, seed: int) -> list[int]:
    values = map(model.value, sampler(model.penalized(weight), seconds, seed))
    return [value for value in values if value is not None]


def best(
    model: Model, sampler: Sampler, seconds: float, seed: int = 0, weights: Sequence[float] = (0,)
) -> int | None:
    """The best valid value from all cores, which take the penalty weights in turn."""
    weights = [weights[core % len(weights)] for core in range(max(CORES, len(weights)))]
    seeds = [1000 * (len(weights) * seed + core) for core in range(len(weights))]
    with ProcessPoolExecutor(CORES) as pool:
        found = pool.map(partial(_run, model, sampler, seconds), weights, seeds)
        return min(sum(found, []), key=lambda value: model.sign * value, default=None)
