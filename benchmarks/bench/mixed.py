"""36 public models of 18 kinds, in 3 seconds on one thread, beside the peers."""

import csv
import gzip
import math
import multiprocessing
import subprocess
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import dimod

from . import table
from .ours import PAINTSHOP, call

SECONDS = 3
SEEDS = 3
PEERS = ("CP-SAT", "SCIP", "HiGHS", "D-Wave's annealer", "D-Wave's tabu")


def ours(path: Path, kind: str, sign: int) -> float:
    """The median over the seeds, as a minimum; infinite if nothing is valid."""
    values = []
    for seed in range(SEEDS):
        flags = f"--format {kind} --threads 1 --time-limit {SECONDS} --seed {seed}"
        try:
            values.append(sign * call(path, flags, binary="qubo")[0]["objective"])
        except subprocess.CalledProcessError as error:
            if error.returncode != 1:
                raise
            values.append(math.inf)
    return float(sorted(values)[SEEDS // 2])


def _peer(text: str, name: str) -> float | None:
    from .peers import value

    return value(dimod.lp.loads(text), name, SECONDS)


def best_peer(path: Path, kind: str) -> tuple[float, str]:
    """The lowest value of any peer, and its name. dimod reads every LP file as a minimization."""
    convert = [
        str(PAINTSHOP.with_name("qubo")),
        "convert",
        str(path),
        "--format",
        kind,
        "--to",
        "lp",
    ]
    text = subprocess.run(convert, capture_output=True, text=True, check=True).stdout
    found = [(math.inf, "")]
    for name in PEERS:
        # The solvers bring clashing copies of the same libraries, so each has its own process.
        with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
            value = pool.submit(_peer, text, name).result()
        found += [] if value is None else [(value, name)]
    return min(found)


def run(data: Path) -> None:
    """A loss is to a peer of this run, or to the best peer on record, which includes MQLib."""
    folder = data / "qubo" / "mixed"
    table.header("Model", "Best known", "`auto`", "Best peer here", "Best peer on record", "")
    marks = []
    for row in csv.DictReader((folder / "best_known.csv").read_text().splitlines()):
        sign = 1 if row["sense"] == "min" else -1
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch) / row["file"].removesuffix(".gz")
            path.write_bytes(gzip.decompress((folder / row["file"]).read_bytes()))
            own, (theirs, name) = ours(path, row["format"], sign), best_peer(path, row["format"])
        recorded = sign * float(row["best_peer_3s"] or sign * math.inf)
        is_best = own <= sign * float(row["best_known"]) + 1e-6
        marks.append("loss" if own > min(theirs, recorded) + 1e-6 else "best" if is_best else "")
        shown = [
            f"{sign * v + 0:,.10g}" if v < math.inf else "none" for v in (own, theirs, recorded)
        ]
        table.row(
            path.stem,
            row["best_known"],
            shown[0],
            f"{shown[1]} {name}",
            f"{shown[2]} {row['peer']}",
            marks[-1],
        )
    print(f"\nBest known on {marks.count('best')}, and {marks.count('loss')} losses.")
