"""Every suite, by name. A suite that needs neither peers nor flags is a config of the harness."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from .. import ours, runner
from ..paths import RESULTS
from ..records import Record
from ..runner import Run
from . import buffers, days, models, plant_rules, quick, sequencing, serve, sizes


@dataclass(frozen=True)
class Config:
    """A config in configs/, with its profile."""

    name: str
    profile: str = "quick"
    is_on_one_thread: bool = False


@dataclass(frozen=True)
class Suite:
    """Its runs, and the folders of public data that it reads."""

    runs: Callable[[Path], Iterable[Run]] | Config
    needs: tuple[str, ...] = ()


SUITES = {
    "quick": Suite(quick.runs),
    "side-by-side": Suite(days.side_by_side, ("renault",)),
    "batches": Suite(days.batches, ("paintshop/plant",)),
    "proofs": Suite(days.proofs),
    "rules": Suite(days.rules, ("renault",)),
    "plant-rules": Suite(plant_rules.runs, ("paintshop/ruled", "paintshop/spacing")),
    "buffers": Suite(buffers.runs, ("paintshop/orders", "renault")),
    "unconstrained": Suite(models.unconstrained, ("qubo/gset", "qubo/orlib")),
    "models": Suite(models.generated),
    "mixed": Suite(models.mixed, ("qubo/mixed",)),
    "permutations": Suite(Config("permutations"), ("tsplib", "qaplib", "flowshop")),
    "sequencing": Suite(Config("car-sequencing", "ten-seconds"), ("renault",)),
    "sequencing-bounds": Suite(sequencing.bounds, ("renault",)),
    "star-relinking": Suite(Config("star-relinking", is_on_one_thread=True), ("renault",)),
    "csplib": Suite(sequencing.csplib, ("csplib",)),
    "serve": Suite(serve.runs),
    "sizes": Suite(sizes.runs),
}
# We have the data of these suites only as rewritten files, which benchmarks/fetch cannot supply.
NOT_FETCHED = ("mixed", "plant-rules", "buffers")


def records_of(name: str, data: Path) -> list[Record]:
    """Makes those of a suite's runs that have no record yet, and returns all its records."""
    runs = SUITES[name].runs
    if isinstance(runs, Config):
        return ours.experiment(runs.name, runs.profile, data, runs.is_on_one_thread)
    return runner.resume(runs(data), RESULTS / f"{name}.jsonl")
