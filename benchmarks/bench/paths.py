"""Where the benchmarks find things, and where they put them."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BENCHMARKS = ROOT / "benchmarks"
# The public sets, as benchmarks/fetch lays them out by default.
DATA = BENCHMARKS / "data"
# The records of this machine, and the instances that the suites generate.
RESULTS = ROOT / "results" / "benchmarks"
# The records from which the manual's tables are made.
PUBLISHED = BENCHMARKS / "records"
# The cores that this process may use.
CORE_NUMBERS = sorted(
    os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else range(os.cpu_count() or 1)
)
CORES = len(CORE_NUMBERS)


def write(path: Path, content: str | bytes) -> Path:
    """Writes a file so that it is either whole or untouched."""
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_name(f"{path.name}.{os.getpid()}.part")
    part.write_bytes(content.encode() if isinstance(content, str) else content)
    return part.replace(path)


def generated(name: str, content: str) -> Path:
    """Stores an instance that a suite has made."""
    return write(RESULTS / "instances" / name, content)
