"""Other solvers. Building their model is not timed, and every result is recounted."""

import os
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from importlib import import_module
from multiprocessing import get_context

from ..paths import CORE_NUMBERS, CORES
from ..problems.buffered_day import BufferedDay
from ..problems.forms import Problem
from ..records import Result, Trial

CP_SAT, HIGHS, SCIP, ANNEALER, TABU = "CP-SAT", "HiGHS", "SCIP", "D-Wave SA", "D-Wave tabu"
# Each peer's module, and its function there.
PEERS = {
    CP_SAT: ("cpsat", "solve"),
    HIGHS: ("highs", "solve"),
    SCIP: ("scip", "solve"),
    ANNEALER: ("samplers", "anneal"),
    TABU: ("samplers", "tabu"),
}
SAMPLERS = (ANNEALER, TABU)
_FREE_CORES = list(CORE_NUMBERS)


def solve(problem: Problem, trial: Trial) -> Result:
    """Runs the peer that the trial names. On one thread, all its workers share one core."""
    processes = _processes(trial.method, trial.threads)
    if trial.threads > 1 or not hasattr(os, "sched_setaffinity"):
        return processes.submit(_solve, problem, trial, None).result()
    core = _FREE_CORES.pop()
    try:
        return processes.submit(_solve, problem, trial, core).result()
    finally:
        _FREE_CORES.append(core)


def solve_buffered(day: BufferedDay, trial: Trial) -> Result:
    """Runs CP-SAT on all cores, in a model of its own for a buffer."""
    return _processes(trial.method, trial.threads).submit(_solve_buffered, day, trial).result()


def _solve_buffered(day: BufferedDay, trial: Trial) -> Result:
    result: Result = import_module(f"{__name__}.cpsat_buffer").solve(day, trial)
    return result


@cache
def _processes(_peer: str, _threads: int) -> ProcessPoolExecutor:
    """A pool of processes for each peer and number of threads.

    They cannot share one: the peers bring clashing copies of a library, and HiGHS sets its
    number of threads once for each process.
    """
    return ProcessPoolExecutor(CORES, get_context("spawn"))


def _solve(problem: Problem, trial: Trial, core: int | None) -> Result:
    if core is not None:
        os.sched_setaffinity(0, {core})
    module, function = PEERS[trial.method]
    result: Result = getattr(import_module(f"{__name__}.{module}"), function)(problem, trial)
    return result
