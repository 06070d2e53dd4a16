"""Makes a suite's runs, stores each record as it comes, and resumes from those that are stored."""

import platform
import re
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from . import records
from .paths import CORES, ROOT, write
from .records import Record, Result, Trial


@dataclass(frozen=True)
class Run:
    """A trial, and the function that makes it."""

    trial: Trial
    measure: Callable[[], Result]


def resume(runs: Iterable[Run], path: Path) -> list[Record]:
    """The record of each run. Runs of one thread go side by side, one on each core."""
    wanted, lock = list(runs), threading.Lock()
    stored = {record.trial: record for record in records.read(path)}
    write(path, records.text(stored.values()))

    def make(run: Run) -> None:
        line = Record(run.trial, run.measure(), *origin()).line()
        with lock, path.open("a") as file:
            file.write(line)
            stored[run.trial] = Record.parse(line)
        print(f"{path.stem}: {run.trial.method} on {run.trial.instance.name}", file=sys.stderr)

    missing = [run for run in wanted if run.trial not in stored]
    for run in missing:
        if run.trial.threads > 1:
            make(run)
    with ThreadPoolExecutor(CORES) as pool:
        list(pool.map(make, [run for run in missing if run.trial.threads == 1]))
    return [stored[run.trial] for run in wanted]


@cache
def origin() -> tuple[str, str]:
    """The commit and the machine."""
    describe = ["git", "describe", "--always", "--dirty", "--abbrev=12", "--exclude=*"]
    commit = subprocess.run(describe, cwd=ROOT, capture_output=True, text=True).stdout.strip()
    details = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    processor = named[1] if named else platform.machine()
    return commit or "unknown", f"{processor}, {CORES} cores, {sys.platform}"
