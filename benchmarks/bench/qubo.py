"""`qubo` beside dwave-samplers' annealer and tabu search, one after another on the same cores."""

import csv
import tempfile
from functools import partial
from pathlib import Path
from statistics import mean, median

import numpy as np

from . import samplers, table
from .days import cases
from .dwave import BETA_RANGE
from .ours import GNU_TIME, call, peak_megabytes
from .qubo_models import Model, read_matrix, solve, write_day, write_graph
from .samplers import anneals, tabu

SEEDS = range(5)


def best_known(data: Path, folder: str) -> list[tuple[Path, int]]:
    """Each file of a folder with its published maximum."""
    rows = csv.DictReader((data / "qubo" / "best_known.csv").read_text().splitlines())
    return [
        (data / "qubo" / r["file"], int(r["maximum"])) for r in rows if r["file"].startswith(folder)
    ]


def gset(data: Path) -> None:
    """Max-cut in 2 seconds: means over five seeds, and one run of the tabu search."""
    table.header(
        "Graph",
        "Best known",
        "`auto`",
        "Their annealer",
        "Their tabu",
        "We match their annealer in, ms",
    )
    gaps, times = [], []
    for path, known in best_known(data, "gset"):
        model = read_matrix(path, "maxcut")
        ours = [solve(model, f"--time-limit 2 --seed {seed}") for seed in SEEDS]
        theirs = [samplers.best(model, anneals, 2, seed) or 0 for seed in SEEDS]
        matched = [
            next((at for at, cut in steps if cut >= target), float("inf"))
            for (_, steps), target in zip(ours, theirs, strict=True)
        ]
        cuts = [mean(cut for cut, _ in ours), mean(theirs), samplers.best(model, tabu, 2) or 0]
        table.row(
            path.stem, known, *(f"{cut:,.1f}" for cut in cuts), f"{1000 * median(matched):.0f}"
        )
        gaps.append([100 * (known - cut) / known for cut in cuts])
        times += matched
    means = (f"{mean(column):.3f}%" for column in zip(*gaps, strict=True))
    table.row("Mean gap; median time", "", *means, f"{1000 * median(times):.0f}")


def orlib(data: Path) -> None:
    """Beasley's problems in half a second."""
    table.header(
        "Problem", "Best known", "`auto`", "Reached in, ms", "Their annealer", "Their tabu"
    )
    for path, known in best_known(data, "orlib"):
        model = read_matrix(path, "orlib")
        value, steps = solve(model, "--time-limit 0.5")
        theirs = (samplers.best(model, sampler, 0.5) for sampler in (anneals, tabu))
        table.row(path.stem, known, value, f"{1000 * steps[-1][0]:.0f}", *theirs)


def constrained(data: Path) -> None:
    """D-Wave's example day as a plain model, and heaviest subgraphs."""
    with tempfile.TemporaryDirectory() as folder:
        model = write_day(Path(folder) / "day.lp", cases(data, "dwave/cars1000")[0].day)
        table.header("Model", "`auto`, 5 s, five seeds", "Their annealer, 10 s", "Their tabu, 10 s")
        ours = [solve(model, f"--time-limit 5 --seed {seed}")[0] for seed in SEEDS]
        tuned = partial(anneals, count=4, beta_range=BETA_RANGE)
        theirs = [samplers.best(model, s, 10, weights=(0.55, 0.7)) for s in (tuned, tabu)]
        table.row(
            "cars1000", ", ".join(map(str, ours)), *(value or "none valid" for value in theirs)
        )

        table.header(
            "Vertices",
            "Degree",
            "k",
            "`auto`, 2 s",
            "`breakout`, 2 s",
            "Their annealer, 20 s",
            "Their tabu, 20 s",
        )
        for vertices, degree, k in [(1000, 20, 300), (1000, 300, 400), (3000, 20, 900)]:
            model = read_matrix(
                write_graph(Path(folder) / "graph.txt", vertices, degree), "subgraph", k
            )
            ours = [solve(model, f"--time-limit 2 --method {m}")[0] for m in ("auto", "breakout")]
            theirs = subgraph_rivals(model)
            table.row(vertices, degree, k, *ours, *(value or "none valid" for value in theirs))


def subgraph_rivals(model: Model) -> list[int | None]:
    """Their weights and temperatures are tuned from our solution, which favors them.

    The least weight that keeps a good solution valid is the most that one more vertex adds to it.
    """
    chosen = call(model.path, model.flags, binary="qubo")[0]["solution"]
    gain = max(
        -sum(value * chosen[other] for other, value in model.objective.iter_neighborhood(vertex))
        for vertex in chosen
        if not chosen[vertex]
    )
    tuned = partial(anneals, count=3, beta_range=(15 / gain, 500 / gain))
    return [samplers.best(model, s, 20, weights=(1.01 * gain, 1.04 * gain)) for s in (tuned, tabu)]


def million(_: Path) -> None:
    """A random sparse model of a million variables and five million couplings."""
    draw = np.random.default_rng(1)
    ends, values = draw.integers(0, 10**6, (2, 5 * 10**6)), draw.integers(-100, 101, 5 * 10**6)
    table.header("Method", "Time limit", "Seconds taken", "Peak MB", "Objective")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "million.coo"
        path.write_text("".join(map("{} {} {}\n".format, *ends.tolist(), values.tolist())))
        others = ("tabu", "scatter-search", "breakout", "digital-annealer")
        for method, limit in [("auto", 0), ("auto", 3), ("auto", 10), *((m, 5) for m in others)]:
            result, seconds, log = call(
                path, f"--method {method} --time-limit {limit}", GNU_TIME, "qubo"
            )
            table.row(
                f"`{method}`",
                limit,
                f"{seconds:.2f}",
                round(peak_megabytes(log)),
                result["objective"],
            )
