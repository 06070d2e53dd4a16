"""The simulated annealer and the tabu search of dwave-samplers, with a process on each core."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

from dwave.samplers import SimulatedAnnealingSampler, TabuSampler

from ..problems.forms import Matrix, Problem, Sample
from ..records import Result, Trace, Trial

# Given a matrix, seconds and a seed, it yields samples with the seconds at which each came.
Sampler = Callable[[Matrix, float, int], Iterator[tuple[float, Sample]]]


def anneal(problem: Problem, trial: Trial) -> Result:
    """Simulated annealing."""
    return _best(_anneals, problem, trial)


def tabu(problem: Problem, trial: Trial) -> Result:
    """Multistart tabu search."""
    return _best(_tabu, problem, trial)


def _anneals(matrix: Matrix, seconds: float, seed: int) -> Iterator[tuple[float, Sample]]:
    """Anneals that fill the time, after short ones that measure their speed and do not count.

    One long anneal is best. But with tuned penalties it may end invalid, so then we make four.
    """

    def run(sweeps: int, seed: int) -> tuple[Sample, float]:
        started = time.perf_counter()
        samples = SimulatedAnnealingSampler().sample(
            matrix.bqm, num_sweeps=sweeps, beta_range=matrix.beta_range, seed=seed
        )
        return samples.first.sample, time.perf_counter() - started

    count = 4 if matrix.beta_range else 1
    # Lengthen a trial anneal until it takes long enough to be timed.
    overhead = run(1, seed)[1]
    sweeps = 100
    while (took := run(sweeps, seed)[1] - overhead) < seconds / 40:
        sweeps *= 3
    spent = 0.0
    while (left := seconds - spent) > seconds / 20:
        sweeps = max(1, int(sweeps * min(seconds / count, left) / took))
        seed += 1
        sample, took = run(sweeps, seed)
        took = max(took - overhead, took / 10)
        spent += took
        yield spent, sample


def _tabu(matrix: Matrix, seconds: float, seed: int) -> Iterator[tuple[float, Sample]]:
    samples = TabuSampler().sample(matrix.bqm, timeout=int(1000 * seconds), seed=seed)
    yield seconds, samples.first.sample


def _search(sampler: Sampler, problem: Problem, seconds: float, weight: float, seed: int) -> Trace:
    matrix = problem.matrix(weight)
    return [(at, matrix.evaluate(sample)) for at, sample in sampler(matrix, seconds, seed)]


def _best(sampler: Sampler, problem: Problem, trial: Trial) -> Result:
    """The best sample of a search with each penalty weight.

    The searches share the cores and the time, and each is timed as if it had run first. If none
    gives a valid sample, the weights are raised, and the time starts again.
    """
    weights = problem.weights()
    searches = max(trial.threads, len(weights))
    seconds = (trial.time_limit or 0) / math.ceil(searches / trial.threads)
    seeds = [1000 * (searches * trial.seed + search) for search in range(searches)]
    with ProcessPoolExecutor(trial.threads, get_context("fork")) as pool:
        for factor in (1, 2.4, 6):
            tried = [factor * weights[search % len(weights)] for search in range(searches)]
            traces = pool.map(partial(_search, sampler, problem, seconds), tried, seeds)
            steps = sorted(step for trace in traces for step in trace if step[1] < math.inf)
            if steps:
                best = min(steps, key=lambda step: step[1])
                return Result(best[1], trial.time_limit or 0, trace=[best])
    return Result(elapsed_seconds=trial.time_limit or 0)
