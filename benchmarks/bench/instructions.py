"""Counts the instructions of the hot loops with callgrind, and holds them to a baseline.

Each workload does a fixed amount of work on one thread, so its count does not depend on the
machine's load. It depends on the compiler and the processor: the baseline is for x86-64 with AVX2.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from . import ours
from .paths import BENCHMARKS, CORES, write
from .problems import large_files as large
from .problems import random_days, random_models

BASELINE = BENCHMARKS / "instructions.csv"
# The rise that fails the check.
TOLERANCE = 0.10

# A binary, the file that it solves, and its flags.
Workload = tuple[str, Path, str]


def workloads(folder: Path) -> dict[str, Workload]:
    """The command that exercises each hot loop. Its files are written on the way."""

    def file(name: str, content: str) -> Path:
        return write(folder / name, content)

    for name, content in large.day_to_sequence("plant", 500).items():
        file(name, content)
    two, many = (random_days.as_in_the_paper(*size).path for size in [(1000, 2), (150, 10)])
    day, cut = file("day.csv", large.order_list(600)), random_models.max_cut(1000, 6).path
    coloring = random_models.coloring(200, 15, 4).path
    sample = BENCHMARKS.parent / "data" / "assembly"
    return {
        "paint, two colors": ("paintshop", two, "--iterations 3000"),
        "paint, many colors": ("paintshop", day, "--iterations 1500"),
        "paint, batches": (
            "paintshop",
            random_days.order_list(1000, 6, 30, 10).path,
            "--iterations 500",
        ),
        "paint, limits on moves": ("paintshop", day, "--max-shift 40 --iterations 1000"),
        "paint, purges": (
            "paintshop",
            file("days.csv", large.order_list(4000)),
            "--purge-after 20 --iterations 200",
        ),
        "paint, rules on orders": (
            "paintshop",
            sample.with_suffix(".csv"),
            f"--plant {sample.with_suffix('.toml')} --iterations 300",
        ),
        "paint, buffer": ("paintshop", day, "--buffer 5x6 --no-trades --iterations 2000"),
        "paint, buffer and trades": ("paintshop", day, "--buffer 5x6 --iterations 2000"),
        "paint, binary": ("paintshop", random_days.binary(512).path, "--iterations 3000"),
        "paint, branch and bound": ("paintshop", many, "--method exact --iterations 5000"),
        "paint, bound by color": (
            "paintshop",
            random_days.as_in_the_paper(150, 15).path,
            "--method exact --iterations 25000",
        ),
        "paper, swaps": ("paintshop", two, "--method ss-k-hot-capped --iterations 5000"),
        "paper, matrices": ("paintshop", many, "--method ss-1-hot-k-hot-capped --iterations 3000"),
        "reading orders": (
            "paintshop",
            file("long.csv", large.order_list(10_000)),
            "--method maintain-color",
        ),
        "qubo, sparse": ("qubo", cut, "--format maxcut --iterations 3000"),
        "qubo, tabu": ("qubo", cut, "--format maxcut --method tabu --iterations 20000"),
        "qubo, groups": ("qubo", coloring, "--iterations 2000"),
        "qubo, rows": ("qubo", random_models.set_cover(100, 1000).path, "--iterations 2000"),
        "reading a model": (
            "qubo",
            file("m.lp", large.sparse_model(5000, 50_000, "lp")),
            "--iterations 1",
        ),
        "tours": ("permutation-qubo", file("t.tsp", large.tour(200)), "--iterations 5000"),
        "assignments": (
            "permutation-qubo",
            file("a.dat", large.assignment(30)),
            "--iterations 20000",
        ),
        "flow shops": (
            "permutation-qubo",
            file("f.txt", large.flow_shop(50, 10)),
            "--iterations 400",
        ),
        "car sequencing": ("car-sequencing", folder / "plant", "--iterations 200"),
    }


def count(workload: Workload, folder: Path) -> int:
    """The instructions of a whole command."""
    binary, path, flags = workload
    tool = ["valgrind", "--tool=callgrind", f"--callgrind-out-file={folder}/%p.out"]
    command = [
        *tool,
        str(ours.BINARIES / binary),
        "solve",
        str(path),
        *flags.split(),
        "--threads",
        "1",
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    collected = re.search(r"Collected : (\d+)", done.stderr)
    if done.returncode or not collected:
        raise ValueError(f"{' '.join(command)}: {done.stderr}")
    return int(collected[1])


def faults(counts: Mapping[str, int], baseline: Mapping[str, int]) -> list[str]:
    """Each count that has risen too far, and each name that only one side has."""
    unmatched = [
        f"{name}: it is not in both the baseline and the workloads"
        for name in sorted(counts.keys() ^ baseline.keys())
    ]
    rises = {name: counts[name] / baseline[name] - 1 for name in counts if name in baseline}
    return unmatched + [
        f"{name}: {rise:.1%} more instructions" for name, rise in rises.items() if rise > TOLERANCE
    ]


def main() -> int:
    """The command line of benchmarks/instructions. It returns the exit code."""
    parser = argparse.ArgumentParser(prog="benchmarks/instructions", description=__doc__)
    parser.add_argument("--accept", action="store_true", help="make these counts the baseline")
    is_accepted = parser.parse_args().accept
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(CORES) as pool:
        commands = workloads(Path(name))
        counts = dict(
            zip(
                commands,
                pool.map(lambda command: count(command, Path(name)), commands.values()),
                strict=True,
            )
        )
    if is_accepted:
        write(
            BASELINE,
            "instructions,workload\n" + "".join(f'{n},"{key}"\n' for key, n in counts.items()),
        )
    rows = (line.split(",", 1) for line in BASELINE.read_text().splitlines()[1:])
    baseline = {workload.strip('"'): int(number) for number, workload in rows}
    for workload, number in counts.items():
        print(f"{workload:24} {number:>14,} {number / baseline.get(workload, number) - 1:+7.1%}")
    found = faults(counts, baseline)
    for fault in found:
        print(f"error: {fault}; if that is meant, run this with --accept", file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
