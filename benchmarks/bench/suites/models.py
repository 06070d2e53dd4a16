"""The suites of the QUBO solver."""

from collections.abc import Iterator
from pathlib import Path

from ..comparisons import Limits, on_model
from ..paths import CORES
from ..peers import ANNEALER, PEERS, TABU
from ..problems import random_models
from ..problems.model import Model
from ..reference import known
from ..runner import Run

# The most that one more vertex adds to our own solution, which favors the samplers.
SUBGRAPH_GAIN = 4834


def against_all(seconds: float) -> Limits:
    """The same time for us and for every peer."""
    return dict.fromkeys(["auto", *PEERS], seconds)


def unconstrained(data: Path) -> Iterator[Run]:
    """Gset and OR-Library on all cores."""
    for panel, kind, seconds in [("Max-cut, Gset", "maxcut", 2), ("OR-Library", "orlib", 0.5)]:
        limits = dict.fromkeys(["auto", ANNEALER, TABU], seconds)
        for row in known(kind):
            model = Model(data / row.file, kind, sign=-1)
            yield from on_model(panel, row.file, model, limits, CORES)


def generated(_: Path) -> Iterator[Run]:
    """Models with constraints, with integers, and as one penalized matrix, on one thread."""
    coloring, bisection = random_models.coloring(500, 15, 4), random_models.bisection(1000, 6)
    subgraph = random_models.subgraph(1000, 20, 300, gain=SUBGRAPH_GAIN)
    panels = {
        "Quadratic, with k-hot groups": {
            "Heaviest 300 of 1,000 vertices": subgraph,
            "4 colors for 500 vertices": coloring,
            "Bisection of 1,000 vertices": bisection,
        },
        "The same, each as one shuffled matrix": {
            "Heaviest subgraph, as a matrix": random_models.as_one_matrix(
                subgraph, 2 * SUBGRAPH_GAIN
            ),
            "Coloring, as a matrix": random_models.as_one_matrix(coloring, 3),
            "Bisection, as a matrix": random_models.as_one_matrix(bisection, 6),
        },
        "Linear, on bits": {
            "Set cover, 500 by 5,000": random_models.set_cover(500, 5000),
            "200 jobs for 10 agents": random_models.assignment(10, 200),
            "10 knapsacks, 250 items": random_models.knapsack(250, 10, 1),
        },
        "With integers": {
            "Knapsack, up to 1,000 of each": random_models.knapsack(20, 3, 1000),
            "Knapsack, up to a million of each": random_models.knapsack(20, 3, 10**6),
            "Portfolio of 8 stocks": random_models.portfolio(8, 10),
            "Job shop, 5 by 5": random_models.job_shop(5, 5),
            "Job shop, 10 by 10": random_models.job_shop(10, 10),
        },
    }
    for panel, models in panels.items():
        for name, model in models.items():
            yield from on_model(panel, name, model, against_all(3))


def mixed(data: Path) -> Iterator[Run]:
    """Public models of 18 kinds, on one thread."""
    for problem, sign in [("mixed min", 1), ("mixed max", -1)]:
        for row in known(problem):
            model = Model(data / row.file, row.file.split(".")[-2], sign)
            yield from on_model("Public models of 18 kinds", row.file, model, against_all(3))
