"""HiGHS."""

import time
from typing import Any

import highspy

from ..problems.forms import Problem
from ..records import Result, Trace, Trial
from . import exact


def solve(problem: Problem, trial: Trial) -> Result:
    """Solves the problem's program, unless that has products, which HiGHS does not take."""
    program = problem.program()
    if program.cqm.objective.num_interactions:
        return exact.DECLINED
    solver: Any = highspy.Highs()
    options = {
        "output_flag": False,
        "threads": trial.threads,
        "parallel": "on" if trial.threads > 1 else "off",
        "time_limit": float(trial.time_limit or 0),
        "mip_rel_gap": 0.0,
    }
    for option, value in options.items():
        solver.setOptionValue(option, value)
    with exact.lp_file(program) as path:
        solver.readModel(path)
    names = solver.getLp().col_names_
    if program.start is not None:
        start: Any = highspy.HighsSolution()
        start.col_value = [program.start[name] for name in names]
        solver.setSolution(start)
    trace: Trace = []
    started = time.perf_counter()

    def note(event: Any) -> None:
        trace.append((time.perf_counter() - started, event.data_out.objective_function_value))

    solver.cbMipImprovingSolution.subscribe(note)
    solver.run()
    seconds, info = time.perf_counter() - started, solver.getInfo()
    is_found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible.value
    values = map(round, solver.getSolution().col_value)
    sample = dict(zip(names, values, strict=True)) if is_found else None
    return exact.result(program, sample, info.mip_dual_bound, seconds, trace)
