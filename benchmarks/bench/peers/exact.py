"""What the solvers of integer programs share."""

import math
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import dimod

from ..problems.forms import Program, Sample
from ..records import Result, Trace, is_below

# A model with more products than this is not given to a solver that must linearize them.
MAX_PRODUCTS = 200_000
# The result of a solver that does not take the model.
DECLINED = Result(facts={"declined": True})


@contextmanager
def lp_file(program: Program) -> Iterator[str]:
    """The path of an LP file that holds the program."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.lp"
        # SCIP knows only the variables that stand in a sum, and dimod leaves out terms of 0.
        costs = program.cqm.objective.linear
        zeros = "".join(f"+ 0 {name}\n " for name in program.cqm.variables if not costs.get(name))
        path.write_text(dimod.lp.dumps(program.cqm).replace("obj: ", f"obj: {zeros}", 1))
        yield str(path)


def result(
    program: Program, sample: Sample | None, bound: float, seconds: float, trace: Trace
) -> Result:
    """A run's recounted result. A solver that found nothing better keeps its start, at no time."""
    value = math.inf if sample is None else program.evaluate(sample)
    if program.start is not None:
        trace = [(0, program.evaluate(program.start)), *trace]
        value = min(value, trace[0][1])
    # A solver's own figure may count runs that its plan does not have, so the recount stands in.
    steps: Trace = []
    for at, reported in trace:
        if not steps or is_below(reported, steps[-1][1]):
            steps.append((at, reported))
    if steps and is_below(value, steps[-1][1]):
        steps[-1] = (steps[-1][0], value)
    objective = program.cqm.objective
    biases = [objective.offset, *objective.linear.values(), *objective.quadratic.values()]
    # A solver without a bound reports a huge one. With whole costs, a bound can be rounded up.
    if abs(bound) >= 1e19:
        return Result(value, seconds, None, False, steps)
    if all(bias == round(bias) for bias in biases):
        bound = math.ceil(bound - 1e-6)
    return Result(value, seconds, bound, not is_below(bound, value), steps)
