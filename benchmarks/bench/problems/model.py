"""A model file for `qubo solve`."""

import gzip
import math
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import dimod

from .forms import Matrix, Program, Sample


@dataclass(frozen=True)
class Model:
    """A file in one of the formats `lp`, `maxcut` and `orlib`, which may be under gzip."""

    path: Path
    format: str = "lp"
    # -1 if the file maximizes.
    sign: int = 1
    # For an annealer: the weights of the constraints, if we know good ones, and its temperatures.
    penalties: tuple[float, ...] = ()
    beta_range: tuple[float, float] | None = None

    def program(self) -> Program:
        """The model as a minimization."""
        cqm = _load(self.path, self.format)

        def evaluate(sample: Sample) -> float:
            values = dimod.as_samples({name: sample[name] for name in cqm.variables})
            is_valid = cqm.check_feasible(values, rtol=0, atol=1e-6)
            return float(cqm.objective.energy(values)) if is_valid else math.inf

        return Program(cqm, evaluate)

    def value(self, solution: Sample) -> float:
        """The objective of a solution that `qubo solve` printed."""
        start = "" if self.format == "lp" else "x"
        return self.program().evaluate({start + name: bit for name, bit in solution.items()})

    def weights(self) -> tuple[float, ...]:
        """The penalties; any one will do for a file that has no constraints."""
        return self.penalties if self.format == "lp" else (1,)

    def matrix(self, weight: float) -> Matrix:
        """The QUBO that dimod makes of it."""
        program = self.program()
        bqm, invert = dimod.cqm_to_bqm(program.cqm, weight)
        return Matrix(bqm, lambda sample: program.evaluate(invert(sample)), self.beta_range)


@lru_cache(maxsize=2)
def _load(path: Path, kind: str) -> dimod.ConstrainedQuadraticModel:
    content = path.read_bytes()
    text = (gzip.decompress(content) if path.suffix == ".gz" else content).decode()
    if kind == "lp":
        # dimod turns the sign of an objective that is maximized.
        loaded: dimod.ConstrainedQuadraticModel = dimod.lp.loads(text)
        return loaded
    head, *lines = (line.split() for line in text.splitlines() if line.strip())
    names = (f"x{number + 1}" for number in range(int(head[0])))
    bqm = dimod.BinaryQuadraticModel(dict.fromkeys(names, 0), {}, 0, "BINARY")
    for first, second, entry in lines:
        a, b, value = f"x{first}", f"x{second}", float(entry)
        if a == b:
            bqm.add_linear(a, -value)
        elif kind == "orlib":
            bqm.add_quadratic(a, b, -2 * value)
        else:
            bqm.add_quadratic(a, b, 2 * value)
            bqm.add_linear_from([(a, -value), (b, -value)])
    cqm = dimod.ConstrainedQuadraticModel()
    cqm.set_objective(bqm)
    return cqm
