"""The commands at ten times the usual size, and past a limit, within 2 GB of address space."""

import subprocess
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from .. import ours
from ..paths import CORES, RESULTS, write
from ..problems import large_files as large
from ..records import Instance, Result, Trial
from ..runner import Run

FOLDER = RESULTS / "large"
# A command reads files that FILES makes, or that an earlier command has written.
LARGE = {
    "paintshop solve day.csv -o plan.xlsx --report plan.html": "15,000 orders",
    "paintshop solve day.csv --max-shift 60": "The same",
    "paintshop solve day.csv --purge-after 20": "The same",
    "paintshop tradeoff day.csv --time-limit 10": "The same",
    "paintshop solve batches.csv": "15,000 orders in batches",
    "paintshop solve month.csv": "The same, on 10 days and 3 lines, with due dates",
    "paintshop solve colors.csv --costs 40.csv --max-run 25": "1,500 orders in 40 colors",
    "paintshop solve palette.csv --costs 500.csv --time-limit 1": "30,000 orders in 500 colors",
    "paintshop solve year.csv --time-limit 3 -o year.xlsx": "100,000 orders",
    "paintshop solve year.xlsx --time-limit 3 -o plan.xlsx": "The same, as a workbook",
    "qubo solve model.coo": "100,000 variables and 500,000 terms",
    "qubo solve million.coo --time-limit 10": "A million variables and 5 million terms",
    "qubo solve model.lp --time-limit 0": "A million terms, only read",
    "permutation-qubo solve tour.tsp": "10,000 cities",
    "car-sequencing solve plant": "12,000 cars",
    "car-sequencing bounds plant": "The same",
}
REFUSED = {
    "paintshop solve lines.csv": "2.1 million lines",
    "paintshop solve deep.yml": "A million levels of nesting",
    "qubo solve claim.txt --format maxcut": "A header that claims 4 billion edges",
}
FILES: dict[str, Callable[[], str]] = {
    "day.csv": partial(large.order_list, 15_000),
    "batches.csv": partial(large.order_list, 15_000, batch=20),
    "month.csv": partial(large.order_list, 15_000, batch=20, days=10, lines=3, due=True),
    "colors.csv": partial(large.many_colors, 1_500, 3, 40),
    "40.csv": partial(large.cost_matrix, 40),
    "palette.csv": partial(large.many_colors, 30_000, 2, 500),
    "500.csv": partial(large.cost_matrix, 500),
    "year.csv": partial(large.order_list, 100_000),
    "model.coo": partial(large.sparse_model, 10**5, 5 * 10**5),
    "million.coo": partial(large.sparse_model, 10**6, 5 * 10**6),
    "model.lp": partial(large.sparse_model, 10**5, 10**6, "lp"),
    "tour.tsp": partial(large.tour, 10_000),
    "lines.csv": lambda: "model,color" + "\na,b" * 2_100_000,
    "deep.yml": lambda: "sequence: " + "[" * 10**6,
    "claim.txt": lambda: "9000000 4000000000\n1 2 1",
}


def runs(_: Path) -> Iterator[Run]:
    """A run for each command. GNU time measures the memory."""
    for name, content in large.day_to_sequence("plant", 12_000).items():
        write(FOLDER / name, content)
    for panel, lines, code in [("Solved", LARGE, 0), ("Refused", REFUSED, 2)]:
        for line, name in lines.items():
            yield Run(Trial(Instance(name, panel), line, None, CORES), partial(_run, line, code))


def _run(line: str, code: int) -> Result:
    command = line.split()
    for name in command:
        if name in FILES and not (FOLDER / name).exists():
            write(FOLDER / name, FILES[name]())
    return measured(command, FOLDER, codes=(code,))[1]


def measured(command: list[str], folder: Path, codes: tuple[int, ...]) -> tuple[str, Result]:
    """What a command of ours prints, and its time and memory. Any other exit code is an error."""
    binary, *arguments = command
    capped = ["sh", "-c", 'ulimit -v 2000000; exec "$0" "$@"', str(ours.BINARIES / binary)]
    started = time.perf_counter()
    done = subprocess.run(
        ["time", "-f", "%M", *capped, *arguments], cwd=folder, capture_output=True, text=True
    )
    seconds = time.perf_counter() - started
    if done.returncode not in codes:
        raise ValueError(f"{' '.join(command)}: {done.stderr}")
    megabytes = round(int(done.stderr.split()[-1]) * 1024 / 1e6)
    return done.stdout, Result(elapsed_seconds=seconds, facts={"peak_megabytes": megabytes})
