"""Other solvers on a model file, each on one thread. Building their model does not count."""

import math
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import dimod
import highspy
import pyscipopt
from ortools.sat.python import cp_model

from . import samplers

Sample = dict[Any, int]
Peer = Callable[[dimod.ConstrainedQuadraticModel, float], Sample | None]

# A model with more products than this is not given to a solver that must linearize them.
MAX_PRODUCTS = 200_000


def cpsat(cqm: dimod.ConstrainedQuadraticModel, seconds: float) -> Sample | None:
    """CP-SAT with a variable for each product. Its one worker takes turns among its searches."""
    model = cp_model.CpModel()
    bits = {v: model.new_bool_var(str(v)) for v in cqm.variables}
    for row in cqm.constraints.values():
        total = sum(round(bias) * bits[v] for v, bias in row.lhs.iter_linear())
        limit, sense = round(row.rhs - row.lhs.offset), row.sense.value
        model.add(
            total <= limit if sense == "<=" else total >= limit if sense == ">=" else total == limit
        )
    terms = [bias * bits[v] for v, bias in cqm.objective.iter_linear()]
    for a, b, bias in cqm.objective.iter_quadratic():
        both = model.new_bool_var("")
        if bias > 0:
            model.add_bool_or([~bits[a], ~bits[b], both])
        else:
            model.add_bool_and([bits[a], bits[b]]).only_enforce_if(both)
        terms.append(bias * both)
    model.minimize(sum(terms))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    solver.parameters.interleave_search = bool(cqm.objective.num_interactions)
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return {v: solver.value(bit) for v, bit in bits.items()}


def scip(cqm: dimod.ConstrainedQuadraticModel, seconds: float) -> Sample | None:
    """SCIP on the quadratic model as it is."""
    model = pyscipopt.Model()
    model.hideOutput()
    with tempfile.TemporaryDirectory() as folder:
        model.readProblem(_written(cqm, folder))
    model.setParam("limits/time", seconds)
    model.optimize()
    return {v.name: round(model.getVal(v)) for v in model.getVars()} if model.getNSols() else None


def highs(cqm: dimod.ConstrainedQuadraticModel, seconds: float) -> Sample | None:
    """HiGHS, which takes no products of whole variables."""
    if cqm.objective.num_interactions:
        return None
    solver: Any = highspy.Highs()
    for option, value in [("output_flag", False), ("threads", 1), ("time_limit", float(seconds))]:
        solver.setOptionValue(option, value)
    with tempfile.TemporaryDirectory() as folder:
        solver.readModel(_written(cqm, folder))
    solver.run()
    if not math.isfinite(solver.getInfo().objective_function_value):
        return None
    return dict(
        zip(solver.getLp().col_names_, map(round, solver.getSolution().col_value), strict=True)
    )


def dwave(sampler: samplers.Sampler) -> Peer:
    """One of dwave-samplers' searches, which take no constraints."""

    def run(cqm: dimod.ConstrainedQuadraticModel, seconds: float) -> Sample | None:
        if cqm.constraints:
            return None
        bqm = dimod.BinaryQuadraticModel(cqm.objective.linear, cqm.objective.quadratic, 0, "BINARY")
        return dict(min(sampler(bqm, seconds, 0), key=bqm.energy))

    return run


def _written(cqm: dimod.ConstrainedQuadraticModel, folder: str) -> str:
    path = Path(folder) / "model.lp"
    path.write_text(dimod.lp.dumps(cqm))
    return str(path)


PEERS: dict[str, Peer] = {
    "CP-SAT": cpsat,
    "SCIP": scip,
    "HiGHS": highs,
    "D-Wave's annealer": dwave(samplers.anneals),
    "D-Wave's tabu": dwave(samplers.tabu),
}


def value(cqm: dimod.ConstrainedQuadraticModel, peer: str, seconds: float) -> float | None:
    """The recounted objective of what a peer finds, if that is valid."""
    if cqm.objective.num_interactions > MAX_PRODUCTS and peer in ("CP-SAT", "SCIP"):
        return None
    sample = PEERS[peer](cqm, seconds)
    if sample is None:
        return None
    own = {v: sample[v] for v in cqm.variables}
    return float(cqm.objective.energy(own)) if cqm.check_feasible(own) else None
