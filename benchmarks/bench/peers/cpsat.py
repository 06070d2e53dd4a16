"""CP-SAT, of OR-Tools."""

import math
from typing import Any

import dimod
from ortools.sat.python import cp_model

from ..problems.forms import Problem
from ..records import Result, Trace, Trial
from . import exact


class Tracer(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    """Notes each better solution."""

    def __init__(self) -> None:
        super().__init__()
        self.steps: Trace = []

    def on_solution_callback(self) -> None:
        """Called by the solver."""
        self.steps.append((self.wall_time, self.objective_value))


def solve(problem: Problem, trial: Trial) -> Result:
    """Solves the problem's program."""
    program = problem.program()
    if program.cqm.objective.num_interactions > exact.MAX_PRODUCTS:
        return exact.DECLINED
    model, variables = _translate(program.cqm)
    for name, value in (program.start or {}).items():
        model.add_hint(variables[name], value)
    solver, tracer = cp_model.CpSolver(), Tracer()
    solver.parameters.max_time_in_seconds = trial.time_limit
    solver.parameters.num_workers = max(program.least_workers, trial.threads)
    if solver.solve(model, tracer) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return exact.result(program, None, -math.inf, solver.wall_time, [])
    sample = {name: solver.value(variable) for name, variable in variables.items()}
    return exact.result(
        program, sample, solver.best_objective_bound, solver.wall_time, tracer.steps
    )


def _translate(cqm: dimod.ConstrainedQuadraticModel) -> tuple[Any, dict[Any, Any]]:
    """CP-SAT's model and variables. The rows must be linear, and no variable negative."""
    model = cp_model.CpModel()
    ends = {v: (int(cqm.lower_bound(v)), int(cqm.upper_bound(v))) for v in cqm.variables}
    variables = {v: model.new_int_var(*ends[v], "") for v in cqm.variables}

    def total(terms: list[tuple[Any, float]]) -> Any:
        factors = [int(bias) if bias == int(bias) else float(bias) for _, bias in terms]
        return cp_model.LinearExpr.weighted_sum([variable for variable, _ in terms], factors)

    for row in cqm.constraints.values():
        listed = list(row.lhs.iter_linear())
        sense = row.sense.value
        left = total([(variables[v], b) for v, b in listed])
        right = round(row.rhs - row.lhs.offset)
        # A row that is a clause or a choice of one is stated as such, which spares its presolve.
        literals = [
            variables[v] if b > 0 else ~variables[v]
            for v, b in listed
            if ends[v] == (0, 1) and abs(b) == 1
        ]
        is_logical = len(literals) == len(listed) and right + sum(b < 0 for _, b in listed) == 1
        if is_logical and sense != "<=":
            (model.add_bool_or if sense == ">=" else model.add_exactly_one)(literals)
        elif sense == "<=":
            model.add(left <= right)
        elif sense == ">=":
            model.add(left >= right)
        else:
            model.add(left == right)
    terms = [(variables[v], bias) for v, bias in cqm.objective.iter_linear()]
    # Each product gets a variable. For two bits, only the side that minimizing pushes against is
    # constrained.
    for a, b, bias in cqm.objective.iter_quadratic():
        product = model.new_int_var(0, ends[a][1] * ends[b][1], "")
        if not ends[a] == ends[b] == (0, 1):
            model.add_multiplication_equality(product, [variables[a], variables[b]])
        elif bias > 0:
            model.add_bool_or([~variables[a], ~variables[b], product])
        else:
            model.add_bool_and([variables[a], variables[b]]).only_enforce_if(product)
        terms.append((product, bias))
    model.minimize(total(terms) + float(cqm.objective.offset))
    return model, variables
