"""SCIP, on one thread."""

import pyscipopt

from ..problems.forms import Problem
from ..records import Result, Trial
from . import exact


def solve(problem: Problem, trial: Trial) -> Result:
    """Solves the problem's program as it is, products and all."""
    program = problem.program()
    if program.cqm.objective.num_interactions > exact.MAX_PRODUCTS:
        return exact.DECLINED
    model = pyscipopt.Model()
    model.hideOutput()
    with exact.lp_file(program) as path:
        model.readProblem(path)
    model.setParam("limits/time", trial.time_limit)
    # Its tolerance is relative, and by default lets a row of large numbers be broken.
    if any(abs(row.rhs) > 1e6 for row in program.cqm.constraints.values()):
        model.setParam("numerics/feastol", 1e-9)
    model.optimize()
    sample, trace = None, []
    if model.getNSols():
        sample = {variable.name: round(model.getVal(variable)) for variable in model.getVars()}
        trace = [(model.getSolTime(model.getBestSol()), model.getObjVal())]
    return exact.result(program, sample, model.getDualbound(), model.getSolvingTime(), trace)
